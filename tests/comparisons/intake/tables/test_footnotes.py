"""Notes that speak of one row or column, and rows that only look like data or like notes."""

import pytest

from comparisons.intake import (
    read_budget,
    read_homogeneity,
    read_replicates,
    read_results,
    read_stability,
)
from tests.comparisons.intake.samples import answered, read, refusal, xlsx

TWO = "Lab,Value,u\nNIM,10.1,0.1\nNPL,10.3,0.2\n"
BOTH = {"NIM": (10.1, 0.1), "NPL": (10.3, 0.2)}
ONE_OUT = {"NIM": (10.1, 0.1), "-NPL": (10.3, 0.2)}
REMARK = "Lab,Value (mg/kg),u,Note\nNIM,10.1,0.1,\nNPL,10.3,0.2,"


def settled(reader, text, answer, **options):
    """The values, once every question has this answer."""
    faults = refusal(reader, text, **options).faults
    assert all(answer in dict(fault.choices) for fault in faults)
    answers = {fault.key: answer for fault in faults}
    return [row.value for row in reader(text, answers=answers, **options).rows]


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (REMARK + "a\na: Excluded from the KCRV", "mark-a"),
        (REMARK + "(1)\n(1) Result not taken into account", "mark-1"),
        (REMARK + "left out", "mark-left-out"),
        (REMARK + "eliminated by Grubbs test", "mark-eliminated"),
        (REMARK + "does not contribute to the KCRV", "mark-not-contribute"),
        (REMARK + "不参与计算", "mark-excluded"),
        (TWO.replace("10.3", "10.3*") + "* outlier", "mark-star"),
        (TWO.replace("10.3", "10.3*"), "mark-star"),
        (TWO.replace("10.3", "10.3ᵃ") + "ᵃ Not used", "mark-a"),
        (TWO.replace("10.3", "10.3*").replace(",", " ") + "* not used", "mark-star"),
        (TWO.replace("NPL", "NPL**") + "* late; ** withdrawn", "mark-"),
        (TWO + "Notes:\n1. NPL was excluded from the KCRV.", "mark-excluded"),
        (TWO + "NPL and LNE were left out.", "mark-left-out"),
    ],
)
def test_a_row_is_excluded(text, key):
    (question,) = refusal(read_results, text).faults
    assert question.key.startswith(key)
    assert answered(text, question.key, "excluded") == ONE_OUT


@pytest.mark.parametrize("names", ["A|B|C", "1|2|3", "Lab 1|Lab 2|Lab 3"])
def test_a_note_lists_codes(names):
    a, b, c = names.split("|")
    text = f"Lab,Value,u\n{a},1,1\n{b},2,1\n{c},3,1\nLabs {a[-1]} and {c[-1]} were excluded"
    assert list(answered(text, "mark-excluded", "excluded")) == [f"-{a}", b, f"-{c}"]


def test_a_note_leaves_out_the_country():
    text = TWO.replace("NPL", "NPL (UK)") + "NPL was excluded from the KCRV"
    assert list(answered(text, "mark-excluded", "excluded")) == ["NIM", "-NPL (UK)"]


def test_a_sign_for_the_results_that_count():
    text = TWO.replace("NIM", "NIM*") + "* Used for the KCRV"
    assert answered(text, "mark-star", "only") == ONE_OUT


def test_a_note_about_italics():
    assert answered(TWO + "Values in italics were not used", "note-4", "included") == BOTH


@pytest.mark.parametrize(
    ("heading", "rest"),
    [
        ("U (k=2)", "10.3,0.6*\n* k = 3"),
        ("U (k=2)", "10.3,0.6\nk = 2 except for NPL (k = 3)"),
        ("U (k=2)", "10.3,0.2,standard uncertainty given"),
        ("U (k=2)", "0.0103,0.0004,reported in g/kg"),
        ("U (k=2) (mg/kg)", "0.0103,0.0004\nNPL reported in g/kg"),
    ],
)
def test_a_note_changes_its_own_row_only(heading, rest):
    text = f"Lab,Value (mg/kg),{heading},Note\nNIM,10.1,0.2,\nNPL,{rest}"
    (question,) = refusal(read_results, text).faults
    assert answered(text, question.key, "apply") == BOTH


def test_a_sign_on_a_number_in_a_workbook():
    rows = [["Lab", "Value", "u"], ["NIM", 10.1, 0.1], ["NPL", "10.3*", 0.2], ["* Mean of 2 runs"]]
    assert read(xlsx(rows)) == BOTH


