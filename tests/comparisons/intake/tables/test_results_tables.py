"""Tables of results in every shape."""

import pytest

from comparisons.intake import read_results
from keycomp.published import FOLDER, read_rows
from tests.comparisons.intake.samples import CLEAN, FIGURES, figures, first, notes, refusal


@pytest.mark.parametrize("separator", [",", ";", "\t", ", ", "|", "   "])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_separator_and_line_ending(separator, ending):
    text = CLEAN.replace(",", separator).replace("\n", ending)
    assert figures(text) == figures(text.encode()) == FIGURES


@pytest.mark.parametrize("separator", [";", "\t"])
def test_decimal_commas(separator):
    assert figures(CLEAN.replace(",", separator).replace(".", ",")) == FIGURES


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("SMÚ ВНИИМ", e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("SMÚ", "cp1250"),
        ("SMÚ", "cp1252"),
        ("ВНИИМ", "cp1251"),
        ("ČMI", "cp1250"),
        ("Główny Urząd Miar", "cp1250"),
        ("TÜBİTAK", "cp1254"),
        ("Métrologie Française", "cp1252"),
        ("計量標準総合センター", "cp932"),
    ],
)
def test_names_survive_any_encoding(name, encoding):
    data = CLEAN.replace("Lab A", name).encode(encoding)
    assert figures(data)[0] == (name, *FIGURES[0][1:])
    assert ("The letters were read as" in notes(data)) == encoding.startswith("cp")


def test_the_code_page_can_be_chosen():
    data = CLEAN.replace("Lab A", "ΕΙΜ").encode("cp1253")
    assert figures(data, answers={"encoding": "cp1253"})[0][0] == "ΕΙΜ"


def test_a_damaged_byte_does_not_garble_the_other_names():
    data = CLEAN.replace("Lab A", "ВНИИМ").encode().replace(b"Lab B", b"Lab \xff")
    assert "Line 3" in str(refusal(read_results, data))


def test_what_surrounds_the_table_is_skipped_and_said():
    text = (
        "sep=;\nTable 3: results for solution a\n\n"
        ";Lab;;Value;u;Country\n;Lab A;;0,513910;0,000098;X\n;;;;\n;Lab B;;0,51426;0,00015;Y\n"
        ";Mean;;0,5141;\n;Median;;0,5141;\n;KCRV (weighted);;0,5140;0,0001\n\n"
        "Values are given at 25 °C; see the protocol\n* late\n"
    )
    assert figures(text) == FIGURES
    for said in ("Row 1 names the separator", "Table 3", "Mean", "Median", "KCRV", "Values are",
                 "* late", "F “Country”", "Empty rows"):  # fmt: skip
        assert said in notes(text)


def test_a_note_with_commas_and_numbers_is_no_laboratory():
    assert figures(CLEAN + "n,2,\nNote: k = 2, 95 %\n* as of May 2023, 2 days late") == FIGURES
    assert figures("Remark,Lab,Value,u\nNote: late,A,1,2") == [("A", "1", "2")]


def test_text_that_was_guarded_from_excel():
    assert figures('Lab,Value,u\n="007",="1.50",0.1') == [("007", "1.50", "0.1")]


def test_a_mistyped_last_row_is_not_taken_for_a_note():
    assert "Row 4" in str(refusal(read_results, CLEAN + "Lab C,O.5142,O.0001\n"))


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("LABORATORY;VALUE;STANDARD_UNCERTAINTY", ""),
        ("Institute;Mass fraction (mg/kg);u(x)", "mg/kg"),
        ("NMI;Value /mol kg⁻¹;u_c", "mol kg⁻¹"),
        ("Lab;x;u", ""),
        ("Lab;Value;Uncertainty (standard)", ""),
        ("Institute;Amount content, ν / (mol/kg);uc / (mol/kg)", "mol/kg"),
        ("Lab;Value (mg/kg dry mass);u (mg/kg)", "mg/kg"),
        ("NMI/DI;Result [S/m];Std. unc. [S/m]", "S/m"),
        ("Participant;Pt, mg/kg;Combined standard uncertainty, u_c", "mg/kg"),
        ("Lab code;w(Pt)/(mg/kg);u(w)/(mg/kg)", "mg/kg"),
        ("lab;value_mg_kg;standardUncertainty", "mg/kg"),
        ('Lab;"Reported value\nmg/kg";Uncertainty (k=1)', "mg/kg"),
        ("Lab;Value;u\n;mg/kg;mg/kg", "mg/kg"),
    ],
)
def test_headings_as_reports_print_them(header, unit):
    result = first(f"{header}\nLab A;203.2;1.0")
    assert (result.value, result.standard_uncertainty, result.unit) == ("203.2", "1.0", unit)


