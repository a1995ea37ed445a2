from dataclasses import replace
from io import BytesIO

import openpyxl
import pytest

from reports.document import Cell, Column, Section, join
from reports.render.workbook import render_workbook
from tests.reports import reviewing
from tests.reports.file_readers import office_part


@pytest.fixture
def document(story):
    return reviewing.draft_a(reviewing.evaluated(story)).document


def cells(document):
    book = openpyxl.load_workbook(BytesIO(render_workbook(document)))
    return {sheet.title: list(sheet.values) for sheet in book.worksheets[1:]}


def test_tables_are_found_wherever_the_authors_put_them(document):
    first, second, *rest = reversed(document.every_table().values())
    arranged = replace(
        document,
        sections=(Section("own", "Findings", (), (Section("inner", "All", tuple(rest[::2])),)),),
        set_aside=(Section("hidden", "Hidden", tuple(rest[1::2])),),
        spare=(first, second),
        groups_digits=True,
    )
    assert list(cells(document)) == ["Pb"]
    assert cells(arranged) == cells(document)


def test_the_charts_take_the_first_column_of_each_heading(document):
    tables = document.every_table()
    does = tables["pb--doe"]
    tables["pb--doe"] = replace(
        does,
        columns=(*does.columns, Column.numbers(join("d"), "%")),
        rows=tuple((*row, Cell.of("99")) for row in does.rows),
    )
    wider = replace(document, sections=(), spare=tuple(tables.values()))
    charted = [[row[:6] for row in cells(each)["Pb"][-6:]] for each in (wider, document)]
    assert charted[0] == charted[1]
    assert any("Reference value" in str(row[5]) for row in charted[0])


def test_error_bars_and_fonts_are_in_the_order_of_the_schema(document):
    book = render_workbook(document)
    for chart in ("chart1", "chart2"):
        bars = office_part(book, f"xl/charts/{chart}.xml").find(".//errBars")
        order = ["errDir", "errBarType", "errValType", "noEndCap", "plus", "minus"]
        assert [each.tag for each in bars] == order
    fonts = office_part(book, "xl/styles.xml").find("fonts")
    assert {tuple(each.tag for each in font) for font in fonts} == {
        ("sz", "name"),
        ("b", "sz", "name"),
    }
