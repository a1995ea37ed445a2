import pytest
from django.core.exceptions import PermissionDenied

from comparisons import access
from comparisons.actions import evaluations, planning, registration, stages, withdrawal
from comparisons.actions.registration import Shipping
from comparisons.intake.content import Content
from comparisons.models import Participant, Stage, Study
from tests.cast import Story, person, result
from tests.database import refused


def register(story, user, study=Study.KEY):
    choices = [(story.measurand, study)]
    return registration.register(story.comparison, choices, Shipping("guest"), by=user)


def test_an_institute_with_a_seat_in_the_group_registers_and_is_accepted(story, cast):
    story.reach(Stage.REGISTRATION)
    participant = register(story, person("chemist", "Lab M"))
    assert not participant.takes_part
    registration.decide_registration(participant, accept=True, by=cast.coordinator)
    assert participant.takes_part
    assert "was accepted" in cast.member.notifications.last().subject


def test_an_institute_that_was_not_called_cannot_register(story, cast):
    story.reach(Stage.REGISTRATION)
    with refused("was called", PermissionDenied):
        register(story, cast.outsider)


def test_registration_closes_with_the_start_and_can_be_reopened(story, cast):
    story.reach(Stage.MEASUREMENT)
    with refused("Registration is closed"):
        register(story, cast.member)
    registration.set_registration_open(story.comparison, is_open=True, by=cast.coordinator)
    assert register(story, cast.member).state == Participant.State.REGISTERED


@pytest.mark.parametrize("declined", [True, False])
def test_an_institute_that_was_never_accepted_neither_reports_nor_sees_results(
    story, cast, declined
):
    story.reach(Stage.REGISTRATION)
    participant, by = register(story, cast.member), cast.coordinator
    if declined:
        registration.decide_registration(participant, accept=False, reason="Full.", by=by)
    story.reach(Stage.MEASUREMENT)
    with refused("not taking part"):
        story.send(cast.member)
    story.reach(Stage.DRAFT_A)
    with refused("is at the stage Draft A"):
        registration.decide_registration(participant, accept=True, by=by)
    assert access.results(cast.member, story.comparison) == []


def test_a_pilot_result_stays_out_of_the_reference_value(cast):
    story = Story(cast, pilot_code="EX-P1").reach(Stage.REGISTRATION)
    register(story, cast.rival, Study.PILOT)
    story.reach(Stage.MEASUREMENT).send(cast.rival, Content((result("99", study="pilot"),)))
    with refused("chosen before reporting"):
        registration.register_for(
            story.part(cast.rival), [(story.measurand, Study.KEY)], Shipping(), by=cast.coordinator
        )
    outcome = story.reach(Stage.CHECKING).evaluate().outcome
    assert [row["laboratory"] for row in outcome["results"]] == ["Lab A", "Lab C"]
    assert outcome["reference"]["value"] == pytest.approx(7.612)


def test_a_result_cannot_go_to_the_study_that_was_not_chosen(cast):
    story = Story(cast, pilot_code="EX-P1").reach(Stage.REGISTRATION)
    register(story, cast.rival, Study.PILOT)
    story.reach(Stage.MEASUREMENT)
    with refused("for the pilot study only"):
        story.send(cast.rival)
    with refused("for the comparison only"):
        story.send(cast.participant, Content((result(study="pilot"),)))


def test_a_results_coordinator_cannot_withdraw_look_and_come_back(story, cast):
    by, comparison = cast.coordinator, story.reach(Stage.MEASUREMENT).comparison
    planning.name_results_coordinator(comparison, by, by=by)
    planning.allow_early_view(comparison, by=cast.chair)
    story.send(by)
    withdrawal.withdraw(story.part(by), reason="Doubts.", by=by)
    with refused("cannot come back"):
        registration.invite_institute(comparison, by.institute, agreed=True, by=by)


def test_there_is_no_pilot_study_unless_the_comparison_has_one(story, cast):
    story.reach(Stage.REGISTRATION)
    with refused("no parallel pilot study"):
        register(story, cast.rival, Study.PILOT)


def test_who_withdraws_before_disclosure_neither_sees_nor_is_seen(story, cast):
    story.reach(Stage.CHECKING)
    rival, by = story.part(cast.rival), cast.coordinator
    evaluations.exclude(rival, story.measurand, reason="7.654321 is high.", by=by)
    with_rival = story.evaluate(adopt=False)
    evaluations.adopt(with_rival, reason="Without the 7.654321 of Lab B.", by=by)
    with refused("give the reason"):
        withdrawal.withdraw(rival, reason="", by=cast.rival)
    withdrawal.withdraw(rival, reason="Our balance was off.", by=cast.rival)
    without = story.evaluate(adopt=False)
    comparison = story.reach(Stage.DRAFT_A).comparison

    def senders(user):
        return {str(each.participant) for each in access.submissions(user, comparison)}

    assert senders(cast.rival) == {"Lab B"}
    assert senders(cast.participant) == {"Lab A", "Lab C"}
    assert list(access.evaluations(cast.participant, comparison)) == [without]
    assert list(access.evaluations(cast.chair, comparison)) == [with_rival, without]
    assert access.adoptions(cast.participant, comparison) == {}
    assert not access.entries(cast.participant, comparison).filter(reason__contains="7.65").exists()
    assert access.entries(cast.chair, comparison).filter(text="Lab B withdrew.").exists()


def test_withdrawal_after_disclosure_needs_the_chair(story, cast):
    story.reach(Stage.DRAFT_A)
    rival = story.part(cast.rival)
    withdrawal.withdraw(rival, reason="We look bad.", by=cast.rival)
    assert rival.takes_part
    with refused("Only a chair from another institute", PermissionDenied):
        withdrawal.rule_on_withdrawal(rival, allow=True, reason="Fine.", by=cast.coordinator)
    withdrawal.rule_on_withdrawal(rival, allow=False, reason="No ground.", by=cast.chair)
    assert len(access.results(cast.participant, story.comparison)) == 3
    withdrawal.withdraw(rival, reason="A wrong sample.", by=cast.rival)
    withdrawal.rule_on_withdrawal(rival, allow=True, reason="Agreed.", by=cast.chair)
    assert len(access.results(cast.participant, story.comparison)) == 2


def test_the_coordinators_institute_cannot_slip_away_after_seeing_the_results(story, cast):
    story.reach(Stage.CHECKING)
    own = story.part(cast.coordinator)
    withdrawal.withdraw(own, reason="We stand out.", by=cast.coordinator)
    assert own.asks_to_withdraw
    with refused("waits for a chair's ruling"):
        stages.disclose(story.comparison, by=cast.coordinator)
