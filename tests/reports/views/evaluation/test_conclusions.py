"""What the working group decides, what is preselected, and what is said to be still open."""

import json
from html import unescape
from io import BytesIO

import openpyxl
import pytest
from django.urls import reverse

from comparisons import access, agenda
from comparisons.actions import cmc_limits, deviations, evaluations, stages, withdrawal
from comparisons.models import Job, Mail, Stage
from reports.actions import issuing, writing
from reports.archive.packing import pack
from reports.archive.verification import verify
from reports.document import plain
from tests.cast import Story
from tests.database import forget_what_pages_remember, nothing_stored, refused
from tests.keycomp.api.test_api import Program
from tests.releases.earlier import by_the_first_engine
from tests.reports import reviewing


@pytest.fixture
def coordinator(cast, visit):
    return visit(cast.coordinator)


def text(response):
    assert response.status_code == 200
    return " ".join(unescape(response.text).split())


def least(document):
    return {row[0]: row[-2] for row in reviewing.cells(document, "pb--cmc")}


def steps(story):
    story.comparison.refresh_from_db()
    return {step.title: step for step in agenda.steps(story.cast.coordinator, story.comparison)}


def test_a_floor_and_a_denied_claim_reach_the_pages_and_the_report(story, cast, coordinator, visit):
    reviewing.evaluated(story)
    address, rival = story.url("limit_cmcs", story.measurand.pk), story.part(cast.rival)
    sent = {"floor": "0,045", "no_claim": [rival.pk], "reason": "Decided in <April>."}
    assert coordinator.post(address, sent).status_code == 302
    page = text(visit(cast.participant).get(story.url("measurand_results", story.measurand.pk)))
    assert "Supports no claim, by decision: Decided in <April>." in page
    assert Mail.objects.filter(user=cast.rival, subject__contains="which CMCs").count() == 1

    final = reviewing.published(story)
    assert least(final.document) == {"Lab A": "0.045", "Lab B": "no claim", "Lab C": "0.045"}
    (table,) = [each for each in final.document.tables() if each.key == "pb--cmc"]
    assert "less than U = 0.045 mg/kg: Decided in <April>." in plain(table.notes[-1].text)
    history = text(visit(None).get(final.url("institute_report", cast.rival.institute_id)))
    assert "by decision: Decided in <April>." in history
    assert [each.faults for each in verify(json.loads(pack(cast.chair, final)))] == [[]] * 5

    assert coordinator.post(address, {"reason": "Reconsidered."}).status_code == 302
    assert "Propose an erratum" in steps(story)
    writing.refresh(story.comparison, by=cast.coordinator)
    erratum = issuing.propose_erratum(story.comparison, note="As decided.", by=cast.coordinator)
    assert least(erratum.document)["Lab B"] == "0.040"
    assert "Least CMC U no claim\u00a0→\u00a00.040" in erratum.support["errata"][0]["changes"][0]


def test_a_limit_voids_the_approvals_of_a_draft(story, cast):
    reviewing.all_approve(story, reviewing.draft_a(reviewing.evaluated(story)))
    cmc_limits.set_floor(story.measurand, "0.1", reason="Decided.", by=cast.coordinator)
    writing.refresh(story.comparison, by=cast.coordinator)
    with refused("numbers have changed"):
        issuing.issue_draft_b(story.comparison, by=cast.coordinator)


@pytest.mark.parametrize(
    ("sent", "fault"),
    [
        ({"floor": "0", "reason": "x"}, "above zero"),
        ({"floor": "-1", "reason": "x"}, "above zero"),
        ({"floor": "3 m", "reason": "x"}, 'role="alert"'),
        ({"floor": "2 %", "reason": "x"}, "with no %"),
        ({"floor": "2e4", "reason": "x"}, "larger than every value"),
        ({"floor": "0.1"}, "required"),
        ({"reason": "x"}, "Nothing has changed"),
    ],
)
def test_a_bad_limit_is_refused(story, coordinator, sent, fault):
    address = reviewing.evaluated(story).url("limit_cmcs", story.measurand.pk)
    with nothing_stored():
        assert fault in text(coordinator.post(address, sent))


