"""Footnotes, remarks and neighbouring columns that change how figures are read."""

import pytest

from comparisons.intake import read_budget, read_homogeneity, read_replicates, read_results
from tests.comparisons.intake.samples import answered, first, read, refusal

TWO = "Lab,Value,u\nNIM,10.1,0.1\nNPL,10.3,0.2\n"
BOTH = {"NIM": (10.1, 0.1), "NPL": (10.3, 0.2)}
HALVED = {"NIM": (10.1, 0.05), "NPL": (10.3, 0.1)}


def values(reader, text, **options):
    return [row.value for row in reader(text, **options).rows]


@pytest.mark.parametrize(
    ("name", "note", "key"),
    [
        ("LNE (a)", "(a) not used for the KCRV", "mark-a"),
        ("LNEᵃ", "ᵃ excluded", "mark-a"),
        ("LNE [1]", "[1] Withdrawn", "mark-1"),
        ("LNE 1)", "1) an outlier", "mark-1"),
        ("LNE a", "a Excluded from the KCRV", "mark-a"),
        ("LNE", "LNE was excluded from the KCRV.", "mark-excluded"),
    ],
)
def test_a_footnote_that_excludes(name, note, key):
    assert answered(f"{TWO}{name},14,0.1\n{note}", key, "excluded") == BOTH | {"-LNE": (14, 0.1)}


@pytest.mark.parametrize(
    "remark", ["no outliers removed", "outlier test passed", "not excluded", "late"]
)
def test_a_remark_that_excludes_nothing(remark):
    assert read(f"Lab,Value,u,Remark\nNIM,10.1,0.1,{remark}\nNPL,10.3,0.2,") == BOTH


@pytest.mark.parametrize("heading", ["Accredited", "CMC", "Dry mass corrected"])
def test_yes_and_no_about_something_else(heading):
    assert read(f"Lab,Value,u,{heading}\nNIM,10.1,0.1,yes\nNPL,10.3,0.2,no") == BOTH


@pytest.mark.parametrize(
    ("cells", "answers"),
    [
        (("QC", "pass", "fail"), {"column-D": "include"}),
        (("Flag", "", "S"), {"column-D": "exclude", "exclude-S": "yes"}),
    ],
)
def test_a_column_of_flags(cells, answers):
    text = "Lab,Value,u,{}\nNIM,10.1,0.1,{}\nNPL,10.3,0.2,{}".format(*cells)
    assert refusal(read_results, text).faults[0].key == "column-D"
    assert list(read(text, answers=answers)) == ["NIM", "-NPL"]


def test_two_kinds_of_tick_do_not_both_mean_yes():
    text = "Lab,Value,u,Included\nNIM,10.1,0.1,●\nNPL,10.3,0.2,○"
    keys = [fault.key for fault in refusal(read_results, text).faults]
    assert list(read(text, answers=dict(zip(keys, ("yes", "no"), strict=True)))) == ["NIM", "-NPL"]


@pytest.mark.parametrize(
    "note",
    ["* k = 2", "k,2", "Coverage factor:,2", "Errors are 2 sigma",
     "The uncertainties are two standard deviations."],
)  # fmt: skip
def test_a_coverage_factor_below_a_bare_u(note):
    assert answered(TWO + note, "heading-C", "U", answers={"k": "2"}) == HALVED


def test_a_note_with_another_k_than_the_heading():
    text = TWO.replace(",u", ",U (k=3)") + "* k = 2"
    assert answered(text, "heading-C", "U (k=2)") == HALVED


def test_a_title_that_is_relative_in_another_sense():
    assert read(f"Relative permittivity with uncertainties\n{TWO}") == BOTH


@pytest.mark.parametrize(
    ("remark", "u"), [("u in %", 0.0206), ("u in mg", 0.0002), ("expanded (k=2)", 0.1)]
)
def test_a_remark_on_one_uncertainty(remark, u):
    text = f"Lab,Value (g),u,Remark\nNIM,10.1,0.1,late\nNPL,10.3,0.2,{remark}"
    (question,) = refusal(read_results, text).faults
    assert answered(text, question.key, "apply") == BOTH | {"NPL": (10.3, u)}
    assert answered(text, question.key, "ignore") == BOTH


def test_a_remark_that_makes_a_limit_and_one_that_repeats_the_heading():
    text = "Lab,Value,U (k=2),Remark\nNIM,10.1,0.2,upper limit\nNPL,10.3,0.4,k=2"
    (question,) = refusal(read_results, text).faults
    assert first(text, answers={question.key: "apply"}).less_than


@pytest.mark.parametrize(
    "text",
    [
        "Lab,Value (k=2)\nNIM,10.1(1)\nNPL,10.3(2)",
        "Lab,Value (U)\nNIM,10.1(1)\nNPL,10.3(2)",
        "Lab,Value,k\nNIM,10.1(1),2\nNPL,10.3(2),2",
        "Lab,Value\nNIM,10.1(1)\nNPL,10.3(2)\nNote: expanded uncertainties in brackets",
    ],
)
def test_digits_in_brackets_may_be_expanded(text):
    assert answered(text, "brackets", "U", answers={"k": "2"}) == HALVED
    assert answered(text, "brackets", "u") == BOTH


