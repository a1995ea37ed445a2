import json

import pytest

from comparisons import agenda, jobs
from comparisons.actions import impurities
from comparisons.intake import warnings_for
from comparisons.intake.checks.purity import by_difference
from comparisons.intake.content import Content, Impurity
from comparisons.intake.notation.elements import SYMBOLS
from comparisons.models import ImpurityEvaluation, Stage
from comparisons.status.asked import asked_of
from reports.actions import issuing
from reports.archive.packing import pack
from reports.archive.verification import verify
from reports.drafts import number_changes
from reports.drafts.working_copy import WorkingReport
from tests.cast import Story, result
from tests.database import nothing_stored, refused


def purity(value, *listed, unit="kg/kg", u="0.000002"):
    return result(value, u, "Purity", unit, impurities=listed)


def lead_and_tin(lead):
    listed = Impurity("Sn", "4", basis="limit"), Impurity("Pb", str(lead), "1.0", technique="GDMS")
    return purity(f"{1 - (lead + 2) * 1e-6:.6f}", *listed)


@pytest.fixture
def study(cast):
    """A pilot study of a purity that stands alone, with everything reported."""
    story = Story(cast, "EX-P1", kind="pilot")
    story.measurand = story.add_measurand("Purity", "kg/kg")
    story.reach(Stage.MEASUREMENT)
    for user, lead in zip(story.reporters.values(), (20, 22, 60), strict=True):
        story.send(user, Content((lead_and_tin(lead),)))
    return story


def evaluate(study, **settings):
    run = impurities.start_impurities(study.measurand, **settings, by=study.cast.coordinator)
    jobs.run(run.job_id)
    return run


def test_ninety_small_uncertainties_and_a_large_one_give_the_published_sum():
    """Vogl and others, Metrologia (2018), doi:10.1088/1681-7575/aaa677."""
    first, *others = SYMBOLS[:91]
    listed = Impurity(first, "10", "5"), *(Impurity(each, "1", "0.5") for each in others)
    found = by_difference(purity("99.990", *listed, unit="%", u="0.001"))
    assert (found.value, found.agrees) == (pytest.approx(99.99), True)
    assert round(2 * found.standard_uncertainty * 1e4) == 14


@pytest.mark.parametrize(
    ("reported", "warning"),
    [
        (lead_and_tin(20), None),
        (purity("0.99990"), None),
        (
            purity("0.99990", Impurity("Pb", "20", "1")),
            "one minus the listed impurities is 0.99998",
        ),
        (purity("0.99990", Impurity("Pb", "2000000", "1")), "more than the whole"),
    ],
)
def test_purity_by_difference_checks_what_is_stated(story, cast, reported, warning):
    found = warnings_for(Content((reported,)), asked_of(story.part(cast.participant)))
    found = [each for each in found if "impurities" in each]
    assert [warning in each for each in found] == ([True] if warning else [])


def test_the_form_asks_for_impurities_only_with_a_purity(study, cast, visit):
    page = visit(cast.participant).get(study.url_of(cast.participant, "report")).text
    assert page.count("leave it empty for a direct assay") == 1


def test_all_elements_are_evaluated_in_one_job(study, cast, visit):
    study.reach(Stage.CHECKING)

    def steps():
        return [step.title for step in agenda.steps(cast.coordinator, study.comparison)]

    client, pk = visit(cast.coordinator), study.measurand.pk
    assert "&lt; 4" in client.get(study.url("element", pk, "Sn")).text
    with nothing_stored():
        sent = {"declined": "Pb"}
        assert "give the reason" in client.post(study.url("evaluate_impurities", pk), sent).text
    address = client.post(study.url("evaluate_impurities", pk), {"relative_floor": "0,1"}).url
    assert "<progress" in client.get(address).text
    assert "Evaluate the impurities" in steps()
    jobs.run_queued()
    assert "Evaluate the impurities" not in steps()
    found = ImpurityEvaluation.objects.get().job.output
    assert list(found) == ["Sn", "Pb"]
    assert found["Pb"]["reference"]["value"] == pytest.approx(34)
    assert found["Sn"]["reference"]["value"] is None
    assert "at least 10 % of it" in client.get(address).text
    assert "GDMS" in client.get(study.url("element", pk, "Pb")).text
    assert client.get(study.url("element", pk, "Au")).status_code == 404
    assert visit(cast.participant).get(address).status_code == 404


def test_the_report_of_a_pilot_study_has_the_impurities_and_supports_no_cmc(study, cast, visit):
    by = cast.coordinator
    study.reach(Stage.DRAFT_A).evaluate("folded-power")
    with refused("Evaluate the impurities for Purity"):
        issuing.issue_draft_a(study.comparison, by=by)
    evaluate(study)
    draft = issuing.issue_draft_a(study.comparison, by=by)
    keys = {each.key for each in (*draft.document.tables(), *draft.document.figures())}
    assert {"purity--elements", "purity--by-difference", "purity--element-pb-plot"} <= keys
    page = visit(cast.participant).get(study.url("measurand_results", study.measurand.pk)).text
    assert "Compatible" in page
    assert "CMC" not in page

    archive = json.loads(pack(by, draft))
    assert [fault for check in verify(archive) for fault in check.faults] == []
    archive["report"]["facts"]["measurands"][1]["impurities"]["Pb"]["reference"]["value"] = 35.0
    assert any("Purity, Pb › reference" in f for check in verify(archive) for f in check.faults)

    evaluate(study, declined=["Pb"], reason="Too wide.")
    assert number_changes.since(draft, WorkingReport(study.comparison, by))