def test_a_stale_form_undoes_no_other_decision(story, cast, coordinator):
    address = reviewing.evaluated(story).url("limit_cmcs", story.measurand.pk)
    seen = coordinator.get(address).context["form"].initial["seen"]
    cmc_limits.set_floor(story.measurand, "0.5", reason="Theirs.", by=cast.coordinator)
    sent = {"no_claim": [story.part(cast.rival).pk], "reason": "Mine.", "seen": seen}
    with nothing_stored():
        assert "Somebody has changed" in text(coordinator.post(address, sent))


def test_one_reason_can_be_corrected_and_the_json_names_the_limits(story, cast, coordinator):
    address = reviewing.evaluated(story).url("limit_cmcs", story.measurand.pk)
    sent = {"floor": "0.5", "no_claim": [story.part(cast.rival).pk], "reason": "Its method."}
    coordinator.post(address, sent)
    floor = story.measurand.cmc_limits.get(participant=None)
    coordinator.post(address, sent | {"reword": [floor.pk], "reason": "The bottles."})
    file = coordinator.get(story.url("evaluation_json", story.measurand.evaluations.last().pk))
    assert json.loads(file.getvalue())["cmc_limits_not_applied_above"] == [
        {"laboratory": "Lab B", "floor": None, "reason": "Its method."},
        {"laboratory": None, "floor": "0.5", "reason": "The bottles."},
    ]


def test_only_a_coordinator_limits_and_never_in_a_pilot_study(story, cast, visit):
    address = reviewing.evaluated(story).url("limit_cmcs", story.measurand.pk)
    for client in map(visit, (cast.participant, cast.chair)):
        with nothing_stored():
            assert client.post(address, {"floor": "1", "reason": "x"}).status_code == 403
    pilot = Story(cast, "EX-P1", kind="pilot").reach(Stage.CHECKING)
    with refused("pilot study"):
        cmc_limits.set_floor(pilot.measurand, "1", reason="x", by=cast.coordinator)


def test_a_limit_is_as_secret_as_the_results(story, cast):
    comparison, by = story.reach(Stage.CHECKING).comparison, cast.coordinator
    cmc_limits.deny_claim(story.part(cast.rival), story.measurand, reason="Its method.", by=by)
    cmc_limits.set_floor(story.measurand, "1", reason="See 7.654321.", by=by)
    assert not access.cmc_limits(cast.rival, comparison)
    assert not access.entries(cast.rival, comparison).filter(event="cmc_limited")
    withdrawal.withdraw(story.part(cast.rival), reason="Ours.", by=cast.rival)
    with refused("The reason for the floor for Pb quotes 7.654321"):
        stages.disclose(comparison, by=by)
    cmc_limits.set_floor(story.measurand, "1", reason="Decided.", by=by)
    stages.disclose(comparison, by=by)
    assert [each.reason for each in access.cmc_limits(cast.participant, comparison)] == ["Decided."]


def test_a_program_sets_and_reads_limits(story, cast):
    program = Program(cast.coordinator, reviewing.evaluated(story).url("api_cmc_limits"))
    lead, rival = {"measurand": story.measurand.pk, "reason": "Decided."}, story.part(cast.rival).pk
    program.post("", lead, 400)
    program.post("", lead | {"floor": "50 µg/kg"}, 204)
    program.post("", lead | {"participant": rival}, 204)
    assert [(each["participant"], each["floor"]) for each in program.get()["results"]] == [
        (None, "0.050"),
        (rival, ""),
    ]
    program.post("", lead | {"participant": rival, "allowed": True}, 204)
    program.post("", lead | {"floor": ""}, 204)
    assert program.get()["results"] == []


def test_the_protocols_method_is_preselected_or_nothing(story, coordinator):
    story.reach(Stage.CHECKING)
    field, own = f"measurand_{story.measurand.pk}", ("measurand_results", story.measurand.pk)

    def preselected():
        chosen = coordinator.get(story.url("adopt_several")).context["form"].initial.get(field)
        shown = coordinator.get(story.url(*own)).context.get("run")
        assert chosen == (shown and shown.number)
        return chosen

    story.evaluate("median", adopt=False)
    assert preselected() is None
    assert "Choose an evaluation" in text(coordinator.get(story.url(*own)))
    for method in ("mean", "reml"):
        story.evaluate(method, adopt=False)
    assert preselected() == 2
    assert "Adopt evaluation 2" in text(coordinator.get(story.url(*own)))