@pytest.mark.parametrize(
    "heading",
    ["U (k=2)", "U, k = 2", "U(x) (k=2) /mg kg-1", "Expanded uncertainty (95 %, k=2)", "u (K=2)"],
)
def test_a_heading_gives_k(heading):
    result = first(f"Lab;Value;{heading}\nLab A;203.2;2.0")
    assert (result.expanded_uncertainty, result.coverage_factor) == ("2.0", "2")
    assert not result.standard_uncertainty


@pytest.mark.parametrize("heading", ["U", "U95", "Uncertainty", "±"])
def test_without_k_the_reader_asks(heading):
    table = f"Lab;Value;{heading}\nLab A;203.2;2.0\nLab B;204;3"
    (fault,) = refusal(read_results, table).faults
    assert (fault.row, fault.key) == (2, "k")
    assert heading in fault.column
    assert read_results(table, answers={"k": "2,5"}).rows[0].to_result().standard_uncertainty == 0.8


def test_the_uncertainty_of_a_degree_of_equivalence_is_not_the_results():
    result = first("Lab,x,u,d,U(d)\nA,203.2,1.0,-1.2,2.9")
    assert (result.standard_uncertainty, result.expanded_uncertainty) == ("1.0", "")


def test_each_column_and_row_may_have_its_own_unit():
    assert first("Lab;Value (S/m);u (mS/m)\nA;0.5139;0.10").standard_uncertainty == "0.00010"
    table = "Lab;Value;u;Unit\nA;0.5139;0.0001;S/m\nB;514.26;0.15;mS/m"
    assert figures(table)[1] == ("B", "0.51426", "0.00015")


def test_columns_can_be_reassigned():
    table = "Who;First;Second;u\nA;1.5;2.5;0.1"
    error = refusal(read_results, table)
    assert [fault.field for fault in error.faults] == ["laboratory", "value"]
    assert [(c.key, c.field, c.examples) for c in error.columns][2:] == [
        ("column-C", "", ("2.5",)),
        ("column-D", "standard_uncertainty", ("0.1",)),
    ]
    answers = {"column-A": "laboratory", "column-C": "value"}
    assert figures(table, answers=answers) == [("A", "2.5", "0.1")]


def test_a_table_without_a_header_loses_no_row():
    table = "A\t1.5\t0.1\nB\t1.6\t0.2"
    assert len(refusal(read_results, table).columns) == 3
    answers = {"column-A": "laboratory", "column-B": "value", "column-C": "standard_uncertainty"}
    assert len(figures(table, answers=answers)) == 2


def test_two_columns_for_one_field_are_asked_about():
    table = "Lab,Value,Result,u\nA,1,2,0.1"
    assert "B “Value” and C “Result”" in str(refusal(read_results, table))
    assert first(table, answers={"column-C": "value"}).value == "2"


@pytest.mark.parametrize("row", ["Lab C,0,5142,0,0001", "Lab C, Paris,0.5142,0.0001"])
def test_a_stray_comma_does_not_shift_the_cells(row):
    assert "Row 4: The row has" in str(refusal(read_results, CLEAN + row))


def test_an_open_quotation_mark_does_not_swallow_rows():
    table = 'Lab,Value,u,Comment\nA,1,0.1,"late\nB,2,0.1,\nC,3,0.1,\n'
    assert "Row 2: A quotation mark" in str(refusal(read_results, table))


