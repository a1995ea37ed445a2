"""What each release stored opens whole in this version. The files beside this never change."""

import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from comparisons import intake, jobs
from comparisons.actions.evaluations import start_evaluation
from comparisons.models import Job, Participant, Stage
from comparisons.status.asked import asked_of
from keycomp.celery import app
from tests.processes import Site, embedded_environment, keycomp
from tests.releases.keep import PASSWORD
from tests.remote import Visitor

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))
ARCHIVES = sorted(Path(__file__).parent.glob("*/archive*.json.xz"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def test_there_is_a_release_to_open():
    assert RELEASES


def figures(content):
    return {(r.measurand, r.which, r.value, r.shared_uncertainty) for r in content.results}


def unpacked(packed, folder):
    path = folder / packed.stem
    path.write_bytes(lzma.decompress(packed.read_bytes()))
    return path


@each_release
def test_its_database_is_served(release, tmp_path):
    expected = json.loads((release / "expected.json").read_text())
    path = unpacked(release / "keycomp.sqlite3.xz", tmp_path)
    with Site(embedded_environment(), "serve", "--data-dir", tmp_path, "--no-scheduler") as site:
        people = {
            role: Visitor(site).sign_in(f"{role}@example.org", PASSWORD)
            for role in ("participant", "chair")
        }
        for role, address, text in expected["pages"]:
            assert text in people[role].get(address), address
        if release.name == "0.1.0":
            home = Visitor(site).sign_in("coordinator@example.org", PASSWORD).get("/")
            assert "NIST 0.000054 mol/kg, not 0.0000045" in home
            assert "CENAM 0.0019 mol/kg, not 0.0018" in home
        with people["participant"].open(expected["attachment"]) as attachment:
            assert attachment.read() == (release / "workbook.xlsx").read_bytes()
        with Visitor(site).open(expected["pdf"]) as report:
            assert report.read(4) == b"%PDF"
    with closing(sqlite3.connect(path)) as database:
        rows = {
            table: database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
            for table in expected["rows"]
        }
    assert rows == expected["rows"]


@each_release
def test_its_database_passes_the_audit_until_a_row_is_changed(release, tmp_path):
    path, audit = (
        unpacked(release / "keycomp.sqlite3.xz", tmp_path),
        ("audit", "--data-dir", tmp_path),
    )
    assert keycomp(embedded_environment(), *audit).returncode == 0
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE comparisons_submission SET standing = 'declined' WHERE id = 1")
    found = keycomp(embedded_environment(), *audit)
    assert (found.returncode, found.stdout.count("its standing is not as the record")) == (1, 1)


@each_release
def test_its_backup_is_restored_its_workbook_read_and_its_jobs_run(release, site_environment):
    restored = keycomp(site_environment, "restore", release / "backup.zip")
    assert "Every digest matches" in restored.stdout, restored.stderr
    own = Participant.objects.get(comparison__code="EXAMPLE-K1", institute__acronym="Lab A")
    read = intake.read_submission((release / "workbook.xlsx").read_bytes(), asked_of(own))
    assert [result.value for result in read.content.results] == ["7.6010"]

    for workbook in release.glob("workbook-of-a-circulation.xlsx"):
        pilot = Participant.objects.get(comparison__code="EXAMPLE-K3", institute__acronym="Lab C")
        read, sent = (
            intake.read_submission(workbook.read_bytes(), asked_of(pilot)),
            pilot.submissions.last(),
        )
        assert figures(read.content) == figures(sent.content)

    assert own.comparison.protocol.in_markdown == (release.name != "0.1.0")

    one_of_each = {job.kind: job.pk for job in Job.objects.only("kind")}
    assert set(one_of_each) >= {"evaluation", "impurities", "rendering"}
    queued = Job.objects.filter(pk__in=one_of_each.values())
    before = {job.kind: job.output for job in queued}
    queued.update(state=Job.State.QUEUED, output=None)
    assert jobs.run_queued() == len(one_of_each)
    assert {(job.state, job.error) for job in queued.all()} == {(Job.State.DONE, "")}
    after = {job.kind: job.output for job in queued.all()}
    then, now = (outputs["evaluation"]["reference"] for outputs in (before, after))
    assert now["value"] == pytest.approx(then["value"], abs=then["standard_uncertainty"] / 100)
    assert after["impurities"].keys() == before["impurities"].keys()


def test_a_message_that_a_release_left_in_redis_finds_its_task(story):
    """It names the task, and has a job's id for its only argument."""
    measurand = story.reach(Stage.CHECKING).measurand
    job = start_evaluation(measurand, "mean", by=story.cast.coordinator).job
    app.tasks["keycomp.run_job"](str(job.pk))
    assert Job.objects.get(pk=job.pk).state == Job.State.DONE


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: f"{path.parent.name} {path.name}")
def test_its_archive_is_verified(archive, tmp_path):
    release, verified = (
        archive.parent,
        keycomp(embedded_environment(), "verify", unpacked(archive, tmp_path)),
    )
    assert verified.returncode == 0, verified.stdout + verified.stderr
    assert ("since been corrected" in verified.stdout) == (release.name == "0.1.0")
