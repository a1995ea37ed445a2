"""Stopping a comparison's jobs."""

from collections.abc import Collection
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db import transaction

from comparisons import jobs
from comparisons.actions.base import Refused, begin, record
from comparisons.common.wording import listed
from comparisons.models import Comparison, Job, User, events
from reports.drafts.unfinished_jobs import cancellable


@transaction.atomic
def cancel_jobs(comparison: Comparison, chosen: Collection[UUID], *, by: User) -> None:
    """Stop the jobs with these ids. Those that have ended meanwhile are left as they are."""
    begin(comparison)
    allowed = {each.job.pk: each for each in cancellable(by, comparison)}
    if Job.objects.filter(pk__in=set(chosen) - set(allowed), state__in=Job.PENDING).exists():
        raise PermissionDenied("Only a coordinator, or whoever started a job, can cancel it.")
    stopped = [each.name for pk, each in allowed.items() if pk in chosen and jobs.cancel(each.job)]
    if not stopped:
        raise Refused("That has ended already, so nothing was cancelled.")
    record(comparison, events.JOB_CANCELLED, f"Cancelled {listed(stopped)}.", by=by)
