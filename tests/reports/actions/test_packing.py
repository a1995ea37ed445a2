"""The workbook and the archive of a large report."""

import json
from io import BytesIO

import openpyxl
import pytest

from comparisons import jobs
from comparisons.models import StoredFile
from reports.actions import comments, issuing, packing
from reports.archive.packing import pack
from reports.drafts import report_size
from tests.reports import reviewing
from tests.reports.reviewing import downloaded


@pytest.fixture
def large(story, monkeypatch):
    monkeypatch.setattr(report_size, "MOST_RESULTS_AT_ONCE", 0)
    return reviewing.evaluated(story)


def made(client, version, kind):
    listing = client.post(version.url("report_files"), {"make": kind}, follow=True)
    assert "<progress" in listing.text
    assert jobs.run_queued() == 1
    assert (
        f'href="{version.url("report_download", kind)}"'
        in client.get(listing.request["PATH_INFO"]).text
    )
    return downloaded(client, version, kind)


def cells(workbook):
    return [list(sheet.values) for sheet in openpyxl.load_workbook(BytesIO(workbook))]


def test_a_job_makes_what_the_address_gives_without_one(large, cast, visit, monkeypatch):
    version, client = reviewing.draft_a(large), visit(cast.participant)
    workbook, archive = (downloaded(client, version, kind) for kind in ("xlsx", "archive"))
    assert cells(made(client, version, "xlsx")) == cells(workbook)
    assert made(client, version, "archive") == archive
    monkeypatch.delattr(packing, "pack_into")
    assert downloaded(client, version, "archive") == archive


def test_nobody_gets_the_archive_that_was_made_for_another(large, cast, visit):
    version = reviewing.published(large)
    assert json.loads(made(visit(cast.coordinator), version, "archive"))["submissions"]
    assert downloaded(visit(cast.rival), version, "archive") == pack(cast.rival, version)
    public = made(visit(None), version, "archive")
    assert not json.loads(public)["submissions"]
    assert downloaded(visit(cast.member), version, "archive") == public


def test_an_archive_lasts_until_the_record_grows(large, cast, visit):
    version, client = reviewing.draft_a(large), visit(cast.rival)
    before, files = made(client, version, "archive"), StoredFile.objects.count()
    comments.open_thread(version, "summary", "Why?", by=cast.rival)
    assert before != downloaded(client, version, "archive") == made(client, version, "archive")
    assert StoredFile.objects.count() == files


def test_a_workbook_that_was_made_ahead_does_not_outlast_an_erratum(large, cast, visit):
    first, client = reviewing.published(large), visit(None)
    assert "Superseded" not in str(cells(made(client, first, "xlsx")))
    erratum = issuing.propose_erratum(large.comparison, note="A slip.", by=cast.coordinator)
    reviewing.approve(large, erratum)
    assert "Superseded by version F2" in str(cells(downloaded(client, first, "xlsx")))
