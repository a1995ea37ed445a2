import json
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from comparisons import agenda, jobs
from comparisons.actions import evaluations
from comparisons.intake.content import Content
from comparisons.models import Adoption, Evaluation, Mail, Stage
from estimators import METHODS
from tests.cast import result
from tests.database import nothing_stored, refused

EVERYONE = ["Lab A", "Lab B", "Lab C"]


@pytest.fixture
def checking(story):
    return story.reach(Stage.CHECKING)


@pytest.fixture
def coordinator(cast, visit):
    return visit(cast.coordinator)


def text(response):
    return " ".join(unescape(response.text).split())


def run(client, story, methods, **fields):
    sent = {"methods": methods, "included": EVERYONE} | fields
    return client.post(story.url("evaluate", story.measurand.pk), sent)


def latest():
    jobs.run_queued()
    return Evaluation.objects.last()


def test_results_are_shown_before_any_evaluation(checking, coordinator):
    page = text(coordinator.get(checking.url("measurand_results", checking.measurand.pk)))
    assert page.index(">7.601<") < page.index(">7.623<") < page.index(">7.654321<")
    assert "There is no KCRV yet" in page


def test_a_job_shows_progress_and_then_reloads_its_page(checking, coordinator):
    started = run(coordinator, checking, ["median"])
    assert "waiting to start" in text(coordinator.get(started.url))
    assert "<progress" in text(coordinator.get(checking.url("evaluation_progress")))
    assert latest().outcome["reference"]["value"] == 7.623
    assert coordinator.get(checking.url("evaluation_progress"))["HX-Refresh"] == "true"
    assert "<progress" not in text(coordinator.get(started.url))


def test_an_excluded_result_leaves_the_reference_value_and_keeps_its_doe(
    checking, cast, coordinator, visit
):
    address = checking.url("exclude", checking.measurand.pk, checking.part(cast.rival).pk)
    with nothing_stored():
        assert "This field is required" in text(coordinator.post(address, {"reason": " "}))
    coordinator.post(address, {"reason": "A <known> interference."})
    outcome = checking.evaluate().outcome
    assert outcome["reference"]["value"] == pytest.approx(7.612)
    checking.reach(Stage.DRAFT_A)
    page = visit(cast.participant).get(checking.url("measurand_results", checking.measurand.pk))
    assert "Excluded from the KCRV: A &lt;known&gt; interference." in page.text
    assert ">0.042<" in page.text
    assert "Least CMC" in page.text
    assert "/exclude/" not in page.text


def test_participants_are_told_that_an_unadopted_value_is_provisional(checking, cast, visit):
    checking.evaluate(adopt=False)
    checking.reach(Stage.DRAFT_A)
    page = visit(cast.participant).get(checking.url("measurand_results", checking.measurand.pk))
    assert "Provisional." in page.text


def test_pilot_and_information_values_are_shown_and_not_evaluated(story, cast, coordinator):
    story.reach(Stage.MEASUREMENT)
    story.send(cast.participant, Content((result(), result("9.5", information=True))))
    outcome = story.reach(Stage.CHECKING).evaluate().outcome
    page = text(coordinator.get(story.url("measurand_results", story.measurand.pk)))
    assert len(outcome["results"]) == 3
    assert "for information" in page
    assert '"diamond"' in page


@pytest.mark.parametrize("role", ["chair", "participant"])
def test_only_a_coordinator_changes_anything(checking, cast, visit, role):
    evaluation = checking.evaluate("decision-tree", adopt=False)
    checking.reach(Stage.DRAFT_A)
    pair = checking.measurand.pk, checking.part(cast.participant).pk
    client = visit(getattr(cast, role))
    for address in (
        checking.url("exclude", *pair),
        checking.url("include", *pair),
        checking.url("evaluate", checking.measurand.pk),
        checking.url("evaluate_all"),
        checking.url("adopt_several"),
        checking.url("adopt", evaluation.pk),
        checking.url("overrule", evaluation.pk),
    ):
        with nothing_stored():
            assert client.post(address, {"reason": "Why not", "methods": "mean"}).status_code == 403


def test_each_method_gets_only_its_own_options(checking, coordinator):
    options = {"uncertainty": "muller", "sample_sd": "0,005", "tau_prior_median": "no number"}
    started = run(coordinator, checking, ["mean", "median"], seed="7", **options)
    assert started.url == checking.url("candidates", checking.measurand.pk)
    mean, median = (each.job.input for each in Evaluation.objects.all())
    assert mean["options"] == {"sample_sd": 0.005}
    assert median["options"] == {"sample_sd": 0.005, "uncertainty": "muller"}
    assert mean["seed"] == 7


