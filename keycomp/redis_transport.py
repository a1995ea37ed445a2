"""Celery's way to Redis, which waits for a stalled Redis once and not once for each job.

One request can queue dozens of jobs. Those that are not sent now are sent by the sweep.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import redis
from kombu.transport import redis as usual
from kombu.transport import virtual

SECONDS_LEFT_ALONE = 5

_left_alone_until = 0.0


@contextmanager
def _unless_stalled() -> Iterator[None]:
    global _left_alone_until
    if time.monotonic() < _left_alone_until:
        raise redis.ConnectionError("Redis did not answer a moment ago.")
    try:
        yield
    except redis.TimeoutError:
        _left_alone_until = time.monotonic() + SECONDS_LEFT_ALONE
        raise


class QoS(usual.QoS):
    """Kombu frees a worker's place only once Redis has heard of it, so after one time-out the
    worker would never take another job. The message may now come again, which does no harm."""

    def ack(self, delivery_tag: str) -> None:
        try:
            super().ack(delivery_tag)
        finally:
            virtual.QoS.ack(self, delivery_tag)

    def reject(self, delivery_tag: str, requeue: bool = False) -> None:
        try:
            super().reject(delivery_tag, requeue)
        finally:
            virtual.QoS.ack(self, delivery_tag)


class Channel(usual.Channel):
    QoS = QoS

    @contextmanager
    def conn_or_acquire(self, client: Any = None) -> Iterator[Any]:
        with _unless_stalled(), super().conn_or_acquire(client) as acquired:
            yield acquired


class Transport(usual.Transport):
    Channel = Channel

    def create_channel(self, connection: Any) -> Any:
        with _unless_stalled():
            return super().create_channel(connection)
