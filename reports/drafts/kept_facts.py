"""The facts that this process gathered last, and what it has made from them.

They stay as objects, since unpacking a large report would take longer than showing a part of it.
Requests share them, so nothing may change them.
"""

import gc
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar

from comparisons.common.digests import digest
from comparisons.models import Comparison
from reports.compose.facts import Facts
from reports.drafts.report_size import MOST_RESULTS_AT_ONCE, expected_results

T = TypeVar("T")
MOST_RESULTS, MOST_COMPARISONS = 4500, 12  # a result takes some 15 kB


@dataclass
class KeptFacts:
    facts: Facts
    size: int = 0
    states: deque[str] = field(default_factory=lambda: deque(maxlen=500))  # that gave these facts
    _made: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def made(self, name: str, key: object, make: Callable[[], T]) -> T:
        """Only the latest of each name is kept. `key` is all else that it rests on."""
        found = self._made.get(name)
        if not found or found[0] != key:
            found = self._made[name] = (key, make())
        answer: T = found[1]
        return answer


_kept: dict[int, KeptFacts] = {}  # by comparison, the last used last
_lock = Lock()


def facts_at(state: list[object], comparison: Comparison, gather: Callable[[], Facts]) -> KeptFacts:
    """Many a new state has the same facts, and what was made from them then stays."""
    name, kept = digest(state), _kept.get(comparison.pk)
    if kept and name in kept.states:
        return _keep(comparison, kept)
    facts = gather()
    if not kept or kept.facts != facts:
        kept = _keep(comparison, KeptFacts(facts, expected_results(comparison)))
        if kept.size > MOST_RESULTS_AT_ONCE:
            gc.collect()  # or the last report would still be in memory beside this one
    kept.states.append(name)
    return _keep(comparison, kept)


def _keep(comparison: Comparison, kept: KeptFacts) -> KeptFacts:
    with _lock:
        _kept.pop(comparison.pk, None)
        while _kept and (
            len(_kept) >= MOST_COMPARISONS
            or sum(each.size for each in _kept.values()) + kept.size > MOST_RESULTS
        ):
            del _kept[next(iter(_kept))]
        _kept[comparison.pk] = kept
    return kept
