import re
from html import unescape

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import jobs
from comparisons.actions import calculations, evaluations
from comparisons.intake import read_results
from comparisons.models import Job, Stage
from reports.actions import issuing
from reports.actions.cancelling import cancel_jobs
from tests.database import nothing_stored, refused
from tests.keycomp.api.test_api import Program
from tests.reports.reviewing import evaluated


def link_to_cancel(client, address):
    found = re.search(r'href="([^"]*/cancel/[^"]*)"', client.get(address).text)
    return found and unescape(found[1])


def send_as_ticked(client, link):
    ticked = re.findall(r'name="jobs" value="([^"]+)"[^>]* checked', client.get(link).text)
    return client.post(link, {"jobs": ticked}, follow=True)


@pytest.fixture
def runs(story, cast):
    story.reach(Stage.DRAFT_A)
    methods = {"mean": {}, "median": {}}
    return evaluations.start_evaluations([story.measurand], methods, by=cast.coordinator)


def test_an_evaluation_is_cancelled_from_its_page_and_on_the_record(story, cast, visit, runs):
    client, address = visit(cast.coordinator), runs[0].get_absolute_url()
    page = send_as_ticked(client, link_to_cancel(client, address))
    assert "This evaluation was cancelled." in page.text
    entry = story.comparison.entries.last()
    assert (entry.text, entry.by) == ("Cancelled evaluation 1 for Pb.", cast.coordinator)
    assert jobs.run_queued() == 1
    assert Job.objects.get(state="done") == runs[1].job


def test_only_its_owner_or_a_coordinator_may_cancel(story, cast, visit, runs):
    job, client = runs[0].job, visit(cast.participant)
    assert not link_to_cancel(client, runs[0].get_absolute_url())
    with nothing_stored():
        assert client.post(story.url("cancel_jobs"), {"jobs": [job.pk]}).status_code == 403
    Job.objects.update(owner=cast.participant)  # as if they had been a coordinator
    send_as_ticked(client, link_to_cancel(client, runs[0].get_absolute_url()))
    cancel_jobs(story.comparison, [runs[1].job_id], by=cast.coordinator)
    assert Job.objects.filter(cancelled=True).count() == 2


def test_what_has_ended_meanwhile_keeps_its_outcome(story, cast, runs):
    jobs.run_queued(limit=1)
    with refused("ended already"):
        cancel_jobs(story.comparison, [runs[0].job_id], by=cast.coordinator)
    cancel_jobs(story.comparison, [run.job_id for run in runs], by=cast.coordinator)
    assert list(Job.objects.values_list("state", flat=True)) == ["done", "failed"]
    assert story.comparison.entries.last().text == "Cancelled evaluation 2 for Pb."


def test_a_calculation_is_cancelled_by_its_owner_alone(story, cast, visit):
    rows = read_results("Lab;Value;u\nA;7.6;0.1\nB;7.7;0.1").rows
    own, other = (calculations.calculate(rows, by=by) for by in (cast.member, cast.coordinator))
    client, admin, job = visit(cast.member), visit(cast.admin), own.jobs.get()
    link = link_to_cancel(client, own.get_absolute_url())
    with nothing_stored():
        assert admin.post(link, {"jobs": [job.pk]}).status_code == 404
        calculations.cancel_calculations(other, [job.pk], by=cast.coordinator)
    with refused("Only a coordinator", PermissionDenied):
        cancel_jobs(story.comparison, [job.pk], by=cast.coordinator)
    assert ">cancelled<" in send_as_ticked(client, link).text


def test_printing_is_cancelled_and_can_be_asked_for_again(story, cast, visit):
    version = issuing.issue_draft_a(evaluated(story).comparison, by=cast.coordinator)
    client, listing = visit(cast.coordinator), version.url("report_files")
    assert not link_to_cancel(visit(cast.participant), listing)
    page = send_as_ticked(client, link_to_cancel(client, listing))
    assert "The PDF file was cancelled." in page.text
    assert story.comparison.entries.last().text == "Cancelled the PDF file of version A1."
    client.post(listing, {"make": "pdf"})
    job = version.renderings.get(format="pdf").job
    assert (job.state, job.cancelled) == ("queued", False)


def test_the_page_leads_back_only_to_this_site(story, cast, visit, runs):
    address = story.url("cancel_jobs") + "?next=//example.org/"
    assert visit(cast.coordinator).post(address, {"jobs": [runs[0].job_id]}).url == story.url(
        "results"
    )


def test_a_program_cancels(story, cast, runs):
    program = Program(cast.coordinator, story.url("api_cancellation", runs[0].pk))
    answer = program.post("", expect=200)
    assert (answer["state"], answer["cancelled"]) == ("failed", True)
    program.post("", expect=409)
