"""A version's workbook and archive. Those of a large report are made ahead by a job, on request."""

import gzip
from io import BytesIO
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.contrib.auth.models import AnonymousUser
from django.db import transaction
from django.db.models import QuerySet

from comparisons import access, jobs
from comparisons.access import Viewer
from comparisons.actions.base import begin
from comparisons.models import StoredFile, User
from reports.actions import rendering
from reports.archive.packing import audience, pack_into
from reports.drafts.report_size import is_large
from reports.models import Rendering, Version
from reports.render.workbook import render_workbook

WORKBOOK, ARCHIVE = Rendering.Format.WORKBOOK, Rendering.Format.ARCHIVE


def renderings_for(reader: Viewer, version: Version) -> QuerySet[Rendering]:
    """Without the archives of others, or one of the reader's that is out of date."""
    others = version.renderings.filter(format=ARCHIVE)
    others = others.exclude(audience=audience(reader, version.comparison))
    return version.renderings.exclude(pk__in=others.values("pk"))


@transaction.atomic
def ask_for(version: Version, file_format: str, *, by: Viewer) -> None:
    """Any reader may ask. What has been made, or is being made, is not made again."""
    comparison = begin(version.comparison)
    if latest := renderings_for(by, version).filter(format=file_format).last():
        jobs.run_again(latest.job)  # if it has failed
        return
    # Its owner can cancel it, on a page that is for those who see the results.
    inside = access.sees_all_results(by, comparison)
    owner = by if inside and isinstance(by, User) else version.issued_by
    made_for = audience(by, comparison) if file_format == ARCHIVE else ""
    if made_for:
        own = comparison.renderings.filter(format=ARCHIVE, job__owner=owner)
        rendering.discard(own.exclude(audience__in=["", made_for]))
    job_input = {"format": file_format, **rendering.source_of(version)}
    job_input["reader"] = owner.pk if made_for else None
    job = jobs.enqueue("packing", job_input, owner=owner)
    comparison.renderings.create(version=version, format=file_format, job=job, audience=made_for)


def pack_file(job_input: dict[str, Any], progress: jobs.Progress) -> dict[str, Any]:
    """The job."""
    if job_input["format"] == WORKBOOK:
        return rendering.render(job_input, progress)
    reader = User.objects.filter(pk=job_input["reader"]).first() or AnonymousUser()
    packed = _packed(Version.objects.get(pk=job_input["version"]), reader, progress)
    with packed, gzip.GzipFile(None, "wb", 3, kept := BytesIO(), mtime=0) as compressing:
        packed.seek(0)
        copyfileobj(packed, compressing)
    return {"file": StoredFile.keep(kept.getvalue()).pk}


def workbook(version: Version) -> bytes:
    if made := _made(version.renderings.filter(format=WORKBOOK)):
        return made
    if not is_large(version.comparison):
        return render_workbook(rendering.for_download(version))
    apart = {"format": WORKBOOK, **rendering.source_of(version)}
    return rendering.print_file(apart, lambda _: None).content


def archive(version: Version, reader: Viewer) -> IO[bytes]:
    if made := _made(renderings_for(reader, version).filter(format=ARCHIVE)):
        file = _spooled()
        copyfileobj(gzip.GzipFile(fileobj=BytesIO(made)), file)
        return file
    return _packed(version, reader, lambda _: None)


def _made(renderings: QuerySet[Rendering]) -> bytes | None:
    output = renderings.values_list("job__output", flat=True).last()
    file = StoredFile.objects.filter(pk=output["file"]).first() if output else None
    return file.read() if file else None


def _packed(version: Version, reader: Viewer, progress: jobs.Progress) -> IO[bytes]:
    pack_into(file := _spooled(), reader, version, progress)
    return file


def _spooled() -> IO[bytes]:
    return SpooledTemporaryFile(2**21)
