"""What an institute may report in a circulation, and what follows from each version."""

from dataclasses import replace
from datetime import timedelta

import pytest

from comparisons import access, clock
from comparisons.actions import Refused, corrections, imports, planning, stages, takeovers
from comparisons.actions.reception import reception
from comparisons.actions.submissions import send
from comparisons.intake import read_results
from comparisons.intake.content import Content, Impurity, MoistureWeighing
from comparisons.models import Comparison, Deviation, Stage
from comparisons.status.deadlines import deadline_of
from comparisons.status.visits import visits_to_report
from tests.cast import content
from tests.circulation import Circulation
from tests.database import nothing_stored


@pytest.fixture
def round_trip(cast):
    """The pilot has reported its first visit of loop 1, and the artefacts have left it."""
    story = Circulation(cast).reach(Stage.MEASUREMENT)
    story.travel(to=1)
    story.send(cast.coordinator, story.measured(cast.coordinator))
    return story


def with_first(sent, **fields):
    return Content((replace(sent.results[0], **fields), *sent.results[1:]))


def close(story):
    with clock.at(clock.now() + timedelta(days=200)):
        stages.close_reporting(story.comparison, by=story.cast.coordinator)


def noted(story, kind):
    deviations = access.deviations(story.cast.chair, story.comparison).filter(kind=kind)
    return [each.description for each in deviations]


def test_only_one_dated_result_for_a_received_visit_is_stored(round_trip, cast):
    good = round_trip.measured(cast.participant)
    for sent, words in [
        (with_first(good, artefact="W3"), "receipt of “W3” for visit 1"),
        (with_first(good, visit="2"), "receipt of “W1” for visit 2"),
        (with_first(good, artefact="", visit=""), "does not name its artefact"),
        (with_first(good, artefact="W2", visit=""), "Only one result .* Mass, W2, visit 1"),
        (with_first(good, measured_from=""), "Give the date"),
        (with_first(good, shared_uncertainty="0.0051"), "larger than u"),
        (with_first(good, impurities=(Impurity("Fe", "1"),)), "no impurities"),
        (replace(good, moisture=(MoistureWeighing("2", "1"),)), "no moisture"),
    ]:
        with nothing_stored(), pytest.raises(Refused, match=words):
            round_trip.send(cast.participant, sent)
    with pytest.raises(Refused, match="once it has confirmed the receipt"):
        round_trip.send(cast.rival, good)
    assert round_trip.send(cast.participant, good).content == good


def test_bottles_have_no_visits(story, cast):
    story.reach(Stage.MEASUREMENT)
    for fields in ({"artefact": "W1", "measured_from": "2026-01-01"}, {"shared_uncertainty": "0"}):
        with pytest.raises(Refused, match="has no artefacts"):
            story.send(cast.rival, content(**fields))


def test_the_pilot_adds_a_visit_with_no_fuss(round_trip, cast):
    pilot = round_trip.part(cast.coordinator)
    assert visits_to_report(round_trip.comparison)[pilot.pk] == []
    round_trip.travel()
    waiting = visits_to_report(round_trip.comparison)[pilot.pk]
    assert [each.which for each in waiting] == ["W1, visit 2", "W2, visit 2"]
    described = with_first(round_trip.measured(cast.coordinator), technique="Substitution")
    sent = round_trip.send(cast.coordinator, described)
    assert (sent.standing, sent.late, pilot.deviations.count()) == ("accepted", False, 0)
    assert visits_to_report(round_trip.comparison)[pilot.pk] == []


def test_a_late_visit_is_taken_like_a_late_first_result(round_trip, cast):
    round_trip.travel()
    pilot, sent = round_trip.part(cast.coordinator), round_trip.measured(cast.coordinator)
    with clock.at(deadline_of(pilot).at + timedelta(days=1)):
        assert reception(pilot, with_first(sent, value="0.9"), by=cast.coordinator).needs
        late = round_trip.send(cast.coordinator, sent)
    assert (late.standing, late.late) == ("accepted", True)


