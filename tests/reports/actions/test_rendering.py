from comparisons import jobs
from comparisons.models import Job
from reports.actions import issuing
from tests.reports.reading import pdf_pages
from tests.reports.reviewing import downloaded, evaluated


def test_a_render_that_fails_says_why_and_can_be_run_again(story, cast, visit, monkeypatch):
    version = issuing.issue_draft_a(evaluated(story).comparison, by=cast.coordinator)
    Job.objects.filter(pk=version.renderings.get(format="docx").job_id).delete()
    client, listing = visit(cast.participant), version.url("report_files")
    assert client.get(version.url("report_download", "pdf")).url == listing
    assert "<progress" in client.get(listing).text

    def out_of_room(*args, **options):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("typst.compile", out_of_room)
        jobs.run_queued()
    page = client.get(listing).text
    assert "The PDF file could not be made: No space left on device" in page
    assert "Try the PDF file again" in page

    client.post(listing, {"make": "pdf"})
    jobs.run_queued()
    assert "Confidential: for the participants" in pdf_pages(downloaded(client, version, "pdf"))[0]
    assert visit(cast.member).get(version.url("report_download", "pdf")).status_code == 404


def test_the_coordinator_gets_a_proof_of_the_working_copy(story, cast, visit):
    client = visit(evaluated(story).cast.coordinator)
    for _ in range(2):
        client.post(story.url("working_files"), {"make": "pdf"})
    assert jobs.run_queued() == 1
    proof = b"".join(client.get(story.url("working_download", "pdf")))
    assert "Working copy, not issued" in pdf_pages(proof)[0]
    assert visit(cast.chair).get(story.url("working_download", "pdf")).status_code == 404
