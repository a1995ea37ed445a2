"""The one case in which a request computes: a trial that is small, quick and not asked too often.

The limits hold for each web process.
"""

import time
from threading import BoundedSemaphore
from typing import Any

from django.conf import settings
from django.core.cache import cache

from comparisons import clock
from comparisons.jobs.evaluation import compute
from comparisons.models import User

MOST_RESULTS = 200
MOST_A_MINUTE = 120  # for one person
_SECONDS_FOR_A_PLACE = 1

_places = BoundedSemaphore(2)  # so that most of the server's threads stay free for pages


class _TooSlow(BaseException):
    """No `except Exception` in a fit can catch this."""


def is_within_rate(user: User) -> bool:
    """Counts one more."""
    key = f"trials-{user.pk}-{clock.now():%Y%m%d%H%M}"
    cache.add(key, 0, timeout=120)
    return cache.incr(key) <= MOST_A_MINUTE


def compute_if_quick(job_input: dict[str, Any]) -> dict[str, Any] | None:
    """None if it needs a job. The time is the thread's own: on a busy site a job is no quicker."""
    if len(job_input["results"]) > MOST_RESULTS:
        return None
    if not _places.acquire(timeout=_SECONDS_FOR_A_PLACE):
        return None
    end = time.thread_time() + settings.TRIAL_SECONDS

    def stop_if_late(fraction: float) -> None:
        if fraction < 1 and time.thread_time() >= end:
            raise _TooSlow

    try:
        return compute(job_input, stop_if_late)
    except _TooSlow:
        return None
    finally:
        _places.release()
