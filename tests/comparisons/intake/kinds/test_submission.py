"""The reporting workbook out and back, and plain tables of one institute's results."""

import io
from dataclasses import replace
from datetime import date

import openpyxl
import pytest

from comparisons.intake import read_answer, read_replicates, read_submission
from comparisons.intake.content import (
    BudgetLine,
    Content,
    Impurity,
    MoistureWeighing,
    Replicate,
    ReportedResult,
)
from comparisons.intake.workbook import write_workbook
from tests.comparisons.intake.samples import ASKED, first, refusal, saved, through_libreoffice, xlsx

FULL = Content(
    results=(
        ReportedResult(
            "Pt",
            "1878.00",
            "mg/kg",
            standard_uncertainty="7.0",
            expanded_uncertainty="14",
            coverage_factor="2.00",
            dof="8.5",
            replicate_count="3",
            sample_mass="0.200",
            bottles="007, 12",
            measured_from="2023-04-03",
            measured_to="2023-12-31",
            technique="=1+1",
            calibration="Standard addition\nwith ВНИИМ's solution",
            replicates=tuple(
                Replicate(v, "007", "2023-04-03", "0.250") for v in ("1877.0", "1879")
            ),
            budget=(BudgetLine("Blank", "7.0", "8", "A"), BudgetLine("Mass", "1.2E-15")),
            impurities=(Impurity("Na", "0.10", "0.05", "limit", "GD-MS", subcontracted=True),),
        ),
        ReportedResult("Pt", "1880.1234567890123456", "mg/kg", "pilot", standard_uncertainty="9"),
        ReportedResult("Rh", "0.010", "mg/kg", less_than=True),
        ReportedResult("Rh", "201", "mg/kg", information=True, technique="INAA"),
        ReportedResult("Rh", "202", "mg/kg", information=True, technique="XRF"),
        ReportedResult("Mass of the empty bottle lid", "-0.5", "g", information=True),
    ),
    moisture=(MoistureWeighing("21.100", "21.095", "20.100", "007"),),
    answers={
        "Cell type": "vertical",
        "Main current": "1.500",
        "Largest source of uncertainty": "n.a.",
    },
    comments="@all: first line\nsecond line",
)


def opened(content=None):
    return openpyxl.load_workbook(io.BytesIO(write_workbook(ASKED, content)))


def fill(sheet, row, **cells):
    for letter, value in cells.items():
        sheet[f"{letter}{row}"] = value


@pytest.fixture(scope="module", params=["xlsx", "ods", "xls"])
def from_libreoffice(request, tmp_path_factory):
    cells = [
        ["Bottle", "Date", "Value", "Sample mass (g)"],
        [7, date(2023, 4, 3), 0.5139, "=1/4"],
        ["ВНИИМ", None, 1878, 1.1e-5],
    ]
    files = {
        "full": write_workbook(ASKED, FULL),
        "cells": xlsx(cells, {"A2": "000", "C2": "0.000000", "C3": "#,##0", "D3": "0.00E+00"}),
        "percent": xlsx([["Lab", "Value", "u"], ["A", 200, 0.012]], {"C2": "0.0%"}),
        "error": xlsx([["Value"], ["=1/0"]]),
    }
    folder = tmp_path_factory.getbasetemp() / "libreoffice"
    folder.mkdir(exist_ok=True)
    return through_libreoffice(files, request.param, folder)


def test_the_workbook_reads_back_whole():
    submitted = read_submission(write_workbook(ASKED, FULL), ASKED)
    assert (submitted.content, submitted.notes, submitted.columns) == (FULL, (), ())


def test_files_saved_by_libreoffice_read_the_same(from_libreoffice):
    assert read_submission(from_libreoffice["full"], ASKED).content == FULL
    assert read_replicates(from_libreoffice["cells"]).rows == (
        Replicate("0.513900", "007", "2023-04-03", "0.25"),
        Replicate("1878", "ВНИИМ", "", "0.0000110"),
    )
    assert first(from_libreoffice["percent"]).standard_uncertainty == "2.4"
    assert "shows the error" in str(refusal(read_replicates, from_libreoffice["error"]))


