"""Following a version that a job is issuing."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django_htmx.http import HttpResponseClientRefresh

from comparisons import access
from comparisons.models import Comparison, Job
from comparisons.views.base import Request
from reports.drafts import version_access
from reports.models import Issuing

ISSUED = "The version has been issued, and its readers have been told."
DECIDED = "Your decision is on the record."


def progress(request: Request, comparison_id: int, issuing_id: str) -> HttpResponse:
    comparison = access.get_comparison(request.user, comparison_id)
    asked = get_object_or_404(version_access.issuings(request.user, comparison), pk=issuing_id)
    job, approving = asked.job, asked.step == Issuing.Step.APPROVAL
    if request.headers.get("HX-Request") and not job.pending:
        return HttpResponseClientRefresh()
    if job.state == Job.State.DONE:
        if job.owner_id == request.user.pk:
            messages.success(request, DECIDED if approving else ISSUED)
        label = job.output["version"]
        return redirect(
            version_access.get_version(request.user, comparison_id, label)
            if label
            else comparison.url("review")
        )
    draft = [comparison.versions.get(pk=job.input["version"]).label] if approving else []
    context = {
        "comparison": comparison,
        "issuing": asked,
        "approving": approving,
        "again": comparison.url(asked.step, *draft),
    }
    return render(request, "reports/review/issuing.html", context)


def as_last_typed(request: Request, comparison: Comparison, step: Issuing.Step) -> dict[str, Any]:
    """For the form of a step that has just failed."""
    last = version_access.unfinished_issuing(request.user, comparison)
    return (
        last.job.input if last and (last.step, last.job.owner_id) == (step, request.user.pk) else {}
    )
