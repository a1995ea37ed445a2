"""Getting jobs to whoever runs them, and getting them there again after a fault."""

import logging
import threading
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import Q

from comparisons import clock
from comparisons.models import Job

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
RESEND_AFTER = timedelta(seconds=60)  # a restarted Redis may have forgotten the message

wake = threading.Event()  # tells the embedded runner not to wait for its next look


def enqueue(kind: str, job_input: dict[str, Any]) -> Job:
    job = Job.objects.create(kind=kind, input=job_input)
    transaction.on_commit(lambda: _send(job.pk), robust=True)
    return job


def run_again(job: Job) -> bool:
    """Queue a failed job once more, with the same input."""
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if not failed.update(state=Job.State.QUEUED, error="", progress=0, sent_at=None):
        return False
    transaction.on_commit(lambda: _send(job.pk), robust=True)
    return True


def sweep() -> None:
    """Take jobs back from workers that have died, and send those that no worker has heard of."""
    now = clock.now()
    expired = Job.objects.filter(state=Job.State.RUNNING, lease_ends__lt=now)
    if expired.exists():
        expired.filter(attempts__gte=MOST_ATTEMPTS).update(
            state=Job.State.FAILED,
            error=f"The job was interrupted {MOST_ATTEMPTS} times, and has been given up.",
            finished_at=now,
        )
        expired.update(state=Job.State.QUEUED, sent_at=None, progress=0)
    unheard = Q(sent_at=None) | Q(sent_at__lt=now - RESEND_AFTER)
    for job_id in Job.objects.filter(unheard, state=Job.State.QUEUED).values_list("pk", flat=True):
        if not _send(job_id):
            break


def _send(job_id: UUID) -> bool:
    if not settings.REDIS_URL:
        wake.set()
        return True
    from kombu.exceptions import OperationalError

    from comparisons.jobs.tasks import run_job

    try:
        run_job.apply_async((str(job_id),), retry=False)
    except OperationalError:
        logger.warning("Redis cannot be reached. Job %s will be sent when it is back.", job_id)
        return False
    Job.objects.filter(pk=job_id).update(sent_at=clock.now())
    return True
