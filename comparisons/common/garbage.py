"""Less time spent in Python's garbage collector."""

import atexit
import gc


def collect_garbage_rarely() -> None:
    """By default, Python spends a third of a large page looking for garbage among live objects."""
    gc.set_threshold(50_000, 10, 10)
    atexit.register(gc.freeze)  # and a third of a short command, as it ends
