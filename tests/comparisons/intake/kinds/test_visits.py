"""One institute's table and workbook in a circulation, and in the other patterns."""

import io
from dataclasses import replace

import openpyxl
import pytest

from comparisons.intake import InputError, changes_between, read_submission, warnings_for
from comparisons.intake.checks.merging import laid_over
from comparisons.intake.content import (
    Asked,
    AskedMeasurand,
    BudgetLine,
    Content,
    Replicate,
    ReportedResult,
    Visit,
)
from comparisons.intake.workbook import write_workbook
from tests.comparisons.intake.samples import saved

ASKED = Asked(
    "EX-K2",
    "Invented weights",
    "Lab C",
    (AskedMeasurand("Mass", "mg"),),
    pattern="circulation",
    visits=(
        Visit("W1", 1, "2026-01-05", "2026-01-19", received=True),
        Visit("W2", 1, "2026-01-05", "2026-01-19", received=True),
        Visit("W1", 2, "2026-04-06", "2026-04-20", received=True),
        Visit("W1", 3, "2026-08-03", "2026-08-17", received=False),
    ),
)
HEADER = "Artefact;Date;Value;u;Shared u\n"


def result(artefact="W1", visit="1", day="2026-01-10", **fields):
    usual = {"standard_uncertainty": "0.0050", "shared_uncertainty": "0.0030", "value": "0.5120"}
    where = {"artefact": artefact, "visit": visit, "measured_from": day}
    return ReportedResult("Mass", unit="mg", **where, **usual | fields)


ALL = (result(), result("W2", value="-0.2310"), result("W1", "2", "2026-04-07", value="0.5140"))


def read(text, asked=ASKED, **answers):
    return read_submission(text, asked, answers).content.results


def faults(text, asked=ASKED):
    with pytest.raises(InputError) as error:
        read(text, asked)
    return error.value.faults


def test_the_visit_follows_from_the_date():
    rows = "w1;2026-01-10;0.5120;0.0050;0.0030\nW2;10 Jan 2026;-0.2310;0.0050;0.0030\n"
    assert read(f"{HEADER}{rows}W1;07.04.2026;0.5140;0.0050;0.0030") == ALL


def test_a_date_between_two_visits_is_asked_about():
    table = f"{HEADER}W1;2026-03-01;0.5120;0.0050;0.0030"
    (question,) = faults(table)
    assert list(dict(question.choices)) == ["1", "2"]
    (found,) = read(table, **{question.key: "2"})
    assert found == result("W1", "2", "2026-03-01")
    assert "2026-03-01, is not within the visit" in warnings_for(Content((found,)), ASKED)[0]


def test_a_stated_visit_counts_and_a_sole_artefact_need_not_be_named():
    sole = replace(ASKED, visits=tuple(each for each in ASKED.visits if each.artefact == "W1"))
    table = "Visit;Date;Value;u;u shared\n2;2026-03-01;0.5120;0.0050;0.0030"
    assert read(table, sole) == (result("W1", "2", "2026-03-01"),)
    assert "which artefact" in faults(table)[0].message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (f"{HEADER}W1;2026-01-10;0.51;0.005;\nW1;2026-01-11;0.52;0.005;", "already, in row 2"),
        (f"{HEADER}W9;2026-01-10;0.51;0.005;", "“W9” is not among your artefacts: W1 and W2"),
        (f"{HEADER}W1;2026-08-04;0.51;0.005;", "W1, visit 3, has not been confirmed"),
        (f"{HEADER}W2;;0.51;0.005;0.001", "Give the date"),
        (f"{HEADER}W2;2026-01-10;0.51;0.005;0.006", "cannot be larger than u"),
        (f"{HEADER}W2;2026-01-10;0.51;0.005;-0.001", "zero or above"),
        (f"{HEADER}W2;2026-01-10;0.51;1 %;0.001", "give the shared part its unit too"),
        ("Artefact;Value;u\nW2;0.51;0.005", "Add one headed “Date”"),
        ("Artefact;Visit;Date;Value;u\nW2;2;2026-01-10;0.51;0.005", "visits of W2: 1"),
        ("Artefact;Date;Value;u;u sys\nW2;2026-01-10;0.51;0.005;0.001", "results share"),
    ],
)
def test_what_cannot_be_placed_is_a_fault(table, words):
    assert words in " ".join(map(str, faults(table)))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Value (mg);u (mg);Shared u (µg)", "0.5;0.005;3"),
        ("Value (g);u;Shared u", "0.0005;0.000005;0.000003"),
        ("Value;u;Shared u", "0.0005 g;0.000005;0.000003"),
        ("Value;u (%);Shared u (%)", "0.5;1;0.6"),
        ("Value;U (k=2);Shared U (k=2)", "0.5;0.010;0.006"),
    ],
)
def test_the_shared_part_becomes_a_standard_uncertainty_in_the_protocols_unit(headings, cells):
    (found,) = read(f"Artefact;Date;{headings}\nW2;2026-01-10;{cells}")
    assert (found.u, float(found.shared_uncertainty)) == pytest.approx((0.005, 0.003))
    assert "shared_uncertainty" in found.as_typed