def test_a_unit_that_cannot_be_converted_is_not_offered():
    text = REMARK + "\nNPL reported in mg/L"
    (question,) = refusal(read_results, text).faults
    assert list(dict(question.choices)) == ["ignore", "skip"]


@pytest.mark.parametrize(
    ("heading", "note", "answer", "u"),
    [
        ("u*", "* in %", "u (rel. %)", 0.0101),
        ("u*", "* in µg/kg", "u (µg/kg)", 0.0001),
        ("u*", "* expanded", "U", 0.05),
        ("u", "u in %", "u (rel. %)", 0.0101),
        ("u", "u multiplied by 1000", "u / 10^-3", 0.0001),
        ("u", "Uncertainties ×10⁻³", "u / 10^-3", 0.0001),
    ],
)
def test_a_note_on_the_column(heading, note, answer, u):
    text = TWO.replace("Value,u", f"Value (mg/kg),{heading}") + note
    assert answered(text, "heading-C", answer, answers={"k": "2"})["NIM"] == (10.1, u)


def test_a_factor_for_the_values():
    text = TWO + "Values × 10^3"
    assert answered(text, "heading-B", "Value / 10^-3 g", unit="g")["NIM"] == (0.0101, 0.0001)


@pytest.mark.parametrize(
    "text",
    [
        "CCQM-K 2 results\n" + TWO,
        "Multiply u by k = 2 to obtain the expanded uncertainty.\n" + TWO,
        TWO + "All results agree within 2 sigma",
        TWO + "Figure 2. Error bars show expanded uncertainties (k = 2)",
        TWO + "Expanded uncertainties of the degrees of equivalence use k = 2",
        TWO + "KCRV = 10.2 with an expanded uncertainty of 0.06",
        TWO + "NPL removed the matrix by ion exchange.",
        TWO.replace(",u", ",u*") + "* includes 0.2 % relative for inhomogeneity",
        REMARK + "k=1",
        REMARK + "U = 0.4 (k=2)",
        REMARK + "blank below LOD",
        REMARK + "less than 1 g of sample used",
        REMARK + "one outlier removed",
        REMARK + "size exclusion chromatography",
        REMARK + "converted from a result reported in mg/L",
        "Lab,Value,u,U,Note\nNIM,10.1,0.1,0.2,late\nNPL,10.3,0.2,0.4,k = 2 assumed",
        "No Lab Value u\n1 NIM 10.1 0.1\n2 NPL 10.3 0.2",
        "No Lab Value u Method\n1 NIM 10.1 0.1 ID-MS\n2 NPL 10.3 0.2 ID-MS",
    ],
)
def test_what_changes_nothing(text):
    assert read(text) == BOTH


def test_a_numbered_line_of_a_budget_is_no_footnote():
    text = "No Source u\n1 Repeatability of weighing 0.03\n2 Calibration 0.04"
    assert [line.contribution for line in read_budget(text).rows] == ["0.03", "0.04"]


def test_a_budget_asks_for_its_column():
    text = "Source,Uncertainty\nWeighing,0.03"
    assert refusal(read_budget, text).faults[0].key == "contribution-column"
    assert read_budget(text, answers={"contribution-column": "B"}).rows[0].contribution == "0.03"


@pytest.mark.parametrize(
    ("reader", "heading", "rest"),
    [
        (read_homogeneity, "Bottle", "s_bb,0.03\nF crit,9.6"),
        (read_homogeneity, "Bottle", "Mean,10.2\nCertified,10.1"),
        (read_homogeneity, "Bottle", "3,10.9\nBottle 3 was left out (leak)"),
        (read_replicates, "Run", "U (k=2),0.08"),
        (read_replicates, "Run", "3,10.9\nRun 3 was excluded as an outlier"),
        (read_replicates, "Run", "3,10.9*\n* outlier"),
        (read_stability, "Days", "Slope,0.009\nR2,0.4"),
    ],
)
def test_what_is_no_measurement(reader, heading, rest):
    assert settled(reader, f"{heading},Value\n1,10.1\n2,10.3\n{rest}", "skip") == ["10.1", "10.3"]


def test_a_bottle_with_a_name_among_numbered_ones():
    assert len(read_homogeneity("Bottle,Value\n1,10.1\n2,10.3\nspare,10.2").rows) == 3


def test_whole_numbers_on_one_line():
    assert settled(read_replicates, "98 101 102", "several") == ["98", "101", "102"]
    assert [row.value for row in read_replicates("998 1001 999").rows] == ["998", "1001", "999"]
