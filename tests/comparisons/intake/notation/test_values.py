"""Numbers, units, dates and names, as they are typed."""

from datetime import date

import pytest

from comparisons.intake import (
    clean_name,
    convert,
    pretty_unit,
    read_date,
    read_number,
    read_result,
    read_results,
    same_kind,
    to_result,
    typed_fields,
)
from comparisons.intake.notation.dates import read_period
from tests.comparisons.intake.samples import figures, first, notes, refusal


def typed(unit="mg/kg", **fields):
    return read_result(fields, measurand="Pt", unit=unit).rows[0]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,513910", "0.513910"),
        *((f"0.100{space}922{space}4", "0.1009224") for space in " \xa0\u2009\u202f\u2007"),
        ("1,14 × 10⁻⁵", "0.0000114"),
        ("1.14E-05", "0.0000114"),
        ("1.14x10^-5", "0.0000114"),
        ("1.14·10−5", "0.0000114"),
        ("1,140 × 10³", "1140"),
        ("−0.00155", "-0.00155"),
        ("–0.00155", "-0.00155"),
        ("1 878", "1878"),
        ("1'878.50", "1878.50"),
        ("1,878.50", "1878.50"),
        ("1.878,50", "1878.50"),
        ("1,878,000", "1878000"),
        ("1.878", "1.878"),
        ("+.5", "0.5"),
        ("２０３．２", "203.2"),
        ("\u200b203.20", "203.20"),
        ("1.2E3", "1.2E+3"),
        ("6.62607015e-34", "6.62607015E-34"),
        *((nothing, "") for nothing in ("n.r.", "n.a.", "N/A", "-", "–", "", " ")),
    ],
)
def test_a_number_keeps_its_digits(text, number):
    assert read_number(text) == number


@pytest.mark.parametrize(
    "text",
    ["NaN", "inf", "-∞", "1e999", "1.2.3", "1,23,4", "12 34", "1.5 2.5", "1_000", "0x10", "2O3",
     "=1+1", "1-2", "1/2", "10²", "(5)5", "(5)", "1.14 × 105", "> 3", "5 kg", "< 5", "5 ± 1", "."],
)  # fmt: skip
def test_what_is_not_one_number_is_refused(text):
    assert str(refusal(read_number, text))


@pytest.mark.parametrize(
    ("text", "value", "u"),
    [
        ("3.398815(65)", "3.398815", "0.000065"),
        ("3,398 815 (65)", "3.398815", "0.000065"),
        ("203.2(1.0)", "203.2", "1.0"),
        ("1878(7)", "1878", "7"),
        ("1.140(12) × 10⁻⁵", "0.00001140", "0.00000012"),
        ("1.140E-5(12)", "0.00001140", "0.00000012"),
    ],
)
def test_brackets_hold_the_standard_uncertainty(text, value, u):
    result = typed(value=text)
    assert (result.value, result.standard_uncertainty) == (value, u)
    assert result.as_typed == {"value": text}


def test_plus_minus_is_settled_by_a_k_or_the_heading():
    for result in (
        typed(value="1878 ± 14", coverage_factor="2"),
        typed(value="(1.878 +/- 0.014) g/kg (k = 2)"),
        first("Lab;Value ± U (k=2)\nA;1878 ± 14"),
        first("Lab;Value (k=2)\nA;1878 ± 14"),
    ):
        assert (result.value, result.expanded_uncertainty) == ("1878", "14")
        assert to_result(result, "A").standard_uncertainty == 7
    assert first("Lab;x ± u\nA;1878 ± 14").standard_uncertainty == "14"


def test_plus_minus_alone_is_asked_about():
    table = "Lab;Value\nA;1878 ± 14\nB;1873 ± 132"
    (fault,) = refusal(read_results, table).faults
    assert (fault.row, fault.column, fault.key) == (2, "B “Value”", "k")
    assert first(table, answers={"k": "1"}).standard_uncertainty == "14"
    assert first(table, answers={"k": "2"}).expanded_uncertainty == "14"


def test_a_power_after_plus_minus_needs_brackets():
    assert "brackets" in str(refusal(typed, value="1.14 ± 0.02 × 10^-5", coverage_factor="2"))
    result = typed(value="(1.14 ± 0.02) × 10^-5", coverage_factor="2")
    assert (result.value, result.expanded_uncertainty) == ("0.0000114", "0.0000002")


def test_a_comma_before_three_digits_is_settled_by_the_rest_of_the_file():
    assert first("Lab;Value;u\nA;1,878;0,007").value == "1.878"
    assert first("Lab;Value;u\nA;1,878;7.5").value == "1878"
    assert "grouping thousands" in notes("Lab;Value;u\nA;1,878;7.5")
    assert figures("Lab;Value;u\nA;1.878;7\nB;1.798,1;56,5")[0][1] == "1878"


