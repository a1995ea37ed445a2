"""A draft's date for comments, and reminders to those who are silent."""

from datetime import timedelta

from comparisons import agenda, clock
from comparisons.models import Mail
from reports.actions import approval, reminders
from tests.database import refused
from tests.reports.reviewing import all_approve, draft_a, draft_b, evaluated


def reminded():
    return sorted(
        Mail.objects.filter(subject__contains="Reminder").values_list("address", flat=True)
    )


def test_the_silent_are_reminded_once_as_the_date_comes_near(story, cast, monkeypatch):
    due = evaluated(story).comparison.today + timedelta(days=10)
    version = draft_a(story, comments_due=due)
    for user in (cast.participant, cast.coordinator):
        approval.give_verdict(version, story.part(user), approves=True, by=user)
    (step,) = (s for s in agenda.steps(cast.rival, story.comparison) if s.title == "Review Draft A")
    assert step.due == clock.end_of_day(due, story.comparison.time_zone)
    assert "Please answer by" in Mail.objects.filter(user=cast.rival).last().body

    start = clock.now()
    for days, count in ((0, 0), (5, 0), (8, 1), (9, 1), (12, 2), (13, 2)):
        monkeypatch.setattr(clock, "now", lambda days=days: start + timedelta(days=days))
        reminders.send_reminders()
        assert reminded() == [cast.rival.email] * count
    assert "It was due by" in Mail.objects.last().body


def test_a_coordinator_reminds_the_institutes_and_then_the_chair(story, cast, visit):
    version = draft_a(evaluated(story))
    approval.give_verdict(
        version, story.part(cast.participant), approves=False, reason="No.", by=cast.participant
    )
    for _ in range(2):
        page = visit(cast.coordinator).post(story.url("remind_reviewers"), follow=True)
    assert "A reminder has gone to Lab B and Lab C." in page.text
    assert reminded() == [cast.coordinator.email, cast.rival.email]
    all_approve(story, version)
    with refused("nobody to remind"):
        reminders.remind_the_silent(story.comparison, by=cast.coordinator)
    draft_b(story)
    assert reminders.remind_the_silent(story.comparison, by=cast.coordinator) == ["the chair of WG"]


def test_the_date_for_comments_cannot_have_passed(story):
    yesterday = evaluated(story).comparison.today - timedelta(days=1)
    with refused("has passed"):
        draft_a(story, comments_due=yesterday)
