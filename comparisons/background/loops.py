"""The loops beside the web server: the embedded job runner, and the housekeeping."""

import logging
import threading
import time
from collections.abc import Callable

from django.conf import settings
from django.db import close_old_connections, connection
from django.utils.module_loading import import_string

from comparisons import jobs
from comparisons.actions import held_files, trials
from comparisons.background import outbox
from comparisons.background.runner import run_next_job

logger = logging.getLogger(__name__)

SECONDS_MAIL_GIVES_WAY = 1.0


class Background:
    """Any number may run at once, on any machines: every step is claimed in the database."""

    def __init__(self, people_wait: Callable[[], bool] = lambda: False) -> None:
        self._people_wait = people_wait
        self._stopped = threading.Event()
        self._failing: set[object] = set()
        loops: list[tuple[Callable[[], object], float]] = [
            (jobs.sweep, 5),
            (self._deliver_mail, 1),
            (held_files.forget_old, 300),
            (trials.forget_old_trials, 300),
            *((import_string(name), 300) for name in settings.REMINDERS),
        ]
        if not settings.REDIS_URL:
            loops.append((run_next_job, 0))
        self._threads = [
            threading.Thread(target=self._repeat, args=loop, daemon=True) for loop in loops
        ]

    @property
    def healthy(self) -> bool:
        return not self._failing

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopped.set()
        jobs.wake.set()
        for thread in self._threads:
            thread.join()

    def _deliver_mail(self) -> None:
        outbox.deliver_due(before_each=self._give_way)

    def _give_way(self) -> None:
        """Each mail costs two commits, which would hold up the requests that are in the queue."""
        end = time.monotonic() + SECONDS_MAIL_GIVES_WAY
        while self._people_wait() and time.monotonic() < end:
            time.sleep(0.1)

    def _repeat(self, step: Callable[[], object], pause: float) -> None:
        while not self._stopped.is_set():
            try:
                close_old_connections()
                step()
                self._failing.discard(step)
            except Exception:
                self._failing.add(step)
                logger.exception("%s failed, and will be tried again", step.__name__)
                self._stopped.wait(5)
            self._stopped.wait(pause)
        connection.close()
