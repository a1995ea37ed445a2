"""Claiming a job, running it and storing its outcome, once."""

import logging
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import InterfaceError, OperationalError
from django.db.models import F, QuerySet
from django.utils.module_loading import import_string

from comparisons import clock
from comparisons.models import Job

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=60)
SECONDS_BETWEEN_REPORTS = 0.25

Progress = Callable[[float], None]
_handlers: dict[str, str] = {}


class JobFailed(Exception):
    """Its message is shown to those who may see the job."""


def register(kind: str, handler: str) -> None:
    """Name the function `(input, progress) -> output` for a kind of job, by its dotted path.

    It may run twice, so it changes nothing that matters. Reporting progress renews its lease.
    """
    _handlers[kind] = handler


def run(job_id: UUID | str) -> bool:
    """Run a job unless somebody else has claimed it. Says whether it ran."""
    job = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).first()
    if job is None:
        return False
    unclaimed = Job.objects.filter(pk=job.pk, state=Job.State.QUEUED, attempts=job.attempts)
    lease = clock.now() + LEASE
    if not unclaimed.update(state=Job.State.RUNNING, attempts=F("attempts") + 1, lease_ends=lease):
        return False
    # A worker that has lost its lease to another finds this empty, and writes nothing.
    claim = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts + 1)
    try:
        output = import_string(_handlers[job.kind])(job.input, _reporter(claim))
        _finish(claim, state=Job.State.DONE, output=output, progress=1)
    except JobFailed as failure:
        _finish(claim, state=Job.State.FAILED, error=str(failure))
    except InterruptedError:
        claim.update(lease_ends=clock.now())  # the sweep will queue it again
    except (InterfaceError, OperationalError):
        raise  # the database is in trouble, not the job: the sweep will queue it again
    except Exception as error:
        logger.exception("Job %s failed", job.pk)
        _finish(claim, state=Job.State.FAILED, error=f"Unexpected error: {error!r}")
    return True


def run_queued(limit: int | None = None) -> int:
    """Run what waits, oldest first, in this thread."""
    waiting = Job.objects.filter(state=Job.State.QUEUED).values_list("pk", flat=True)
    return sum(run(job_id) for job_id in list(waiting[:limit]))


def _finish(claim: QuerySet[Job], **outcome: Any) -> None:
    claim.update(finished_at=clock.now(), lease_ends=None, **outcome)


def _reporter(claim: QuerySet[Job]) -> Progress:
    reported = time.monotonic()

    def report(fraction: float) -> None:
        nonlocal reported
        if time.monotonic() - reported >= SECONDS_BETWEEN_REPORTS:
            claim.update(progress=float(fraction), lease_ends=clock.now() + LEASE)
            reported = time.monotonic()

    return report
