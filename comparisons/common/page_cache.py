"""Slow answers that a process keeps for its pages. A key must name all that its answer rests on."""

import gc
import pickle
from collections.abc import Callable
from threading import Lock
from typing import TypeVar

from comparisons.common.digests import digest

T = TypeVar("T")
# Django's own cache counts entries, and ours run from a few bytes to megabytes.
MOST_BYTES, MOST_ANSWERS = 20 * 2**20, 500

_kept: dict[str, bytes] = {}  # the last used last
_lock = Lock()


def remember(key: list[object], compute: Callable[[], T], *, large: bool = False) -> T:
    """`large` if computing it lays out a whole report."""
    name = digest(key)
    if packed := _kept.get(name):
        answer: T = pickle.loads(packed)
    else:
        if large:
            gc.collect()  # or the last report would still be in memory beside this one
        packed = pickle.dumps(answer := compute())
    _keep(name, packed)
    return answer


def _keep(name: str, packed: bytes) -> None:
    with _lock:
        _kept.pop(name, None)
        while _kept and (
            len(_kept) >= MOST_ANSWERS or sum(map(len, _kept.values())) + len(packed) > MOST_BYTES
        ):
            del _kept[next(iter(_kept))]
        _kept[name] = packed