def test_text_stays_text_and_numbers_stay_numbers():
    book = opened(FULL)
    assert (book["Method"]["C5"].value, book["Method"]["C5"].data_type) == ("=1+1", "s")
    assert book["Summary"]["C10"].value == -0.5


def test_the_workbook_is_made_from_the_protocol():
    book = opened()
    assert book.sheetnames == [
        "Start",
        "Summary",
        "Replicates",
        "Budget",
        "Moisture",
        "Method",
        "Questions",
    ]
    assert [[cell.value for cell in row] for row in book["Summary"]["A5:D7"]] == [
        ["Pt", "comparison", None, "mg/kg"],
        ["Pt", "pilot study", None, "mg/kg"],
        ["Rh", "comparison", None, "mg/kg"],
    ]
    assert ("Dry mass", ASKED.dry_mass_procedure) in book["Start"].values
    rules = {
        str(rule.sqref): rule.formula1 for rule in book["Questions"].data_validations.dataValidation
    }
    assert rules["B5"] == '"vertical,horizontal"'
    assert "No result has a value" in str(refusal(read_submission, saved(book), ASKED))


def test_inserted_rows_and_columns_do_no_harm():
    book = opened()
    fill(book["Summary"], 7, C="0,20320", D="g/kg", F="0,0020", G=2)
    book["Summary"].insert_rows(1, 2)
    book["Summary"].insert_cols(3)
    replicates = book["Replicates"]
    fill(replicates, 25, C=203.1)
    replicates.insert_rows(26, 3)
    fill(replicates, 26, C=203.3)
    fill(replicates, 28, B="Mean", C=203.2)
    fill(book["Questions"], 6, B=0.3, C="A")
    book.create_sheet("My sums")["A1"] = 1
    submitted = read_submission(saved(book), ASKED)
    (result,) = submitted.content.results
    assert (result.measurand, result.value, result.expanded_uncertainty) == ("Rh", "203.20", "2.0")
    assert [replicate.value for replicate in result.replicates] == ["203.1", "203.3"]
    assert float(submitted.content.answers["Main current"]) == 300
    assert "Sheets that were ignored: “My sums”." in submitted.notes


def test_the_faults_of_all_sheets_come_together():
    book = opened()
    fill(book["Summary"], 5, C="=AVERAGE(1,2)", E=1)
    fill(book["Summary"], 6, E=1)
    fill(book["Replicates"], 25, C=203.1)
    fill(book["Budget"], 5, D=3)
    fill(book["Questions"], 5, B="round")
    faults = refusal(read_submission, saved(book), ASKED).faults
    assert [(fault.sheet, fault.row) for fault in faults] == [
        *(("Summary", 5), ("Summary", 6), ("Replicates", 25), ("Budget", 5), ("Questions", 5))
    ]
    assert "formula with no stored value" in faults[0].message


@pytest.mark.parametrize("other", [{"comparison": "EX-K2"}, {"institute": "Lab B"}])
def test_somebody_elses_workbook_is_refused(other):
    workbook = write_workbook(replace(ASKED, **other), FULL)
    assert "This workbook was made for" in str(refusal(read_submission, workbook, ASKED))


def test_a_workbook_from_an_older_protocol_is_read_with_a_note():
    newer = replace(ASKED, protocol_version=2, questions=ASKED.questions[1:])
    submitted = read_submission(write_workbook(ASKED, FULL), newer)
    assert "version 1 of the protocol" in submitted.notes[0]
    assert "Cell type: vertical" in submitted.content.comments