def test_each_step_that_cannot_be_undone_says_what_is_still_open(story, cast, coordinator, visit):
    story.reach(Stage.CHECKING).evaluate("median")
    noted = [
        deviations.add_deviation(story.part(user), description="Late.", by=cast.coordinator)
        for user in (cast.rival, cast.participant)
    ]
    pages = [text(coordinator.get(story.url("disclose")))]
    story.reach(Stage.DRAFT_A)
    pages.append(text(coordinator.get(story.url("issue_draft_a"))))
    reviewing.all_approve(story, reviewing.draft_a(story))
    pages.append(text(coordinator.get(story.url("issue_draft_b"))))
    chair, ruling = visit(cast.chair), reviewing.draft_b(story).url("rule_on_draft_b")
    pages += [text(chair.get(ruling)), text(chair.get(reverse("chair_review")))]
    for page in pages:
        assert "2 deviations from the protocol not yet reviewed: Lab A and Lab B." in page
        assert "Pb: The protocol names the method “Arithmetic mean”, not “Median”." in page
        assert "Pb: the adopted evaluation has 1 warning." in page
    for each, accept in zip(noted, (True, False), strict=True):
        deviations.annotate_deviation(each, annotation="Seen.", accept=accept, by=cast.coordinator)
    page = text(chair.get(ruling))
    assert "not yet reviewed" not in page
    assert "1 deviation from the protocol annotated but not accepted: Lab A." in page


def test_the_workbook_holds_unrounded_figures_with_the_reports_digits(story, cast, visit):
    version = reviewing.draft_a(reviewing.evaluated(story))
    data = reviewing.downloaded(visit(cast.participant), version, "xlsx")
    sheet = openpyxl.load_workbook(BytesIO(data)).worksheets[1]
    formats = {cell.value: cell.number_format for row in sheet.iter_rows() for cell in row}
    adopted = version.facts["measurands"][0]["adopted"]
    for figure in (adopted["reference"]["value"], adopted["results"][0]["doe"]):
        assert [kind for value, kind in formats.items() if value == pytest.approx(figure)] == [
            "0.000"
        ]


def test_a_final_report_of_the_first_engine_leads_its_coordinator_to_an_erratum(
    story, cast, coordinator, visit
):
    story.reach(Stage.CHECKING)
    run = story.evaluate("mandel-paule", adopt=False)
    Job.objects.filter(pk=run.job_id).update(output=by_the_first_engine(run.outcome))
    evaluations.adopt(run, reason="As planned.", by=cast.coordinator)
    forget_what_pages_remember()
    final = reviewing.published(story.reach(Stage.DRAFT_A))
    assert least(final.document)["Lab A"] == "0.040"
    detail = steps(story)["Correct the least CMCs"].detail
    assert "Lab A 0.054 mg/kg, not 0.040" in detail
    assert "propose an erratum" in detail
    for address in (final.get_absolute_url(), story.url("results"), story.url("review")):
        assert "CMCs to correct" in text(coordinator.get(address))
        assert "CMCs to correct" not in text(visit(cast.participant).get(address))

    assert steps(story)["Correct the least CMCs"].url.endswith("/evaluate/?like=1")
    anew = story.evaluate("mandel-paule", adopt=False)
    assert steps(story)["Correct the least CMCs"].url == anew.get_absolute_url()
    evaluations.adopt(anew, reason="Anew.", by=cast.coordinator)
    assert {"Correct the least CMCs", "Propose an erratum"} & set(steps(story)) == {
        "Propose an erratum"
    }
    assert least(story.comparison.versions.get(pk=final.pk).document)["Lab A"] == "0.040"


def test_warnings_of_the_first_engine_are_to_be_corrected_before_the_final_report(
    story, coordinator
):
    run = story.reach(Stage.CHECKING).evaluate("median")
    earlier = run.outcome | {"engine_version": "1", "warnings": ["p = 0.0497, near 0.10"]}
    Job.objects.filter(pk=run.job_id).update(output=earlier)
    forget_what_pages_remember()
    assert "Warnings to correct" in text(coordinator.get(story.url("results")))
