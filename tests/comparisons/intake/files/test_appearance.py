"""Merged cells, strokes and the words in a format, in each kind of workbook."""

import zipfile
from io import BytesIO

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from comparisons.intake import read_results
from tests.comparisons.intake.samples import (
    answered,
    first,
    notes,
    read,
    refusal,
    saved,
    through_libreoffice,
    xlsx,
    zipped,
)

HEADER = ["Lab", "Value", "u"]


def book(rows, merged=(), struck=()):
    made = openpyxl.load_workbook(BytesIO(xlsx(rows)), rich_text=True)
    for cells in merged:
        made.active.merge_cells(cells)
    for cell in struck:
        made.active[cell].font = Font(strike=True)
    return saved(made)


UNITS = [
    [*HEADER, "Unit"],
    ["A", 1, 1, "g"],
    ["B", 2, 1],
    ["C", 3000, 1000, "mg"],
    ["D", 4000, 1000],
]
THREE = [HEADER, ["A", 1, 1], ["B", 2, 1], ["C", 9, 1]]
CORRECTED = CellRichText(TextBlock(InlineFont(strike=True), "1.1"), TextBlock(InlineFont(), " 5"))
BOOKS = {
    "merged": book(UNITS, merged=["D2:D3", "D4:D5"]),
    "wide": book(
        [["Lab", "Cd", None, "Pb"], [None, "Value", "u", "Value", "u"], ["A", 1, 0.1, 20, 2]],
        merged=["A1:A2", "B1:C1", "D1:E1"],
    ),
    "tall": book(
        [[*HEADER, "Method"], ["A", 1, 1, "ID"], [None, None, None, "MS"]],
        ["A2:A3", "B2:B3", "C2:C3"],
    ),
    "struck": book(THREE, struck=["A4", "B4", "C4"]),
    "one-struck": book(THREE, struck=["B4"]),
    "corrected": book([HEADER, ["A", CORRECTED, 1]]),
    "formats": xlsx(
        [
            ["Lab", "Value (g)", "u"],
            ["A", 200, 1.2],
            ["B", 201000, 30],
            ["C", 5, 1],
            ["D", 2500, 1],
        ],
        {"C2": '0.0" %"', "B3": '0" mg"', "C3": '"±"0\\ \\m\\g', "B4": '"<"0.0', "B5": '0.0," kg"'},
    ),
}


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def books(request, tmp_path_factory):
    if request.param == "xlsx":
        return BOOKS
    return through_libreoffice(BOOKS, request.param, tmp_path_factory.mktemp(request.param))


def test_merges_strokes_and_formats(books):
    """In one test, so that LibreOffice runs once for each kind of file."""
    assert read(books["merged"]) == {"A": (1, 1), "B": (2, 1), "C": (3, 1), "D": (4, 1)}
    assert answered(books["wide"], "measurand", "Pb") == {"A": (20, 2)}
    assert read(books["tall"]) == {"A": (1, 1)}
    assert list(read(books["struck"])) == ["A", "B"]
    assert "struck through: row 4" in notes(books["struck"])
    assert list(answered(books["one-struck"], "struck-B-4", "skip")) == ["A", "B"]
    assert "part of the cell is struck" in str(refusal(read_results, books["corrected"]))
    assert read(books["formats"]) == {
        "A": (200, 2.4),
        "B": (201, 0.03),
        "C": (5, 1),
        "D": (2500, 1000),
    }
    assert read_results(books["formats"]).rows[2].result.less_than


def test_styles_for_one_program_are_not_counted():
    with zipfile.ZipFile(BytesIO(xlsx([HEADER, ["A", 5.1, 0.05]], {"C2": "0.00"}))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/styles.xml"] = (
        '<styleSheet><cellXfs><mc:AlternateContent><mc:Choice><xf numFmtId="0"/></mc:Choice>'
        '<mc:Fallback><xf numFmtId="10"/></mc:Fallback></mc:AlternateContent><xf numFmtId="2"/>'
        "</cellXfs></styleSheet>"
    )
    assert first(zipped(parts)).standard_uncertainty == "0.05"
