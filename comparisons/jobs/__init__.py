"""Background jobs, run by the embedded runner or by Celery workers through the same function."""

from comparisons.jobs.queue import cancel, enqueue, run_again, sweep, wake
from comparisons.jobs.running import (
    JobFailed,
    Progress,
    claim_next,
    finish,
    register,
    run,
    run_queued,
)
from comparisons.jobs.shares import why_no_room

__all__ = [
    "JobFailed",
    "Progress",
    "cancel",
    "claim_next",
    "enqueue",
    "finish",
    "register",
    "run",
    "run_again",
    "run_queued",
    "sweep",
    "wake",
    "why_no_room",
]