@pytest.mark.parametrize("rows", ["A;1,878;7", "A;1,878;7.5\nB;1873;6,5", "A;1.878;7,5"])
def test_an_unsettled_mark_is_asked_about(rows):
    table = f"Lab;Value;u\n{rows}"
    (fault,) = refusal(read_results, table).faults
    assert (fault.row, fault.key) == (2, "decimal")
    values = {first(table, answers={"decimal": answer}).value for answer, _ in fault.choices}
    assert values == {"1.878", "1878"}


def test_per_cent_is_relative_to_the_value():
    result = typed(value="-1878", standard_uncertainty="1.2 %")
    assert result.standard_uncertainty == "22.536"
    assert result.as_typed == {"standard_uncertainty": "1.2 %"}
    assert first("Lab;Value;u (%)\nA;200;1.5").standard_uncertainty == "3"
    assert first("Lab;Value;U_rel (k=2) /%\nA;200;1.5").expanded_uncertainty == "3"
    assert first("Lab;Value;u;u_rel (%)\nA;200;3.1;1.5").standard_uncertainty == "3.1"
    assert "zero" in str(refusal(typed, value="0", standard_uncertainty="1 %"))


def test_per_cent_of_a_value_in_per_cent_is_not_guessed():
    assert first("Lab;Value (%);u (%)\nA;50;0.2").standard_uncertainty == "0.2"
    table = "Lab;Value (%);u\nA;50;0.2 %"
    assert refusal(read_results, table).faults[0].key == "percent"
    assert first(table, answers={"percent": "relative"}).standard_uncertainty == "0.1"
    assert first(table, answers={"percent": "absolute"}).standard_uncertainty == "0.2"


def test_a_relative_uncertainty_with_no_unit_is_asked_about():
    table = "Lab;Value;u_rel\nA;200;0.01"
    assert refusal(read_results, table).faults[0].key == "relative"
    assert first(table, answers={"relative": "fraction"}).standard_uncertainty == "2"


def test_a_limit_needs_no_uncertainty():
    result = to_result(typed(value="< 0.01"), "A")
    assert (result.value, result.less_than, result.standard_uncertainty) == (0.01, True, None)


@pytest.mark.parametrize("nothing", ["n.r.", "n.a.", "-", ""])
def test_not_reported_is_never_zero(nothing):
    table = f"Lab,Value,u\nA,{nothing},{nothing}\nB,2,1\n"
    assert figures(table) == [("B", "2", "1")]
    assert "Row 2, “A”, reports no value" in notes(table)


@pytest.mark.parametrize("dof", ["inf", "Inf", "∞", "", "NA"])
def test_infinite_degrees_of_freedom(dof):
    assert to_result(first(f"Lab,Value,u,dof\nA,2,1,{dof}"), "A").dof is None


def test_u_is_used_where_both_are_given():
    result = to_result(
        typed(value="5", standard_uncertainty="1", expanded_uncertainty="3", coverage_factor="2"),
        "A",
    )
    assert (result.standard_uncertainty, result.expanded_uncertainty) == (1, 3)


@pytest.mark.parametrize(
    ("number", "unit", "to", "converted"),
    [
        ("203.20", "µg/g", "mg/kg", "203.20"),
        ("203.20", "ug g-1", "mg·kg⁻¹", "203.20"),
        ("513.910", "mS/m", "S/m", "0.513910"),
        ("5139.10", "µS/cm", "S m^-1", "0.513910"),
        ("100.9224", "mmol/kg", "mol kg⁻¹", "0.1009224"),
        ("99.9772", "%", "kg/kg", "0.999772"),
        ("1.5", "10⁻⁶ mol/kg", "mol/kg", "0.0000015"),
        ("1.5", "g/cm3", "kg/m³", "1.5E+3"),
        ("293.15", "K", "°C", "20.00"),
        ("750.0", "mmHg", "hPa", "999.918"),
        ("12.0", "copies/well", "copies well⁻¹", "12.0"),
        ("12.0", "δ¹³C vs. VPDB", "δ¹³C vs. VPDB", "12.0"),
    ],
)
def test_conversion_keeps_the_digits(number, unit, to, converted):
    assert convert(number, unit, to) == converted


def test_a_conversion_is_said_and_what_was_typed_is_kept():
    reading = read_result(
        {"value": "513.910 mS/m", "standard_uncertainty": "0.098"}, measurand="κ", unit="S/m"
    )
    (result,) = reading.rows
    assert (result.value, result.standard_uncertainty, result.unit) == (
        "0.513910",
        "0.000098",
        "S/m",
    )
    assert result.as_typed == {"value": "513.910 mS/m", "standard_uncertainty": "0.098 mS/m"}
    assert reading.notes == ("Converted from mS/m to S/m.",)
    assert typed(value="7654.0 µg/kg", standard_uncertainty="1").as_typed["value"] == "7654.0 µg/kg"


