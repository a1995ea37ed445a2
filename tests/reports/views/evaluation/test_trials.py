"""Trying other results or another method, and keeping a trial."""

from datetime import timedelta
from html import unescape

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from comparisons import clock, jobs
from comparisons.actions import calculations, evaluations, linking, trials
from comparisons.intake import read_results
from comparisons.jobs import in_request
from comparisons.models import Evaluation, Job, Stage
from comparisons.status.links import Entered
from estimators import METHODS
from keycomp.published import FOLDER
from tests.cast import Story
from tests.database import nothing_stored, refused
from tests.reports.reviewing import correct, evaluated

EVERYONE = ["Lab A", "Lab B", "Lab C"]
WITHOUT_B = ["Lab A", "Lab C"]


@pytest.fixture
def adopted(story):
    """The mean of 7.601, 7.654321 and 7.623 is adopted, and disclosed."""
    return evaluated(story)


@pytest.fixture
def coordinator(cast, visit):
    return visit(cast.coordinator)


@pytest.fixture
def palladium(cast):
    rows = read_results((FOLDER / "k160/pd.csv").read_bytes()).rows
    calculation = calculations.calculate(rows, integrate=True, by=cast.coordinator)
    jobs.run_queued()
    return calculation


def text(response):
    return " ".join(unescape(response.text).split())


def ask(client, address, method="mean", included=EVERYONE, **more):
    sent = {"method": method, "included": included} | more
    return client.post(address, sent, headers={"HX-Request": "true"})


def tried(client, story, *choices, **more):
    return ask(client, story.url("trial", story.measurand.pk), *choices, **more)


def keeping(story, answer, **more):
    """Where the answer's button leads."""
    job, address = answer.context["job"], story.url("keep_trial", story.measurand.pk)
    included = [row["laboratory"] for row in job.input["results"] if row["included"]]
    query = {"method": job.input["method"], "included": included} | more
    return {"path": address, "query_params": query | {"shown": answer.context["input_digest"]}}


def latest():
    jobs.run_queued()
    return Evaluation.objects.last()


def test_a_trial_stands_beside_the_adopted_figures_and_only_reads(adopted, cast, visit):
    participant = visit(cast.participant)
    with nothing_stored(), CaptureQueriesContext(connection) as queries:
        answer = tried(participant, adopted, "mean", WITHOUT_B)
    assert all(each["sql"].startswith("SELECT") for each in queries)
    assert not any("FOR UPDATE" in each["sql"] or "KEY UPDATE" in each["sql"] for each in queries)
    assert "KCRV</th><td>7.626 mg/kg</td><td>7.612 mg/kg</td>" in answer.text
    assert "Left out</th><td>none</td><td>Lab B</td>" in answer.text
    assert "It changes nothing, and is on no record" in text(answer)
    assert "Keep as a run" not in text(answer)


def test_the_pages_start_from_their_own_run(adopted, cast, coordinator):
    other = evaluations.start_evaluation(
        adopted.measurand, "median", without=["Lab B"], by=cast.coordinator
    )
    jobs.run_queued()
    for address, method, ticked in (
        (adopted.url("measurand_results", adopted.measurand.pk), "mean", EVERYONE),
        (other.get_absolute_url(), "median", WITHOUT_B),
    ):
        form = coordinator.get(address).context["trial"]
        assert form.initial == {"method": method, "included": ticked}
    answer = tried(coordinator, adopted, "median", like=other.number)
    assert ">Adopted<" in answer.text
    assert tried(coordinator, adopted, like="99").status_code == 404


def test_a_trial_needs_no_earlier_run(story, coordinator):
    answer = tried(coordinator, story.reach(Stage.CHECKING), "median")
    assert "KCRV</th><td>7.623 mg/kg</td></tr>" in answer.text


def test_without_the_script_the_answer_is_a_page(adopted, coordinator):
    sent = {"method": "median", "included": WITHOUT_B}
    page = coordinator.post(adopted.url("trial", adopted.measurand.pk), sent)
    assert "<h1>Pb: trial</h1>" in page.text
    assert 'value="Lab B">' in page.text
    assert "<td>7.612 mg/kg</td>" in page.text


