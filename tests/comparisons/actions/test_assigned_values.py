from dataclasses import replace
from math import hypot

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from comparisons import access
from comparisons.access import audit
from comparisons.actions import (
    Refused,
    assigned_values,
    bottles,
    corrections,
    correspondence,
    evaluations,
    planning,
    roles,
    stages,
    submissions,
    withdrawal,
)
from comparisons.actions.erasing import erase
from comparisons.intake import InputError, ListedValue
from comparisons.intake.content import Replicate
from comparisons.models import (
    Approval,
    AssignedValue,
    Bottle,
    Comparison,
    Mail,
    NamedSample,
    Role,
    Stage,
)
from comparisons.status.assigned import lines, not_blind
from tests.cast import content, person
from tests.own_standards import PATTERNS, OwnReference, ReferenceFunction, story_at

both = pytest.mark.parametrize("kind", PATTERNS)


def seen_by(user, story):
    story.comparison.refresh_from_db()
    paired = {each.pairing.value for each in access.results(user, story.comparison)}
    listed = {each.value for each in lines(user, story.comparison)}
    return {each.value for each in paired | listed if each}


def usual(story, *roles):
    return {story.usual[role][0] for role in roles or story.usual}


def second_coordinator(story):
    assistant = person("assistant")
    roles.grant(assistant, Role.COORDINATOR, story.comparison, by=story.cast.coordinator)
    return assistant


def test_each_result_is_compared_with_the_value_of_its_own_sample(cast):
    run = story_at(Stage.CHECKING, OwnReference, cast).evaluate()
    first = run.job.output["results"][0]
    assert (first["laboratory"], first["reference_value"]) == ("Lab A", pytest.approx(7.6102))
    assert first["doe"] == pytest.approx(7.601 - 7.6102)
    assert first["doe_expanded"] == pytest.approx(2 * hypot(0.020, 0.0040))


def test_each_result_is_fitted_against_the_response_to_its_standard(cast):
    run = story_at(Stage.CHECKING, ReferenceFunction, cast).evaluate()
    given = [(row["response"], row["response_uncertainty"]) for row in run.job.input["results"]]
    assert given == [(0.99712, 0.0002), (1.00398, 0.00021), (1.00011, 0.00022)]
    assert len(run.job.output["details"]["coefficients"]) == 2


@both
def test_who_sees_the_values_at_each_stage(cast, kind):
    story = story_at(Stage.MEASUREMENT, kind, cast, entered=False)
    assistant = second_coordinator(story)
    story.enter(by=assistant)
    story.everyone_reports()
    planning.name_results_coordinator(story.comparison, cast.coordinator, by=assistant)
    planning.allow_early_view(story.comparison, by=cast.chair)
    assert len(access.results(cast.coordinator, story.comparison)) == 3
    people = [assistant, cast.coordinator, cast.chair, cast.participant, cast.member]
    for stage, seeing in ((Stage.MEASUREMENT, 1), (Stage.CHECKING, 3), (Stage.DRAFT_A, 4)):
        story.reach(stage)
        expected = [usual(story)] * seeing + [set()] * (5 - seeing)
        assert [seen_by(user, story) for user in people] == expected


def test_disclosure_leaves_out_spare_samples_and_those_who_withdrew(cast):
    story = story_at(Stage.CHECKING, OwnReference, cast)
    story.enter(story.listed("spare", "7.7777", "0.1"))
    withdrawal.withdraw(story.part(cast.rival), reason="A leak.", by=cast.rival)
    story.reach(Stage.DRAFT_A)
    assert seen_by(cast.participant, story) == usual(story, "participant", "coordinator")
    assert seen_by(cast.rival, story) == set()
    assert seen_by(cast.chair, story) == usual(story) | {"7.7777"}
    part, by = story.part(cast.participant), cast.coordinator
    correspondence.write(part, "Yours was 7.6102.", by=by)
    for hidden in ("7.7777", "7,6417"):
        with pytest.raises(Refused, match="is a reference value"):
            correspondence.write(part, f"Another was {hidden}.", by=by)
        with pytest.raises(Refused, match="must stay unseen"):
            evaluations.exclude(part, story.measurand, reason=f"Unlike {hidden}.", by=by)
        with pytest.raises(Refused, match="must stay unseen"):
            story.enter(story.listed("participant", "7.6"), reason=f"Mistaken for {hidden}.")


