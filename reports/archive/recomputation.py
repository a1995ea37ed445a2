"""Computing an evaluation again, and comparing it with what the archive holds."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from estimators import ENGINE_VERSION, EvaluationError, evaluate_again
from estimators.mcmc.fit import HIGHEST_R_HAT
from estimators.mcmc.sampling import REQUIRED_ERROR
from estimators.repetition import conclude_again
from reports.archive import first_engine
from reports.archive.seals import name_of
from reports.archive.tolerances import MonteCarlo, Path, Rounding
from reports.exhibits.measurand import Evaluated, Measurand, Row
from reports.exhibits.tables.claims import least_cmc

Allows = Callable[[Path, float, float, dict[str, Any]], bool]

# Machines differ in the last bits of exp and log. A root finder makes that a little larger, and a
# simulation, which keeps some of its draws in single precision, larger again.
_ROUNDING, _ROUNDING_OF_DRAWS = 1e-6, 1e-4
# Other text may be worded anew by a later release.
_CODES = (
    *("method", "laboratory", "laboratories", "label", "artefact", "linked"),
    *("cmc_basis", "agrees_only_through", "estimator"),
)
_NOT_DERIVED = ("weight", "doe_expanded_ignoring_dark", "doe_expanded_recognising_dark")


@dataclass(frozen=True)
class Recomputed:
    faults: tuple[str, ...] = ()
    other_draws: bool = False  # agrees within the Monte Carlo or numerical error only
    corrected: tuple[str, ...] = ()  # least CMCs that today's rules give otherwise
    unsettled: bool = False  # u(μ) came out otherwise, as a long tail can make it


def recompute(stored: Evaluated) -> Recomputed:
    if (engine := stored["engine_version"]) not in (first_engine.VERSION, ENGINE_VERSION):
        return Recomputed((f"it is from engine {engine!r:.20}, which a later release may know",))
    try:
        again = evaluate_again(stored).to_dict()
    except EvaluationError as error:
        return Recomputed((f"cannot be computed again: {error}",))
    rounding = Rounding.of(again, _ROUNDING_OF_DRAWS if again["convergence"] else _ROUNDING)
    faults = _faults(stored, again, rounding.allows)
    if other_draws := bool(faults and _drew_other_numbers(stored, again)):
        again = _with_the_stored_draws(stored, again)
        faults = (*_faults(stored, again, MonteCarlo(again, rounding).allows), *_twice(stored))
    corrected = () if engine == ENGINE_VERSION else tuple(_corrected(stored, again))
    was, now = (each["reference"]["standard_uncertainty"] for each in (stored, again))
    unsettled = bool(again["posterior"] and not faults and not math.isclose(was, now, rel_tol=0.1))
    return Recomputed(faults, other_draws, corrected, unsettled)


def _faults(stored: Evaluated, again: Evaluated, allows: Allows) -> tuple[str, ...]:
    if stored["engine_version"] == first_engine.VERSION:
        simulated = {name: stored[name] for name in ("reference", "dark_uncertainty")}
        rows = first_engine.as_it_concluded({**again, **simulated})["results"]
        again = {**again, "results": rows}

    def differing(
        was: Any, now: Any, beside: Any, path: Path, place: tuple[str, ...]
    ) -> Iterator[str]:
        if isinstance(was, dict) and isinstance(now, dict):
            for name, part in was.items():  # a later release may add to them
                yield from differing(part, now.get(name), now, (*path, name), (*place, name))
        elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
            for position, part in enumerate(was):
                named = (*place, name_of(part, position))
                yield from differing(part, now[position], beside, path, named)
        elif _is_number(was) and _is_number(now):
            if not allows(path, was, now, beside):
                yield _fault(place, was, now)
        elif was != now and not _is_wording(path, was, now):
            yield _fault(place, was, now)

    return tuple(differing(stored, again, None, (), ()))


def _is_number(part: Any) -> bool:
    return isinstance(part, int | float) and not isinstance(part, bool)


def _is_wording(path: Path, was: Any, now: Any) -> bool:
    texts = isinstance(was, str) and isinstance(now, str)
    return path == ("warnings",) or (texts and path[-1] not in _CODES)


def _drew_other_numbers(stored: Evaluated, again: Evaluated) -> bool:
    """Another NumPy or processor can make other draws from a seed. Then few U(d) are the same.

    Rarely, its last bits also make an integration take another grid.
    """
    if not again["convergence"]:
        return False
    if stored["convergence"].get("nodes") != again["convergence"].get("nodes"):
        return True
    name = "doe_expanded_ignoring_dark"
    rows = zip(stored["results"], again["results"], strict=True)
    same = [
        math.isclose(was[name], now[name], rel_tol=1e-6) for was, now in rows if now["included"]
    ]
    return 2 * sum(same) <= len(same)


def _with_the_stored_draws(stored: Evaluated, again: Evaluated) -> dict[str, Any]:
    """What was simulated, as it came out now; and what follows, from the archive's own figures."""
    concluded = conclude_again(stored)
    rows = [
        now | follows | {name: now[name] for name in _NOT_DERIVED} | _refitted(was, follows, again)
        for was, now, follows in zip(
            stored["results"], again["results"], concluded["results"], strict=True
        )
    ]
    expected = {**again, "results": rows, "bilateral": concluded["bilateral"]}
    if stored["convergence"]["kind"] == "mcmc":
        run = stored["convergence"]
        settled = (
            run["relative_monte_carlo_error"] < REQUIRED_ERROR and run["r_hat"] < HIGHEST_R_HAT
        )
        expected["convergence"] = again["convergence"] | {"converged": settled}
    if again["posterior"]:
        # These only picture the draws themselves.
        expected["posterior"] = stored.get("posterior") and {
            name: now | {key: stored["posterior"][name][key] for key in ("density", "traces")}
            for name, now in again["posterior"].items()
        }
    return expected


