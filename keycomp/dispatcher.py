"""The order in which `serve` takes requests, when many come at once.

Python runs one thread at a time, and the actions of a comparison wait for one lock. Requests that
start together therefore only hold each other up. And in one queue, the page that follows a form
would wait behind all the forms that came meanwhile.
"""

import logging
import time
from contextlib import suppress
from queue import Empty, LifoQueue, SimpleQueue
from threading import Event, Thread

from waitress.channel import HTTPChannel

from comparisons.common.garbage import collect_meanwhile

logger = logging.getLogger(__name__)

# Longer than most requests take. A slow one then goes on beside the next.
SECONDS_ALONE = 0.25
SECONDS_TO_FINISH = 5.0

Inbox = SimpleQueue[tuple[HTTPChannel, Event]]


class Dispatcher:
    """Requests that read and requests that write have a queue each, and start one at a time."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._reading: SimpleQueue[HTTPChannel] = SimpleQueue()
        self._writing: SimpleQueue[HTTPChannel] = SimpleQueue()
        # The thread that was used last is used next: its database connection is open and warm.
        self._idle: LifoQueue[Inbox] = LifoQueue()
        for _ in range(threads):
            inbox = Inbox()
            self._idle.put(inbox)
            Thread(target=self._serve, args=[inbox], name="request", daemon=True).start()
        self._stopping = False
        for waiting in (self._reading, self._writing):
            Thread(target=self._start_in_turn, args=[waiting], daemon=True).start()

    def add_task(self, channel: HTTPChannel) -> None:
        method = getattr(channel.requests[0], "command", "")  # a malformed request has none
        (self._reading if method in ("GET", "HEAD") else self._writing).put(channel)

    def has_queue(self) -> bool:
        return not (self._reading.empty() and self._writing.empty())

    def shutdown(self) -> None:
        """Start no more requests, and let those that run finish."""
        self._stopping, end = True, time.monotonic() + SECONDS_TO_FINISH
        with suppress(Empty):
            for _ in range(self._threads):
                self._idle.get(timeout=max(end - time.monotonic(), 0))

    def _start_in_turn(self, waiting: SimpleQueue[HTTPChannel]) -> None:
        while True:
            channel, inbox, ended = waiting.get(), self._idle.get(), Event()
            if self._stopping:
                self._idle.put(inbox)
                return
            inbox.put((channel, ended))
            ended.wait(SECONDS_ALONE)

    def _serve(self, inbox: Inbox) -> None:
        while True:
            channel, ended = inbox.get()
            try:
                channel.service()
            except BaseException:
                logger.exception("A request could not be served.")
            del channel  # or its request's body would stay in memory until the next
            self._idle.put(inbox)
            ended.set()
            if self._idle.qsize() == self._threads and not self.has_queue():
                collect_meanwhile()
