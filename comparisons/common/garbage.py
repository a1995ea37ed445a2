"""Less time spent in Python's garbage collector."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_garbage_rarely() -> None:
    """By default, Python spends a third of a large page looking for garbage among live objects."""
    gc.set_threshold(50_000, 10, 10)
    atexit.register(gc.freeze)  # and a third of a short command, as it ends


def collect_meanwhile() -> None:
    """For a moment in which nobody waits. Left to itself, the garbage of a dozen pages would be
    collected within one of them, and double its time."""
    young, middle, old = gc.get_count()
    if young > 2000:
        gc.collect(2 if old > 100 else 1 if middle > 50 else 0)


@contextmanager
def not_collecting() -> Iterator[None]:
    """For a short step whose many objects form no cycles. They could set off a search of all that
    the process keeps, which beside a large report takes longer than the step."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
