"""Background jobs, run by the embedded runner or by Celery workers through the same function."""

from comparisons.jobs.queue import enqueue, run_again, sweep, wake
from comparisons.jobs.running import JobFailed, Progress, register, run, run_queued

__all__ = [
    "JobFailed",
    "Progress",
    "enqueue",
    "register",
    "run",
    "run_again",
    "run_queued",
    "sweep",
    "wake",
]
