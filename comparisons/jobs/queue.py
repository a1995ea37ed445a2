"""Getting jobs to whoever runs them, and getting them there again after a fault."""

import logging
import threading
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet, Value

from comparisons import clock
from comparisons.jobs import shares
from comparisons.models import Job, User

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
RESEND_AFTER = timedelta(seconds=60)  # a restarted Redis may have forgotten the message
_UNSTARTED = {"state": Job.State.QUEUED, "progress": 0, "sent_at": None, "started_at": None}

wake = threading.Event()  # tells the embedded runner not to wait for its next look


def enqueue(
    kind: str,
    job_input: dict[str, Any] | Value,
    *,
    owner: User | None = None,
    personal: bool = False,
) -> Job:
    job = Job.objects.create(kind=kind, input=job_input, owner=owner, personal=personal)
    transaction.on_commit(lambda: _send(job.pk), robust=True)
    return job


def run_again(job: Job) -> bool:
    """Queue a failed job once more, with the same input."""
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    return put_back(job, failed, error="", cancelled=False, finished_at=None)


def put_back(job: Job, if_still: QuerySet[Job], **changes: Any) -> bool:
    if not if_still.update(**_UNSTARTED, **changes):
        return False
    transaction.on_commit(lambda: _send(job.pk), robust=True)
    return True


def cancel(job: Job) -> bool:
    """Says whether it was unfinished. Its worker finds out at the next report of progress."""
    unfinished = Job.objects.filter(pk=job.pk, state__in=Job.PENDING)
    return end(unfinished, Job.State.FAILED, cancelled=True, error="It was cancelled.")


def end(which: QuerySet[Job], state: Job.State, **outcome: Any) -> bool:
    return bool(which.update(state=state, finished_at=clock.now(), lease_ends=None, **outcome))


def sweep() -> None:
    """End overdue jobs, take back those of dead workers, and send those that none has heard of."""
    now = clock.now()
    for personal in (False, True):
        alive = Job.objects.filter(state=Job.State.RUNNING, personal=personal, lease_ends__gte=now)
        overdue = alive.filter(started_at__lt=now - shares.time_limit(personal))
        if overdue.exists():
            end(overdue, Job.State.FAILED, error=shares.out_of_time(personal))
    expired = Job.objects.filter(state=Job.State.RUNNING, lease_ends__lt=now)
    if expired.exists():
        expired.filter(attempts__gte=MOST_ATTEMPTS).update(
            state=Job.State.FAILED,
            error=f"The job was interrupted {MOST_ATTEMPTS} times, and has been given up.",
            finished_at=now,
        )
        expired.update(**_UNSTARTED)
    unheard = Q(sent_at=None) | Q(sent_at__lt=now - RESEND_AFTER)
    for job_id in Job.objects.filter(unheard, state=Job.State.QUEUED).values_list("pk", flat=True):
        if not _send(job_id):
            break


def _send(job_id: UUID) -> bool:
    if not settings.REDIS_URL:
        wake.set()
        return True
    from kombu.exceptions import OperationalError

    from comparisons.jobs.broker import RUN_JOB, app

    try:
        app.send_task(RUN_JOB, (str(job_id),), retry=False, ignore_result=True)
    except OperationalError:
        logger.warning("Redis cannot be reached. Job %s will be sent when it is back.", job_id)
        return False
    Job.objects.filter(pk=job_id).update(sent_at=clock.now())
    return True
