"""Any spelling gives the same figures, and any input a result or a message."""

import contextlib
import csv
import io
from decimal import Decimal
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from comparisons import intake
from comparisons.intake import InputError, convert, read_number, read_results
from tests.comparisons.intake.samples import CLEAN, figures, xlsx

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
WORKBOOK = xlsx([["Lab", "Value", "u"], ["A", 1.5, 0.1]])


def decimals(least=-(10**14), places=(4, 12)):
    """With four or more places, so that no spelling is ambiguous."""
    return st.builds(
        lambda digits, place: Decimal(digits).scaleb(-place),
        st.integers(least, 10**14).filter(bool),
        st.integers(*places),
    )


@seeded
@given(decimals(), st.sampled_from([".,", ",.", ", ", ".\u202f", ".'"]), st.sampled_from("-−–"))
def test_any_locale_gives_the_same_digits(number, marks, minus):
    text = f"{number:,f}".translate(str.maketrans(".,-", marks + minus))
    assert Decimal(read_number(text)).as_tuple() == number.as_tuple()


@seeded
@given(decimals(places=(-60, 60)), st.sampled_from(["E{}", "e{:+03}", "x10^{}", " × 10{}"]))
def test_any_power_of_ten_gives_the_same_digits(number, form):
    mantissa, power = f"{number:E}".split("E")
    tail = form.format(int(power))
    if "×" in form:
        tail = " × 10" + str(int(power)).translate(RAISED)
    text = read_number(mantissa + tail)
    assert Decimal(text).as_tuple() == number.as_tuple()
    assert read_number(text) == text


@seeded
@given(decimals(), st.sampled_from(["µg/kg", "g/kg", "ng/g", "kg/kg", "%"]))
def test_converting_there_and_back_changes_no_digit(number, unit):
    back = convert(convert(str(number), "mg/kg", unit), unit, "mg/kg")
    assert Decimal(back).as_tuple() == number.as_tuple()


@seeded
@given(
    st.lists(
        st.tuples(st.text('aÚВ,;"', max_size=4), decimals(), decimals(1)), min_size=1, max_size=5
    ),
    st.permutations(range(4)),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["", "Results of 2023, final\n\n"]),
)
def test_any_layout_gives_the_same_table(rows, order, separator, sign, encoding, title):
    expected = [(f"L{n}{name}", f"{x:f}", f"{u:f}") for n, (name, x, u) in enumerate(rows)]
    lines = [("Lab", "Value", "u", "Remark")]
    lines += [(name, x.replace(".", sign), u.replace(".", sign), "a, b") for name, x, u in expected]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([line[i] for i in order] for line in lines)
    as_it_stands = {f"heading-{'ABCD'[order.index(2)]}": "u"}  # though it be far above the value
    assert figures((title + text.getvalue()).encode(encoding), answers=as_it_stands) == expected


@seeded
@given(st.text("0123456789.,eE+-−±()<%×^⁻⁵ '/kgm=", max_size=14))
def test_any_text_gives_a_finite_number_or_a_message(text):
    with contextlib.suppress(InputError):
        result = intake.read_result({"value": text}, measurand="", unit="g", information=True)
        assert Decimal(result.rows[0].value).is_finite()


@seeded
@given(st.sampled_from([CLEAN.encode(), WORKBOOK]), st.floats(0, 1), st.binary(max_size=12))
def test_a_damaged_file_gives_a_result_or_a_message(data, where, noise):
    at = int(where * len(data))
    with contextlib.suppress(InputError):
        for row in read_results(data[:at] + noise + data[at + len(noise) :]).rows:
            assert row.laboratory
            assert row.to_result().standard_uncertainty > 0 or row.result.less_than


@seeded
@given(
    st.lists(
        st.sampled_from(["", "0", "0.5", "2", "2,50", "1.878", "1,878", "-3"]),
        min_size=5,
        max_size=5,
    ),
    st.sampled_from(["Value", "Value (g)", "Value (%)"]),
    st.sampled_from(["u", "u (g)", "u (mg)", "u (%)", "u_rel"]),
    st.sampled_from(["U", "U (k=2)"]),
)
def test_the_short_cut_for_ordinary_rows_changes_nothing(cells, value, u, expanded):
    def outcome():
        try:
            return read_results(f"Lab;{value};{u};{expanded};k;dof\nA;{';'.join(cells)}")
        except InputError as error:
            return error.faults

    with patch("comparisons.intake.values.value_and_uncertainty._ordinary", return_value=None):
        the_long_way = outcome()
    assert outcome() == the_long_way
