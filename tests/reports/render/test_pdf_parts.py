"""A PDF that is set in parts is the one that is set whole."""

from dataclasses import replace
from io import BytesIO

import pypdf
import pytest

from reports.document import Column, Paragraph, Run, Section, Table, join
from reports.render import pdf, pdf_parts
from tests.reports.file_readers import pdf_pages, squeezed
from tests.reports.render.authored import authored


def table(key, rows):
    columns = [Column.words("Institute"), Column.numbers("x")]
    return Table.of(key, key, columns, ([f"Lab {n}", f"{n}.5"] for n in range(rows)))


def with_appendix(*parts):
    document = authored()
    appendix = Section("more", "More", (), parts, "appendix")
    return replace(document, sections=(*document.sections, appendix))


@pytest.fixture
def in_parts(monkeypatch):
    def render(document):
        monkeypatch.setattr(pdf, "_MOST_CELLS_AT_ONCE", 0)
        monkeypatch.setattr(pdf_parts, "PART", 500)
        return pdf.render_pdf(document)

    return render


def links(content):
    """Each with its page, and the address or the place to which it leads."""
    reader = pypdf.PdfReader(BytesIO(content))
    for number, page in enumerate(reader.pages):
        for link in (each.get_object() for each in page.annotations or ()):
            if "/URI" in link.get("/A", {}):
                yield number, link["/A"]["/URI"]
                continue
            place = link["/Dest"] if "/Dest" in link else link["/A"]["/D"]
            if isinstance(place, str):
                place = reader.named_destinations[place].dest_array
            yield number, reader.get_page_number(place[0].get_object()), round(place[3])


def bookmarks(content):
    reader = pypdf.PdfReader(BytesIO(content))

    def read(item):
        if isinstance(item, list):
            return list(map(read, item))
        return item.title, reader.get_destination_page_number(item)

    return read(reader.outline)


def test_it_has_the_same_pages_links_and_bookmarks(in_parts):
    back = Paragraph(join("See ", Run("Table 1", target="values"), Run("3", footnote=join("So."))))
    parts = (
        Section(f"p{n}", f"Part {n}", (back, table(f"a{n}", 15), table(f"b{n}", 20 + 9 * n)))
        for n in range(8)
    )
    document = with_appendix(*parts)
    whole, joined = pdf.render_pdf(document), in_parts(document)
    assert [*map(squeezed, pdf_pages(joined))] == [*map(squeezed, pdf_pages(whole))]
    assert list(links(joined)) == list(links(whole))
    assert bookmarks(joined) == bookmarks(whole)
    assert pypdf.PdfReader(BytesIO(joined)).metadata.title.startswith("EX")


def test_long_tables_that_leave_no_place_to_cut_lose_no_row_and_no_page_number(in_parts):
    pages = pdf_pages(in_parts(with_appendix(Section("p", "P", (table("a", 800), table("b", 70))))))
    assert "".join(pages).count("Lab ") >= 870
    for number, page in enumerate(pages, 1):
        assert f"{number} / {len(pages)}" in page