def test_a_table_of_the_new_visit_keeps_the_earlier_ones_and_their_method():
    earlier = Content(tuple(replace(each, technique="Substitution") for each in ALL[:2]))
    table = read_submission(f"{HEADER}W1;2026-04-07;0.5140;0.0050;0.0030", ASKED)
    both = laid_over(earlier, table, {})
    assert both.results == tuple(replace(each, technique="Substitution") for each in ALL)
    assert [change.subject for change in changes_between(earlier, both)] == ["Mass, W1, visit 2"]


def test_a_new_date_replaces_the_whole_of_the_old_period():
    earlier = Content((result(measured_to="2026-01-18"),))
    table = read_submission(f"{HEADER}W1;2026-01-10;0.5120;0.0050;0.0030", ASKED)
    assert laid_over(earlier, table, {}).results == (result(),)


@pytest.mark.parametrize("techniques", [("A", "A", "A"), ("A", "", "B"), ("", "", "")])
def test_the_workbook_gives_back_all_that_was_put_in(techniques):
    first, second, third = (replace(r, technique=t) for r, t in zip(ALL, techniques, strict=True))
    details = {"budget": (BudgetLine("Air", "0.005"),), "replicates": (Replicate("0.514"),)}
    further = replace(first, value="0.6", information=True, technique="C")
    results = (first, second, replace(third, measured_to="2026-04-09", **details), further)
    assert read(write_workbook(ASKED, Content(results))) == results


def test_an_empty_workbook_has_a_row_for_each_received_visit():
    book = openpyxl.load_workbook(io.BytesIO(write_workbook(ASKED)))
    sheet = book["Summary"]
    column = {cell.value: cell.column for cell in sheet[4]}
    named = [(row[2], row[3]) for row in sheet.iter_rows(min_row=5, values_only=True) if row[0]]
    assert named == [("W1", 1), ("W2", 1), ("W1", 2)]
    typed = {"Value": "0,5140", "Standard uncertainty u": "0,0050", "Measured from": "2026-04-07"}
    for heading, text in (typed | {"Shared uncertainty": "0,0030"}).items():
        sheet.cell(7, column[heading], text)
    book["Method"]["E5"] = "Substitution"
    assert read(saved(book)) == (replace(ALL[2], technique="Substitution"),)


@pytest.mark.parametrize(
    ("pattern", "unsaid"),
    [
        ("circulation", ["bottle", "moisture", "sample", "impurit"]),
        ("reference-function", ["bottle", "moisture", "sample", "impurit", "artefact", "shared"]),
        ("own-reference", ["bottle", "impurit", "artefact", "shared"]),
        ("one-value", ["artefact", "visit", "shared"]),
    ],
)
def test_a_workbook_speaks_only_of_what_its_pattern_has(pattern, unsaid):
    visits = ASKED.visits if pattern == "circulation" else ()
    asked = replace(ASKED, pattern=pattern, visits=visits, measurands=(AskedMeasurand("O₂", "%"),))
    book = openpyxl.load_workbook(io.BytesIO(write_workbook(asked)))
    prompts = [rule.prompt for sheet in book for rule in sheet.data_validations.dataValidation]
    said = str([book.sheetnames, prompts, *(list(sheet.values) for sheet in book)]).lower()
    assert [word for word in unsaid if word in said] == []


@pytest.mark.parametrize("pattern", ["own-reference", "reference-function"])
def test_the_sample_or_standard_comes_back_under_its_own_heading(pattern):
    asked = replace(ASKED, pattern=pattern, visits=())
    own = ReportedResult(
        "Mass", "1.5", "mg", standard_uncertainty="0.1", bottles="D 17", sample_preparation="Mixed"
    )
    assert read(write_workbook(asked, Content((own,))), asked) == (own,)


def test_warnings_about_the_shared_part_and_missing_visits():
    def warned(*results):
        return " ".join(warnings_for(Content(results), ASKED))

    assert warned(*ALL) == ""
    assert warned(*ALL[:2]) == "W1, visit 2: you report no result for Mass."
    assert "counts as independent" in warned(*(replace(r, shared_uncertainty="") for r in ALL))
    assert warned(*(replace(r, shared_uncertainty="0") for r in ALL)) == ""
    whole = [replace(each, shared_uncertainty="0.005") for each in ALL]
    assert "could not be fitted" in warned(*whole[:2], ALL[2])
    assert warned(whole[0], *ALL[1:]) == ""


def test_one_change_of_method_is_listed_once():
    after = [replace(each, technique="Substitution") for each in ALL]
    after[1] = replace(after[1], shared_uncertainty="0.002")
    changes = changes_between(Content(ALL), Content(tuple(after)))
    assert [(each.subject, each.what) for each in changes] == [
        ("Mass, W2, visit 1", "Shared uncertainty"),
        ("Mass, W1, visit 1, and 2 more", "Technique"),
    ]
