from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import clock
from comparisons.actions import deadlines
from comparisons.actions.reminders import send_reminders
from comparisons.models import Protocol, Stage
from comparisons.status.deadlines import deadline_of
from tests.database import refused


@pytest.mark.parametrize(
    ("day", "zone", "next_midnight"),
    [
        (date(2023, 12, 31), "Asia/Seoul", datetime(2023, 12, 31, 15, tzinfo=UTC)),
        (date(2024, 3, 31), "Europe/Paris", datetime(2024, 3, 31, 22, tzinfo=UTC)),
        (date(2024, 4, 6), "America/Santiago", datetime(2024, 4, 7, 4, tzinfo=UTC)),  # 25 hours
    ],
)
def test_a_bare_date_is_the_end_of_that_day_in_the_zone(day, zone, next_midnight):
    assert clock.end_of_day(day, zone) + timedelta(microseconds=1) == next_midnight


def test_a_period_in_months_ends_on_the_last_day_of_a_shorter_month():
    assert Protocol(measuring_period=3).period_ends(date(2023, 11, 30)) == date(2024, 2, 29)


def test_an_extension_counts_only_once_granted_and_only_for_who_asked(story, cast):
    common = story.reach(Stage.MEASUREMENT).comparison.deadline
    rival, until = story.part(cast.rival), common + timedelta(days=14)
    with refused("after the current deadline"):
        deadlines.ask_for_extension(rival, common, reason="Repairs.", by=cast.rival)
    deadlines.ask_for_extension(rival, until, reason="Repairs.", by=cast.rival)
    assert deadline_of(rival).at == common
    with refused("not been answered yet"):
        deadlines.ask_for_extension(rival, until, reason="Please.", by=cast.rival)
    with refused("Only a coordinator", PermissionDenied):
        deadlines.grant_extension(rival, until, by=cast.rival)
    deadlines.decline_extension(rival, reason="Too long.", by=cast.coordinator)
    assert deadline_of(rival).at == common
    deadlines.ask_for_extension(rival, until, reason="Please.", by=cast.rival)
    deadlines.grant_extension(rival, until, by=cast.coordinator)
    assert deadline_of(rival).at == until
    assert deadline_of(story.part(cast.participant)).at == common


def test_a_later_common_deadline_overtakes_an_extension(story, cast):
    common, by = story.reach(Stage.MEASUREMENT).comparison.deadline, cast.coordinator
    deadlines.grant_extension(story.part(cast.rival), common + timedelta(1), reason="Asked.", by=by)
    with refused("give the reason"):
        deadlines.set_deadline(story.comparison, common + timedelta(2), by=by)
    deadlines.set_deadline(story.comparison, common + timedelta(2), reason="Customs.", by=by)
    assert deadline_of(story.part(cast.rival)).at == common + timedelta(2)


def test_each_reminder_goes_once_and_only_to_those_who_have_not_reported(story, cast):
    story.reach(Stage.MEASUREMENT).send(cast.rival)

    def reminders(user):
        return user.notifications.filter(subject__contains="Reminder").count()

    counts = []
    for days in (-15, -13, -12, -2, -1, 1, 30):
        with story.after_the_deadline(days):
            send_reminders()
            send_reminders()
        counts.append(reminders(cast.colleague))
    assert counts == [0, 1, 1, 2, 2, 3, 3]
    assert reminders(cast.rival) == 0

    with story.after_the_deadline(30):
        until, part = clock.now() + timedelta(days=2), story.part(cast.participant)
        deadlines.grant_extension(part, until, reason="A last chance.", by=cast.coordinator)
        send_reminders()
    assert reminders(cast.colleague) == 4