@both
def test_a_message_cannot_quote_a_value_nor_test_a_guess_at_one(cast, kind):
    story = story_at(Stage.MEASUREMENT, kind, cast, entered=False)
    assistant, text = second_coordinator(story), f"Is it {story.usual['rival'][0]}?"
    story.enter(by=assistant)
    with pytest.raises(Refused, match="may not see yet"):
        correspondence.write(story.part(cast.rival), text, by=assistant)
    assert correspondence.write(story.part(cast.rival), text, by=cast.coordinator)
    assert story.enter(by=assistant) == 0
    with pytest.raises(Refused, match="This replaces"):
        story.enter(by=cast.coordinator)


@both
def test_whoever_entered_values_needs_consent_for_their_institutes_result(cast, kind):
    story = story_at(Stage.MEASUREMENT, kind, cast, entered=False)
    story.enter()
    assert story.send(cast.participant).needs == []
    own = story.send(cast.coordinator, reason="Another team measured it.")
    assert own.needs == [Approval.CONSENT]
    corrections.decide(own, Approval.CONSENT, granted=True, reason="As planned.", by=cast.chair)
    assert len(story.reach(Stage.CHECKING).evaluate().job.output["results"]) == 3
    assert not_blind(story.comparison) == [story.part(cast.coordinator)]


@both
def test_a_change_needs_a_reason_and_makes_evaluations_out_of_date(cast, kind):
    story = story_at(Stage.DRAFT_A, kind, cast)
    run, changed = story.evaluate(), story.listed("rival", u="0.0050")
    with pytest.raises(Refused, match="give the reason"):
        story.enter(changed)
    assert evaluations.is_current(run, seen_by=cast.participant)
    assert story.enter(changed, story.listed("participant"), reason="Was planted-reason.") == 1
    assert not evaluations.is_current(run, seen_by=cast.participant)
    mails = Mail.objects.all()
    assert mails.filter(user=cast.rival, subject__contains="changed since disclosure").exists()
    said = repr([*story.comparison.entries.values_list("text", "reason"), *mails.values("body")])
    assert "1 in place of an earlier one" in said
    assert not any(secret in said for secret in ("planted-reason", *usual(story)))


@both
def test_a_withdrawn_value_stops_the_evaluation(cast, kind):
    story = story_at(Stage.CHECKING, kind, cast)
    story.enter(story.listed("rival", u="0.0050"), reason="Measured again.")
    latest, by = [AssignedValue.objects.last().pk], cast.coordinator
    assigned_values.withdraw_values(story.comparison, latest, reason="In doubt.", by=by)
    with pytest.raises(Refused, match=r"is missing for Lab B \(Pb\)"):
        story.evaluate()
    with pytest.raises(Refused, match="already"):
        assigned_values.withdraw_values(story.comparison, latest, reason="Again.", by=by)
    assert story.enter() == 1
    assert story.evaluate().job.output


@pytest.mark.parametrize(
    ("second", "stated", "sample", "doubt"),
    [
        ("", {}, "C1", ""),
        ("", {"bottles": "Cylinder no. c1"}, "C1", ""),
        ("", {"bottles": "C2"}, None, "“C2”, which was not allocated"),
        ("allocated", {}, None, "which of C1 and C4"),
        ("allocated", {"bottles": "C4"}, "C4", ""),
        ("allocated", {"replicates": (Replicate("7.6", "C4"),)}, "C4", ""),
        ("allocated", {"bottles": "C1 and C4"}, None, "several samples"),
        ("lost", {}, "C1", ""),
        ("lost", {"bottles": "C4"}, "C4", ""),
    ],
)
def test_which_sample_a_result_is_of(cast, second, stated, sample, doubt):
    story = story_at(Stage.MEASUREMENT, OwnReference, cast)
    if second:
        bottles.allocate([story.sample("C4")], story.part(cast.participant), by=cast.coordinator)
    if second == "lost":
        bottles.report_trouble([story.sample("C4")], lost=True, condition="?", by=cast.participant)
    story.send(cast.participant, content(**stated))
    (own,) = access.results(cast.participant, story.comparison)
    assert getattr(own.pairing.sample, "number", None) == sample
    assert doubt in own.pairing.doubt


def test_a_coordinator_settles_an_open_sample(cast):
    story = story_at(Stage.MEASUREMENT, OwnReference, cast)
    part, by = story.part(cast.participant), cast.coordinator
    bottles.allocate([story.sample("C4")], part, by=by)
    story.reach(Stage.CHECKING)
    with pytest.raises(Refused, match="not known which sample was measured by Lab A"):
        story.evaluate()
    assigned_values.name_sample(part, [story.measurand], story.sample("C1"), reason="Mail.", by=by)
    assert story.evaluate().job.input["results"][0]["reference_value"] == 7.6102
    NamedSample.objects.update(bottle=story.sample("C2"))
    assert "Stated that Lab A" in audit.mismatches(story.comparison)[0]


