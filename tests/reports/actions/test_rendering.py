import sys

import pytest

from comparisons import jobs
from comparisons.models import Job, StoredFile
from reports.actions import issuing, rendering, writing
from reports.render import child_process
from tests.reports.file_readers import pdf_pages
from tests.reports.reviewing import downloaded, evaluated


def test_a_render_that_fails_says_why_and_can_be_run_again(story, cast, visit, monkeypatch):
    version = issuing.issue_draft_a(evaluated(story).comparison, by=cast.coordinator)
    Job.objects.filter(pk=version.renderings.get(format="docx").job_id).delete()
    client, listing = visit(cast.participant), version.url("report_files")
    assert client.get(version.url("report_download", "pdf")).url == listing
    assert "<progress" in client.get(listing).text

    out_of_room = [sys.executable, "-c", "raise SystemExit('No space left on device')"]
    with monkeypatch.context() as patch:
        patch.setattr(child_process, "COMMAND", out_of_room)
        jobs.run_queued()
    page = client.get(listing).text
    assert "The PDF file could not be made: No space left on device" in page
    assert "Try the PDF file again" in page

    client.post(listing, {"make": "pdf"})
    jobs.run_queued()
    assert "Confidential: for the participants" in pdf_pages(downloaded(client, version, "pdf"))[0]
    assert visit(cast.member).get(version.url("report_download", "pdf")).status_code == 404


def test_a_new_proof_leaves_no_file_of_the_one_before(story, cast):
    comparison, by = evaluated(story).comparison, cast.coordinator
    before = set(StoredFile.objects.values_list("pk", flat=True))
    for revision, text in enumerate(["First words.", "Second words."]):
        writing.write(comparison, "summary", text, revision=revision, by=by)
        rendering.render_working_copy(comparison, "pdf", by=by)
        jobs.run_queued()
    (proof,) = StoredFile.objects.exclude(pk__in=before)
    assert proof.pk == comparison.renderings.get().job.output["file"]


def test_printing_that_is_stopped_with_the_service_is_queued_again(story, cast, monkeypatch):
    issuing.issue_draft_a(evaluated(story).comparison, by=cast.coordinator)
    stopped = [sys.executable, "-c", "import os; os.kill(os.getpid(), 15)"]
    monkeypatch.setattr(child_process, "COMMAND", stopped)
    assert jobs.run_queued() == 2
    jobs.sweep()
    assert [job.state for job in Job.objects.filter(kind="rendering")] == ["queued", "queued"]


def test_a_silent_printer_keeps_its_lease_and_its_death_is_explained(monkeypatch, tmp_path):
    enough, reports = tmp_path / "enough", []
    script = f"""
import os, sys, time
print(0.5, file=sys.stderr)
while not os.path.exists({str(enough)!r}):
    time.sleep(0.01)
os.kill(os.getpid(), 9)
"""

    def progress(done):
        reports.append(done)
        if reports.count(0.5) == 3:
            enough.touch()

    monkeypatch.setattr(child_process, "COMMAND", [sys.executable, "-c", script])
    with pytest.raises(child_process.NotPrinted, match="out of memory"):
        child_process.print_apart("pdf", b"", progress)


def test_the_coordinator_gets_a_proof_of_the_working_copy(story, cast, visit):
    client = visit(evaluated(story).cast.coordinator)
    for _ in range(2):
        client.post(story.url("working_files"), {"make": "pdf"})
    assert jobs.run_queued() == 1
    proof = b"".join(client.get(story.url("working_download", "pdf")))
    assert "Working copy, not issued" in pdf_pages(proof)[0]
    assert visit(cast.chair).get(story.url("working_download", "pdf")).status_code == 404
