"""The authors own the document: its order, its words, and what they add."""

import json
from base64 import b64decode
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from PIL import Image

from reports.actions import arranging, earlier_values, issuing, pictures, writing
from reports.archive.packing import pack
from reports.archive.verification import verify
from reports.document import Equation, Paragraph, Picture, Reference, plain
from reports.document.difference import differences, lines_of
from reports.drafts.working_copy import WorkingReport
from tests.database import refused
from tests.reports import reviewing
from tests.reports.reviewing import draft_a, evaluated, png


class Author:
    def __init__(self, story):
        self.story, self.comparison, self.by = story, story.comparison, story.cast.coordinator

    def __call__(self, action, *arguments, **options):
        return action(self.comparison, *arguments, **options, by=self.by)

    def write(self, key, text):
        self(writing.write, key, text, revision=self.comparison.passages.filter(key=key).count())

    @property
    def working(self):
        return WorkingReport(self.comparison, self.by)

    @property
    def document(self):
        assert self.working.composition.problems == []
        return self.working.document()

    def section(self, key):
        return next(each for each in self.document.walk() if each.key == key)

    def contents(self, key):
        return [getattr(b, "key", None) or plain(b.text) for b in self.section(key).blocks]

    def issue(self):
        return reviewing.unrendered(self(issuing.issue_draft_a))


@pytest.fixture
def author(story):
    return Author(evaluated(story))


def test_sections_are_added_renamed_and_moved(author):
    own = author(arranging.add_section, "Blanks", parent="introduction")
    extra = author(arranging.add_section, "Raw data", numbering="appendix")
    for key in (own, extra):
        author.write(key, f"See {{{{see: {own}}}}}.")
    author(arranging.shift_section, own, earlier=True)
    author(arranging.change_section, "introduction", title="Aims", parent="", numbering="number")
    document = author.document
    places, siblings = document.places(), [s.key for s in author.section("introduction").sections]
    assert places["introduction"] == "1 Aims"
    assert siblings.index(own) == len(siblings) - 2
    assert author.contents(extra) == [f"See 1.{len(siblings) - 1}."]
    assert document.sections[-1].key == extra
    assert places[extra].startswith("Appendix")

    author(arranging.restore_arrangement)
    assert author.document.places()["introduction"] == "1 Introduction"
    assert author.contents(extra)


def test_a_section_cannot_stand_in_itself_or_too_deep(author):
    second = author(arranging.add_section, "Second", parent="introduction")
    third = author(arranging.add_section, "Third", parent=second)
    with refused("3 levels"):
        author(arranging.add_section, "Fourth", parent=third)
    with refused("inside itself"):
        author(arranging.change_section, second, title="S", parent=third, numbering="number")
    with refused("that you added to it first"):
        author(arranging.remove_section, second)


def test_text_stands_before_between_and_after_what_is_placed(author):
    own = author(arranging.add_section, "Findings")
    author.write(own, "One.\n\n{{place: pb--doe}}\n\nTwo.\n\n{{place: pb--reported}}\n\nThree.")
    assert author.contents(own) == ["One.", "pb--doe", "Two.", "pb--reported", "Three."]
    assert [each.key for each in author.document.tables()].count("pb--doe") == 1

    author(arranging.move_element, "pb--doe", "summary")
    assert "pb--doe" not in author.contents(own)
    assert author.document.numbers()["pb--doe"] == "Table 1"
    author(arranging.remove_section, own)
    assert "pb--reported" in author.document.numbers()
    with refused("no table, figure or text “pb--dot”"):
        author.write("summary", "{{place: pb--dot}}")


def test_saving_the_text_as_it_was_offered_keeps_it_following_the_data(author):
    outline = author.working.outline
    author.write(
        "participants", outline.with_placements("participants", outline.texts["participants"])
    )
    assert author.comparison.passages.get().starting_text


def test_reviewers_see_what_was_hidden_or_reworded_and_the_public_page_does_not(
    author, cast, visit
):
    author(arranging.set_hidden, "timeline", hidden=True)
    author.write("caption-of-pb--doe", "How near each came to {{Pb: KCRV}}")
    version = author.issue()
    document = version.document
    assert "timeline-table" not in document.numbers()
    assert "timeline-table" in document.every_table()
    kcrv = plain(author.working.composition.figures["Pb: KCRV"])
    assert plain(document.every_table()["pb--doe"].caption) == f"How near each came to {kcrv}"
    page = visit(cast.participant).get(version.get_absolute_url()).text
    assert "Hidden: a table of “Timeline”" in page
    assert f"Reworded: the caption of {document.numbers()['pb--doe']}" in page
    final = reviewing.approve(author.story, reviewing.draft_b(author.story))
    assert "Hidden:" not in visit(None).get(final.get_absolute_url()).text
    assert not [
        check.faults for check in verify(json.loads(pack(author.by, final))) if check.faults
    ]