@pytest.mark.parametrize("unit", ["mol/kg", "mmol/mol", "mL/L", "mg/L", "mg"])
def test_another_kind_of_quantity_is_refused(unit):
    assert not same_kind(unit, "mg/kg")
    error = refusal(typed, value="1", standard_uncertainty=f"1 {unit}")
    assert "another kind of quantity" in str(error)


@pytest.mark.parametrize("unit", ["ppt", "widgets", "9**9**9", "°F", "dB", "kg^99/g^99"])
def test_a_unit_that_is_unknown_or_unsafe_is_not_converted(unit):
    assert "cannot be converted" in str(refusal(convert, "1", unit, "mg/kg"))


@pytest.mark.parametrize(
    ("unit", "shown"),
    [("mol kg^-1", "mol kg⁻¹"), ("mol kg-1", "mol kg⁻¹"), ("ug/g", "µg/g"), ("kg/m3", "kg/m³"),
     ("mg/kg", "mg/kg"), ("10^-6", "10⁻⁶"), ("", "")],
)  # fmt: skip
def test_units_are_shown_with_real_symbols(unit, shown):
    assert pretty_unit(unit) == shown


@pytest.mark.parametrize(
    "text",
    ["2023-12-31", "31 Dec 2023", "31.12.2023", "31/12/2023", "12/31/2023", "December 31, 2023",
     "31-Dec-2023", "2023/12/31", "31 déc. 2023", "2023-12-31T08:00:00Z", "2023年12月31日"],
)  # fmt: skip
def test_dates(text):
    assert read_date(text) == date(2023, 12, 31)


def test_a_date_that_reads_both_ways_is_asked_about():
    assert refusal(read_date, "03/04/2023").faults[0].key == "dates"
    assert read_date("03/04/2023", "day-first") == date(2023, 4, 3)
    assert read_date("03/04/2023", "month-first") == date(2023, 3, 4)
    assert read_date("03.04.2023") == date(2023, 4, 3)


@pytest.mark.parametrize(
    "text", ["31 Feb 2023", "13/13/2023", "03/04/23", "Dec 2023", "0023-12-31"]
)
def test_what_is_no_date_is_refused(text):
    assert text in str(refusal(read_date, text))


def test_names_lose_only_what_cannot_be_seen():
    assert clean_name(" SM\u200bU\u0301\xa0 Lab\ufeff") == "SMÚ Lab"
    assert figures('Lab,Value,u\n"Lab A, Paris",1,2')[0][0] == "Lab A, Paris"


def test_a_form_gets_all_its_faults_by_field():
    error = refusal(
        typed,
        value="",
        standard_uncertainty="0",
        coverage_factor="-2",
        dof="0.5",
        replicate_count="2.5",
        measured_from="2023-12-31",
        measured_to="2023-01-01",
        replicates="1.5\n1.6x7\n",
    )
    assert set(error.by_field()) == {
        *("value", "standard_uncertainty", "coverage_factor", "dof"),
        *("replicate_count", "measured_to", "replicates"),
    }
    assert error.by_field()["replicates"][0].startswith("Row 2")


def test_a_form_reads_its_own_fields_back():
    result = typed(
        value="<1,8780",
        expanded_uncertainty="0,014",
        coverage_factor="2",
        technique="ICP-MS\nwith a collision cell",
        replicates="1.877\n1.879",
        budget="Source;Contribution\nBlank;0.007",
        impurities="Element;Value\nNa;<0.1",
    )
    assert typed(**typed_fields(result)) == result


def test_a_forms_fields_settle_the_decimal_sign_of_its_boxes():
    for pasted in ("1,877\n1,879", "1.877\n1.879"):
        result = typed(value="1,878", standard_uncertainty="0,007", replicates=pasted)
        assert [replicate.value for replicate in result.replicates] == ["1.877", "1.879"]


@pytest.mark.parametrize(
    "text",
    ["Dec 27 – 29, 2023", "27–29 Dec 2023", "27.–29.12.2023", "27.12.-29.12.2023", "2023-12-27/29",
     "2023-12-27 to 2023-12-29", "27/12/2023 - 29/12/2023", "2023年12月27日～29日",
     "du 27 au 29 décembre 2023", "27 Dec - 29 Dec 2023"],
)  # fmt: skip
def test_ranges_of_dates(text):
    assert read_period(text) == (date(2023, 12, 27), date(2023, 12, 29))


def test_a_range_over_the_turn_of_the_year_and_one_that_runs_backwards():
    assert read_period("Dec 27 – Jan 3, 2024") == (date(2023, 12, 27), date(2024, 1, 3))
    assert "before the first" in str(refusal(read_period, "Dec 29 – 27, 2023"))
