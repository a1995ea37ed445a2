"""A table of many institutes' results, from a comparison that began elsewhere."""

from collections.abc import Callable, Sequence
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from comparisons import intake
from comparisons.access.imports import WHO_IMPORTS
from comparisons.actions import imports, takeovers
from comparisons.actions.drafts import Upload
from comparisons.actions.planning import Details
from comparisons.forms.uploads import ImportForm, ResultsForm
from comparisons.intake import Answers, LaboratoryResult
from comparisons.models import Comparison
from comparisons.views.base import Request, posted
from comparisons.views.takeovers import trial
from comparisons.views.uploads.preview import Look, Reader, preview

_PAGE: dict[str, Any] = {
    "template": "comparisons/uploads/import.html",
    "example": "Measurand;Laboratory;Value;u;U;k;Unit;Include\nPb;Lab A;7.60;0.02;0.04;2;mg/kg;yes",
}


def _reader(enter: Callable[[Sequence[LaboratoryResult], dict[str, Any]], Comparison]) -> Reader:
    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        named = {name: typed[name] for name in ("measurand", "unit")}
        table = intake.read_results(
            upload.data, unit=named["unit"], whole_comparison=True, answers=answers
        )
        known = imports.institutes_by_name()
        names = {intake.name_key(row.laboratory): row.laboratory for row in reversed(table.rows)}
        new = sorted(name for key, name in names.items() if key not in known)
        context = {"new_institutes": new, **named}
        return Look(table, lambda: redirect(enter(table.rows, typed)), context, named["measurand"])

    return read


def import_results(request: Request, comparison_id: int) -> HttpResponse:
    comparison = trial(request, comparison_id).comparison

    def enter(rows: Sequence[LaboratoryResult], typed: dict[str, Any]) -> Comparison:
        takeovers.import_results(comparison, rows, **typed, by=request.user)
        return comparison

    return preview(
        request,
        _reader(enter),
        ResultsForm(*posted(request)),
        title="Import the results",
        intro="One table for all institutes, of one measurand or of several. "
        "Files of the NIST Decision Tree and Consensus Builder can also be read.",
        consequences=[
            "If an institute already has a result for a measurand, the new one replaces it.",
            "Only the coordinators see them for now. The record says that you have seen them.",
        ],
        button="Import the results",
        done="The results have been imported.",
        back=comparison.get_absolute_url(),
        comparison=comparison,
        **_PAGE,
    )


def import_comparison(request: Request) -> HttpResponse:
    """In one step, with no trial. No page leads here, but the address has been offered."""
    form = ImportForm(*posted(request), user=request.user)

    def enter(rows: Sequence[LaboratoryResult], typed: dict[str, Any]) -> Comparison:
        named = {name: typed[name] for name in ("measurand", "unit")}
        details = Details(**{name: value for name, value in typed.items() if name not in named})
        return imports.import_comparison(details, rows, **named, by=request.user)

    return preview(
        request,
        _reader(enter),
        form,
        title="Import a finished comparison",
        intro="Bring in a comparison that ran elsewhere, from the table of its results. "
        "Files of the NIST Decision Tree and Consensus Builder can also be read. "
        + imports.BOTTLES_ONLY,
        consequences=[
            "The institutes in the table and the group’s chairs see all these results at once, "
            "and are told. This cannot be undone.",
            "You become its coordinator. It starts at Draft A: you then compute the reference "
            "values, or enter the published ones, and the chair can make its report final.",
        ],
        button="Import the comparison",
        done="The comparison has been imported.",
        back=reverse("comparisons"),
        blocked="" if form.has_groups else WHO_IMPORTS,
        **_PAGE,
    )
