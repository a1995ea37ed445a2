"""A participant's workbook, out and in; and results as files for other programs."""

from dataclasses import replace
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect

from comparisons import access, intake
from comparisons.actions import drafts
from comparisons.actions.attachments import Upload
from comparisons.actions.reception import why_not_send
from comparisons.intake import Answers, LaboratoryResult
from comparisons.intake.checks.merging import laid_over
from comparisons.intake.content import Asked, Content
from comparisons.intake.kinds import nist_formats
from comparisons.intake.workbook import write_workbook
from comparisons.models import Comparison, Measurand, Submission, SubmissionDraft
from comparisons.status.asked import asked_of
from comparisons.status.protocol_text import without_markup
from comparisons.views.base import Request, download, represented
from comparisons.views.uploads.preview import Look, preview

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def workbook(request: Request, **where: int) -> FileResponse:
    participant = represented(request, **where)
    start = drafts.starting_point(request.user, participant)
    asked, protocol = asked_of(participant), participant.comparison.protocol
    if protocol and protocol.in_markdown:
        asked = replace(
            asked,
            instructions=without_markup(asked.instructions),
            dry_mass_procedure=without_markup(asked.dry_mass_procedure),
        )
    data = write_workbook(asked, start.content if start else None)
    return download(data, f"{participant.comparison} {participant}.xlsx", XLSX)


def upload_results(request: Request, **where: int) -> HttpResponse:
    user, participant = request.user, represented(request, **where)
    asked, start = asked_of(participant), drafts.starting_point(user, participant)
    revision = start.revision if isinstance(start, SubmissionDraft) else ""
    earlier = start.content if start else Content()

    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        submitted = intake.read_submission(upload.data, asked, answers)
        content = laid_over(earlier, submitted, answers)
        changes = intake.changes_between(earlier, content, asked.pattern)

        def store() -> HttpResponse:
            figures_stay = intake.figures_lost(content, submitted.content)
            files = [*_originals(start if figures_stay else None, but=upload), upload]
            drafts.save_draft(participant, content, add=files, revision=revision, by=user)
            return redirect(participant.url("review_draft"))

        context = {
            "content": content,
            "adds": content != submitted.content,
            "warnings": intake.warnings_for(content, asked),
            "changes": changes,
            "removed": [change for change in changes if not change.after],
        }
        return Look(submitted, store, context, basis=f"{start} {revision}")

    return preview(
        request,
        read,
        template="comparisons/uploads/results.html",
        title=f"Upload the results of {participant}",
        button="Keep as the draft, and go on to send",
        back=participant.url("report"),
        blocked=why_not_send(participant, user),
        comparison=participant.comparison,
        participant=participant,
        own=access.belongs_to(user, participant),
        start=start,
        start_is_draft=bool(revision),
        example=_example(asked),
    )


def _example(asked: Asked) -> str:
    if not asked.measurands:
        return ""
    name, unit = asked.measurands[0].name, asked.measurands[0].unit
    if visit := next((each for each in reversed(asked.visits) if each.received), None):
        row = f"{name};{visit.artefact};{visit.first_day};…;…;…;{unit}"
        return f"Measurand;Artefact;Date;Value;u;Shared u;Unit\n{row}"
    return f"Measurand;Value;u;U;k;Unit\n{name};…;…;…;2;{unit}"


def _originals(start: SubmissionDraft | Submission | None, but: Upload) -> list[Upload]:
    """The files behind the figures that a new table leaves in place."""
    attached = start.attachments.filter(original=True) if start else ()
    others = (each for each in attached if each.name != but.name)
    return [Upload(each.name, each.file.read(), original=True) for each in others]


def decision_tree_file(request: Request, **where: int) -> FileResponse:
    measurand = access.get_unblinded_measurand(request.user, **where)
    data = nist_formats.write_decision_tree(_nominated(request, measurand))
    return download(data, f"{measurand.comparison} {measurand}.csv", "text/csv; charset=utf-8")


def consensus_builder_file(request: Request, **where: int) -> FileResponse:
    measurand = access.get_unblinded_measurand(request.user, **where)
    data = nist_formats.write_consensus_builder(_nominated(request, measurand), measurand.unit)
    return download(data, f"{measurand.comparison} {measurand}.ncb")


def _nominated(request: Request, measurand: Measurand) -> list[LaboratoryResult]:
    if measurand.comparison.pattern != Comparison.Pattern.ONE_VALUE:
        raise Http404  # those programs would take the results to be of one value
    return [
        LaboratoryResult(str(result.participant), result.reported, not result.exclusion)
        for result in access.results(request.user, measurand.comparison, measurand)
        if result.nominated
    ]