@pytest.mark.parametrize("key", ["pb--reported", "pb--doe", "references"])
def test_what_a_report_must_have_cannot_be_hidden(author, key):
    for each in (key, author.working.outline.entries[key].parent or key):
        with refused("cannot be hidden"):
            author(arranging.set_hidden, each, hidden=True)


def test_moving_results_into_a_hidden_section_does_not_hide_them(author):
    own = author(arranging.add_section, "Attic")
    author(arranging.set_hidden, own, hidden=True)
    author(arranging.move_element, "pb--doe", own)
    assert "pb--doe" in author.document.numbers()


def test_a_hidden_table_that_is_cited_holds_the_draft_back(author):
    author(arranging.set_hidden, "participants-table", hidden=True)
    with refused("cites “participants-table”, which is hidden"):
        author.issue()


def test_the_text_of_a_hidden_section_is_in_no_version(author):
    own = author(arranging.add_section, "Second thoughts")
    author.write(own, "Unripe.")
    author.write("introduction", "Hasty.")
    for key in (own, "introduction"):
        author(arranging.set_hidden, key, hidden=True)
    stored = json.dumps(author.issue().content)
    assert not any(
        words in stored for words in ("Second thoughts", "second-thoughts", "Unripe", "Hasty")
    )


def test_each_generated_text_reads_the_same_when_it_is_reworded_into_itself(author):
    before, outline = author.document, author.working.outline
    passages = [e.passage for e in outline.entries.values() if e.passage and e.kind != "section"]
    written = {key: outline.starting_texts[key] for key in passages}
    again = type(author.working.composition)(author.working.live, written)
    assert len(passages) > 10
    assert again.problems == []

    def words(document):
        lines = [line for section in document.walk() for line in lines_of(section.blocks)]
        lines += [plain(each.caption) for each in (*document.tables(), *document.figures())]
        return [" ".join(line.split()) for line in lines]

    assert words(author.working.document(again)) == words(before)


def test_a_rewording_is_flagged_when_what_it_replaced_changes(author):
    outline = author.working.outline
    key = next(
        k
        for k, text in outline.starting_texts.items()
        if "As planned." in text and k in outline.titles
    )
    author.write(key, "In our own words.")
    assert author.working.overtaken() == {}
    author.story.evaluate("median")
    author(writing.refresh)
    assert key in author.working.overtaken()
    author.write(key, author.working.outline.starting_texts[key])
    assert author.working.overtaken() == {}
    assert "In our own words." not in json.dumps(author.issue().content)


def test_equations_footnotes_and_references_are_numbered_through_the_report(author):
    author.write(
        "list-of-references", "late: Second, *cited*.\nearly: 1. First.\nidle: Never cited."
    )
    author.write("introduction", "$$ a = b $$\n\nThen^[Two.]\n\n$$ c = d $$ (drift)")
    author.write("summary", "As in {{see: drift}}^[One, by [@early].] and $u_c$ [@late; @early].")
    document = author.document
    (opening,) = author.section("summary").blocks
    assert plain(opening.text) == "As in (2)1 and u_c [2], [1]."
    assert [plain(run.footnote) for run in opening.text if run.footnote] == ["One, by [1]."]
    assert author.contents("introduction")[1] == "Then2"
    assert [each.latex for each in document.blocks(Equation)][:2] == ["a = b", "c = d"]
    listed = [plain(each.text) for each in document.blocks(Reference)]
    assert (listed[:2], listed[-1]) == (["1. First.", "Second, cited."], "Never cited.")


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("summary", "[@nobody]", "no reference"),
        ("summary", "$\\frac{a$", "cannot be set as an equation"),
        ("summary", "![Cell](none)", "no picture “none”"),
        ("summary", "Before {{place: pb--doe}}", "stands alone"),
        ("caption-of-pb--doe", "One.\n\nTwo.", "one paragraph"),
        ("caption-of-pb--doe", "", "one paragraph"),
        ("caption-of-pb--doe", "&nbsp;", "one paragraph"),
        ("summary", "- Item\n\n  $$ a $$ (inner)\n\n{{see: inner}}", "no number inside a list"),
        ("summary", "- Table: Steps\n\n  |Step|\n  |-|\n  |Dry|", "no number inside a list"),
        ("list-of-references", "No name here", "short name"),
    ],
)
def test_faulty_text_is_refused_with_its_cause(author, key, text, cause):
    with refused(cause):
        author.write(key, text)


def test_prices_and_brackets_stay_as_typed(author):
    typed = "It cost US$5 or US$6, $ 7 in all [see 3] at a@b."
    author.write("summary", typed)
    assert author.section("summary").blocks == (
        Paragraph(author.section("summary").blocks[0].text),
    )
    assert author.contents("summary") == [typed]


