"""One report, with markup in all that users type, read back from each format."""

from io import BytesIO

import openpyxl
import pytest

from comparisons.actions import directory, evaluations, planning
from comparisons.intake.content import BudgetLine, Content
from comparisons.models import Stage
from reports.actions import writing
from reports.document import plain
from tests.cast import result
from tests.reports import reviewing
from tests.reports.file_readers import Page, pdf_pages, squeezed, word_tables, word_text

MARKUP = "=1+1 <u>a</u> *b* #c $d$ {{code}}"


def shown(cell):
    """As a spreadsheet displays it."""
    if not isinstance(cell.value, int | float):
        return cell.value or ""
    return f"{cell.value:.{len(cell.number_format.partition('.')[2])}f}".replace("-", "−")


def issued(story, cast):
    by = cast.coordinator
    directory.save_institute(cast.rival.institute, acronym="=ВНИИМ<u>", by=cast.admin)
    planning.save_measurand(story.measurand, name="*Pb* [<u>]", unit="mg/kg", by=by)
    story.reach(Stage.MEASUREMENT)
    for user, value in zip(story.reporters.values(), ("7.6010", "7.95", "7.623"), strict=True):
        details = {"technique": MARKUP, "budget": (BudgetLine(MARKUP, "0.020"),)}
        story.send(user, Content((result(value, measurand=story.measurand.name, **details),)))
    story.reach(Stage.CHECKING)
    evaluations.exclude(story.part(cast.rival), story.measurand, reason=MARKUP, by=by)
    reviewing.evaluated(story)
    writing.add_claim(story.comparison, MARKUP, "Powder", by=by)
    reviewing.write(story, "acknowledgements", "<u>Thanks</u> #x \\$y\\$")
    return reviewing.draft_a(story)


def test_every_format_holds_the_same_numbers_and_keeps_markup_as_text(story, cast, visit):
    version, client = issued(story, cast), visit(cast.participant)
    page = Page(client.get(version.get_absolute_url()).text)
    pdf = squeezed("".join(pdf_pages(reviewing.downloaded(client, version, "pdf"))))
    word = reviewing.downloaded(client, version, "docx")
    book = openpyxl.load_workbook(BytesIO(reviewing.downloaded(client, version, "xlsx")))
    sheet = ["|".join(map(shown, row)) for row in book.worksheets[1].iter_rows()]

    tables, in_workbook = version.document.tables(), 0
    for table, in_word in zip(tables, word_tables(word), strict=True):
        rows = [[plain(cell.text) + ",".join(cell.marks) for cell in row] for row in table.rows]
        assert page.tables[table.key][1:] == rows
        assert in_word[1:] == rows
        assert [row for row in rows if squeezed("".join(row)) not in pdf] == []
        if table.key.endswith(("--doe", "--reported", "--reference", "--cmc")):
            for row in table.rows:
                line = "|".join(plain(cell.text) for cell in row)
                in_workbook += any(each.startswith(line) for each in sheet)
    assert in_workbook == 3 * 3 + len(reviewing.cells(version.document, "pb-u--reference"))
    # The mean of 7.6010 and 7.623 is 7.612, with u = 0.011.
    assert page.tables["pb-u--doe"][1][:5] == ["Lab A", "7.6010", "0.020", "−0.011", "0.022"]

    for text in (f"KCRV: {MARKUP}", "<u>Thanks</u> #x $y$", "results for *Pb* [<u>]"):
        assert text in page.text
        assert text in word_text(word)
        assert squeezed(text) in pdf
    assert "u" not in page.tags
    cells = [cell for each in book for row in each.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert "=ВНИИМ<u>" in [cell.value for cell in cells]
    assert pytest.approx(-0.011) in [cell.value for cell in cells]
    assert len(book.worksheets[1]._charts) == 2
