"""Whatever could change the set of results is understood, or asked about."""

import pytest

from comparisons.intake import read_replicates, read_results
from tests.comparisons.intake.samples import answered, first, notes, read, refusal

TWO = "Lab,Value,u\nA,10.1,0.1\nB,10.3,0.2\n"
BOTH = {"A": (10.1, 0.1), "B": (10.3, 0.2)}


@pytest.mark.parametrize(
    "name",
    ["Proposed KCRV", "Ref. value", "Mean (all)", "Mean without A", "x_ref", "Consensus estimate",
     "Weighted mean²", "Moyenne pondérée", "Referenzwert", "平均值", "Certified value"],
)  # fmt: skip
def test_a_computed_row_is_no_laboratory(name):
    assert read(f"{TWO}{name},10.14,0.09") == BOTH
    assert "Skipped as computed" in notes(f"{TWO}{name},10.14,0.09")


@pytest.mark.parametrize("name", ["National Reference Laboratory", "Lab C (mean)", "Lab C (pilot)"])
def test_a_laboratory_is_no_computed_row(name):
    assert name in read(f"{TWO}{name},10.2,0.3")


def test_a_doubtful_name_or_a_row_that_equals_the_mean_is_asked_about():
    assert "NIM mean" in answered(f"{TWO}NIM mean,10.2,0.3", "computed-4", "read")
    three = "Lab,Value,u\nA,10.1,0.1\nB,10.3,0.1\nC,10.2,0.1\nOutcome,10.20,0.058"
    assert list(answered(three, "computed-5", "skip")) == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("row", "key"),
    [
        ("-C,14,0.1", "mark-minus"),
        ("#C,14,0.1", "mark-hash"),
        ("(C),14,0.1", "mark-brackets"),
        ("C*,14,0.1", "mark-star"),
        ("C*,14,0.1\n* not used for the KCRV", "mark-star"),
        ("C (withdrawn),14,0.1", "mark-withdrawn"),
    ],
)
def test_a_mark_on_a_name(row, key):
    assert answered(TWO + row, key, "excluded") == BOTH | {"-C": (14, 0.1)}
    assert answered(TWO + row, key, "skip") == BOTH


def test_a_footnote_that_says_something_else_and_a_bullet_are_no_marks():
    assert "C*" in read(TWO + "C*,14,0.1\n* late")
    assert len(read("Lab,Value,u\n- A,1,1\n- B,2,1")) == 2


@pytest.mark.parametrize(
    ("heading", "cells", "key", "answer"),
    [
        ("Outlier", ("", "x"), "column-D", "exclude"),
        ("KCRV", ("1", "0"), "column-D", "include"),
        ("Eligible", ("Y", "N"), "column-D", "include"),
        ("Remark", ("late", "an outlier"), "mark-outlier", "excluded"),
        ("Study", ("key", "pilot"), "mark-pilot", "excluded"),
    ],
)
def test_a_column_that_may_say_what_is_included(heading, cells, key, answer):
    table = "Lab,Value,u,{}\nA,10.1,0.1,{}\nB,10.3,0.2,{}".format(heading, *cells)
    assert list(answered(table, key, answer)) == ["A", "-B"]


def test_other_tables_leave_out_what_is_marked_too():
    rows = read_replicates("Value,Used\n1.1,yes\n9.9,no").rows
    assert [row.value for row in rows] == ["1.1"]
    assert refusal(read_replicates, "Value,Remark\n1.1,\n9.9,rejected").faults[0].key


def test_columns_that_cannot_matter_need_no_question():
    header = "No.,Lab,Country,Value,SD,n,u,U,k,Level,Method,d,U(d),Year"
    rows = "1,A,NO,10.1,0.3,1,0.1,0.2,2,95 %,IDMS,-0.1,0.3,2020"
    rows += "\n2,B,DE,10.3,0.2,1,0.2,0.4,2,95 %,INAA,0.1,0.5,2021"
    assert read(f"{header}\n{rows}") == BOTH


def test_a_sign_a_unit_or_a_kind_in_a_column_of_its_own():
    assert first("Lab,Qualifier,Value,u\nB,<,5,1").less_than
    assert read("Lab;Value;Unit;u;Unit\nA;10.1;g;100;mg\nB;10.3;g;0.2;g") == BOTH
    kinds = "Lab;Value;u;Type\nA;10.1;0.1;standard\nB;10.3;0.4;expanded (k=2)"
    assert answered(kinds, "column-D", "kind_of_uncertainty") == BOTH
    assert read("Lab;Value;u\nA;10.1;0.1\nB;10.3;0.4 (k=2)") == BOTH


def test_an_empty_unit_below_another_than_the_tables():
    table = "Lab;Value;u;Unit\nC;1;1;g\nA;10100;100;mg\nB;10300;200;"
    assert answered(table, "empty-unit", "above") == BOTH | {"C": (1, 1)}


@pytest.mark.parametrize(
    "between",
    ["Cadmium", "Cadmium,,", "\nCadmium\nLab,Value,u", "Results received after the deadline",
     "Lab,Value,u", "\nLab,Result,Standard uncertainty"],
)  # fmt: skip
def test_a_caption_or_second_table_is_asked_about(between):
    table = f"{TWO}{between}\nC,2.1,0.01"
    key = f"row-{5 if between[0] == chr(10) else 4}"
    assert answered(table, key, "skip") == BOTH
    assert answered(table, key, "excluded") == BOTH | {"-C": (2.1, 0.01)}


