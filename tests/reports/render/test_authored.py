"""Footnotes, pictures, references and the numbers that point to them."""

import re
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import docx
import pypdf
import pytest

from reports.document import Paragraph, Run
from reports.render.abstract import abstract
from reports.render.pdf import render_pdf
from reports.render.web import across_pages, prose_html
from reports.render.word import render_word
from tests.reports.file_readers import Page, office_part, pdf_pages, squeezed, word_text
from tests.reports.render.authored import TARGETS, authored, document_of, picture


@pytest.fixture(scope="module")
def pdf():
    return render_pdf(authored())


@pytest.fixture(scope="module")
def word():
    return render_word(authored())


@pytest.fixture(scope="module")
def html():
    document = authored()
    return "".join(prose_html(each.blocks, document.numbers()) for each in document.walk())


def fields(body):
    """The instruction of each field that holds no other, with the text that it shows."""
    found = []
    for paragraph in body.iter("p"):
        parts = [
            each.get("fldCharType", each.text)
            for each in paragraph.iter()
            if each.tag in ("fldChar", "instrText", "t")
        ]
        found += [
            (parts[at + 1].split(), parts[at + 3])
            for at, part in enumerate(parts)
            if part == "begin" and parts[at + 4 : at + 5] == ["end"]
        ]
    return found


def bookmarked(body):
    """By each bookmark's name: its text, and its paragraph."""
    marked = {}
    for paragraph in body.iter("p"):
        children = list(paragraph)
        for start in paragraph.findall("bookmarkStart"):
            end = paragraph.find(f"bookmarkEnd[@id='{start.get('id')}']")
            within = children[children.index(start) : children.index(end)]
            text = "".join(each.text or "" for run in within for each in run.iter("t"))
            marked[start.get("name")] = text, paragraph
    return marked


def test_the_title_page_names_the_group_and_the_coordinators(pdf, word):
    for text in (pdf_pages(pdf)[0], word_text(word)):
        assert "Electrochemical Analysis Working Group" in text
        assert "Coordinated by Lab A and Lab B" in text


def test_what_is_set_aside_or_spare_is_not_printed(pdf, word):
    assert "-words" not in "".join(pdf_pages(pdf)) + word_text(word)


def test_a_footnote_stands_once_at_the_foot_of_its_page(pdf):
    (page,) = [each for each in pdf_pages(pdf) if "Weighed as" in each]
    assert page.count("Weighed as") == 1
    assert page.index("the note again") < page.index("The cell") < page.index("Weighed as")


def test_word_has_footnotes_of_its_own(word):
    notes = office_part(word, "word/footnotes.xml").findall("footnote")[2:]
    marks = office_part(word, "word/document.xml").iter("footnoteReference")
    assert [note.get("id") for note in notes] == [mark.get("id") for mark in marks] == ["1", "2"]
    assert {"oMath", "hyperlink", "instrText"} <= {each.tag for each in notes[0].iter()}
    links = office_part(word, "word/_rels/footnotes.xml.rels")
    assert [each.get("Target") for each in links] == ["https://example.org/guide"]


def test_a_footnote_on_the_web_opens_from_a_button(html):
    opened = re.findall(r'<button type="button"[^>]* popovertarget="([^"]+)"', html)
    assert len(set(opened)) == 2
    assert opened == re.findall(r'id="([^"]+)" role="note" popover', html)


def test_pictures_are_in_every_format(pdf, word, html):
    assert sum(len(page.images) for page in pypdf.PdfReader(BytesIO(pdf)).pages) == 2
    assert len(docx.Document(BytesIO(word)).inline_shapes) == 2
    assert re.findall(r'src="data:image/(\w+);base64,', html) == ["png", "jpeg"]
    for text in ("".join(pdf_pages(pdf)), word_text(word), Page(html).text):
        assert squeezed(text).count("Figure1.Thecell") == 1
        assert "Figure2" not in squeezed(text)
        assert "[1]JCGM100:2008" in squeezed(text)


def test_word_takes_a_jpeg_with_no_jfif_header():
    word = render_word(document_of(picture("print", "JPEG", "CMYK")))
    assert len(docx.Document(BytesIO(word)).inline_shapes) == 1


