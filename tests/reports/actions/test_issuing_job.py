"""A large report is issued by a job, and no report is composed under the lock."""

import pytest
from django.db import connection

from comparisons import jobs
from comparisons.actions import Refused, evaluations
from comparisons.models import Job, Mail
from keycomp import integrity
from reports.actions import approval, comments, issuing, issuing_job, unlocked, writing
from reports.actions.cancelling import cancel_jobs
from reports.actions.freezing import Frozen
from reports.compose import generated
from reports.document import stored
from reports.drafts import report_size, working_copy
from reports.models import Issuing
from tests.database import refused
from tests.reports import reviewing
from tests.reports.reviewing import evaluated, report_text, write


@pytest.fixture
def large(story, monkeypatch):
    monkeypatch.setattr(report_size, "MOST_RESULTS_AT_ONCE", 0)
    return evaluated(story)


def start(story, **details):
    by = story.cast.coordinator
    return issuing_job.start_issuing(story.comparison, Issuing.Step.DRAFT_A, by=by, **details)


def once_frozen(monkeypatch, happens, times=1):
    """Between composing a version and taking the lock."""
    freeze, left = Frozen.of, [None] * times

    def of(*given):
        frozen = freeze(*given)
        if left:
            left.pop()
            happens()
        return frozen

    monkeypatch.setattr(Frozen, "of", of)


def by_job(client, address, typed):
    waiting = client.post(address, typed, follow=True)
    assert "Waiting to start" in waiting.text
    jobs.run_queued(limit=1)  # ahead of the files of the version before
    return client.get(waiting.redirect_chain[-1][0], follow=True)


def test_every_version_of_a_large_report_comes_from_a_job(large, cast, visit):
    client, versions = visit(cast.coordinator), large.comparison.versions
    typed = {"note": "Please read it.", "comments_due": "2099-01-31"}
    page = by_job(client, large.url("issue_draft_a"), typed).text
    assert "has been issued" in page
    assert "Please read it." in page
    assert str(versions.get().comments_due) == "2099-01-31"

    reviewing.all_approve(large, versions.get())
    assert "version B1" in report_text(by_job(client, large.url("issue_draft_b"), {}))
    final = by_job(visit(cast.chair), large.url("rule_on_draft_b", "B1"), {"approves": "yes"})
    assert "Final report, version F1" in report_text(final)
    erratum = by_job(client, large.url("propose_erratum"), {"note": "A slip."})
    assert "A slip." in report_text(erratum)
    assert not list(integrity.faults())


def test_nothing_is_issued_until_the_job_has_run_and_then_only_once(large, cast, visit):
    asked = start(large)
    assert not large.comparison.versions.exists()
    assert "working on Draft A" in visit(cast.coordinator).get(large.url("review")).text
    with refused("still working on Draft A"):
        start(large)
    jobs.run(asked.job_id)
    jobs.sweep()
    assert not jobs.run(asked.job_id)
    assert large.comparison.versions.count() == 1


def test_a_job_that_is_cancelled_at_the_last_moment_issues_nothing(large, cast, visit, monkeypatch):
    asked, mails = start(large), Mail.objects.count()
    once_frozen(
        monkeypatch, lambda: cancel_jobs(large.comparison, [asked.job_id], by=cast.coordinator)
    )
    jobs.run_queued()
    assert not large.comparison.versions.exists()
    assert Mail.objects.count() == mails
    assert "It was cancelled." in visit(cast.coordinator).get(asked.get_absolute_url()).text


def test_text_that_is_saved_after_asking_is_not_issued_unread(large, cast, visit, monkeypatch):
    asked, client = start(large, note="My long note."), visit(cast.coordinator)
    once_frozen(monkeypatch, lambda: write(large, "summary", "Half a thought"))
    jobs.run_queued()
    assert not large.comparison.versions.exists()
    assert "changed after you chose to issue it" in client.get(asked.get_absolute_url()).text
    assert "could not finish Draft A" in client.get(large.url("working_copy")).text
    assert Mail.objects.filter(user=cast.coordinator, subject__contains="could not finish")
    assert "My long note." in client.get(large.url("issue_draft_a")).text


