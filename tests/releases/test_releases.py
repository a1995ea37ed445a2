"""What each release stored opens whole in this version. The files beside this never change."""

import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from comparisons import intake
from comparisons.asked import asked_of
from comparisons.models import Participant
from tests.processes import Site, embedded_environment, keycomp
from tests.releases.keep import PASSWORD
from tests.remote import Visitor

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def test_there_is_a_release_to_open():
    assert RELEASES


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
def test_its_backup_is_restored_and_its_workbook_read(release, site_environment):
    restored = keycomp(site_environment, "restore", release / "backup.zip")
    assert "Every digest matches" in restored.stdout, restored.stderr
    own = Participant.objects.get(comparison__code="EXAMPLE-K1", institute__acronym="Lab A")
    read = intake.read_submission((release / "workbook.xlsx").read_bytes(), asked_of(own))
    assert [result.value for result in read.content.results] == ["7.6010"]


@each_release
def test_its_archive_is_verified(release, tmp_path):
    verified = keycomp(
        embedded_environment(), "verify", unpacked(release / "archive.json.xz", tmp_path)
    )
    assert verified.returncode == 0, verified.stdout + verified.stderr
