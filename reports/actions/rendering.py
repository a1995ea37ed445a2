"""PDF, Word and slides, made by background jobs. They change nothing, so they leave no record."""

import json
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import TextField
from django.db.models.functions import Cast

from comparisons import access, jobs
from comparisons.access import Permission
from comparisons.actions.base import begin
from comparisons.actions.erasing import delete_unused_files
from comparisons.models import Comparison, Job, StoredFile, User
from reports.document import Document, stored
from reports.drafts.working_copy import WorkingReport
from reports.models import Rendering, Version
from reports.render.child_process import NotPrinted, print_apart


def for_download(version: Version) -> Document:
    """The frozen document, with a notice on every page once an erratum has replaced it."""
    return replace(version.document, **_notice(version))


def _frozen(version: Version) -> dict[str, Any]:
    """A version never changes, so its job need not copy it."""
    return {"version": version.pk, "changes": _notice(version)}


def _notice(version: Version) -> dict[str, Any]:
    later = version.superseded_by
    return {"notice": f"Superseded by version {later.label}"} if later else {}


def render_all(version: Version) -> None:
    """Slides are made on request, so here only in place of earlier ones."""
    formats = [Rendering.Format.PDF, Rendering.Format.WORD]
    if version.renderings.filter(format=Rendering.Format.SLIDES).exists():
        formats.append(Rendering.Format.SLIDES)
    for file_format in formats:
        _enqueue(version.comparison, version, file_format, _frozen(version), version.issued_by)


@transaction.atomic
def render_again(version: Version, file_format: str) -> None:
    """For a file that has failed, is missing, or lacked a font. Any reader may ask."""
    begin(version.comparison)
    latest = version.renderings.filter(format=file_format).last()
    if latest and not (latest.job.output or {}).get("undrawn"):
        jobs.run_again(latest.job)
    else:
        _enqueue(version.comparison, version, file_format, _frozen(version), version.issued_by)


def render_working_copy(comparison: Comparison, file_format: str, *, by: User) -> None:
    access.require(by, Permission.COORDINATE, comparison)
    source = {"document": stored.dump(WorkingReport(comparison, by).document())}  # slow: no lock
    with transaction.atomic():
        access.require(by, Permission.COORDINATE, begin(comparison))
        earlier = comparison.renderings.filter(version=None, format=file_format)
        proofs = Job.objects.filter(pk__in=earlier.values("job"))
        files = [output["file"] for output in proofs.values_list("output", flat=True) if output]
        proofs.only("pk").delete()
        delete_unused_files(files)
        _enqueue(comparison, None, file_format, source, by)


def _enqueue(
    comparison: Comparison,
    version: Version | None,
    file_format: str,
    source: dict[str, Any],
    owner: User,
) -> None:
    job = jobs.enqueue("rendering", {"format": file_format, **source}, owner=owner)
    comparison.renderings.create(version=version, format=file_format, job=job)


def render(job_input: dict[str, Any], progress: jobs.Progress) -> dict[str, Any]:
    """The job behind a rendering."""
    file_format = Rendering.Format(job_input["format"])
    try:
        printed = print_apart(file_format.value, _source(job_input), progress)
    except InterruptedError:
        raise
    except (OSError, NotPrinted) as error:
        raise jobs.JobFailed(f"The {file_format.label} file could not be made: {error}") from error
    return {"file": StoredFile.keep(printed.content).pk, "undrawn": printed.undrawn}


def _source(job_input: dict[str, Any]) -> bytes:
    if "version" not in job_input:
        return json.dumps([job_input["document"], {}]).encode()
    # As text: parsing a large report here would take the memory that printing apart saves.
    texts = Version.objects.values_list(Cast("stored_document", TextField()), flat=True)
    return f"[{texts.get(pk=job_input['version'])},{json.dumps(job_input['changes'])}]".encode()
