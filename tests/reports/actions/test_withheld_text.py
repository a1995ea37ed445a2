"""What the authors typed, and a version does not print, is nowhere in that version."""

import json

import pytest

from reports.actions import approval, arranging, issuing, pictures
from reports.archive.packing import pack
from reports.archive.verification import verify
from reports.document import Reference, plain
from tests.database import refused
from tests.reports import reviewing
from tests.reports.actions.test_authoring import Author


@pytest.fixture
def author(cast):
    return Author(reviewing.with_pilot_study(cast))


def draft_b(author):
    """With its archive, as the working group gets it."""
    approval.decide_to_go_on(author.issue(), reason="No answer.", by=author.story.cast.chair)
    version = reviewing.unrendered(author(issuing.issue_draft_b))
    archive = pack(author.story.cast.member, version)
    assert not [check.faults for check in verify(json.loads(archive)) if check.faults]
    return version.document, archive.decode()


def move(author, key, parent, title="Moved"):
    author(arranging.change_section, key, title=title, parent=parent, numbering="number")


def test_words_that_stood_in_the_pilot_studys_appendix_stay_in_draft_a(author):
    picture = author(pictures.add_picture, "guest", reviewing.png())
    author.write("list-of-references", "guest: Secret letter.\nidle: Never cited.")
    author.write("discussion", "Secret value [@guest].\n\n![Secret cell](guest)")
    move(author, "discussion", "pilot-study", "Secret title")
    author.write("caption-of-pb--doe", "Secret caption")
    author(arranging.move_element, "pb--doe", "pilot-study")
    document, archive = draft_b(author)
    assert "Secret" not in archive
    assert picture.data not in archive
    assert "pb--doe" in document.numbers()
    assert plain(list(document.blocks(Reference))[-1].text) == "Never cited."


def test_what_was_hidden_inside_the_pilot_studys_appendix_stays_hidden(author):
    move(author, "timeline", "pilot-study")
    author(arranging.set_hidden, "pilot-study", hidden=True)
    assert "timeline-table" not in draft_b(author)[0].numbers()


def test_a_hidden_text_does_not_return_with_the_table_that_its_section_held(author):
    author.write("pb--equivalence", "Secret doubts.")
    author(arranging.move_element, "pb--doe", "pilot-study")
    author(arranging.set_hidden, "pb--equivalence", hidden=True)
    document, archive = draft_b(author)
    assert "Secret" not in archive
    assert {"pb--doe", "pb--doe-plot"} & document.numbers().keys() == {"pb--doe"}


def test_an_erratum_warns_of_a_guest_among_the_authors(author, visit):
    draft_b(author)
    reviewing.approve(author.story, author.comparison.versions.last())
    author.write("authors", "Guest; Lab Z")
    page = visit(author.by).get(author.comparison.url("propose_erratum"))
    assert "names Guest of Lab Z" in page.text


def test_text_that_cites_the_pilot_study_holds_draft_b_back_and_says_why(author):
    author.write("discussion", "See {{see: pilot-table}}.")
    approval.decide_to_go_on(author.issue(), reason="No answer.", by=author.story.cast.chair)
    with refused("is in Draft A only"):
        author(issuing.issue_draft_b)


def test_an_empty_section_and_the_caption_of_an_unprinted_table_are_in_no_version(author):
    author(arranging.add_section, "Secret plan")
    move(author, "acknowledgements", "", "Secret thanks")
    author.write("caption-of-pb--doe-relative", "Secret caption")
    assert "secret" not in json.dumps(author.issue().content).lower()