@pytest.mark.parametrize(
    ("method", "included", "message"),
    [
        ("decision-tree", WITHOUT_B, "needs at least 3 results, but this trial has 2 included"),
        ("mean", [], "needs at least 2 results, but this trial has 0 included results"),
        ("folded-power", EVERYONE, "only values from 0 to 1"),
        ("mean", ["Lab A", "Lab Q"], "Load the page again"),
        ("given", EVERYONE, "Load the page again"),
    ],
)
def test_what_cannot_be_tried_says_why(adopted, coordinator, method, included, message):
    with nothing_stored():
        answer = text(tried(coordinator, adopted, method, included))
    assert message in answer
    assert "<table" not in answer


def test_settings_are_taken_over_where_they_mean_the_same(story, coordinator):
    options = {"uncertainty": "muller", "sample_sd": 0.01, "leave_one_out": "yes"}
    story.reach(Stage.CHECKING).evaluate("median", options)
    for method, expected in (
        ("median", {"uncertainty": "muller", "sample_sd": 0.01}),
        ("mean", {"sample_sd": 0.01}),
    ):
        assert tried(coordinator, story, method).context["job"].input["options"] == expected


def test_a_trial_after_a_correction_is_of_the_new_results(adopted, cast, coordinator):
    correct(adopted, cast.rival, "7.700")
    answer = tried(coordinator, adopted)
    assert answer.context["job"].output["reference"]["value"] == pytest.approx(7.641333)
    assert "The results have changed since the evaluation" in text(answer)


def test_a_kept_bootstrap_has_the_very_figures_of_its_trial(adopted, coordinator):
    answer = tried(coordinator, adopted, "weighted-median")
    kept = coordinator.post(**keeping(adopted, answer))
    assert kept.url == latest().get_absolute_url()
    assert latest().outcome == answer.context["job"].output
    assert latest().outcome["convergence"]["kind"] == "bootstrap"
    assert not latest().adoptions.exists()


def test_keeping_another_set_needs_a_reason_for_each_change(adopted, cast, coordinator):
    a, b = (adopted.part(user) for user in (cast.participant, cast.rival))
    evaluations.exclude(a, adopted.measurand, reason="Late.", by=cast.coordinator)
    answer = tried(coordinator, adopted, "mean", WITHOUT_B)
    address, before = keeping(adopted, answer), adopted.comparison.entries.count()
    page = text(coordinator.get(**address))
    assert "Lab B will be excluded" in page
    assert "Lab A will be included again" in page
    reasons = {f"including_{a.pk}": "It was on time."}
    with nothing_stored():
        assert "This field is required" in text(coordinator.post(**address, data=reasons))
    coordinator.post(**address, data=reasons | {f"excluding_{b.pk}": "An interference."})
    assert [(each.reason, each.about) for each in adopted.comparison.entries.all()[before:]] == [
        ("It was on time.", a),
        ("An interference.", b),
        ("", None),
    ]
    assert latest().outcome == answer.context["job"].output
    assert evaluations.is_current(latest(), seen_by=cast.coordinator)


def test_a_trial_of_results_that_have_changed_is_not_kept(adopted, cast, coordinator):
    answer = tried(coordinator, adopted, "mean", WITHOUT_B)
    correct(adopted, cast.participant, "7.500")
    with nothing_stored():
        assert trials.CHANGED in text(coordinator.post(**keeping(adopted, answer)))
    with refused("have changed since this trial"):
        job_input, reasons = answer.context["job"].input, {"Lab B": "Far."}
        trials.keep_trial(adopted.measurand, job_input, reasons, by=cast.coordinator)


def test_only_a_coordinator_keeps_a_trial_and_never_without_reasons(adopted, cast, visit):
    chair = visit(cast.chair)
    answer = tried(chair, adopted, "mean", WITHOUT_B)
    job_input = answer.context["job"].input
    with nothing_stored():
        assert chair.post(**keeping(adopted, answer)).status_code == 403
    with refused(None, PermissionDenied):
        trials.keep_trial(adopted.measurand, job_input, {"Lab B": "Far."}, by=cast.chair)
    with refused("Please give the reason"):
        trials.keep_trial(adopted.measurand, job_input, {}, by=cast.coordinator)


def test_a_link_can_be_tried_and_kept(cast, coordinator):
    story, by = Story(cast, "EX-K1.1", kind="follow_up").reach(Stage.CHECKING), cast.coordinator
    rows = read_results("Lab;Value;u\nLab A;5.101;0.020\nLab C;5.154;0.020\nLab Q;5.12;0.03").rows
    parent, through = Entered("mg/kg", "5.125", "0.013", rows), {"Lab A": 0.5, "Lab C": 0.5}
    linking.enter_parent(story.measurand, parent, through, code="K1", source="A report", by=by)
    assert "Lab A" in tried(coordinator, story, "fixed", ["Lab B", "Lab C"]).context["fault"]
    answer = tried(coordinator, story, "fixed")
    coordinator.post(**keeping(story, answer))
    assert latest().outcome == answer.context["job"].output
    assert latest().outcome["link"]