def test_only_the_writers_follow_a_draft(large, cast, visit):
    address = start(large).get_absolute_url()
    for user in (cast.participant, cast.chair, cast.member, cast.outsider):
        assert visit(user).get(address).status_code == 404


def test_a_job_checks_again_who_asked(large, cast):
    asked = start(large)
    large.comparison.coordinators.clear()
    jobs.run_queued()
    assert Job.objects.get(pk=asked.job_id).state == Job.State.FAILED
    assert not large.comparison.versions.exists()


def test_a_version_is_composed_again_after_a_change_meanwhile(story, cast, monkeypatch):
    comparison = evaluated(story).comparison
    once_frozen(monkeypatch, lambda: write(story, "summary", "The last word."))
    version = issuing.issue_draft_a(comparison, by=cast.coordinator)
    assert version.written["summary"] == "The last word."


def test_an_exclusion_meanwhile_stops_the_final_report(story, cast, monkeypatch):
    reviewing.draft_a(evaluated(story))
    draft, rival = reviewing.draft_b(story), story.part(cast.rival)
    once_frozen(
        monkeypatch,
        lambda: evaluations.exclude(rival, story.measurand, reason="A leak.", by=cast.coordinator),
    )
    with pytest.raises(Refused, match="numbers have changed"):
        approval.rule_on_draft_b(draft, approves=True, by=cast.chair)
    assert not draft.rulings.exists()


def test_it_gives_up_on_a_comparison_that_keeps_changing(story, cast, monkeypatch):
    comparison, names = evaluated(story).comparison, iter("abcdefgh")

    def claim():
        writing.add_claim(comparison, next(names), "Water", by=cast.coordinator)

    once_frozen(monkeypatch, claim, times=unlocked.MOST_TRIES)
    with pytest.raises(Refused, match="kept changing"):
        issuing.issue_draft_a(comparison, by=cast.coordinator)


def test_nothing_is_gathered_or_read_under_the_lock(story, cast, visit, monkeypatch):
    client, chair = visit(evaluated(story).cast.coordinator), visit(cast.chair)
    outside, locked = len(connection.atomic_blocks), set()

    def watch(module, name):
        slow = getattr(module, name)

        def watched(*given):
            locked.add((name, len(connection.atomic_blocks) > outside))
            return slow(*given)

        monkeypatch.setattr(module, name, watched)

    for module, name in ((working_copy, "gather"), (stored, "load"), (stored, "dump")):
        watch(module, name)
    for visitor, address, typed in (
        (client, story.url("issue_draft_a"), {}),
        (client, story.url("comment", "A1", "summary"), {"text": "Why?"}),
        (chair, story.url("decide_to_go_on", "A1"), {"reason": "It is late."}),
        (client, story.url("issue_draft_b"), {}),
        (chair, story.url("rule_on_draft_b", "B1"), {"approves": "yes"}),
        (client, story.url("propose_erratum"), {"note": "A slip."}),
        (client, story.url("refresh_report"), {}),
    ):
        assert visitor.post(address, typed).status_code == 302
    assert locked == {("gather", False), ("load", False), ("dump", False)}


def test_the_working_copy_is_generated_again_only_for_other_facts(story, cast, visit, monkeypatch):
    draft, client, made = reviewing.draft_a(evaluated(story)), visit(cast.coordinator), []
    monkeypatch.setattr(
        generated, "SECTIONS", (*generated.SECTIONS, lambda _: made.append(1) or ())
    )

    def shown():
        return report_text(client.get(story.url("working_copy")))

    shown()
    write(story, "summary", "In short.")
    comments.open_thread(draft, "summary", "Why?", by=cast.rival)
    assert "In short." in shown()
    assert len(made) == 1

    writing.add_claim(story.comparison, "Heavy metals", "Water", by=cast.coordinator)
    assert "Heavy metals" in shown()
    reviewing.correct(story, cast.rival, "7.700")
    story.evaluate()
    assert "7.700" not in shown()
    writing.refresh(story.comparison, by=cast.coordinator)
    assert "7.700" in shown()
