"""The embedded runner: one job at a time, in its turn."""

from concurrent.futures import Future, wait
from threading import Thread

from django.db import connection

from comparisons import jobs
from comparisons.background.apart import run_apart
from comparisons.jobs.running import APART, Attempt

SECONDS_TO_STOP = 5.0


def run_next_job() -> None:
    """A thread cannot be killed, so a job that has been ended and does not stop is left behind."""
    jobs.wake.clear()
    attempt = jobs.claim_next()
    if attempt is None:
        jobs.wake.wait(1)
        return
    ended: Future[None] = Future()
    Thread(target=_run, args=(attempt, ended), daemon=True).start()
    wanted = True
    while not wait([ended], SECONDS_TO_STOP).done:
        if not wanted:
            return
        wanted = attempt.claim.exists()
    ended.result()


def _run(attempt: Attempt, ended: Future[None]) -> None:
    try:
        try:
            if attempt.job.kind in APART:
                run_apart(attempt)
            else:
                attempt.run()
        finally:
            connection.close()
    except BaseException as error:
        ended.set_exception(error)
    else:
        ended.set_result(None)
