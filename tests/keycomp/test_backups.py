import zipfile

from django.core.management import call_command

from comparisons.actions import artefacts, correspondence
from comparisons.models import AssignedValue, Stage, StoredFile, Submission
from keycomp import integrity
from keycomp.api.tokens import create_token
from tests.blinding.patterns import OwnReference, planted_at
from tests.blinding.world import world_at
from tests.circulation import circulation_at
from tests.database import nothing_stored, snapshot
from tests.processes import embedded_environment, keycomp


def test_a_site_moves_to_sqlite_and_back_row_for_row(cast, site_environment, tmp_path):
    """On PostgreSQL this is the move between the two databases, in both directions."""
    world = world_at("final", cast)
    create_token("A script", by=cast.rival)
    before, first, second = snapshot(), tmp_path / "first.zip", tmp_path / "second.zip"
    elsewhere = embedded_environment() | {"KEYCOMP_DATA_DIR": str(tmp_path / "elsewhere")}

    assert keycomp(site_environment, "backup", first).returncode == 0
    assert first.stat().st_mode & 0o077 == 0
    with nothing_stored():
        assert "already holds a site" in keycomp(site_environment, "restore", first).stderr
    assert "Every digest matches" in keycomp(elsewhere, "restore", first).stdout
    assert keycomp(elsewhere, "backup", second).returncode == 0

    call_command("flush", interactive=False, verbosity=0)
    assert "Every digest matches" in keycomp(site_environment, "restore", second).stdout
    assert snapshot() == before
    letter = correspondence.write(world.part(cast.rival), "New rows still fit.", by=cast.rival)
    assert letter.pk > before["comparisons.Message"][-1][0]


def test_reference_values_are_restored_and_audited(cast, site_environment, tmp_path):
    planted_at("checking", OwnReference, cast)
    before = snapshot()
    assert keycomp(site_environment, "backup", tmp_path / "site.zip").returncode == 0
    call_command("flush", interactive=False, verbosity=0)
    assert (
        "Every digest matches" in keycomp(site_environment, "restore", tmp_path / "site.zip").stdout
    )
    assert snapshot() == before
    AssignedValue.objects.filter(value="7.777913").delete()
    assert [fault[:31] for fault in integrity.faults()] == ["EX-K1: The values of this entry"]


def test_a_circulation_is_restored_row_for_row(cast, site_environment, tmp_path):
    story = circulation_at(Stage.MEASUREMENT, cast)
    loop = story.travel(to=1)
    lost = {"reason": "Lost.", "replacement": ("W4", ""), "by": cast.coordinator}
    artefacts.withdraw_artefact(loop.artefacts[0], loop.latest.slot, **lost)
    before, file = snapshot(), tmp_path / "site.zip"
    assert keycomp(site_environment, "backup", file).returncode == 0
    call_command("flush", interactive=False, verbosity=0)
    assert "Every digest matches" in keycomp(site_environment, "restore", file).stdout
    assert snapshot() == before


def test_a_damaged_backup_restores_nothing(story, site_environment, tmp_path):
    whole, cut, thinned = (tmp_path / name for name in ("whole.zip", "cut.zip", "thinned.zip"))
    keycomp(site_environment, "backup", whole)
    assert "exists already" in keycomp(site_environment, "backup", whole).stderr
    cut.write_bytes(whole.read_bytes()[:-100])
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(thinned, "w") as target:
        for name in source.namelist():
            lines = source.read(name).splitlines(keepends=True)
            target.writestr(name, b"".join(lines[:-1] if "_entry." in name else lines))
    call_command("flush", interactive=False, verbosity=0)
    for file, cause in ((cut, "not a whole KeyComp backup"), (thinned, "lacks rows")):
        with nothing_stored():
            failed = keycomp(site_environment, "restore", file)
        assert (failed.returncode, cause in failed.stderr) == (2, True)


def test_the_check_names_what_was_altered(cast):
    world_at("measurement", cast)
    assert list(integrity.faults()) == []
    Submission.objects.update(stored_content={})
    StoredFile.objects.update(data=b"other")
    assert [fault[:22] for fault in integrity.faults()] == [
        "EX-K1: Lab B, version ",
        f"The file {StoredFile.objects.get().pk[:13]}",
    ]
