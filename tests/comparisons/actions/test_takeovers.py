"""A comparison that began elsewhere: a private trial, until a chair authorises it."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from comparisons import access, clock, jobs
from comparisons.actions import (
    bottles,
    deadlines,
    drafts,
    evaluations,
    protocols,
    registration,
    roles,
    stages,
    submissions,
    takeovers,
    trials,
)
from comparisons.actions.planning import Details
from comparisons.intake import read_results
from comparisons.models import Approval, Comparison, Job, Mail, Role, Stage
from keycomp import integrity
from reports.actions import issuing, rendering, writing
from reports.drafts.working_copy import WorkingReport
from tests.cast import content
from tests.comparisons.views.test_uploads import Page
from tests.database import refused, snapshot
from tests.processes import wait_for

TABLE = "Lab,Measurand,Value,u,Unit\nLab A,Pb,7.601234,0.02,mg/kg\nLab B,Pb,7.654321,0.02,mg/kg\n"


def begun(cast, stage, table=TABLE):
    by = cast.coordinator
    comparison = takeovers.begin_trial(Details("EX-K7", "Lead", [cast.group]), stage, by=by)
    takeovers.import_results(comparison, read_results(table, whole_comparison=True).rows, by=by)
    return comparison


def authorised(comparison, cast):
    takeovers.offer_to_chair(comparison, by=cast.coordinator)
    takeovers.authorise_takeover(comparison, by=cast.chair)
    assert list(integrity.faults()) == []
    return comparison


def values(user, comparison):
    return [each.reported.value for each in access.results(user, comparison)]


def finish_jobs():
    jobs.run_queued()
    wait_for(lambda: not Job.objects.filter(state__in=Job.PENDING).exists())


def adopt(comparison, by):
    run = evaluations.start_evaluation(comparison.measurands.get(), "mean", None, by=by)
    finish_jobs()
    evaluations.adopt(run, reason="As agreed.", by=by)


def test_nobody_else_can_open_a_trial_or_hears_of_it(cast, visit):
    comparison, by = begun(cast, Stage.DRAFT_A), cast.coordinator
    part = comparison.participants.get(institute=cast.rival.institute)
    bottles.allocate(bottles.create_bottles(comparison, ["1"], by=by), part, by=by)
    bottles.dispatch(list(comparison.bottles.all()), on=date(2023, 5, 1), by=by)
    submissions.send(part, content("7.654329"), by=by)
    addresses = [
        comparison.url(name) for name in ("comparison", "results", "record", "working_copy")
    ]
    addresses += [
        part.get_absolute_url(),
        part.url("submission", 1),
        f"/api/v1/comparisons/{comparison.pk}/",
    ]
    for user in (cast.rival, cast.chair, cast.member, cast.admin):
        client = visit(user)
        assert {client.get(each).status_code for each in addresses} <= {401, 404}
        assert not any(
            "EX-K7" in client.get(each).text for each in ("/", "/search/?q=ex", "/comparisons/")
        )
        assert values(user, comparison) == []
    assert set(Mail.objects.values_list("address", flat=True)) <= {by.email}
    with refused("Only a chair", PermissionDenied):
        takeovers.authorise_takeover(comparison, by=cast.chair)

    takeovers.offer_to_chair(comparison, by=by)
    chair = visit(cast.chair)
    assert "Authorise it, or return it" in chair.get("/").text
    assert not any("7.6543" in chair.get(each).text for each in addresses)
    takeovers.return_to_coordinators(comparison, reason="Not ours.", by=cast.chair)
    assert chair.get(addresses[0]).status_code == 404


def test_a_trial_takes_no_step_of_the_process(cast):
    comparison, by = begun(cast, Stage.CHECKING), cast.coordinator
    for step in (
        stages.open_call,
        stages.start_measurement,
        stages.close_reporting,
        stages.disclose,
        issuing.issue_draft_a,
    ):
        with refused("private trial"):
            step(comparison, by=by)


@pytest.mark.parametrize(
    ("stage", "rival", "chair"),
    [(Stage.MEASUREMENT, 1, 0), (Stage.CHECKING, 1, 2), (Stage.DRAFT_A, 2, 2)],
)
def test_it_goes_on_at_its_stage_under_the_usual_blinding(cast, stage, rival, chair):
    comparison, by = begun(cast, stage), cast.coordinator
    if stage == Stage.MEASUREMENT:
        with refused("Publish the protocol"):
            takeovers.offer_to_chair(comparison, by=by)
        protocols.draft_protocol(comparison, by=by, material="A powder.")
        protocols.publish_protocol(comparison, by=by)
        deadlines.set_deadline(comparison, clock.end_of_day(date(2099, 1, 1), "UTC"), by=by)
    adopt(comparison, by)
    assert authorised(comparison, cast).stage == stage
    seen = [len(values(user, comparison)) for user in (cast.rival, cast.chair, cast.member)]
    assert seen == [rival, chair, 0]
    assert "now runs on KeyComp" in Mail.objects.filter(user=cast.rival).get().subject
    assert f"have been seen by {by}." in " ".join(
        e.text for e in access.entries(cast.rival, comparison)
    )
    with refused("not a private trial"):
        takeovers.delete_trial(comparison, by=by)


def test_whoever_saw_the_trial_cannot_report_unchecked_afterwards(cast):
    comparison, by = begun(cast, Stage.MEASUREMENT), cast.coordinator
    roles.grant(cast.outsider, Role.COORDINATOR, comparison, by=by)
    roles.revoke(cast.outsider, Role.COORDINATOR, comparison, by=by)
    protocols.draft_protocol(comparison, by=by, material="A powder.")
    protocols.publish_protocol(comparison, by=by)
    deadlines.set_deadline(comparison, clock.end_of_day(date(2099, 1, 1), "UTC"), by=by)
    authorised(comparison, cast)
    for user, needs in (
        (by, [Approval.CONSENT]),
        (cast.outsider, [Approval.CONSENT]),
        (cast.member, []),
    ):
        part = registration.invite_institute(comparison, user.institute, agreed=True, by=by)
        assert submissions.send(part, content(), reason="Late.", by=user).needs == needs


def test_a_second_table_adds_and_replaces(cast):
    comparison, by = begun(cast, Stage.DRAFT_A), cast.coordinator

    def add(text):
        takeovers.import_results(comparison, read_results(text, whole_comparison=True).rows, by=by)

    add("Lab,Value,u\nlab a,7.601234,0.02\nLab B,7.65,0.02\nLab N,7.7,0.1")
    add("Lab,Measurand,Value,u,Unit\nLab A,Cd,1.1,0.1,mg/kg")
    assert values(by, comparison) == ["7.601234", "1.1", "7.65", "7.7"]
    assert [each.submissions.count() for each in comparison.participants.all()] == [2, 2, 1]
    with refused("gives Pb in g/kg"):
        add("Lab,Measurand,Value,u,Unit\nLab A,pb,1.1,0.1,g/kg")
    authorised(comparison, cast)


def test_the_report_has_the_real_dates_and_no_others(cast):
    comparison, by = begun(cast, Stage.DRAFT_A), cast.coordinator
    first = comparison.participants.first()
    dates = {"called_on": date(2021, 3, 1), "closed_on": date(2021, 9, 30)}
    with refused("cannot be before"):
        takeovers.state_history(
            comparison,
            takeovers.History(Stage.DRAFT_A, dates | {"disclosed_on": date(2020, 1, 1)}),
            by=by,
        )
    takeovers.state_history(
        comparison, takeovers.History(Stage.DRAFT_A, dates, {first.pk: date(2021, 8, 2)}), by=by
    )
    adopt(comparison, by)
    authorised(comparison, cast)
    facts = WorkingReport(comparison, by).live
    assert [each.on for each in facts.timeline] == ["2021-03-01", "2021-09-30"]
    assert [each.reported_on for each in facts.participants] == ["2021-08-02", ""]
    assert issuing.issue_draft_a(comparison, by=by).label == "A1"


def test_deleting_a_trial_leaves_nothing_of_it(story, cast):
    story.reach(Stage.CHECKING).evaluate()
    before, by = snapshot(), cast.coordinator
    comparison = begun(cast, Stage.DRAFT_A)
    adopt(comparison, by)
    writing.write(comparison, "summary", "Ours.", revision=0, by=by)
    rendering.render_working_copy(comparison, "docx", by=by)
    trials.try_out(comparison.measurands.get().evaluations.get().job.input, slow=True, by=by)
    finish_jobs()
    part = comparison.participants.first()
    drafts.save_draft(part, content(), add=[drafts.Upload("raw.txt", b"7.6")], by=by)
    takeovers.delete_trial(comparison, by=by)
    changed = {table for table, rows in snapshot().items() if rows != before[table]}
    assert {name.rpartition(".")[2].rpartition("_")[2].lower() for name in map(str, changed)} <= {
        "entry",
        "chain",
        "insight",
    }
    assert list(integrity.faults()) == []


def test_the_pages_lead_from_the_list_to_the_chair(cast, visit):
    client = visit(cast.outsider)
    typed = {"code": "EX-K8", "title": "Lead", "kind": "key", "groups": [cast.group.pk]}
    client.post(reverse("begin_trial"), typed | {"time_zone": "UTC", "stage": "checking"})
    comparison = Comparison.objects.get(code="EX-K8")
    Page(client, comparison.url("import_results")).look({"text": TABLE}).store()
    steps = client.get(comparison.get_absolute_url()).context["steps"]
    assert steps[0].title == "Try the evaluation"
    assert {client.get(step.url).status_code for step in steps} == {200}
    assert "7.654321" in client.get(comparison.url("working_copy")).text.replace("\u202f", "")
    client.post(comparison.url("takeover_history"), {"stage": "draft_a", "closed_on": "2021-09-30"})
    client.post(comparison.url("offer_takeover"))
    page = visit(cast.chair).post(
        comparison.url("rule_on_takeover"), {"authorises": "yes"}, follow=True
    )
    assert "30 Sep 2021" in page.text
    assert len(values(cast.rival, Comparison.objects.get(code="EX-K8"))) == 2


def test_the_pages_do_not_pass_the_day_of_import_off_as_history(cast, visit):
    comparison, by = begun(cast, Stage.DRAFT_A), cast.coordinator
    first, second = comparison.participants.all()
    dates = {"called_on": date(2021, 3, 1), "closed_on": date(2021, 9, 30)}

    def state(reported):
        history = takeovers.History(Stage.DRAFT_A, dates, {first.pk: reported})
        takeovers.state_history(comparison, history, by=by)

    with refused("cannot be before “Call for participation”"):
        state(date(2021, 2, 1))
    state(date(2021, 8, 2))
    client = visit(by)
    assert "Private trial" in client.get(reverse("comparisons")).text
    authorised(comparison, cast)
    overview = client.get(comparison.get_absolute_url()).text
    assert "<dt>Reporting closed</dt><dd>30 Sep 2021" in overview
    assert "<dt>Disclosed</dt><dd>Before it came" in overview
    board = client.get(comparison.url("board")).text
    assert "Version 1, 2 Aug 2021" in board
    assert "Version 1, imported" in board
    assert "Before the comparison came" in client.get(second.get_absolute_url()).text
    assert "had arrived before" in client.get(second.url("submission", 1)).text


def test_participants_read_that_the_imported_results_have_been_seen(cast, visit):
    comparison, by = begun(cast, Stage.MEASUREMENT), cast.coordinator
    protocols.draft_protocol(comparison, by=by, material="A powder.")
    protocols.publish_protocol(comparison, by=by)
    deadlines.set_deadline(comparison, clock.end_of_day(date(2099, 1, 1), "UTC"), by=by)
    client = visit(cast.rival)
    page = client.get(authorised(comparison, cast).get_absolute_url())
    assert "has seen the results that were imported" in page.text
    part = comparison.participants.get(institute=cast.rival.institute)
    submissions.send(part, content(), reason="Measured again.", by=cast.rival)
    assert client.get(part.get_absolute_url()).text.count("Before the comparison came") == 1


def test_a_trial_mails_no_contact_and_leaves_no_name_in_the_sites_record(cast, visit):
    comparison = begun(cast, Stage.MEASUREMENT)
    typed = {"acronym": "Lab N", "email": "contact@example.org"}
    visit(cast.coordinator).post(comparison.url("invite_institute"), typed)
    assert comparison.participants.count() == 3
    assert not Mail.objects.filter(address=typed["email"]).exists()
    takeovers.delete_trial(comparison, by=cast.coordinator)
    assert "EX-K7" not in visit(cast.admin).get(reverse("site_record")).text
