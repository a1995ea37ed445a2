"""The order in which `serve` takes requests, when many come at once.

Python runs one thread at a time, and the actions of a comparison wait for one lock. Requests that
start together therefore only hold each other up. And in one queue, the page that follows a form
would wait behind all the forms that came meanwhile.
"""

from queue import SimpleQueue
from threading import Event, Thread
from typing import Any

from waitress.channel import HTTPChannel
from waitress.task import ThreadedTaskDispatcher

# Longer than most requests take. A slow one then goes on beside the next.
SECONDS_ALONE = 0.25


class Dispatcher(ThreadedTaskDispatcher):
    """Requests that read and requests that write have a queue each, and start one at a time."""

    def __init__(self, threads: int) -> None:
        super().__init__()
        self.set_thread_count(threads)
        self._reading: SimpleQueue[HTTPChannel] = SimpleQueue()
        self._writing: SimpleQueue[HTTPChannel] = SimpleQueue()
        for waiting in (self._reading, self._writing):
            Thread(target=self._start_in_turn, args=[waiting], daemon=True).start()

    def add_task(self, task: Any) -> None:
        method = getattr(task.requests[0], "command", "")  # a malformed request has none
        (self._reading if method in ("GET", "HEAD") else self._writing).put(task)

    def _start_in_turn(self, waiting: SimpleQueue[HTTPChannel]) -> None:
        while True:
            turn: Any = _Turn(waiting.get())
            super().add_task(turn)
            turn.ended.wait(SECONDS_ALONE)


class _Turn:
    def __init__(self, channel: HTTPChannel) -> None:
        self.channel, self.ended = channel, Event()

    def service(self) -> None:
        try:
            self.channel.service()
        finally:
            self.ended.set()

    def cancel(self) -> None:
        self.channel.cancel()
