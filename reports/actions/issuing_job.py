"""Issuing a large report, or approving it, in a job. The version and the job's end are one step."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any
from uuid import uuid4

from django.core.exceptions import PermissionDenied
from django.db import transaction

from comparisons import access, jobs
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, refuse_if
from comparisons.actions.notices import notify
from comparisons.models import Comparison, Job, User
from comparisons.models import events as results
from reports.actions import approval, issuing
from reports.actions.unlocked import prepare_then_store
from reports.drafts.working_copy import WorkingReport
from reports.models import Issuing, Version, events

Step = Issuing.Step
_WHY_NOT = {
    Step.DRAFT_A: issuing.why_not_draft_a,
    Step.DRAFT_B: issuing.why_not_draft_b,
    Step.ERRATUM: issuing.why_not_erratum,
}
# After any of these, a draft would not be the one that the coordinator chose to issue.
_EDITS = (
    *(events.WRITTEN, events.REFRESHED, events.DRAFT_ISSUED),
    *(results.ADOPTED, results.EXCLUDED, results.INCLUDED, results.CMC_LIMITED),
)


def start_issuing(
    comparison: Comparison,
    step: Step,
    *,
    note: str = "",
    comments_due: date | None = None,
    by: User,
) -> Issuing:
    """What is quick to see is refused at once. The job checks all of it again."""
    comparison.refresh_from_db()
    access.require(by, Permission.COORDINATE, comparison)
    refuse_if(_WHY_NOT[step](WorkingReport.cached(comparison, by)))
    issuing.require_still_ahead(comments_due, comparison)
    with transaction.atomic():
        access.require(by, Permission.COORDINATE, begin(comparison))
        due = comments_due and comments_due.isoformat()
        details = {"note": note, "comments_due": due, "last_edit": _last_edit(comparison)}
        return _enqueue(comparison, step, details, by)


def start_approval(version: Version, *, reason: str = "", by: User) -> Issuing:
    comparison = version.comparison
    comparison.refresh_from_db()
    access.require(by, Permission.CHAIR, comparison)
    working = WorkingReport.cached(comparison, by)
    refuse_if(approval.why_not_decide(version, Version.Stage.B, working))
    refuse_if(approval.why_not_publish(working))
    with transaction.atomic():
        access.require(by, Permission.CHAIR, begin(comparison))
        return _enqueue(comparison, Step.APPROVAL, {"version": version.pk, "reason": reason}, by)


def _enqueue(comparison: Comparison, step: Step, details: dict[str, Any], by: User) -> Issuing:
    unfinished = comparison.issuings.filter(job__state__in=Job.PENDING)
    if step == Step.APPROVAL:
        unfinished = unfinished.filter(job__owner=by)  # each group has its own chair
    if other := unfinished.first():
        raise Refused(f"KeyComp is still working on {other}. Wait until that has ended.")
    key = uuid4()
    job = jobs.enqueue("issuing", {"issuing": str(key), **details}, owner=by)
    return comparison.issuings.create(pk=key, step=step, job=job)


def _last_edit(comparison: Comparison) -> str | None:
    edits = comparison.entries.filter(event__in=[each.key for each in _EDITS])
    return edits.values_list("digest", flat=True).last()


def issue(job_input: dict[str, Any], progress: jobs.Progress) -> dict[str, Any]:
    """The job. Its output names the version, unless another chair has yet to approve."""
    asked = Issuing.objects.select_related("comparison").get(pk=job_input["issuing"])

    def store_once(store: Callable[[], Version | None]) -> dict[str, Any]:
        output = {"version": version.label if (version := store()) else None}
        jobs.finish(asked.job, output)
        return output

    try:
        return prepare_then_store(
            asked.comparison, lambda: partial(store_once, _prepare(asked, job_input, progress))
        )
    except (Refused, PermissionDenied) as refusal:
        _tell_of_failure(asked)
        raise jobs.JobFailed(str(refusal)) from None


def _prepare(
    asked: Issuing, details: dict[str, Any], progress: jobs.Progress
) -> Callable[[], Version | None]:
    comparison = asked.comparison
    asked.job.refresh_from_db(fields=["owner"])  # and so who they are now, at each try
    if not ((by := asked.job.owner) and by.is_active):
        raise Refused("Whoever asked for this no longer has an account.")
    if asked.step == Step.APPROVAL:
        version = comparison.versions.get(pk=details["version"])
        return approval.prepare_ruling(version, True, details["reason"], by, progress)
    if _last_edit(comparison) != details["last_edit"]:
        raise Refused(
            "The working copy or an evaluation was changed after you chose to issue it. "
            "Read the working copy, and then issue it again."
        )
    if asked.step == Step.ERRATUM:
        return issuing.prepare_erratum(comparison, details["note"], by, progress)
    due = details["comments_due"] and date.fromisoformat(details["comments_due"])
    prepare = issuing.prepare_draft_a if asked.step == Step.DRAFT_A else issuing.prepare_draft_b
    return prepare(comparison, details["note"], due, by, progress)


def _tell_of_failure(asked: Issuing) -> None:
    """They may have left the page, in the belief that it is done."""
    running = Job.objects.filter(pk=asked.job_id, state=Job.State.RUNNING)
    owner = User.objects.filter(pk__in=running.values("owner"))
    notify(
        owner, asked.comparison, f"KeyComp could not finish {asked}.", path=asked.get_absolute_url()
    )
