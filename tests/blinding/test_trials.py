"""A trial answers only a POST with its choices, which the walk over all routes does not make."""

import pytest
from django.urls import reverse

from comparisons import jobs
from comparisons.models import Job
from tests.blinding import left_out, table
from tests.blinding.table import ROLES, STAGES
from tests.blinding.world import VALUE, world_at

CHOICES = {"method": "median", "included": ["Lab A", "Lab B", "Lab C"]}


@pytest.mark.parametrize("stage", STAGES)
def test_a_trial_answers_exactly_those_who_see_all_results(cast, visit, stage):
    world = world_at(stage, cast)
    own = reverse("calculation_trial", args=[world.ids["calculation_id"], 1])
    for role in ROLES:
        client = visit(getattr(cast, role, None))
        answer = client.post(world.url("trial", world.measurand.pk), CHOICES)
        assert (answer.status_code == 200) == table.unblinded(role, stage), role
        assert (VALUE in answer.text) == table.unblinded(role, stage), role
        answer = client.post(own, {"method": "mean", "included": ["Ours", "Guess"]})
        assert (VALUE in answer.text) == (role == "rival" and table.readers(role, stage)), role


def test_a_slow_trial_is_not_shown_to_whoever_has_lost_the_view(cast, visit, settings):
    world, chair = world_at("checking", cast), visit(cast.chair)
    settings.TRIAL_SECONDS, address = 0, world.url("trial", world.measurand.pk)
    assert "data-waiting" in chair.post(address, CHOICES).text
    jobs.run_queued()
    assert "<table" in chair.post(address, CHOICES | {"waiting": ""}).text
    cast.chair.memberships.all().delete()
    assert chair.post(address, CHOICES | {"waiting": ""}).status_code == 404


def test_a_withdrawn_result_enters_no_trial_and_stands_beside_none(cast, visit):
    world = left_out.LeftOut(cast)
    world.disclose()  # the adopted evaluation still holds Lab E's result
    participant, address = visit(cast.participant), world.url("trial", world.measurand.pk)
    answer = participant.post(address, CHOICES)
    assert "Left out</th><td>Lab L</td></tr>" in answer.text
    hidden = ("Lab E", "Adopted", *left_out.OF_THE_EARLY_LEAVER, *left_out.OF_THE_PILOT_STUDY)
    assert [secret for secret in hidden if secret in answer.text] == []
    assert "Load the page again" in participant.post(address, CHOICES | {"included": "Lab E"}).text
    for run in world.measurand.evaluations.all():
        assert participant.post(address, CHOICES | {"like": run.number}).status_code == 404


@pytest.mark.parametrize("stage", ["checking", "draft_b"])
def test_the_check_with_the_sampler_answers_only_the_readers_of_its_run(cast, visit, stage):
    world = world_at(stage, cast)
    run = world.evaluate("hierarchical-gauss", {"computation": "integration"}, adopt=False)
    for role in ROLES:
        answer = visit(getattr(cast, role, None)).post(world.url("sampler_check", run.pk))
        assert (answer.status_code == 200) == table.unblinded(role, stage), role
    asking = {getattr(cast, role).pk for role in table.UNBLINDED[stage]}
    assert set(Job.objects.filter(kind="trial").values_list("owner", flat=True)) == asking
