"""Attachments of protocols and messages, and files that outlast an error on their form."""

import zipfile
from datetime import timedelta
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from comparisons import access, clock
from comparisons.actions import correspondence, held_files, planning, protocols
from comparisons.actions.attachments import LARGEST_FILE, Upload
from comparisons.actions.base import Refused
from comparisons.models import HeldFile, Message, Stage, StoredFile
from keycomp import backups, integrity

RESULT = {"key0-value": "7.6", "key0-standard_uncertainty": "0.1"}


def files(*names):
    return [SimpleUploadedFile(name, f"<p>{name}</p>".encode()) for name in names]


def held(user):
    return {each.name: str(each.pk) for each in user.held_files.all()}


def test_chosen_files_outlast_errors_on_the_reporting_form(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    client, address = visit(cast.rival), story.url_of(cast.rival, "report")
    page = client.post(address, {"key0-value": "?", "attachments": files("a.txt", "b.txt")}).text
    first = held(cast.rival)
    assert all(f'value="{key}"' in page for key in first.values())
    client.post(address, {"held": [first["a.txt"]], "attachments": files("c.txt")})
    assert list(held(cast.rival)) == ["a.txt", "c.txt"]
    assert not StoredFile.objects.exists()

    client.post(
        address, RESULT | {"held": held(cast.rival).values(), "attachments": files("c.txt")}
    )
    attached = access.draft(cast.rival, story.part(cast.rival)).attachments.all()
    assert [each.file.read() for each in attached] == [b"<p>a.txt</p>", b"<p>c.txt</p>"]
    assert not HeldFile.objects.exists()


def test_a_file_that_cannot_be_attached_does_not_lose_the_others(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    bad = [SimpleUploadedFile("big", bytes(LARGEST_FILE + 1)), SimpleUploadedFile("none", b"")]
    sent = {"text": "Hello.", "attachments": [*bad, *files("a.txt")]}
    page = visit(cast.rival).post(story.url_of(cast.rival, "write"), sent).text
    assert "big is larger than 25 MB" in page
    assert "none is empty" in page
    assert list(held(cast.rival)) == ["a.txt"]


def test_a_held_file_is_for_one_person_and_one_form_and_one_day(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    report, write = (story.url_of(cast.participant, name) for name in ("report", "write"))
    visit(cast.participant).post(report, {"attachments": files("secret.txt")})
    sent = RESULT | {"text": "Hello.", "held": held(cast.participant).values()}
    for user, address in ((cast.colleague, report), (cast.participant, write)):
        page = visit(user).post(address, sent).text
        assert "is no longer kept" in page
        assert "secret.txt" not in page
    held_files.forget_old()
    assert HeldFile.objects.exists()
    with clock.at(clock.now() + timedelta(hours=25)):
        held_files.forget_old()
    assert not HeldFile.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_a_backup_has_the_attachments_and_no_held_file(story, cast):
    story.amend(attachments=[Upload("sheet.txt", b"Wear gloves.")])
    held_files.hold(cast.rival, "/", keep=(), add=[Upload("unsent.txt", b"7.6")])
    rows = backups.write(backup := BytesIO())
    assert (rows["comparisons_protocol_attachments"], rows["comparisons_storedfile"]) == (1, 1)
    assert b"unsent" not in zipfile.ZipFile(backup).read("comparisons_heldfile.jsonl")


@pytest.mark.parametrize("stage", [Stage.MEASUREMENT, Stage.DRAFT_A])
def test_an_attachment_is_as_secret_as_its_message(story, cast, visit, stage):
    story.reach(stage)
    sent = {"text": "A photo.", "attachments": files("parcel.html")}
    visit(cast.rival).post(story.url_of(cast.rival, "write"), sent)
    attached = Message.objects.get().attachments.get()
    address = story.url_of(cast.rival, "attachment", attached.pk)
    for reader in (cast.rival, cast.coordinator, cast.chair):
        assert address in visit(reader).get(story.url_of(cast.rival, "participant")).text
        response = visit(reader).get(address)
        assert response["Content-Disposition"].startswith("attachment")
        assert b"".join(response) == b"<p>parcel.html</p>"
    for other in (cast.participant, cast.member, cast.admin):
        assert visit(other).get(address).status_code == 404
    for elsewhere in (
        story.url_of(cast.participant, "attachment", attached.pk),
        story.url("protocol_attachment", attached.pk),
    ):
        assert visit(cast.participant).get(elsewhere).status_code == 404
    assert list(integrity.faults()) == []


def test_a_message_to_all_brings_its_file_to_each(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    sent = {"text": "For customs.", "attachments": files("invoice.txt")}
    visit(cast.coordinator).post(story.url("write_to_all"), sent)
    assert [each.attachments.get().name for each in Message.objects.all()] == ["invoice.txt"] * 3


def test_the_name_of_a_file_may_not_quote_a_secret_value(story, cast):
    story.reach(Stage.MEASUREMENT).send(cast.rival, "7.654321")
    named = [Upload("Pb 7.654321.txt", b"a")]
    with pytest.raises(Refused, match="in the name of a file"):
        correspondence.write(story.part(cast.rival), "See it.", attachments=named, by=cast.rival)


def test_each_version_of_a_protocol_keeps_its_own_attachments(story, cast, visit):
    story.reach(Stage.REGISTRATION).amend(attachments=[Upload("sheet.txt", b"Wear gloves.")])
    comparison, by = story.comparison, cast.coordinator
    sheet = comparison.protocol.attachments.get()
    story.amend(minimum_replicates=3)
    details = planning.Details("EX-K2", "A copy", [cast.group])
    copy = planning.copy_comparison(comparison, details, by=by)
    assert copy.protocols.get().attachments.get() == sheet
    story.amend(remove=[sheet.pk])
    assert [each.attachments.count() for each in comparison.protocols.all()] == [0, 1, 1, 0]
    download = visit(cast.rival).get(story.url("protocol_attachment", sheet.pk))
    assert b"".join(download) == b"Wear gloves."

    draft = protocols.draft_protocol(comparison, attachments=[Upload("new.txt", b"New")], by=by)
    new = draft.attachments.get()
    assert visit(cast.rival).get(story.url("protocol_attachment", new.pk)).status_code == 404
    protocols.draft_protocol(comparison, remove=[new.pk], by=by)
    assert StoredFile.objects.get().read() == b"Wear gloves."
