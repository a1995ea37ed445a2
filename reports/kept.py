"""Slow answers that a process keeps for its pages. A key must name all that its answer rests on."""

import gc
from collections.abc import Callable
from typing import TypeVar

from django.core.cache.backends.locmem import LocMemCache

from comparisons.digests import digest

T = TypeVar("T")
_kept = LocMemCache(__name__, {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 60}})


def remember(key: list[object], compute: Callable[[], T], *, large: bool = False) -> T:
    """`large` if computing it lays out a whole report."""
    name = digest(key)
    if (found := _kept.get(name)) is None:
        if large:
            gc.collect()  # or the last report would still be in memory beside this one
        _kept.set(name, found := [compute()])
    return found[0]
