from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import access, clock
from comparisons.actions import deadlines, planning, protocols, stages, withdrawal
from comparisons.actions.planning import Details
from comparisons.actions.reminders import send_reminders
from comparisons.models import Stage, WorkingGroup
from tests.database import refused


def values(user, story):
    story.comparison.refresh_from_db()
    return {each.reported.value for each in access.results(user, story.comparison)}


def test_the_call_waits_for_measurand_protocol_and_chair(cast):
    by = cast.coordinator
    comparison = planning.create_comparison(Details("EX-K2", "Empty", [cast.group]), by=by)
    with refused("no measurand"):
        stages.open_call(comparison, by=by)
    comparison.measurands.create(name="Pb", unit="mg/kg")
    with refused("has not been published"):
        protocols.authorise(comparison, by=cast.chair)
    protocols.draft_protocol(comparison, material="Soil.", by=by)
    protocols.publish_protocol(comparison, by=by)
    with refused("A chair must authorise"):
        stages.open_call(comparison, by=by)
    with refused("Only a chair", PermissionDenied):
        protocols.authorise(comparison, by=by)
    protocols.authorise(comparison, by=cast.chair)
    stages.open_call(comparison, by=by)
    assert "Call for participation" in cast.member.notifications.last().subject


def test_participants_see_the_comparison_only_after_the_call(story, cast):
    assert not access.comparisons(cast.participant).exists()
    assert access.comparisons(cast.chair).exists()
    story.reach(Stage.REGISTRATION)
    assert access.comparisons(cast.participant).exists()
    assert not access.comparisons(cast.outsider).exists()
    assert not access.comparisons(cast.admin).exists()


@pytest.mark.parametrize(
    "step", [stages.start_measurement, stages.close_reporting, stages.disclose]
)
def test_no_stage_can_be_skipped(story, cast, step):
    with refused("is at the stage Planning"):
        step(story.comparison, by=cast.coordinator)


@pytest.mark.parametrize("role", ["admin", "chair", "participant", "outsider"])
def test_only_a_coordinator_closes_reporting(story, cast, role):
    story.reach(Stage.MEASUREMENT).everyone_reports()
    with refused("Only a coordinator", PermissionDenied):
        stages.close_reporting(story.comparison, by=getattr(cast, role))


def test_closing_waits_until_each_has_locked_withdrawn_or_passed_its_own_deadline(story, cast):
    story.reach(Stage.MEASUREMENT)
    by, later = cast.coordinator, story.comparison.deadline + timedelta(days=10)
    story.send(by, lock=True)
    story.send(cast.participant)
    with refused("Still open: Lab A and Lab B"):
        stages.close_reporting(story.comparison, by=by)
    withdrawal.withdraw(story.part(cast.rival), reason="No time.", by=cast.rival)
    deadlines.grant_extension(story.part(cast.participant), later, reason="Asked by phone.", by=by)
    with story.after_the_deadline(), refused("Still open: Lab A."):
        stages.close_reporting(story.comparison, by=by)
    with story.after_the_deadline(11):
        stages.close_reporting(story.comparison, by=by)
    assert story.comparison.stage == Stage.CHECKING


def test_the_deadline_cannot_be_moved_into_the_past_to_close_early(story, cast):
    story.reach(Stage.MEASUREMENT)
    with refused("in the future"):
        deadlines.set_deadline(story.comparison, clock.now(), reason="Now.", by=cast.coordinator)


def test_the_clock_alone_discloses_nothing(story, cast):
    story.reach(Stage.MEASUREMENT).everyone_reports()
    with story.after_the_deadline(1000):
        send_reminders()
        assert values(cast.coordinator, story) == {"7.623"}
        assert values(cast.chair, story) == set()


@pytest.mark.parametrize("stage", [Stage.MEASUREMENT, Stage.CHECKING])
def test_abandoning_discloses_nothing_and_ends_everything(story, cast, stage):
    story.reach(Stage.MEASUREMENT).everyone_reports()
    story.reach(stage)
    before = [values(user, story) for user in (cast.participant, cast.coordinator, cast.chair)]
    with refused("give the reason"):
        stages.abandon(story.comparison, reason=" ", by=cast.chair)
    stages.abandon(story.comparison, reason="Unstable.", by=cast.chair)
    assert [
        values(user, story) for user in (cast.participant, cast.coordinator, cast.chair)
    ] == before
    with refused("has been abandoned"):
        stages.disclose(story.comparison, by=cast.coordinator)


def test_a_stale_page_cannot_repeat_a_step(story, cast):
    story.reach(Stage.MEASUREMENT).everyone_reports()
    stale = access.get_comparison(cast.coordinator, story.comparison.pk)
    story.reach(Stage.DRAFT_A)
    with refused("is at the stage Draft A"):
        stages.close_reporting(stale, by=cast.coordinator)


def test_the_working_group_cannot_be_swapped_after_the_call(story, cast):
    other = Details("EX-K1", "Lead", [WorkingGroup.objects.create(acronym="Other")])
    story.reach(Stage.REGISTRATION)
    with refused("fixed once the call has gone out"):
        planning.change_details(story.comparison, other, by=cast.coordinator)


def test_changing_the_working_group_voids_the_authorisation(story, cast):
    protocols.authorise(story.comparison, by=cast.chair)
    other = Details("EX-K1", "Lead", [WorkingGroup.objects.create(acronym="Other")])
    planning.change_details(story.comparison, other, by=cast.coordinator)
    assert "must authorise" in stages.why_not_call(story.comparison)


class TestEarlyView:
    @pytest.fixture(autouse=True)
    def named(self, story, cast):
        story.reach(Stage.MEASUREMENT).send(cast.rival, "7.654321")
        planning.name_results_coordinator(story.comparison, cast.coordinator, by=cast.coordinator)

    def test_it_needs_the_chair(self, story, cast):
        story.send(cast.coordinator, "7.623", lock=True)
        assert values(cast.coordinator, story) == {"7.623"}
        planning.allow_early_view(story.comparison, by=cast.chair)
        assert values(cast.coordinator, story) == {"7.623", "7.654321"}
        assert values(cast.chair, story) == set()

    def test_it_waits_for_their_own_institute_to_lock(self, story, cast):
        planning.allow_early_view(story.comparison, by=cast.chair)
        story.send(cast.coordinator, "7.623")
        assert values(cast.coordinator, story) == {"7.623"}
        story.send(cast.coordinator, "7.624", lock=True)
        assert values(cast.coordinator, story) == {"7.624", "7.654321"}

    def test_a_chair_cannot_consent_for_themselves(self, story, cast):
        cast.group.memberships.create(user=cast.coordinator, is_chair=True)
        with refused("to yourself"):
            planning.allow_early_view(story.comparison, by=cast.coordinator)
