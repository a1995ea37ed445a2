"""Trials: evaluations that are only shown to whoever asks, and are on no record unless kept.

A slow one needs a job. Each person has at most one such job, which is deleted within the hour.
"""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.db import transaction

from comparisons import access, clock, jobs
from comparisons.access.evaluated import trial_job
from comparisons.actions import evaluations
from comparisons.actions.base import Refused
from comparisons.actions.linking import start_links
from comparisons.common.digests import digest
from comparisons.jobs import in_request
from comparisons.models import Evaluation, Job, Measurand, User
from estimators.result import labels

KEPT_FOR = timedelta(minutes=55)
CHANGED = "The results or the settings have changed since this trial. Try it again."


def try_out(job_input: dict[str, Any], *, slow: bool = False, by: User) -> Job:
    """A job that has the answer, or will have. That of a quick trial is not stored.

    The caller has read the input through `access`.
    """
    earlier = trial_job(by, job_input)
    if earlier and earlier.state != Job.State.FAILED:
        return earlier
    if not in_request.is_within_rate(by):
        most = in_request.MOST_A_MINUTE
        raise Refused(f"You can make {most} trials a minute. Wait a moment, and try again.")
    try:
        outcome = None if slow else in_request.compute_if_quick(job_input)
    except jobs.JobFailed as failure:
        return Job(input=job_input, state=Job.State.FAILED, error=str(failure))
    if outcome:
        return Job(input=job_input, state=Job.State.DONE, output=outcome)
    with transaction.atomic():
        forget_trial(by)
        return jobs.enqueue("trial", job_input, owner=by, personal=True)


def forget_trial(owner: User) -> None:
    """One that is running stops."""
    Job.objects.filter(kind="trial", owner=owner).only("pk").delete()


def forget_old_trials() -> None:
    old = Job.objects.filter(kind="trial", created_at__lt=clock.now() - KEPT_FOR)
    if old.exists():  # a look takes no write lock
        old.only("pk").delete()


def changed_by(
    job_input: Mapping[str, Any], nominated: list[access.CurrentResult]
) -> list[access.CurrentResult]:
    """The results that keeping this trial would exclude, or include again."""
    rows = job_input["results"]
    included = {label: row["included"] for label, row in zip(labels(rows), rows, strict=True)}
    return [each for each in nominated if included.get(each.label) is bool(each.exclusion)]


@transaction.atomic
def keep_trial(
    measurand: Measurand,
    job_input: dict[str, Any],
    reasons: Mapping[str, str],
    *,
    remark: str = "",
    by: User,
) -> Evaluation:
    """Make the exclusions those of the trial, and start a run with the very same input.

    `reasons` has one for the label of each result that is then excluded, or included again.
    """
    _, nominated = evaluations.begin_with_results([measurand], by)
    for each in changed_by(job_input, nominated[measurand.name]):
        change = evaluations.include if each.exclusion else evaluations.exclude
        reason = reasons.get(each.label, "")
        change(each.participant, measurand, which=each.reported.which, reason=reason, by=by)
    method, options = job_input["method"], job_input["options"]
    if "link" in job_input:
        (run,) = start_links(measurand, [method], **options, reason=remark, by=by)
    else:
        run = evaluations.start_evaluation(
            measurand, method, options, seed=job_input["seed"], reason=remark, by=by
        )
    if digest(run.job.input) != digest(job_input):
        raise Refused(CHANGED)
    return run
