"""Two people act at the same moment, each on their own connection."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from comparisons.actions import Refused, evaluations, roles, stages, submissions
from comparisons.models import Comparison, Participant, Role, Stage, Submission
from keycomp import integrity
from tests.cast import Story, content, person

pytestmark = pytest.mark.django_db(transaction=True)
ROUNDS = 4


def at_once(*steps):
    """What each step returned, or its refusal."""
    start = Barrier(len(steps))

    def take(step):
        try:
            connection.ensure_connection()
            start.wait()
            return step()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(steps)) as pool:
        return list(pool.map(take, steps))


def test_a_submission_racing_the_closing_falls_on_one_side_of_it(cast):
    for number in range(ROUNDS):
        story = Story(cast, f"EX-{number}").reach(Stage.MEASUREMENT)
        rival, comparison = Participant.objects.get(pk=story.part(cast.rival).pk), story.comparison

        def send(story=story, rival=rival):
            with story.after_the_deadline():
                return submissions.send(rival, content(), reason="Late.", by=cast.rival)

        def close(story=story):
            with story.after_the_deadline():
                stages.close_reporting(story.comparison, by=cast.coordinator)

        sent, closed = at_once(send, close) if number % 2 else at_once(close, send)[::-1]
        assert closed is None
        events = list(comparison.entries.values_list("event", flat=True))
        first = events.index("submitted") < events.index("reporting_closed")
        assert sent.standing == (Submission.Standing.ACCEPTED if first else "awaiting")
        assert rival.deviations.get(holds=True).kind == ("late" if first else "not_reported")
    assert list(integrity.faults()) == []


def test_two_coordinators_at_once_take_each_step_once(story, cast):
    second = person("second-coordinator")
    roles.grant(second, Role.COORDINATOR, story.comparison, by=cast.coordinator)
    story.reach(Stage.MEASUREMENT).everyone_reports()
    rival = story.part(cast.rival)

    def both(step):
        def by(user):
            return lambda: step(Comparison.objects.get(pk=story.comparison.pk), user)

        outcomes = at_once(by(cast.coordinator), by(second))
        return sum(isinstance(outcome, Refused) for outcome in outcomes)

    assert both(lambda comparison, by: stages.close_reporting(comparison, by=by)) == 1
    assert (
        both(lambda c, by: evaluations.exclude(rival, c.measurands.get(), reason="High.", by=by))
        == 1
    )
    assert both(lambda c, by: evaluations.start_evaluation(c.measurands.get(), "mean", by=by)) == 0
    assert both(lambda comparison, by: stages.disclose(comparison, by=by)) == 1
    events = list(story.comparison.entries.values_list("event", flat=True))
    assert events[-5:] == ["reporting_closed", "excluded", "evaluated", "evaluated", "disclosed"]
    assert [each.number for each in story.measurand.evaluations.all()] == [1, 2]
    assert list(integrity.faults()) == []


def test_colleagues_sending_at_once_get_a_version_each(story, cast):
    story.reach(Stage.MEASUREMENT)
    parts = [Participant.objects.get(institute=cast.participant.institute) for _ in range(2)]
    sent = at_once(
        lambda: submissions.send(parts[0], content("7.1"), by=cast.participant),
        lambda: submissions.send(parts[1], content("7.2"), by=cast.colleague),
    )
    assert sorted(each.version for each in sent) == [1, 2]
    assert list(integrity.faults()) == []
