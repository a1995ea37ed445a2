"""Files that go with a submission, a protocol or a message."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath

from comparisons.actions.base import Refused
from comparisons.actions.erasing import delete_unused_files
from comparisons.intake import clean_name
from comparisons.models import Attachment, StoredFile

LARGEST_FILE = 25 * 2**20
MOST_ATTACHMENTS = 20


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes
    original: bool = False  # the results were read from it


def require_few_enough(count: int, holder: str) -> None:
    if count > MOST_ATTACHMENTS:
        raise Refused(f"A {holder} can have {MOST_ATTACHMENTS} attachments.", "attachments")


def attach(upload: Upload) -> Attachment:
    name = clean_name(PureWindowsPath(upload.name).name)[-200:] or "file"
    if len(upload.data) > LARGEST_FILE:
        raise Refused(f"{name} is larger than 25 MB.", "attachments")
    file = StoredFile.keep(upload.data)
    return Attachment.objects.create(
        file=file, name=name, size=len(upload.data), original=upload.original
    )


def delete_unused(attachments: Sequence[Attachment]) -> None:
    """What was never sent must not live on in the database and its backups."""
    among = Attachment.objects.filter(pk__in=[each.pk for each in attachments])
    unused = among.filter(drafts=None, submissions=None, protocols=None, messages=None)
    Attachment.objects.filter(pk__in=unused).delete()
    delete_unused_files({each.file_id for each in attachments})
