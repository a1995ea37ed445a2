import pytest
from django.core.exceptions import PermissionDenied

from comparisons.models import Mail
from reports.actions import comments
from reports.drafts import version_access
from tests.database import refused
from tests.reports import reviewing
from tests.reports.reviewing import draft_a, evaluated, write


@pytest.fixture
def first(story):
    write(evaluated(story), "acknowledgements", "Thanks.")
    return draft_a(story)


def test_open_threads_carry_over_and_resolved_ones_stay_behind(story, cast, first):
    kept = comments.open_thread(first, "pb--doe", "Why?", by=cast.rival)
    done = comments.open_thread(first, "summary", "A slip.", by=cast.rival)
    comments.resolve(done, by=cast.coordinator)
    write(story, "summary", "Mended.")
    second = draft_a(story)
    assert list(version_access.threads_on(cast.rival, first)) == [kept, done]
    assert list(version_access.threads_on(cast.rival, second)) == [kept]
    comments.reply(done, "Still there.", by=cast.rival)
    assert list(version_access.threads_on(cast.rival, second)) == [kept, done]


def test_a_thread_outlives_its_section(story, cast, first, visit):
    comments.open_thread(first, "acknowledgements", "Thank the courier.", by=cast.rival)
    write(story, "acknowledgements", "", revision=1)
    page = visit(cast.rival).get(draft_a(story).get_absolute_url()).text
    assert "no longer has" in page
    assert "Thank the courier." in page


def test_comments_on_draft_a_stay_with_its_readers(story, cast, first, visit):
    early = comments.open_thread(first, "summary", "Among ourselves.", by=cast.rival)
    version = reviewing.draft_b(story)
    comments.open_thread(version, "summary", "For the group.", by=cast.member)
    member, address = visit(cast.member), version.get_absolute_url()
    assert "Among ourselves." in visit(cast.participant).get(address).text
    assert "For the group." in member.get(address).text
    for page in (address, story.url("review")):
        assert "Among ourselves." not in member.get(page).text
    assert member.get(story.url("answer_comment", early.pk)).status_code == 404
    assert member.get(version.url("compare_versions") + "?with=A1").status_code == 404
    with refused("Only the readers", PermissionDenied):
        comments.reply(early, "Hello.", by=cast.member)

    final = reviewing.approve(story, version)
    assert "For the group." not in visit(None).get(final.get_absolute_url()).text
    with refused("takes no comments"):
        comments.open_thread(final, "summary", "Late.", by=cast.member)


def test_a_comment_needs_words_and_a_place(cast, first):
    with refused("Please give the text"):
        comments.open_thread(first, "summary", " ", by=cast.rival)
    with refused("no such section"):
        comments.open_thread(first, "nowhere", "Hello.", by=cast.rival)


def test_mail_tells_of_a_comment_without_quoting_it(cast, first):
    thread = comments.open_thread(first, "summary", "Is 7.65 right?", by=cast.rival)
    comments.reply(thread, "7.65 is right.", by=cast.coordinator)
    mails = Mail.objects.filter(subject__contains="new comment").order_by("pk")
    assert [mail.user for mail in mails] == [cast.coordinator, cast.rival]
    assert not any("7.65" in mail.body for mail in mails)
