"""These commit, since nothing is shared from within a transaction."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from comparisons.access import audit, shared_answers
from comparisons.access.shared_answers import sharing, until_written
from comparisons.actions import evaluations, roles
from comparisons.models import Role, Stage, Submission

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def same_commit(monkeypatch):
    """On PostgreSQL, a commit to any database of the server would void what is kept."""
    shared_answers._kept.clear()
    monkeypatch.setattr(shared_answers, "last_commit", lambda: "the same")


def asked(story, user, key="key"):
    """Whose question the answer was first given to."""
    with sharing():
        return until_written(user, story.comparison, [key], lambda: user)


def elsewhere(write):
    def and_close():
        write()
        connection.close()

    with ThreadPoolExecutor(1) as other:
        other.submit(and_close).result()


def test_only_those_who_see_the_same_share_an_answer(story, cast, same_commit):
    story.reach(Stage.DRAFT_A)
    readers = cast.coordinator, cast.chair, cast.rival, cast.participant, cast.member, cast.outsider
    first = cast.coordinator, cast.coordinator, cast.rival, cast.rival, cast.member, cast.outsider
    assert tuple(asked(story, user) for user in readers) == first
    assert asked(story, cast.chair, "another key") == cast.chair


def test_a_transaction_shares_nothing(story, cast):
    story.reach(Stage.CHECKING)
    with transaction.atomic():
        assert [asked(story, user) for user in (cast.chair, cast.coordinator)] == [
            cast.chair,
            cast.coordinator,
        ]


def test_an_answer_from_rows_loaded_before_a_commit_is_not_given_after_it(story, cast):
    story.reach(Stage.CHECKING)
    with sharing():
        elsewhere(lambda: Submission.objects.update(late=True))
        until_written(cast.chair, story.comparison, ["key"], lambda: "old")
    assert asked(story, cast.chair) == cast.chair


def test_what_is_kept_is_bounded(story, cast, same_commit, monkeypatch):
    monkeypatch.setattr(shared_answers, "MOST_BYTES", 3000)
    for key in range(20):
        asked(story, cast.chair, key)
    assert 0 < sum(map(len, shared_answers._kept.values())) <= 3000


@pytest.mark.parametrize("by", [elsewhere, lambda write: write()], ids=["another", "the same"])
def test_a_change_behind_the_record_shows_on_the_next_page(story, cast, visit, by):
    chair, names = visit(cast.chair), ("comparison", "results", "record")
    pages = [story.reach(Stage.CHECKING).url(name) for name in names]
    assert not any(audit.WARNING[:40] in chair.get(page).text for page in pages * 2)
    by(lambda: Submission.objects.update(reason="Added later."))
    assert all(audit.WARNING[:40] in chair.get(page).text for page in pages)


def test_the_results_pages_follow_each_step(story, cast, visit):
    by, reader = cast.coordinator, visit(cast.chair)
    overview = story.reach(Stage.CHECKING).url("results")
    lead = story.url("measurand_results", story.measurand.pk)
    assert "not evaluated" in reader.get(overview).text
    assert "A leak." not in reader.get(lead).text
    story.evaluate()
    assert "not evaluated" not in reader.get(overview).text
    evaluations.exclude(story.part(cast.rival), story.measurand, reason="A leak.", by=by)
    assert "out of date" in reader.get(overview).text
    assert "A leak." in reader.get(lead).text
    roles.revoke(cast.chair, Role.CHAIR, cast.group, by=cast.admin)
    assert reader.get(lead).status_code == 404


def test_shared_pages_are_those_that_each_reader_would_have_got(story, cast, visit, monkeypatch):
    run = story.reach(Stage.DRAFT_A).evaluate("dersimonian-laird")
    lead = story.url("measurand_results", story.measurand.pk)
    pages = [story.url(name) for name in ("comparison", "results", "board", "record")]
    pages += [lead, f"{lead}?scale=relative", story.url("evaluation", run.pk), "/"]
    readers = [visit(user) for user in vars(cast).values() if user is not cast.group]

    def seen(commit):
        monkeypatch.setattr(shared_answers, "last_commit", lambda: commit)
        texts = (reader.get(page).text for reader in readers for page in pages)
        return [[line for line in text.splitlines() if "csrf" not in line] for text in texts]

    assert seen(None) == seen("for this test")


def test_the_board_follows_the_clock(story, cast, visit, same_commit):
    chair, board = visit(cast.chair), story.reach(Stage.MEASUREMENT).url("board")
    assert "Overdue" not in chair.get(board).text
    with story.after_the_deadline():
        assert "Overdue" in chair.get(board).text


def test_the_next_reader_loads_no_result_again(
    story, cast, visit, same_commit, django_assert_max_num_queries
):
    story.reach(Stage.DRAFT_A).evaluate()
    first, second = visit(cast.rival), visit(cast.participant)
    for page in (story.url("results"), story.url("measurand_results", story.measurand.pk)):
        first.get(page)
        with django_assert_max_num_queries(16) as made:
            assert second.get(page).status_code == 200
        assert not any('FROM "comparisons_submission"' in each["sql"] for each in made)
