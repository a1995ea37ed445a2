"""The pages integrate unless told otherwise, and offer the sampler as a check."""

import pytest
from django.urls import reverse

from comparisons import jobs
from comparisons.actions import calculations
from comparisons.intake import read_results
from comparisons.models import Evaluation, Stage
from keycomp.published import FOLDER

GAUSS, EVERYONE = "hierarchical-gauss", ["Lab A", "Lab B", "Lab C"]
CHECK = "Check with the sampler"


@pytest.fixture
def checking(story):
    return story.reach(Stage.CHECKING)


@pytest.fixture
def coordinator(cast, visit):
    return visit(cast.coordinator)


def kind_of_the_latest():
    jobs.run_queued()
    return Evaluation.objects.last().outcome["convergence"]["kind"]


def test_the_forms_integrate_unless_the_sampler_is_chosen(checking, coordinator):
    one = checking.url("evaluate", checking.measurand.pk)
    sent = {"methods": [GAUSS], "included": EVERYONE, "measurands": [checking.measurand.pk]}
    for address in (one, checking.url("evaluate_all")):
        coordinator.post(address, sent)
        assert kind_of_the_latest() == "integration"
    coordinator.post(one, sent | {"computation": "mcmc"})
    assert kind_of_the_latest() == "mcmc"
    again = [coordinator.get(one, {"like": number}).context["form"] for number in (1, 3)]
    assert [form["computation"].value() for form in again] == [None, "mcmc"]


def test_the_actions_sample_as_the_release_did_and_the_pages_go_on_by_integration(
    checking, cast, coordinator
):
    checking.evaluate(GAUSS)
    assert kind_of_the_latest() == "mcmc"
    answer = coordinator.post(
        checking.url("trial", checking.measurand.pk), {"method": GAUSS, "included": EVERYONE}
    )
    assert answer.context["job"].output["convergence"]["kind"] == "integration"

    tree = checking.evaluate("decision-tree")
    answers = {"homogeneous": "no", "symmetric": "yes", "overrule_reason": "A known spread."}
    coordinator.post(checking.url("overrule", tree.pk), answers)
    assert kind_of_the_latest() == "integration"

    rows = read_results((FOLDER / "k160/pd.csv").read_bytes()).rows
    assert calculations.calculate(rows, by=cast.coordinator).jobs.get().input["options"] == {}


def checked(client, address):
    assert "runs in the background" in client.post(address).text
    jobs.run_queued()
    return client.post(address, {"waiting": ""})


def test_a_participant_checks_a_run_and_leaves_no_trace(checking, cast, visit):
    run = checking.evaluate(GAUSS, {"computation": "integration"})
    participant = visit(checking.reach(Stage.DRAFT_A).cast.participant)
    entries = checking.comparison.entries.count()
    assert CHECK in participant.get(run.get_absolute_url()).text
    page = checked(participant, checking.url("sampler_check", run.pk))
    assert page.context["job"].output["convergence"]["kind"] == "mcmc"
    assert [each.label for each in page.context["both"].references.columns[1:]] == [
        "Integration",
        "Sampler",
    ]
    assert page.context["check"].verdict in page.text.replace("&#x27;", "'")
    assert (checking.comparison.entries.count(), Evaluation.objects.count()) == (entries, 1)


def test_only_an_integration_is_offered_the_check(checking, coordinator):
    for run in (checking.evaluate("mean"), checking.evaluate(GAUSS)):
        assert CHECK not in coordinator.get(run.get_absolute_url()).text
        assert coordinator.post(checking.url("sampler_check", run.pk)).status_code == 404


def test_the_calculator_integrates_palladium_and_the_sampler_agrees(cast, coordinator):
    rows = read_results((FOLDER / "k160/pd.csv").read_bytes()).rows
    calculation = calculations.calculate(rows, integrate=True, by=cast.coordinator)
    jobs.run_queued()
    assert CHECK in coordinator.get(reverse("calculation_run", args=[calculation.pk, 1])).text
    page = checked(coordinator, reverse("calculation_sampler_check", args=[calculation.pk, 1]))
    assert page.context["check"].agrees