def test_a_plain_table_of_several_measurands():
    text = (
        "laboratory,measurand,study,value,standard_uncertainty,replicates\n"
        "LAB A,pt,,1878,7,9\nLab A,Pt,EX-P1,1880,9,\nLab A,Ir,information,3,,"
    )
    results = read_submission(text, ASKED).content.results
    assert [(r.measurand, r.study, r.information, r.unit, r.replicate_count) for r in results] == [
        ("Pt", "key", False, "mg/kg", "9"),
        ("Pt", "pilot", False, "mg/kg", ""),
        ("Ir", "key", True, "", ""),
    ]


def test_the_measurand_of_a_plain_table_is_never_guessed():
    def measurand(text, asked=ASKED, answers=None):
        return read_submission(text, asked, answers).content.results[0].measurand

    assert refusal(measurand, "value,u\n203,1").faults[0].key == "measurand"
    assert measurand("value,u\n203,1", answers={"measurand": "Rh"}) == "Rh"
    assert measurand("Rh (mg/kg),u\n203.2,1.0") == "Rh"
    assert measurand("value,u\n203,1", replace(ASKED, measurands=ASKED.measurands[1:])) == "Rh"


def test_an_unknown_measurand_is_asked_about_once_and_read_as_answered():
    text = "measurand,study,value,u\nPlatinum,,1878,7\nplatinum,pilot,1880,9\nIr,,3,1"
    platinum, iridium = refusal(read_submission, text, ASKED).faults
    assert [answer for answer, _ in platinum.choices] == ["Pt", "Rh", "information"]
    answers = {platinum.key: "Pt", iridium.key: "Au"}
    assert refusal(read_submission, text, ASKED, answers).faults == (iridium,)
    submitted = read_submission(text, ASKED, answers | {iridium.key: "information"})
    assert [(r.measurand, r.study, r.information) for r in submitted.content.results] == [
        ("Pt", "key", False),
        ("Pt", "pilot", False),
        ("Ir", "key", True),
    ]
    assert "As you said, “Platinum” was read as Pt." in submitted.notes


def test_one_answer_matches_a_measurand_on_every_sheet_of_a_workbook():
    book = opened()
    fill(book["Summary"], 7, A="Rhodium", C="203.2", E="0.1")
    fill(book["Replicates"], 25, A="Rhodium", C="203.1")
    (asked,) = refusal(read_submission, saved(book), ASKED).faults
    (result,) = read_submission(saved(book), ASKED, {asked.key: "Rh"}).content.results
    assert (result.measurand, result.replicates[0].value) == ("Rh", "203.1")


def test_values_under_another_name_are_not_silently_taken_for_the_only_measurand():
    asked = replace(ASKED, measurands=ASKED.measurands[1:])
    error = refusal(read_submission, "Pd (mg/kg),u\n203.2,1.0", asked)
    assert "“Pd” is not a measurand" in str(error)
    notes = read_submission("Metal (mg/kg),u\n203.2,1.0", asked).notes
    assert any("“Metal (mg/kg)” were read as Rh" in note for note in notes)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Lab A,Pt,1,1\nLab B,Pt,2,1", "Delete the other rows"),
        ("Lab B,Pt,1,1", "you report for Lab A"),
        ("Lab A,Pd,1,1", "not a measurand of EX-K1"),
        ("Lab A,Pt,1,1\nLab A,Pt,2,1", "Nominate one"),
    ],
)
def test_a_plain_table_holds_one_institutes_nominated_results(rows, cause):
    assert cause in str(refusal(read_submission, f"lab,measurand,value,u\n{rows}", ASKED))


def test_answers_to_the_protocols_questions():
    cell, current, _ = ASKED.questions
    assert read_answer(cell, "Vertical ") == "vertical"
    assert read_answer(current, "0,1000 A") == "100.0"
    assert "vertical, horizontal" in str(refusal(read_answer, cell, "round"))


def test_one_sheet_settles_the_decimal_sign_of_the_next():
    book = opened()
    fill(book["Summary"], 7, C="203,201", E="0,015")
    fill(book["Replicates"], 25, C="203,190")
    (result,) = read_submission(saved(book), ASKED).content.results
    assert (result.value, result.replicates[0].value) == ("203.201", "203.190")