@pytest.mark.parametrize(
    "change", [{"value": "0.5777"}, {"shared_uncertainty": ""}, {"measured_to": "2199-01-01"}, None]
)
def test_changing_a_visit_after_the_return_needs_a_reason_and_is_noted(round_trip, cast, change):
    round_trip.send(cast.coordinator, with_first(round_trip.measured(cast.coordinator), dof="9"))
    round_trip.send(cast.coordinator, round_trip.measured(cast.coordinator))
    assert noted(round_trip, Deviation.Kind.REVISED) == []  # nothing has come back yet

    round_trip.travel()
    sent = round_trip.measured(cast.coordinator)
    sent = with_first(sent, **change) if change else Content(sent.results[1:])
    with nothing_stored(), pytest.raises(Refused, match="reason"):
        round_trip.send(cast.coordinator, sent)
    assert round_trip.send(cast.coordinator, sent, reason="A slip.").standing == "accepted"
    close(round_trip)
    assert noted(round_trip, Deviation.Kind.REVISED) == [
        "Version 4 changed or removed results of W1, visit 1, after the artefact had come back."
    ]


def test_a_blind_coordinator_cannot_try_values_against_the_sealed_version(round_trip, cast):
    round_trip.travel()
    round_trip.comparison.coordinators.add(cast.member)
    pilot, right = round_trip.part(cast.coordinator), round_trip.measured(cast.coordinator)
    guesses = (right, with_first(right, value="0.9"))
    first, second = (reception(pilot, guess, by=cast.member) for guess in guesses)
    assert first == second
    assert first.needs_reason


def test_a_missing_visit_is_a_deviation_and_stays_missing_after_disclosure(round_trip, cast):
    round_trip.travel()
    part, whole = round_trip.part(cast.participant), round_trip.measured(cast.participant)
    round_trip.send(cast.participant, Content(whole.results[:1]))
    close(round_trip)
    missing = part.deviations.get(kind=Deviation.Kind.NOT_REPORTED)
    assert missing.description == "Reported no result for Mass on W2, visit 1."

    corrections.ask_to_check(part, round_trip.measurand, by=cast.coordinator)
    assert reception(part, whole, by=cast.participant).needs  # that is not what was asked
    corrected = with_first(Content(whole.results[:1]), value="0.52")
    assert send(part, corrected, reason="A slip.", by=cast.participant).standing == "accepted"

    stages.disclose(round_trip.comparison, by=cast.coordinator)
    with pytest.raises(Refused, match="a first result for Mass, W2, visit 1"):
        send(part, whole, reason="Found it.", by=cast.participant)


@pytest.mark.parametrize("pattern", Comparison.Pattern.values[1:])
def test_only_bottles_are_imported_or_taken_over(cast, pattern):
    details = planning.Details("EX-K9", "Old", [cast.group], source="A report", pattern=pattern)
    rows = read_results("Lab,Value,u\nLab A,1.0,0.1\nLab B,1.1,0.1").rows
    with nothing_stored(), pytest.raises(Refused, match="only for results on bottles"):
        imports.import_comparison(details, rows, measurand="Pb", unit="g", by=cast.chair)
    with nothing_stored(), pytest.raises(Refused, match="only for results on bottles"):
        takeovers.begin_trial(details, Stage.DRAFT_A, by=cast.chair)
    bottles = replace(details, pattern=Comparison.Pattern.ONE_VALUE)
    trial = takeovers.begin_trial(bottles, Stage.DRAFT_A, by=cast.chair)
    with pytest.raises(Refused, match="keeps its pattern"):
        planning.change_details(trial, details, by=cast.chair)
    with pytest.raises(Refused, match="only for results on bottles"):
        takeovers.import_results(trial, [replace(rows[0], pattern=pattern)], by=cast.chair)
