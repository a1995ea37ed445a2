"""The page on which jobs are stopped. The pages that show their progress link to it."""

from collections.abc import Callable, Sequence
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.utils.http import url_has_allowed_host_and_scheme

from comparisons import access
from comparisons.models import Job
from comparisons.views.base import Request, act, posted
from reports.actions.cancelling import cancel_jobs
from reports.drafts.unfinished_jobs import cancellable
from reports.forms.cancelling import CancelForm


def cancel(request: Request, comparison_id: int) -> HttpResponse:
    comparison = access.get_unblinded(request.user, comparison_id)
    return cancelling_page(
        request,
        [(each.name, each.job) for each in cancellable(request.user, comparison)],
        lambda chosen: cancel_jobs(comparison, chosen, by=request.user),
        back=comparison.url("results"),
        comparison=comparison,
        consequences=["The record will say what you cancelled."],
    )


def cancelling_page(
    request: Request,
    unfinished: Sequence[tuple[str, Job]],
    stop: Callable[[list[UUID]], None],
    *,
    back: str,
    **page: Any,
) -> HttpResponse:
    """`?job=` names those to tick, and `?next=` the page to return to."""
    came_from = request.GET.get("next", "")
    is_ours = came_from.startswith("/") and url_has_allowed_host_and_scheme(came_from, None)
    return act(
        request,
        CancelForm(*posted(request), unfinished=unfinished, ticked=request.GET.getlist("job")),
        lambda sent: stop(sent["jobs"]),
        title="Cancel unfinished work",
        intro="What has been computed so far is lost. You can start it again later.",
        button="Cancel what is ticked",
        done="What had not ended yet has been cancelled.",
        back=came_from if is_ours else back,
        blocked="" if unfinished else "Nothing that you can cancel is waiting or running.",
        template="reports/evaluation/cancel.html",
        **page,
    )
