"""Measurements of the material give its value away, so the blind get coarse bounds only.

Even relative figures would do so. Measurements end at some digit, and the ratio of that step to the
mean shows in their deviations, in a precise standard deviation, and in F.
"""

import math
from dataclasses import dataclass, field
from typing import Any

from comparisons.access.blinding import sees_all_results
from comparisons.access.people import Viewer, comparisons
from comparisons.models import Comparison, MaterialStudy, Measurand

_COUNTS = {"bottles", "measurements", "dof", "dof_between", "dof_within", "f_critical"}


@dataclass(frozen=True)
class SeenStudy:
    """If `relative`, there are no values. Of the analysis there are counts, whether each test is
    `significant`, and relative figures that are upper bounds."""

    title: str
    measurand: Measurand
    kind: str
    condition: str
    statement: str
    relative: bool
    measurements: list[dict[str, str]]
    analysis: dict[str, Any] | None
    pk: int = field(default=0, compare=False)


def studies(user: Viewer, comparison: Comparison) -> list[SeenStudy]:
    """The studies that count. Whoever entered one has seen its values, and goes on seeing them."""
    if not comparisons(user).filter(pk=comparison.pk).exists():
        return []
    entered = MaterialStudy.objects.filter(measurand__comparison=comparison)
    latest = {
        (study.measurand_id, study.kind, study.condition): study
        for study in entered.select_related("measurand")
    }
    unblinded = sees_all_results(user, comparison)
    return [
        _seen(study, relative=not unblinded and study.entered_by_id != user.pk)
        for _, study in sorted(latest.items())
        if not study.withdrawn
    ]


def _seen(study: MaterialStudy, *, relative: bool) -> SeenStudy:
    measurements, analysis = study.measurements, study.analysis
    if relative and measurements:
        measurements, analysis = [each | {"value": ""} for each in measurements], _coarse(analysis)
    return SeenStudy(
        str(study),
        study.measurand,
        study.kind,
        study.condition,
        study.statement,
        relative,
        measurements,
        analysis,
        study.pk,
    )


def _coarse(analysis: dict[str, Any]) -> dict[str, Any]:
    def kept(name: str, figure: Any) -> Any:
        if isinstance(figure, dict):
            return _coarse(figure)
        if name.startswith("relative_") and name.endswith("_sd"):
            return _bound(figure)
        return figure if name in _COUNTS else None

    coarse = {name: kept(name, figure) for name, figure in analysis.items()}
    coarse["significant"] = None if analysis["p"] is None else analysis["p"] < 0.05
    if (slope := analysis.get("relative_slope")) is not None:
        u = analysis["relative_slope_uncertainty"] or 0
        coarse["relative_slope_bound"] = _bound(abs(slope) + 2 * u)
    return coarse


def _bound(figure: float | None) -> float | None:
    """The next of 1, 3, 10, 30 and so on, so that it is open by a factor of three."""
    if not figure:
        return figure
    power = math.floor(math.log10(abs(figure)))
    return next(step for n in (1, 3, 10) if (step := float(f"{n}e{power}")) >= abs(figure))