def test_the_form_has_every_option_of_the_registry(checking, coordinator):
    page = coordinator.get(checking.url("evaluate", checking.measurand.pk)).text
    options = {option for method in METHODS.values() for option in method.options}
    assert len({option.name for option in options}) == len(options), "one name, two meanings"
    absent = {each.name for each in options if f'name="{each.name}"' not in page}
    assert absent == {"drift", "transport_uncertainty", "undetermined", "degree"}, (
        "those of other patterns"
    )


@pytest.mark.parametrize(
    ("methods", "fields", "message"),
    [
        ([], {}, "Choose at least one method"),
        (["hierarchical-gauss"], {"tau_prior_median": "-3"}, "must be above zero"),
        (["hierarchical-gauss"], {"mu_prior_centre": "n.r."}, "must be a number"),
        (["given"], {"value": "7.6"}, "must be given"),
        (["decision-tree"], {"homogeneous": "no"}, "Say why"),
        (["mean", "decision-tree"], {"included": EVERYONE[:2]}, "needs at least 3 results"),
        (["mean"], {"included": ["Lab Q"]}, "not one of the available choices"),
    ],
)
def test_bad_settings_start_nothing_and_are_kept(checking, coordinator, methods, fields, message):
    with nothing_stored():
        page = text(run(coordinator, checking, methods, reason="My remark", **fields))
    assert message in page
    assert "My remark" in page


def test_a_failed_run_says_why_and_stays_on_the_record(checking, coordinator):
    started = run(coordinator, checking, ["folded-power"])
    error = latest().job.error
    assert error
    assert error in text(coordinator.get(started.url))
    assert error in text(coordinator.get(checking.url("candidates", checking.measurand.pk)))
    assert coordinator.get(checking.url("evaluation_json", latest().pk)).status_code == 404


def test_all_measurands_are_evaluated_and_adopted_in_one_go(story, cast, coordinator):
    cadmium = story.add_measurand("Cd")
    story.reach(Stage.MEASUREMENT)
    for number, user in enumerate(story.reporters.values()):
        story.send(user, Content((result(f"7.6{number}"), result(f"1.{number}", measurand="Cd"))))
    story.reach(Stage.CHECKING)

    def steps():
        return {step.title for step in agenda.steps(cast.coordinator, story.comparison)}

    assert "Evaluate the results" in steps()
    both = [story.measurand.pk, cadmium.pk]
    coordinator.post(story.url("evaluate_all"), {"measurands": both, "methods": ["mean"]})
    jobs.run_queued()
    assert "Choose the reference values" in steps()
    offered = coordinator.get(story.url("adopt_several")).context["form"].initial
    coordinator.post(story.url("adopt_several"), offered | {"reason": "As planned."})
    assert sorted(Adoption.objects.values_list("evaluation__measurand", flat=True)) == both
    assert not steps() & {"Evaluate the results", "Choose the reference values"}
    assert ">1.100<" in coordinator.get(story.url("results")).text


def test_the_overview_needs_no_more_queries_for_more_runs(story, cast, coordinator):
    others = [story.add_measurand(name) for name in ("Cd", "Hg")]
    story.reach(Stage.MEASUREMENT)
    for number, user in enumerate(story.reporters.values()):
        names = ("Pb", "Cd", "Hg")
        story.send(user, Content(tuple(result(f"7.{number}", measurand=name) for name in names)))
    story.reach(Stage.CHECKING).evaluate()

    def queries():
        with CaptureQueriesContext(connection) as made:
            coordinator.get(story.url("results"))
        return len(made)

    few = queries()
    for measurand in (story.measurand, *others):
        story.evaluate("median", measurand=measurand)
    assert queries() <= few


def test_another_set_can_be_adopted_only_once_its_exclusions_stand(checking, cast, coordinator):
    checking.evaluate(adopt=False)
    run(coordinator, checking, ["mean"], included=["Lab A", "Lab C"])
    trial = latest()
    page = text(coordinator.get(checking.url("candidates", checking.measurand.pk)))
    assert "Set 1: all results." in page
    assert "Set 2: without Lab B." in page
    with refused("leaves out Lab B, but the exclusions that stand leave out no result"):
        evaluations.adopt(trial, reason="Better.", by=cast.coordinator)
    rival = checking.part(cast.rival)
    evaluations.exclude(rival, checking.measurand, reason="Agreed.", by=cast.coordinator)
    coordinator.post(checking.url("adopt", trial.pk), {"reason": "Better."})
    assert Adoption.objects.get().evaluation == trial


