"""Claiming a job, running it and storing its outcome, once."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.db import InterfaceError, OperationalError
from django.db.models import QuerySet
from django.utils.module_loading import import_string

from comparisons import clock
from comparisons.jobs import shares
from comparisons.jobs.queue import end, put_back
from comparisons.models import Job

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=60)
SECONDS_BETWEEN_REPORTS = 0.25

Progress = Callable[[float], None]
_handlers: dict[str, str] = {}
APART: set[str] = set()  # kinds of job


class JobFailed(Exception):
    """Its message is shown to those who may see the job."""


class _Stop(BaseException):
    """Unwinds a job that is no longer this worker's. No `except Exception` in it can catch this."""


def register(
    kind: str, handler: str, *, awaited: bool = False, patient: bool = False, apart: bool = False
) -> None:
    """Name the function `(input, progress) -> output` for a kind of job, by its dotted path.

    It may run twice, so it changes nothing that matters, unless it does so with `finish`. It must
    report progress every few seconds: that renews its lease, and is where it is stopped.

    An `awaited` kind is short, and somebody is watching it. A `patient` kind gives way to those.
    The embedded runner starts a process for one that is to run `apart`.
    """
    _handlers[kind] = handler
    for kinds, belongs in ((shares.AWAITED, awaited), (shares.PATIENT, patient), (APART, apart)):
        if belongs:
            kinds.add(kind)


def finish(job: Job, output: dict[str, Any]) -> None:
    """For a handler, within the transaction that stores its work. That is undone if the job has
    been cancelled, or another attempt has finished it."""
    running = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING)
    if not end(running, Job.State.DONE, output=output, progress=1):
        raise _Stop


def run(job_id: UUID | str) -> bool:
    """Run this job out of turn, unless somebody else has claimed it. Says whether it ran."""
    if attempt := _claim(job_id, in_turn=False):
        attempt.run()
    return attempt is not None


def run_queued(limit: int | None = None) -> int:
    """Run what waits, each in its turn, in this thread."""
    count = 0
    while count != limit and (attempt := claim_next()):
        attempt.run()
        count += 1
    return count


def claim_next() -> "Attempt | None":
    while job_id := shares.next_in_turn():
        if attempt := _claim(job_id, in_turn=True):
            return attempt
    return None


def _claim(job_id: UUID | str, *, in_turn: bool) -> "Attempt | None":
    job = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).first()
    if job is None:
        return None
    unclaimed, now = (
        Job.objects.filter(pk=job.pk, state=job.state, attempts=job.attempts),
        clock.now(),
    )
    claimed = unclaimed.update(
        state=Job.State.RUNNING, attempts=job.attempts + 1, started_at=now, lease_ends=now + LEASE
    )
    return Attempt(job, now, in_turn) if claimed else None


@dataclass
class Attempt:
    job: Job  # as it was before the claim
    started_at: datetime
    in_turn: bool
    _reported: float = field(default_factory=time.monotonic)

    @property
    def claim(self) -> QuerySet[Job]:
        """Empty once the job is cancelled, deleted or another worker's, so nothing is written."""
        number = self.job.attempts + 1
        return Job.objects.filter(pk=self.job.pk, state=Job.State.RUNNING, attempts=number)

    def run(self) -> None:
        job, claim = self.job, self.claim
        try:
            output = import_string(_handlers[job.kind])(job.input, self._report)
            end(claim, Job.State.DONE, output=output, progress=1)
        except _Stop:
            pass
        except JobFailed as failure:
            end(claim, Job.State.FAILED, error=str(failure))
        except InterruptedError:
            claim.update(lease_ends=clock.now())  # the sweep will queue it again
        except (InterfaceError, OperationalError):
            raise  # the database is in trouble, not the job: the sweep will queue it again
        except Exception as error:
            logger.exception("Job %s failed", job.pk)
            end(claim, Job.State.FAILED, error=f"Unexpected error: {error!r}")

    def _report(self, fraction: float) -> None:
        if time.monotonic() - self._reported < SECONDS_BETWEEN_REPORTS:
            return
        job, now = self.job, clock.now()
        if now - self.started_at > shares.time_limit(job.personal):
            end(self.claim, Job.State.FAILED, error=shares.out_of_time(job.personal))
        elif self.in_turn and fraction < 1 and shares.must_give_way(job):
            put_back(job, self.claim, attempts=job.attempts)  # no fault, so it does not count
        elif self.claim.update(progress=float(fraction), lease_ends=now + LEASE):
            self._reported = time.monotonic()
            return
        raise _Stop