def test_a_version_keeps_its_picture(author, cast):
    author(pictures.add_picture, "The cell", png())
    author.write("summary", "See {{see: picture-the-cell}}.\n\n![Our *cell*](the-cell)")
    first = author.issue()
    (picture,) = first.document.blocks(Picture)
    assert (picture.width, plain(picture.caption)) == (60, "Our cell")
    assert first.document.numbers()[picture.key] == "Figure 1"

    replaced = author(pictures.add_picture, "the-cell", png("red"))
    assert differences(first.document, author.document)[0].key == picture.key
    pictures.remove_picture(replaced, by=author.by)
    assert picture.data.encode() in pack(cast.participant, first)
    assert not [
        check.faults for check in verify(json.loads(pack(author.by, first))) if check.faults
    ]


def test_a_picture_is_made_upright_small_and_free_of_its_cameras_record(author):
    exif = Image.Exif()
    exif[0x0112], exif[0x010E] = 6, "Lab B, bench 4"
    Image.new("RGB", (4000, 1000)).save(file := BytesIO(), "JPEG", exif=exif)
    kept = author(pictures.add_picture, "bench", file.getvalue())
    assert (kept.width, kept.height, kept.media_type) == (500, 2000, "image/jpeg")
    assert b"bench 4" not in b64decode(kept.data)
    for content in (b"<svg/>", png()[:60]):
        with refused("not a whole PNG or JPEG"):
            author(pictures.add_picture, "bad", content)


def test_a_new_order_alone_is_a_new_version_and_voids_no_approval(author):
    first = draft_a(author.story)
    author(arranging.shift_section, "participants", earlier=True)
    second = author.issue()
    assert "order" in [each.key for each in differences(first.document, second.document)]
    assert second.round == first.round


def test_only_coordinators_arrange_and_add(author, cast):
    author.by = cast.participant
    with refused("Only a coordinator", PermissionDenied):
        author(arranging.add_section, "Mine")
    with refused("Only a coordinator", PermissionDenied):
        author(pictures.add_picture, "mine", png())


def test_an_earlier_reference_value_stands_beside_the_present_one(author):
    first = draft_a(author.story)
    earlier_values.add_earlier_value(author.story.measurand, "EX-K0", "7,50", "0.10", by=author.by)
    second = author.issue()
    (row,) = second.document.every_table()["earlier-values-table"].rows
    assert [plain(cell.text) for cell in row] == [
        "Pb",
        "mg/kg",
        "EX-K0",
        "7.50",
        "0.10",
        "7.626",
        "0.015",
        "0.13",
    ]
    assert second.round == first.round


def test_a_comparison_from_outside_fills_the_matrix_but_is_no_claim_of_ours(author, cast, visit):
    author(writing.add_claim, "Halogens", "Water", other_comparison="EX-K0")
    tables = author.document.every_table()
    assert "claims-table" not in tables
    assert [plain(cell.text) for cell in tables["capability-matrix"].rows[0]] == [
        "Halogens",
        "EX-K0",
    ]
    author.issue()
    reviewing.approve(author.story, reviewing.draft_b(author.story))
    assert "EX-K0" in visit(None).get(reverse("capabilities", args=[cast.group.pk])).text


def test_text_that_cites_a_section_which_is_now_empty_leads_to_its_parent(author):
    author.write("summary", "See {{see: pb--as-reported}}.")
    assert author.contents("summary") == [f"See {author.document.numbers()['pb--results']}."]


def test_a_spare_table_is_printed_once_it_is_cited_or_shown(author):
    spare = [
        e.key
        for e in author.working.outline.entries.values()
        if (e.state, e.kind) == ("spare", "table")
    ]
    author.write("summary", f"See {{{{see: {spare[0]}}}}}.")
    author(arranging.set_hidden, spare[1], hidden=False)
    assert [key in author.document.numbers() for key in spare[:3]] == [True, True, False]


def test_the_list_of_references_keeps_the_section_that_holds_it_printed(author):
    own = author(arranging.add_section, "Attic")
    author(arranging.set_hidden, own, hidden=True)
    author(arranging.change_section, "references", title="Sources", parent=own, numbering="none")
    assert not author.working.composition.structure.hidden


def test_text_that_cites_an_empty_section_is_told_so(author):
    author.write("summary", f"See {{{{see: {author(arranging.add_section, 'Later')}}}}}.")
    with refused("which is empty or has no number"):
        author.issue()


def test_a_reworded_count_of_the_included_results_stays_live(author):
    assert "includes {{Pb: included}}." in author.working.outline.texts["before-pb--reference"]


def test_an_erratum_names_a_table_by_its_generated_caption(author, cast):
    author.write("caption-of-pb--doe", "Ours^[A note.]")
    author.issue()
    reviewing.approve(author.story, reviewing.draft_b(author.story))
    reviewing.rework(author.story, cast.participant, "7.70")
    erratum = reviewing.unrendered(author(issuing.propose_erratum, note="A slip."))
    lines = erratum.facts["errata"][0]["changes"]
    assert any(line.startswith("Pb: degrees of equivalence. ") for line in lines)
