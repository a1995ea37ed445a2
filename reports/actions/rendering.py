"""PDF, Word and slides, made by background jobs. They change nothing, so they leave no record."""

import json
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from comparisons import access, jobs
from comparisons.access import Permission
from comparisons.actions.base import begin
from comparisons.actions.erasing import delete_unused_files
from comparisons.models import Comparison, Job, StoredFile, User
from reports.document import Document, stored
from reports.drafts.working_copy import WorkingReport
from reports.models import Rendering, Version
from reports.models.json_text import as_text, text_of
from reports.render.child_process import NotPrinted, Printed, print_apart


def for_download(version: Version) -> Document:
    """The frozen document, with a notice on every page once an erratum has replaced it."""
    return replace(version.document, **notice_of(version))


def source_of(version: Version) -> dict[str, Any]:
    """A version never changes, so its job need not copy it."""
    return {"version": version.pk, "changes": notice_of(version)}


def notice_of(version: Version) -> dict[str, Any]:
    later = version.superseded_by
    return {"notice": f"Superseded by version {later.label}"} if later else {}


def render_all(version: Version) -> None:
    """Slides are made on request, so here only in place of earlier ones. A workbook from before
    would lack the notice."""
    formats = [Rendering.Format.PDF, Rendering.Format.WORD]
    if version.renderings.filter(format=Rendering.Format.SLIDES).exists():
        formats.append(Rendering.Format.SLIDES)
    for file_format in formats:
        _enqueue(version, file_format)
    discard(version.renderings.filter(format=Rendering.Format.WORKBOOK))


@transaction.atomic
def render_again(version: Version, file_format: str) -> None:
    """For a file that has failed, is missing, or lacked a font. Any reader may ask."""
    begin(version.comparison)
    latest = version.renderings.filter(format=file_format).last()
    if latest and not (latest.job.output or {}).get("undrawn"):
        jobs.run_again(latest.job)
    else:
        _enqueue(version, file_format)


def render_working_copy(comparison: Comparison, file_format: str, *, by: User) -> None:
    access.require(by, Permission.COORDINATE, comparison)
    document = WorkingReport.cached(comparison, by).document()
    source = {"format": file_format, "document": stored.dump(document)}
    job_input = as_text(source)  # slow, so before the lock
    with transaction.atomic():
        access.require(by, Permission.COORDINATE, begin(comparison))
        discard(comparison.renderings.filter(version=None, format=file_format))
        job = jobs.enqueue("rendering", job_input, owner=by)
        comparison.renderings.create(format=file_format, job=job)


def discard(renderings: QuerySet[Rendering]) -> None:
    """With their jobs and their files."""
    made_by = Job.objects.filter(pk__in=renderings.values("job"))
    files = [output["file"] for output in made_by.values_list("output", flat=True) if output]
    made_by.only("pk").delete()
    delete_unused_files(files)


def _enqueue(version: Version, file_format: str) -> None:
    job_input = {"format": file_format, **source_of(version)}
    job = jobs.enqueue("rendering", job_input, owner=version.issued_by)
    version.comparison.renderings.create(version=version, format=file_format, job=job)


def render(job_input: dict[str, Any], progress: jobs.Progress) -> dict[str, Any]:
    """The job behind a rendering."""
    printed = print_file(job_input, progress)
    return {"file": StoredFile.keep(printed.content).pk, "undrawn": printed.undrawn}


def print_file(job_input: dict[str, Any], progress: jobs.Progress) -> Printed:
    file_format = Rendering.Format(job_input["format"])
    try:
        return print_apart(file_format.value, _source(job_input), progress)
    except InterruptedError:
        raise
    except (OSError, NotPrinted) as error:
        raise jobs.JobFailed(f"The {file_format.label} file could not be made: {error}") from error


def _source(job_input: dict[str, Any]) -> bytes:
    if "version" not in job_input:
        return json.dumps([job_input["document"], {}]).encode()
    # As text: parsing a large report here would take the memory that printing apart saves.
    texts = Version.objects.values_list(text_of("stored_document"), flat=True)
    return f"[{texts.get(pk=job_input['version'])},{json.dumps(job_input['changes'])}]".encode()