def test_an_adopted_value_is_marked_when_the_exclusions_change(checking, cast, coordinator):
    checking.evaluate()
    rival = checking.part(cast.rival)
    evaluations.exclude(rival, checking.measurand, reason="Agreed.", by=cast.coordinator)
    assert "out of date" in coordinator.get(checking.url("results")).text
    page = coordinator.get(checking.url("measurand_results", checking.measurand.pk))
    assert "Out of date." in page.text
    assert "band" not in [layer.mark for layer in page.context["figure"].layers]


def test_a_method_other_than_the_protocols_is_pointed_out(checking, coordinator):
    planned, other = checking.evaluate("mean", adopt=False), checking.evaluate("median")
    sentence = "The protocol names the method “Arithmetic mean”, not “Median”."
    assert sentence in text(coordinator.get(checking.url("adopt", other.pk)))
    assert sentence in checking.comparison.entries.last().text
    assert "protocol names" not in text(coordinator.get(planned.get_absolute_url()))


def test_overruling_a_branch_starts_a_new_run_with_the_reason(story, coordinator):
    story.amend(planned_method="decision-tree")
    first = story.reach(Stage.CHECKING).evaluate("decision-tree", {"sample_sd": 0.001})
    address = story.url("overrule", first.pk)
    with nothing_stored():
        assert "Say why" in text(coordinator.post(address, {"homogeneous": "no"}))
        assert "at least one question" in text(coordinator.post(address, {}))
    started = coordinator.post(address, {"homogeneous": "no", "overrule_reason": "Two methods."})
    outcome = latest().outcome
    assert first.outcome["method"] == "adaptive-weighted-average"
    assert (outcome["method"], outcome["options"]["sample_sd"]) == ("hierarchical-gauss", 0.001)
    assert "Overruled: Two methods." in text(coordinator.get(started.url))
    assert "departs from the protocol" in text(coordinator.get(started.url))
    assert story.comparison.entries.last().reason == "Two methods."


def test_every_tab_of_an_evaluation_opens(checking, coordinator):
    options = {"homogeneous": "no", "overrule_reason": "Test"}
    shown = set()
    for evaluation in (checking.evaluate("decision-tree", options), checking.evaluate("median")):
        address = evaluation.get_absolute_url()
        for part in coordinator.get(address).context["parts"]:
            page = coordinator.get(address, {"part": part.key})
            assert page.context["part"] == part
            if 'class="data"' in page.text:
                shown.add(part.key)
            else:
                assert f"?like={evaluation.number}&amp;with={part.option}" in page.text
    assert len(shown) == 8


def test_does_can_be_relative_and_without_dark_uncertainty(checking, coordinator):
    checking.evaluate("dersimonian-laird")
    address = checking.url("measurand_results", checking.measurand.pk)
    page = text(coordinator.get(address, {"scale": "relative", "dark": "ignoring"}))
    assert "relative degrees of equivalence, ignoring dark uncertainty" in page
    assert "Pb: degrees of equivalence<" in text(coordinator.get(address, {"dark": "other"}))


def test_a_run_can_be_changed_and_downloaded(checking, coordinator):
    run(coordinator, checking, ["median"], uncertainty="muller", included=EVERYONE[:2])
    evaluation = latest()
    address = checking.url("evaluate", checking.measurand.pk)
    initial = (
        coordinator.get(address, {"like": 1, "with": ["bilateral", "seed"]}).context["form"].initial
    )
    assert initial == {
        "methods": ["median"],
        "uncertainty": "muller",
        "included": EVERYONE[:2],
        "bilateral": "yes",
    }
    file = coordinator.get(checking.url("evaluation_json", evaluation.pk))
    assert json.loads(b"".join(file)) == evaluation.outcome


def test_participants_hear_of_an_adoption_once_and_only_after_disclosure(checking, cast):
    told = Mail.objects.filter(user=cast.participant, subject__contains="has been adopted")
    checking.evaluate()
    assert not told.exists()
    checking.reach(Stage.DRAFT_A)
    checking.evaluate("median")
    checking.evaluate("mean")
    assert told.count() == 1
