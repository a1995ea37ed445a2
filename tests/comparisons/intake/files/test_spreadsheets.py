"""Cells, formats and sheets; and the limits on any file."""

import io
import subprocess
import sys
from datetime import date

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from comparisons.intake import limits, read_replicates, read_results
from comparisons.intake.content import Replicate
from tests.comparisons.intake.samples import (
    CLEAN,
    figures,
    first,
    notes,
    ods,
    refusal,
    saved,
    with_sheet,
    xlsx,
    zipped,
)

HEADER = ["Lab", "Value", "u"]


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (0.5139, "0.000000", "0.513900"),
        (0.51391234, "0.0000", "0.51391234"),
        (0.1 + 0.2, "General", "0.3"),
        (1.878, "General", "1.878"),
        (1878, '#,##0.0 "days"', "1878.0"),
        (1.1e-5, "0.00E+00", "0.0000110"),
        (-0.5, "0.00;[Red]-0.00", "-0.50"),
        (6.62607015e-34, "General", "6.62607015E-34"),
    ],
)
def test_a_format_adds_zeros_and_never_rounds(number, code, text):
    assert first(xlsx([HEADER, ["A", number, "0,5"]], {"B2": code})).value == text


def test_a_per_cent_cell_is_relative():
    assert first(xlsx([HEADER, ["A", 200, 0.012]], {"C2": "0.0%"})).standard_uncertainty == "2.4"


@pytest.mark.parametrize("epoch", [1900, 1904])
def test_date_cells_and_padded_bottle_numbers(epoch):
    book = openpyxl.Workbook()
    if epoch == 1904:
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.active.append(["Bottle", "Date", "Value"])
    book.active.append([7, date(2023, 4, 3), 1.5])
    book.active["A2"].number_format = "000"
    assert read_replicates(saved(book)).rows == (Replicate("1.5", "007", "2023-04-03"),)


def test_a_raised_run_of_text_is_a_power():
    raised = CellRichText("1.14 × 10", TextBlock(InlineFont(vertAlign="superscript"), "5"))
    assert first(xlsx([HEADER, ["A", raised, 1]])).value == "1.14E+5"


def test_cells_without_a_value_are_named():
    rows = [HEADER, ["A", "=1+1", 1], ["B", "#DIV/0!", 1], ["C", date(2023, 1, 2), 1]]
    messages = str(refusal(read_results, xlsx(rows))).splitlines()
    assert messages[0].startswith(
        "Row 2, column B “Value”: The cell holds a formula with no stored"
    )
    assert "#DIV/0!" in messages[1]
    assert "“2023-01-02” is not a number" in messages[2]


def test_the_sheet_with_the_table_is_found_or_asked_for():
    book = openpyxl.load_workbook(io.BytesIO(xlsx([["Read me"]])))
    for name, value in (("Pt", 1878), ("Rh", 203)):
        sheet = book.create_sheet(name)
        sheet.append(HEADER)
        sheet.append(["A", value, 1])
    assert refusal(read_results, saved(book)).faults[0].choices == (("Pt", "Pt"), ("Rh", "Rh"))
    assert figures(saved(book), answers={"sheet": "Rh"}) == [("A", "203", "1")]
    book["Rh"].sheet_state = "hidden"
    book["Pt"].row_dimensions[2].hidden = True
    assert "Sheet “Pt” was read" in notes(saved(book))
    assert "Hidden in the file, but read" in notes(saved(book))


def _sheet(rows):
    return with_sheet(f"<worksheet><sheetData>{rows}</sheetData></worksheet>")


def _ods_row(rows, columns):
    return ods(
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>x</text:p>'
        "</table:table-cell></table:table-row>"
    )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"x" * (limits.FILE_BYTES + 1), "25 MB"),
        (lambda: zipped({"xl/workbook.xml": bytes(limits.UNPACKED_BYTES + 1)}), "100 MB"),
        (lambda: CLEAN + "A,1,1\n" * limits.ROWS, "100 000 rows"),
        (lambda: CLEAN + "x," * 300, "256 columns"),
        (lambda: f"Lab,Value,u{',x' * 254}\nA,1,1{',1' * 254}", "256 columns"),
        (lambda: "Lab,Value,u" + f"\nA{',1' * 24}" * 80_001, "2 000 000 cells"),
        (lambda: _sheet("<row><c><v>1</v></c></row>" * (limits.ROWS + 200)), "100 000 rows"),
        (lambda: _sheet('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "256 columns"),
        (lambda: _sheet("<a>" * 1000), "damaged"),
        (lambda: _sheet(f"<row><c><v>{'1' * 3_000_000}</v></c></row>"), "characters in a cell"),
        (lambda: with_sheet('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "damaged"),
        (lambda: _ods_row(10**9, 1), "100 000 rows"),
        (lambda: _ods_row(1, 10**9), "256 columns"),
        (lambda: _ods_row(99_999, 256), "2 000 000 cells"),
    ],
)
def test_input_past_a_limit_is_refused(make, cause):
    assert cause in str(refusal(read_results, make()))


def test_a_flood_of_faults_is_cut_short():
    faults = refusal(read_results, CLEAN + "A,1,0\n" * 1000).faults
    assert len(faults) == limits.FAULTS + 1
    assert "Reading stopped" in faults[-1].message


def test_a_formula_that_was_never_computed_is_not_zero():
    data = _sheet('<row><c t="str"><v>Value</v></c></row><row><c><f>1+1</f><v>0</v></c></row>')
    assert "formula with no stored value" in str(refusal(read_replicates, data))


def test_reading_loads_no_large_library():
    """Each .xls file is read by a new process, which would pay for them every time."""
    program = "import sys, comparisons.intake; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "comparisons.intake.tables.reading" in loaded
    assert not {"django", "numpy", "openpyxl", "pint"} & set(loaded)