def test_a_picture_cannot_leave_its_attribute():
    made = picture("cell")
    bent = replace(made, media_type='"><script>', data=f'"><{made.data}')
    assert Page(prose_html([bent])).tags == {"figure", "img", "figcaption"}


def test_numbers_are_links(pdf, html):
    assert set(re.findall(r'href="#([^"]+)"', html)) == set(TARGETS)
    assert {"formula-2", "reference-gum"} <= set(re.findall(r' id="([^"]+)"', html))
    page = pypdf.PdfReader(BytesIO(pdf)).pages[2]
    inner = [each for each in page["/Annots"] if "/Dest" in each.get_object()]
    assert len(inner) >= len(TARGETS)


def test_a_link_leads_to_another_page_of_a_long_report(html):
    paged = across_pages(html, {"values"})
    assert 'href="#values"' in paged
    assert 'href="?at=deep#deep"' in paged


def test_a_number_whose_target_is_gone_is_plain_text():
    document = document_of(Paragraph((Run("Table 9", target="gone"),)))
    assert "Table 9" in "".join(pdf_pages(render_pdf(document)))
    assert "Table 9" in word_text(render_word(document))


def test_word_counts_captions_equations_and_references_itself(word):
    body = office_part(word, "word/document.xml")
    counted = {}
    for (kind, name, *_), shown in fields(body):
        if kind == "SEQ":
            counted.setdefault(name, []).append(int(shown))
    assert counted == {"Table": [1], "Figure": [1], "Equation": [*range(1, 13)], "Reference": [1]}


def test_each_cross_reference_in_word_shows_what_its_bookmark_holds(word):
    body = office_part(word, "word/document.xml")
    marked, found = bookmarked(body), {}
    for (kind, name, *switches), shown in fields(body):
        if kind == "REF":
            found[shown] = marked[name][0], r"\r" in switches
    headings = {"1.1.1": ("Formulas", True), "Appendix\u00a0A": ("Protocol", True)}
    assert found == {number: (number, False) for number in TARGETS.values()} | headings


def test_word_numbers_the_headings_as_the_report_does(word):
    styles, lists = (office_part(word, f"word/{name}.xml") for name in ("styles", "numbering"))
    counts, shown = {}, {}
    for paragraph in office_part(word, "word/document.xml").iter("p"):
        name = paragraph.find("pPr/pStyle").get("val")
        if "Heading" not in name:
            continue
        style = styles.find(f"style[@styleId='{name}']")
        place = [*paragraph.iter("numPr"), *style.iter("numPr")][0]
        level, number = int(place.find("ilvl").get("val")), place.find("numId").get("val")
        title = "".join(each.text for each in paragraph.iter("t"))
        shown[title] = ""
        if number != "0":
            count = counts[number] = [*counts.get(number, []), 0][: level + 1]
            count[-1] += 1
            kind = lists.find(f"num[@numId='{number}']/abstractNumId").get("val")
            levels = lists.findall(f"abstractNum[@abstractNumId='{kind}']/lvl")
            shown[title] = levels[level].find("lvlText").get("val").replace("\u00a0", " ")
            for at, each in enumerate(count):
                letter = levels[at].find("numFmt").get("val") == "upperLetter"
                shown[title] = shown[title].replace(
                    f"%{at + 1}", chr(64 + each) if letter else str(each)
                )
    numbers = authored().numbers()
    assert shown == {"Contents": ""} | {each.title: numbers[each.key] for each in authored().walk()}


def test_word_has_one_set_of_styles(word):
    assert "word/stylesWithEffects.xml" not in ZipFile(BytesIO(word)).namelist()


def test_words_settings_are_in_the_order_of_the_schema(word):
    tags = [each.tag for each in office_part(word, "word/settings.xml")]
    assert tags[tags.index("updateFields") :][:3] == ["updateFields", "footnotePr", "compat"]


def test_the_abstract_spells_equations_out_and_lists_what_it_cites():
    assert abstract(authored()).endswith(
        "It has u_c^2 [1]\n\n[1] JCGM 100:2008, doi:10.59161/JCGM100-2008E.\n"
    )