def test_a_slow_trial_goes_to_a_job_and_its_answer_to_the_same_place(
    adopted, cast, coordinator, visit, settings
):
    quick = tried(coordinator, adopted, "weighted-median").context["job"].output
    settings.TRIAL_SECONDS, entries = 0, adopted.comparison.entries.count()
    for more in ({}, {"waiting": ""}, {}):
        assert "runs in the background" in text(
            tried(coordinator, adopted, "weighted-median", **more)
        )
    assert jobs.run_queued() == 1
    assert tried(coordinator, adopted, "weighted-median", waiting="").context["job"].output == quick
    assert "<table" not in tried(visit(cast.chair), adopted, "weighted-median", waiting="").text
    assert (adopted.comparison.entries.count(), Evaluation.objects.count()) == (entries, 1)


def test_a_person_has_one_slow_trial_and_not_for_long(adopted, coordinator, settings):
    settings.TRIAL_SECONDS, slow = 0, Job.objects.filter(kind="trial")
    tried(coordinator, adopted, "weighted-median")
    tried(coordinator, adopted, "mean")
    with nothing_stored():
        assert "something else" in text(tried(coordinator, adopted, "weighted-median", waiting=""))
        trials.forget_old_trials()
    assert slow.get().input["method"] == "mean"
    with clock.at(clock.now() + timedelta(hours=1)):
        trials.forget_old_trials()
    assert not slow.exists()


def test_a_large_trial_is_never_computed_in_the_request(cast, coordinator):
    names = [f"Lab {n}" for n in range(in_request.MOST_RESULTS + 1)]
    table = "\n".join(["Lab;Value;u", *(f"{name};7.{n:03};0.1" for n, name in enumerate(names))])
    calculation = calculations.calculate(read_results(table).rows, by=cast.coordinator)
    calculation.jobs.update(state=Job.State.FAILED)
    address = reverse("calculation_trial", args=[calculation.pk, 1])
    assert ask(coordinator, address, "mean", names[:5]).context["job"].pending
    jobs.run_queued()
    assert "Left out</th><td>196 results" in ask(coordinator, address, "mean", names[:5]).text
    calculations.delete_calculation(calculation, by=cast.coordinator)
    assert not Job.objects.exists()


def test_trials_are_limited_for_each_person_and_minute(adopted, cast, visit, monkeypatch):
    monkeypatch.setattr(in_request, "MOST_A_MINUTE", 2)
    chair, now = visit(cast.chair), clock.now()
    with clock.at(now):
        answers = [text(tried(chair, adopted)) for _ in range(3)]
        assert ["2 trials a minute" in each for each in answers] == [False, False, True]
        assert "<table" in tried(visit(cast.rival), adopted).text
    with clock.at(now + timedelta(minutes=1)):
        assert "<table" in tried(chair, adopted).text


def test_every_method_that_is_offered_answers_in_the_calculator(palladium, coordinator):
    address = reverse("calculation_trial", args=[palladium.pk, 1])
    form = coordinator.get(address).context["trial"]
    assert set(form.basis.methods) == set(METHODS) - {"given"}
    for method in set(form.basis.methods) - {"folded-power"}:
        answer = ask(coordinator, address, method, form.initial["included"][2:])
        assert ">Evaluation 1<" in answer.text, method


def test_the_calculator_repeats_its_run_and_keeps_a_trial(palladium, coordinator):
    address = reverse("calculation_trial", args=[palladium.pk, 1])
    everyone = [row["laboratory"] for row in palladium.rows]
    unchanged = ask(coordinator, address, "decision-tree", everyone)
    assert unchanged.context["job"].output == palladium.jobs.get().output
    answer = ask(coordinator, address, "adaptive-weighted-average", everyone[2:])
    keep = answer.context["keep_url"]
    with nothing_stored():
        page = coordinator.post(keep, {"method": "mean"}, follow=True)
    assert "The trial was not kept" in page.text
    kept = coordinator.post(keep, {"method": "adaptive-weighted-average", "included": everyone[2:]})
    jobs.run_queued()
    assert coordinator.get(kept.url).context["outcome"] == answer.context["job"].output
