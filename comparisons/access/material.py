"""Measurements of the material give its value away, so the blind get relative figures only."""

from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from comparisons.access.blinding import sees_all_results
from comparisons.access.people import Viewer, comparisons
from comparisons.models import Comparison, MaterialStudy, Measurand

# What an analysis may keep when it is made relative: nothing here has the measurand's unit.
SCALE_FREE = {"bottles", "measurements", "dof", "dof_between", "dof_within", "f", "f_critical", "p"}
# Finer deviations would let a reader work back to the last digit, and from that to the value.
RELATIVE_DIGITS = 2


@dataclass(frozen=True)
class SeenStudy:
    """If `relative`, values are deviations from the mean in %, and absolute figures are None."""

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
        measurements, analysis = _deviations(measurements), _relative(analysis)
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


def _deviations(measurements: list[dict[str, str]]) -> list[dict[str, str]]:
    mean = fmean(float(each["value"]) for each in measurements)
    if not mean:
        return []
    return [
        each | {"value": f"{100 * (float(each['value']) - mean) / abs(mean):.{RELATIVE_DIGITS}g}"}
        for each in measurements
    ]


def _relative(analysis: dict[str, Any]) -> dict[str, Any]:
    def kept(name: str, figure: Any) -> Any:
        if isinstance(figure, dict):
            return _relative(figure)
        return figure if name in SCALE_FREE or name.startswith("relative_") else None

    return {name: kept(name, figure) for name, figure in analysis.items()}
