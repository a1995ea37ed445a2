"""Scripts that need a font of the server. The sign here is so rare that no server has one."""

import json
from io import BytesIO

import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from comparisons import jobs
from reports.actions import issuing
from reports.document import Document, Figure, Section, join, stored
from reports.exhibits.figures import description
from reports.render.child_process import print_apart
from tests.reports.reviewing import evaluated

RARE = "\U00031349"


@pytest.fixture
def install_font(tmp_path, monkeypatch):
    def install():
        pen = TTGlyphPen(None)
        pen.moveTo((0, 0))
        pen.lineTo((123, 777))
        pen.lineTo((900, 0))
        pen.closePath()
        font = FontBuilder(1000)
        font.setupGlyphOrder([".notdef", "rare"])
        font.setupCharacterMap({ord(RARE): "rare"})
        font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "rare": pen.glyph()})
        font.setupHorizontalMetrics({".notdef": (1000, 0), "rare": (1000, 0)})
        font.setupHorizontalHeader(ascent=800, descent=-200)
        font.setupNameTable({"familyName": "Rare", "styleName": "Regular", "psName": "Rare"})
        font.setupOS2()
        font.setupPost()
        (tmp_path / "fonts").mkdir()
        font.save(tmp_path / "fonts/rare.ttf")
        monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))

    return install


def printed(file_format, title="", label=""):
    axis = description.Axis((0, 2), label)
    plot = description.Figure("", "", axis, axis, (description.Layer("dot", (1,), (1,)),))
    section = Section("one", f"τ ВНИИМ {title}", (Figure("plot", join("A"), plot.to_dict()),))
    document = Document("EX", "Title", "Draft A", "A1", "1 May", (section,))
    return print_apart(file_format, json.dumps([stored.dump(document), {}]).encode(), lambda _: 0)


def drawing(pdf):
    return [page.get_contents().get_data() for page in pypdf.PdfReader(BytesIO(pdf)).pages]


def test_word_needs_the_font_only_for_its_figures():
    assert printed("docx", title=RARE).undrawn == ""
    assert printed("docx", label=RARE).undrawn == RARE


def test_an_installed_font_is_used_in_the_text_and_in_figures(install_font):
    boxes = printed("pdf", label=RARE)
    install_font()
    drawn = printed("pdf", label=RARE)
    assert (boxes.undrawn, drawn.undrawn) == (RARE, "")
    assert drawing(boxes.content) != drawing(drawn.content)
    pages = pypdf.PdfReader(BytesIO(printed("pdf", title=RARE).content)).pages
    used = {font["/BaseFont"] for page in pages for font in _fonts(page)}
    assert any(name.endswith("+Rare") for name in used)


def _fonts(page):
    return [font.get_object() for font in page["/Resources"]["/Font"].values()]


def test_readers_are_warned_and_can_print_again(story, cast, visit, install_font):
    story.comparison.title = f"Lead {RARE}"
    story.comparison.save()
    version = issuing.issue_draft_a(evaluated(story).comparison, by=cast.coordinator)
    client, listing = visit(cast.participant), version.url("report_files")
    jobs.run_queued()
    assert f"PDF file shows boxes in their place: {RARE}" in client.get(listing).text
    install_font()
    client.post(listing, {"make": "pdf"})
    assert jobs.run_queued() == 1
    assert "boxes" not in client.get(listing).text
    client.post(listing, {"make": "pdf"})
    assert jobs.run_queued() == 0
