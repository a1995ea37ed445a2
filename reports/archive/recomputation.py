"""Computing an evaluation again, and comparing it with what the archive holds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from estimators import EvaluationError, evaluate_again
from reports.archive.seals import name_of

Evaluated = dict[str, Any]

# Machines differ in the last bits of exp and log, and a root finder makes that a little larger.
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Recomputed:
    faults: tuple[str, ...] = ()
    other_draws: bool = False  # agrees within the Monte Carlo error only


def recompute(stored: Evaluated) -> Recomputed:
    try:
        again = evaluate_again(stored).to_dict()
    except EvaluationError as error:
        return Recomputed((f"cannot be computed again: {error}",))
    faults = (*_differing(stored, again, ()), *_shifted(stored, again, _ROUNDING * 100))
    if faults and _drew_other_numbers(stored, again):
        return Recomputed(tuple(_beyond_monte_carlo_error(stored, again)), other_draws=True)
    return Recomputed(tuple(dict.fromkeys(faults)))


def _differing(stored: Any, again: Any, place: tuple[str, ...]) -> Iterator[str]:
    """Only figures and verdicts count: a later release may add to them, or word them anew."""
    if isinstance(stored, dict) and isinstance(again, dict):
        for name, part in stored.items():
            yield from _differing(part, again.get(name), (*place, name))
    elif isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        for position, part in enumerate(stored):
            yield from _differing(part, again[position], (*place, name_of(part, position)))
    elif not isinstance(stored, str) and place != ("warnings",) and not _same(stored, again):
        yield _fault(place, stored, again)


def _same(stored: Any, again: Any, tolerance: float = _ROUNDING) -> bool:
    if isinstance(stored, float) and isinstance(again, float):
        return math.isclose(stored, again, rel_tol=tolerance)
    return bool(stored == again)


def _shifted(stored: Evaluated, again: Evaluated, share_of_u: float) -> Iterator[str]:
    """A value with many equal leading digits is judged against its uncertainty."""
    was, now = stored["reference"]["value"], again["reference"]["value"]
    allowed = share_of_u * (again["reference"]["standard_uncertainty"] or 0)
    if None not in (was, now) and not math.isclose(was, now, rel_tol=1e-15, abs_tol=allowed):
        yield _fault(("reference", "value"), was, now)


def _drew_other_numbers(stored: Evaluated, again: Evaluated) -> bool:
    """Another NumPy can draw other random numbers from a seed. Then no U(d) is the same."""
    rows = zip(stored["results"], again["results"], strict=True)
    sizes = [(was["doe_expanded"], now["doe_expanded"]) for was, now in rows if now["included"]]
    return bool(again["convergence"]) and not any(_same(was, now) for was, now in sizes)


def _beyond_monte_carlo_error(stored: Evaluated, again: Evaluated) -> Iterator[str]:
    yield from _shifted(stored, again, 0.1)
    name = "standard_uncertainty"
    sizes: list[tuple[tuple[str, ...], Any, Any]]
    sizes = [(("reference", name), stored["reference"][name], again["reference"][name])]
    for was, now in zip(stored["results"], again["results"], strict=True):
        name = "doe_expanded_ignoring_dark"
        sizes.append((("results", was["laboratory"], name), was[name], now[name]))
    yield from (_fault(*size) for size in sizes if not _same(*size[1:], tolerance=0.1))


def _fault(place: tuple[str, ...], stored: Any, again: Any) -> str:
    return f"{' › '.join(place)}: the archive has {stored!r:.60}, and computing gives {again!r:.60}"