def _twice(stored: Evaluated) -> Iterator[str]:
    """The headline figures stand in the posterior's summary too."""
    if posterior := stored.get("posterior"):
        u, tau = stored["reference"]["standard_uncertainty"], stored["dark_uncertainty"]["value"]
        for place, figure, summarised in (
            (("reference", "standard_uncertainty"), u, posterior["mu"]["standard_deviation"]),
            (("dark_uncertainty", "value"), tau, posterior["tau"]["median"]),
        ):
            if not math.isclose(figure, summarised, rel_tol=_ROUNDING):
                yield _fault(place, figure, summarised)


def _refitted(was: Row, now: Row, again: Evaluated) -> dict[str, Any]:
    """A claim can rest on a simulation without the result, which no archive holds."""
    if "cmc_basis" not in was or again["method"] == "adaptive-weighted-average":
        return {}
    kept: dict[str, Any] = {}
    u, d = again["reference"]["standard_uncertainty"], abs(now["doe"] or 0)
    for name, k in (("minimum_cmc_expanded", 2), ("extra_uncertainty", 1)):
        refitted = now["included"] and (now["cmc_basis"] == "others" or not now["consistent"])
        may_be = now["included"] and was["cmc_basis"] == "others"
        if None in (was[name], now[name]) or not (refitted or (may_be and was[name] >= now[name])):
            continue
        # Both are √(d² − U²) of their own simulation, so it is their squares that are close.
        reach = 0.3 * k**2 * u * max(u, d / 4) + 0.15 * now[name] ** 2
        if abs(was[name] ** 2 - now[name] ** 2) <= reach:
            kept |= {name: was[name], "cmc_basis": was["cmc_basis"]}
    return kept


def _corrected(stored: Evaluated, again: Evaluated) -> Iterator[str]:
    for was, now in zip(stored["results"], again["results"], strict=True):
        then, today = (least_cmc(row, Measurand("")).text for row in (was, now))
        if then != today:
            yield f"{now['label']} {today}, not {then}"


def _fault(place: tuple[str, ...], stored: Any, again: Any) -> str:
    return f"{' › '.join(place)}: the archive has {stored!r:.60}, and computing gives {again!r:.60}"