@pytest.mark.parametrize(
    "between",
    ["", "Lab,Value,u", "Page 2 of 3\nLab,Value,u", "Table 3 (continued)", "Lab D,,",
     "----", "# seen", "National Institute of Example Land,,"],
)  # fmt: skip
def test_a_page_break_or_a_missing_result_is_no_caption(between):
    assert read(f"{TWO}{between}\nC,10.2,0.1") == BOTH | {"C": (10.2, 0.1)}


def test_stacked_tables_are_imported_with_their_own_units_and_headings():
    table = f"Lead (mg/kg)\n{TWO}\nCadmium (µg/kg)\nLab,U (k=2),Result\nA,0.2,2.1"
    rows = read_results(table, whole_comparison=True, answers={"row-6": "measurand"}).rows
    assert [(r.result.measurand, r.result.value, r.result.unit) for r in rows[1:]] == [
        ("Lead", "10.3", "mg/kg"),
        ("Cadmium", "2.1", "µg/kg"),
    ]


def test_a_column_that_parts_the_rows_by_sample():
    table = "Lab,Sample,Value,u\nA,a,10.1,0.1\nB,a,10.3,0.2\nC,b,2.1,0.1\nD,b,2.2,0.1"
    assert answered(table, "rows-B", "1") == BOTH


def test_rows_with_a_cell_too_many_or_too_few():
    assert read("lab\tvalue\tu\n1\tA\t10.1\t0.1\n2\tB\t10.3\t0.2") == BOTH
    assert read("value\tu\nA\t10.1\t0.1\nB\t10.3\t0.2") == BOTH
    numbered = "lab\tvalue\tu\n1\t101\t10.1\t0.1\n2\t102\t10.3\t0.2"
    assert answered(numbered, "no-heading", "first", "4 cells")["102"] == (10.3, 0.2)
    short = "Lab,Value,SD,u,n\nA,10.1,0.9,0.1,6\nB,10.3,0.2,6"
    assert answered(short, "cells-3", "1") == BOTH
    assert read("Lab,Value,u,dof\nA,10.1,0.1,6\nB,10.3,0.2") == BOTH
    assert answered("Lab;Value;u\nA;10.1;0.1\nB;10;3;0.2", "cells-3", "skip") == {"A": (10.1, 0.1)}


def test_no_header():
    assert read("A,10.1,0.1,60\nB,10.3,0.2,Inf") == BOTH
    order = "laboratory,value,standard_uncertainty"
    assert answered("A,10.1,0.1\nC,n.r.,n.r.\nB,10.3,0.2", "columns", order, "no header") == BOTH


def test_an_excluded_result_beside_the_present_one():
    table = "Include;Lab;Value;u\n0;A;7010;4\n1;A;7064;6"
    assert read(table) == {"-A (excluded)": (7010, 4), "A": (7064, 6)}
    earlier, present = read_results(table, whole_comparison=True).rows
    assert (earlier.laboratory, earlier.result.information) == ("A", True)
    assert not present.result.information


def test_two_readings_that_disagree():
    table = "Lab,Value,u,U,k\nA,10.1,0.4,0.2,2\nB,10.3,0.2,0.4,2"
    assert answered(table, "u-or-U-B2", "U", "u is 0.4, but U is 0.2") == BOTH
    assert read("Lab,Value,u,U,k\nA,10.1,0.1,0.3,2") == {"A": (10.1, 0.1)}  # by rounding
    assert read("Lab,Value,u (Type A),U (k=2)\nA,10.1,0.04,0.2") == {"A": (10.1, 0.1)}
    assert answered("Lab,Value,uA,u\nA,10.1,0.4,0.1", "total", "total") == {"A": (10.1, 0.1)}
    assert answered("Lab,Value,uA,uB\nA,1,0.3,0.4", "components", "components") == {"A": (1, 0.5)}
    assert answered("Lab,Value,u,u (%)\nA,200,0.1,1.5", "standard_uncertainty-column", "C")
    assert answered("Lab,Value,u,u_rel (%)\nA,200,0.1,1.5", "both", "relative") == {"A": (200, 3)}
    assert answered("Lab,Value,u,k\nA,10.1,0.2,2", "heading-C", "U") == {"A": (10.1, 0.1)}


def test_an_outcome_that_another_reading_would_explain():
    constant = "Lab,Value,Deviation,u\nA,100,0.12,0.02\nB,100,0.15,0.03\nC,100,0.11,0.02"
    assert answered(constant, "value-column", "C")["A"] == (0.12, 0.02)
    in_mk = "Lab;Value;u\nA;273.1601;0.3\nB;273.1603;0.5\nC;273.1598;0.4"
    assert answered(in_mk, "heading-C", "u / 10^-3")["A"] == (273.1601, 3e-4)
    comma = "Lab;Value;u\nA;2.893;0.021\nB;2,936;0.012\nC;2.940;0.016"
    assert answered(comma, "number-B3", "decimal", "2,936")["B"] == (2.936, 0.012)
    swapped = "Lab,Value,u\nA,0.1,10.1\nB,0.2,10.3"
    said = {"answers": {"heading-C": "Value", "uncertainty-column": "B"}}
    assert answered(swapped, "k", "1", **said) == BOTH


def test_an_outcome_that_nothing_explains_is_noted():
    assert "“C” is over 100 times" in notes(TWO + "C,10120,100")
    assert "“C” is far above its value" in notes(TWO + "C,10.2,900")
    assert "are the same" in notes("Lab,Value,u\nA,1,1\nB,1,1\nC,1,1")
    assert notes("Lab,Value,u\nA,0.01,0.1\nB,-0.02,0.1\nC,0.015,0.2") == ""