@pytest.mark.parametrize(
    ("text", "key", "answer"),
    [
        ("Lab\tValue\tu\nNIM\t10.1\t0.1\nNPL 10.3 0.2", "cells-3", "1"),
        ("Lab,Value,u\nNIM,10.1,0.1\nNPL;10.3;0.2", "cells-3", "1"),
        ("Lab;Value;u\n1;2;3\nNIM;10.1;0.1\nNPL;10.3;0.2", "computed-2", "skip"),
        (TWO + "WM,10.14,0.09", "computed-4", "skip"),
        (TWO + "LNE,#N/A,#N/A", "unreadable-4", "skip"),
        (TWO + "\nPrepared by,the coordinator,2023-01-04", "unreadable-5", "skip"),
        ("Lab,Value (%RH),u (%)\nNIM,10.1,0.1\nNPL,10.3,0.2", "percent", "absolute"),
        ("Lab,Value,u,Revised value,Revised u\nNIM,9,1,10.1,0.1\nNPL,9,2,10.3,0.2",
         "value-column", "D"),
        ("Lab,Value,u,Value.1,u.1\nNIM,9,1,10.1,0.1\nNPL,8,2,10.3,0.2", "value-column", "D"),
        ("Lab,Value,u,Pb,u(Pb)\nNIM,9,1,10.1,0.1\nNPL,8,2,10.3,0.2", "value-column", "D"),
        ("Lab,Th,u,U,u\nNIM,9,1,10.1,0.1\nNPL,8,2,10.3,0.2", "measurand", "U"),
        ("Lab,Cd,Se,Pb\nNIM,9(1),10.1(1),5(1)\nNPL,8(1),10.3(2),6(1)", "measurand", "Se"),
        ("Lab,Value,u,u_sys\nNIM,10.1,0.100,0.125\nNPL,10.3,0.2,0.1", "total", "total"),
        ("Lab,Value,u,Divisor\nNIM,10.1,0.1,2\nNPL,10.3,0.2,2", "column-D", "ignore"),
        ("Lab,Sign,Value,u\nNIM,-,10.1,0.1\nNPL,,10.3,0.2", "column-B", "ignore"),
    ],
)  # fmt: skip
def test_one_question_leads_to_the_table(text, key, answer):
    assert answered(text, key, answer) == BOTH


@pytest.mark.parametrize("heading", ["Lab,Value,u", "Lab,Value,u,n"])
def test_a_decimal_comma_among_commas(heading):
    more = ",5" * heading.endswith("n")
    text = f"{heading}\nNIM,10.1,0.1{more}\nPTB,10.2,0.1{more}\nNPL,10,3,0.2"
    assert answered(text, "cells-4", "joined")["NPL"] == (10.3, 0.2)


@pytest.mark.parametrize(
    "text",
    [
        TWO + "RE Model,10.14,0.09",
        TWO + "Random effects model,10.14,0.09",
        "Lab,Value,u\nNIM,1.01D+01,1D-01\nNPL,1.03D+01,2D-01",
        "Lab,Value (µV/V),u (10^-6)\nNIM,10.1,0.1\nNPL,10.3,0.2",
        "Lab,Value (MHz),u (KHz)\nNIM,10.1,100\nNPL,10.3,200",
        "\\begin{tabular}{lrr}\nLab & Value & u \\\\ \\hline\n"
        "NIM & 10.1 & 0.1 \\\\\nNPL & 10.3 & 0.2",
    ],
)
def test_no_question_is_needed(text):
    assert read(text) == BOTH


def test_min_in_the_first_row_is_a_name_unless_max_follows():
    assert "Min" in read("Lab,Value,u\nMin,10.1,0.1\nNPL,10.3,0.2")
    assert read(TWO.replace("u\n", "u\nMin,10.1,0.1\nMax,10.3,0.2\n")) == BOTH


def test_points_that_group_thousands():
    mixed = answered("Lab;Value;u\nA;1.012;5\nB;998;4\nC;1.004;6", "number-B2", "thousands")
    assert mixed == {"A": (1012, 5), "B": (998, 4), "C": (1004, 6)}
    assert answered("Lab;Value;u\nA;1.012;15\nB;1.004;16", "decimal", "comma")["A"] == (1012, 15)


@pytest.mark.parametrize("text", ["512 514 511", "512,514,511"])
def test_replicates_on_one_line_are_not_one_number(text):
    (question,) = refusal(read_replicates, text).faults
    assert values(read_replicates, text, answers={question.key: "several"}) == ["512", "514", "511"]


def test_a_mean_is_no_replicate():
    assert values(read_replicates, "Bottle,Value 1,Value 2,Mean\n1,1.0,1.2,1.1") == ["1.0", "1.2"]
    wide = "Bottle,Cd 1,Cd 2,Cd mean\n1,1.0,1.2,1.1\n2,1.3,1.5,1.4"
    assert values(read_homogeneity, wide, measurand="Cd") == ["1.0", "1.2", "1.3", "1.5"]
    below = "Value\n10.1\n10.2\nMean\n10.15"
    assert refusal(read_replicates, below).faults[0].key == "computed-5"
    assert values(read_replicates, below, answers={"computed-5": "skip"}) == ["10.1", "10.2"]


def test_shares_of_a_budget_are_not_relative_uncertainties():
    text = "Source,Contribution (%)\nWeighing,62\nBlank,38"
    assert refusal(read_budget, text, unit="g", value="10").faults[0].key == "shares"