def test_reporting_stays_open_while_a_result_can_have_no_sample(cast):
    story = story_at(Stage.MEASUREMENT, OwnReference, cast)
    bottles.set_aside([story.sample("C2")], Bottle.State.IN_STOCK, by=cast.coordinator)
    story.everyone_reports()
    assert "No sample is allocated to Lab B" in stages.why_not_close(story.comparison)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sample": "C9"}, "no sample “C9”"),
        ({"sample": "C1"}, "twice"),
        ({"institute": "Lab A"}, "allocated to Lab B"),
        ({"institute": "Lab Q"}, "not a participant"),
        ({"measurand": "Cd"}, "no measurand"),
        ({"value": "nan"}, "not a number"),
        ({"value": "1e999"}, "not a number"),
        ({"uncertainty": ""}, "not a number"),
        ({"uncertainty": "-1"}, "negative"),
        ({"unit": "g/kg"}, "in mg/kg"),
    ],
)
def test_a_table_with_a_fault_stores_nothing(cast, change, message):
    story = story_at(Stage.PLANNING, OwnReference, cast)
    with pytest.raises(InputError, match=message):
        story.enter(story.listed("participant"), replace(story.listed("rival"), **change))
    assert not AssignedValue.objects.exists()


def test_responses_for_one_measurand_share_their_unit(cast):
    story = story_at(Stage.PLANNING, ReferenceFunction, cast)
    story.enter(replace(story.listed("rival"), unit="mV"))
    with pytest.raises(Refused, match="different units"):
        story.enter(replace(story.listed("participant"), unit="V"))


def test_only_a_coordinator_of_such_a_comparison_enters_values(cast, story):
    value = ListedValue("Pb", "1", "0.1", institute="Lab A")
    with pytest.raises(Refused, match="no sample or standard"):
        assigned_values.enter_values(story.comparison, [value], by=cast.coordinator)
    with pytest.raises(PermissionDenied):
        ReferenceFunction(cast, "EX-K2").enter(value, by=cast.chair)


def test_what_has_a_value_stays_until_the_comparison_is_deleted(cast):
    story = story_at(Stage.PLANNING, OwnReference, cast)
    story.enter(story.listed("spare", "7.7", "0.1"))
    with pytest.raises(Refused, match="reference value has been entered"):
        bottles.remove_bottles([story.sample("C4")], by=cast.coordinator)
    with pytest.raises(Refused, match="keeps its name and unit"):
        planning.save_measurand(story.measurand, name="Pb", unit="g/kg", by=cast.coordinator)
    erase(story.comparison)
    assert not AssignedValue.objects.exists()
    assert not Comparison.objects.exists()


def _forge(story):
    row = AssignedValue.objects.last()
    row.pk, row.entry, row._state.adding = None, story.comparison.entries.last(), True
    row.save()


@pytest.mark.parametrize(
    "tamper",
    [
        lambda story: AssignedValue.objects.filter(value="7.6417").update(value="7.6517"),
        lambda story: AssignedValue.objects.update(uncertainty="0.1"),
        lambda story: AssignedValue.objects.update(bottle=story.sample("C4")),
        lambda story: AssignedValue.objects.filter(value="7.6417").delete(),
        lambda story: AssignedValue.objects.all().delete(),
        lambda story: Bottle.objects.update(participant=story.part(story.cast.rival)),
        _forge,
    ],
)
def test_the_record_is_held_against_the_values(cast, tamper):
    story = story_at(Stage.CHECKING, OwnReference, cast)
    assert audit.mismatches(story.comparison) == []
    tamper(story)
    (fault,) = audit.mismatches(story.comparison)
    assert "7.6" not in fault
    with pytest.raises(Refused, match="does not match the record"):
        story.evaluate()


@both
def test_more_results_take_no_more_queries(cast, kind):
    story = story_at(Stage.MEASUREMENT, kind, cast, entered=False)
    story.enter(by=second_coordinator(story))
    story.send(cast.participant, lock=True)
    with story.after_the_deadline():
        stages.close_reporting(story.comparison, by=cast.coordinator)

    def queries():
        with CaptureQueriesContext(connection) as made:
            found = sum(line.needed for line in lines(cast.chair, story.comparison))
        return found, len(made)

    one, few = queries()
    late = submissions.send(story.part(cast.rival), content(), reason="Late.", by=cast.rival)
    corrections.decide(late, late.needs[0], granted=True, reason="Fine.", by=cast.chair)
    assert (one, queries()) == (1, (2, few))
