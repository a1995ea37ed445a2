from io import BytesIO
from zipfile import ZipFile

import pypdf
import pytest

from reports.document import Cell, Column, Document, Figure, Note, Section, Table, join, symbols
from reports.document.prose import read_prose
from reports.document.structure import Author
from reports.exhibits.figures import description
from reports.render.pdf import render_pdf
from reports.render.web import prose_html
from reports.render.word import render_word
from tests.reports.file_readers import Page, pdf_pages, squeezed, word_tables, word_text

MARKUP = '#panic("x") $a$ <script>b</script> *c* </w:t> \\ @ref =1+1 ]'
NAMES = "SMÚ ВНИИМ ΕΙΜ τ χ² kg⁻¹"
PROSE = "Some *u*~c~ and [a link](https://example.org).\n\n# Steps\n\n1. Dry\n   - twice\n2. Weigh"


def sample():
    columns = [Column.words("Institute"), Column.numbers(symbols("*U*(*d*)"), "mg/kg")]
    rows = [[f"Lab {n}", f"{n * 1.5:.{n % 3}f}"] for n in range(65)]
    long = Table.of("long", "Many institutes", columns, rows)
    marked = Table.of(
        "marked",
        f"caption {MARKUP}",
        [Column.words(f"heading {MARKUP}"), Column.numbers("x")],
        [[Cell.of(f"cell {MARKUP}\x07", "a"), "1.50"], [NAMES, Cell.of("−10.125", "a")]],
        [Note.of("a", f"note {MARKUP}")],
    )
    axis = description.Axis((0, 2), MARKUP)
    plot = description.Figure("", "", axis, axis, (description.Layer("dot", (1,), (1,)),))
    figure = Figure("plot", join("One point"), plot.to_dict())
    sections = (
        Section("summary", "Summary", read_prose(PROSE, {}).blocks, numbering="none"),
        Section("one", f"section {MARKUP}", (marked, figure), (Section("two", "Long", (long,)),)),
        Section("last", "Protocol", (), numbering="appendix"),
    )
    return Document(
        *("EX-K1", f"title {MARKUP}", "Draft A", "version A1", "1 May 2024", sections),
        authors=(Author(f"author {MARKUP}", NAMES),),
        institutes=(NAMES,),
        notice="Confidential: participants only",
    )


@pytest.fixture(scope="module")
def pdf():
    return render_pdf(sample())


@pytest.fixture(scope="module")
def word():
    return render_word(sample())


@pytest.mark.parametrize(
    "place", ["title", "author", "section", "caption", "heading", "cell", "note"]
)
def test_markup_stays_text_in_print(place, pdf, word):
    assert squeezed(f"{place} {MARKUP}") in squeezed("".join(pdf_pages(pdf)))
    assert f"{place} {MARKUP}" in word_text(word)


def test_markup_stays_text_on_the_web():
    page = Page(prose_html(sample().tables()[:1]))
    assert page.text.count(MARKUP) == 4
    assert "script" not in page.tags


def test_latin_greek_and_cyrillic_are_set_in_real_fonts(pdf):
    assert squeezed(NAMES) in squeezed(pdf_pages(pdf)[0])
    assert b"LastResort" not in pdf


def test_the_pdf_has_contents_running_heads_and_a_notice_on_each_page(pdf):
    pages = pdf_pages(pdf)
    assert "Contents" in pages[1]
    assert "Appendix A" in pages[1]
    assert all("Confidential: participants only" in page for page in pages)
    assert all("Draft A, version A1, 1 May 2024" in page for page in pages)


def test_a_long_table_repeats_its_headings(pdf, word):
    with_rows = [page for page in pdf_pages(pdf) if "Lab " in page]
    assert len(with_rows) > 1
    assert all("(mg/kg)" in page for page in with_rows)
    assert len(word_tables(word)[1]) == 66
    assert ZipFile(BytesIO(word)).read("word/document.xml").count(b"<w:tblHeader/>") == 2


def test_figures_are_vector_drawings(pdf, word):
    assert not any(page.images for page in pypdf.PdfReader(BytesIO(pdf)).pages)
    assert "word/media/figure1.svg" in ZipFile(BytesIO(word)).namelist()