@pytest.mark.parametrize(
    ("marks", "included"),
    [
        (["yes", "TRUE", "1", "x", "no", "FALSE", "0"], [True] * 4 + [False] * 3),
        (["x", ""], [True, False]),
        (["no", ""], [False, True]),
        (["", ""], [True, True]),
    ],
)
def test_included_and_excluded(marks, included):
    table = "Lab,Value,u,include\n" + "".join(f"L{n},1,1,{m}\n" for n, m in enumerate(marks))
    assert [row.included for row in read_results(table).rows] == included


def test_an_empty_cell_beside_yes_is_asked_about():
    table = "Lab,Value,u,include\nA,1,1,yes\nB,1,1,"
    assert refusal(read_results, table).faults[0].key == "empty-include"
    assert not read_results(table, answers={"empty-include": "excluded"}).rows[1].included


def test_all_faults_are_listed_together_with_their_causes():
    table = (
        "laboratory,value,standard_uncertainty,expanded_uncertainty,coverage_factor,dof,include\n"
        "A,1,0,,,,\nB,1,-1,,,,\nC,NaN,1,,,,\nD,inf,1,,,,\nE,1,,2,0,,\nF,1,1,,,0.5,\n"
        ",1,1,,,,\na,1,1,,,,\nG,1,,,,,\nH,1,1,,,,no\nI,1,1,,,,maybe\n"
    )
    causes = [
        *("greater than zero", "greater than zero", "not a finite", "not a finite"),
        *("greater than zero", "1 or more", "laboratory's name", "in row 2 already"),
        *("Give the standard uncertainty", "neither yes nor no"),
    ]
    faults = refusal(read_results, table).faults
    assert [fault.row for fault in faults] == [*range(2, 11), 12]
    for fault, cause in zip(faults, causes, strict=True):
        assert cause in fault.message
        assert fault.column


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"", "empty"),
        (b"Lab,Value,u\n", "no rows"),
        (b"Lab,Value\nA,1\n", "uncertainty"),
        (b"%PDF-1.7\n", "not a table"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
)
def test_what_is_no_table_of_results_is_refused(source, cause):
    assert cause in str(refusal(read_results, source))


def test_several_measurands_are_kept_apart():
    table = "Measurand,Lab,Value,u,Unit\nPt,A,1878,7,mg/kg\nRh,A,0.2032,0.001,g/kg\nPt,KCRV,1,1,"
    assert refusal(read_results, table).faults[0].key == "measurand"
    assert figures(table, answers={"measurand": "Rh"}) == [("A", "0.2032", "0.001")]
    rows = read_results(table, whole_comparison=True).rows
    assert [(r.result.measurand, r.result.unit) for r in rows] == [("Pt", "mg/kg"), ("Rh", "g/kg")]


@pytest.mark.parametrize(
    "name", ["k160/pd.csv", "k96/results.csv", "k73/results.csv", "k36.1/b.csv", "p149/gallium.csv"]
)
def test_published_tables_keep_every_digit(name):
    rows = read_results((FOLDER / name).read_bytes(), whole_comparison=True).rows
    assert [(r.laboratory, "<" * r.result.less_than + r.result.value) for r in rows] == [
        (row["laboratory"], row["value"]) for row in read_rows(name)
    ]


@pytest.mark.parametrize(
    "row", ["C,2O3,1", "C,20l,1", "C,203 a,1", "C,203,1.O", "C,203,0.1l", "C,203e,1", "C,203,<1"]
)
@pytest.mark.parametrize("unit", ["", "mg/kg"])
def test_a_slip_of_the_finger_is_not_taken_for_a_unit(row, unit):
    faults = refusal(read_results, CLEAN + row, unit=unit).faults
    assert {fault.row for fault in faults} == {4}


def test_a_scaled_uncertainty_needs_the_unit_of_its_value():
    assert "has no unit" in str(refusal(read_results, "Lab;Value;u /10⁻⁶\nA;0.1009;37"))
    table = "Lab;Value (mol/kg);u (10⁻⁶ mol/kg)\nA;0.1009;37"
    assert first(table).standard_uncertainty == "0.000037"
