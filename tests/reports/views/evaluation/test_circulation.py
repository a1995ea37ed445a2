from dataclasses import replace

import pytest

from comparisons import access, jobs
from comparisons.access.audit import mismatches
from comparisons.actions import Refused, evaluations
from comparisons.models import Exclusion, Measurand, Stage
from tests.circulation import Circulation, circulation_at


def run(story, **options):
    started = evaluations.start_evaluation(
        story.measurand, "circulation", options, by=story.cast.coordinator
    )
    jobs.run_queued()
    started.job.refresh_from_db()
    return started


@pytest.fixture
def story(cast):
    return circulation_at(Stage.CHECKING, cast)


def test_one_of_the_pilots_results_is_excluded_alone(story, cast, visit):
    pilot, by = story.part(cast.coordinator), cast.coordinator
    with pytest.raises(Refused, match="Say which result of Lab C is meant: “W1, visit 1”; "):
        evaluations.exclude(pilot, story.measurand, reason="A draught.", by=by)
    address = story.url("exclude", story.measurand.pk, pilot.pk)
    visit(by).post(f"{address}?which=W1, visit 2", {"reason": "A draught."})
    rows = run(story).outcome["results"]
    assert [row["label"] for row in rows if not row["included"]] == ["Lab C (W1, 2)"]
    evaluations.include(pilot, story.measurand, which="W1, visit 2", reason="Checked.", by=by)
    assert all(row["included"] for row in run(story).outcome["results"])
    assert mismatches(story.comparison) == []


def test_an_exclusion_that_is_moved_to_another_visit_shows(story, cast):
    pilot, by = story.part(cast.coordinator), cast.coordinator
    evaluations.exclude(pilot, story.measurand, which="W1, visit 2", reason="A draught.", by=by)
    Exclusion.objects.update(which="W1, visit 1")
    assert "The exclusion of Lab C for Mass is not as the record says." in mismatches(
        story.comparison
    )


def test_a_method_for_bottles_is_refused(story, cast):
    with pytest.raises(Refused, match="is not for travelling standards"):
        evaluations.start_evaluation(story.measurand, "weighted-mean", by=cast.coordinator)


def test_the_page_has_each_artefact_and_each_institute(story, cast, visit):
    client, address = visit(cast.coordinator), story.url("measurand_results", story.measurand.pk)
    assert "Mass for W2: results" in client.get(address).text
    run(story, drift="linear")
    page = client.get(address).text
    for words in ("results and the KCRV for W3", "KCRV of each artefact", "of each institute"):
        assert words in page
    assert client.get(story.url("decision_tree_file", story.measurand.pk)).status_code == 404


def test_evaluating_all_keeps_the_stated_correlations(story, cast, visit):
    run(story, correlations="Lab A, Lab B, 0.4")
    sent = {"methods": "circulation", "measurands": story.measurand.pk, "drift": "linear"}
    visit(cast.coordinator).post(story.url("evaluate_all"), sent)
    options = story.measurand.evaluations.last().job.input["options"]
    assert options == {"correlations": [["Lab A", "Lab B", 0.4]], "drift": "linear"}


def test_evaluating_all_starts_from_the_last_settings(story, cast, visit):
    client, address = visit(cast.coordinator), story.url("evaluate_all")
    assert client.get(address).context["form"]["drift"].value() is None
    run(story, drift="linear", transport_uncertainty=0.001, correlations="Lab A, Lab B, 0.4")
    form = client.get(address).context["form"]
    shown = [form[name].value() for name in ("drift", "transport_uncertainty", "correlations")]
    assert shown == ["linear", "0.001", None]


def test_a_trial_without_one_visit_can_be_kept(story, cast, visit):
    first, client = run(story), visit(cast.coordinator)
    included = [row["label"] for row in first.outcome["results"] if row["label"] != "Lab C (W2, 1)"]
    chosen = {"method": "circulation", "included": included}
    tried = client.post(story.url("trial", story.measurand.pk), chosen).context
    keeping = client.get(tried["keep_url"], chosen | {"shown": tried["input_digest"]})
    reasons = dict.fromkeys(keeping.context["form"].fields, "A draught.")
    client.post(keeping.wsgi_request.get_full_path(), reasons)
    assert [each.which for each in access.exclusions(cast.coordinator, story.comparison)] == [
        "W2, visit 1"
    ]


class AtTwoTemperatures(Circulation):
    def measured(self, user):
        content = super().measured(user)
        warm = tuple(replace(each, measurand="Warm") for each in content.results)
        return replace(content, results=content.results + warm)


def test_several_measurands_are_excluded_and_plotted_together(cast, visit):
    story = AtTwoTemperatures(cast, nominal_quantity="Temperature (°C)")
    warm = story.add_measurand("Warm", "mg")
    for measurand, nominal in ((story.measurand, "20"), (warm, "30")):
        Measurand.objects.filter(pk=measurand.pk).update(nominal=nominal)
    story.reach(Stage.CHECKING)
    client, part = visit(cast.coordinator), story.part(cast.rival)
    address = story.url("exclude", warm.pk, part.pk)
    client.post(f"{address}?which=W1, visit 1", {"reason": "Dropped.", "everywhere": "on"})
    assert {str(each.measurand) for each in part.exclusions.all()} == {"Mass", "Warm"}
    client.post(
        story.url("evaluate_all"),
        {"methods": "circulation", "measurands": [story.measurand.pk, warm.pk]},
    )
    jobs.run_queued()
    (exhibit,) = client.get(story.url("against_nominal"), {"institute": "Lab A"}).context[
        "exhibits"
    ]
    mean = warm.evaluations.get().outcome["details"]["laboratories"][0]
    points = exhibit.figures[0].layers[-1]
    assert (mean["laboratory"], points.x) == ("Lab A", (20, 30))
    assert points.y == pytest.approx([mean["doe"]] * 2)
    assert visit(cast.participant).get(story.url("against_nominal")).status_code == 404
