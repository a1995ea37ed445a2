"""Travelling standards: a value for each artefact, perhaps with a drift, all fitted together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from estimators.arrays import Flags, Floats
from estimators.errors import EvaluationError
from estimators.least_squares.comparison import Fitted, checked_covariance
from estimators.method import Fit, Method, Pattern, Run
from estimators.methods.circulation_warnings import warnings
from estimators.names import named
from estimators.options import Option
from estimators.rounding import within
from estimators.sample import Sample

MOST_ARTEFACTS = 200
_UNDETERMINED = Option(
    "undetermined",
    "An artefact with too few included results",
    "Each needs one, and with a drift two from different times. One that is set aside gets no "
    "reference value, and the results on it get no DoEs.",
    "choice",
    default="refuse",
    choices=(("refuse", "Stop, and name it"), ("set-aside", "Set it aside")),
)


@dataclass(frozen=True)
class _Artefact:
    """With drift, its column of times is (time − `middle`)/`span`."""

    name: str | None
    rows: Flags
    middle: float = 0.0
    span: float = 1.0


def fit(sample: Sample, run: Run) -> Fit:
    drifts = run.options["drift"] == "linear"
    if faults := list(_faults(sample, drifts)):
        raise EvaluationError(" ".join(faults))
    times = sample.column("time")
    artefacts = [_artefact(sample, name, times if drifts else None) for name in _names(sample)]
    columns = [each.rows * 1.0 for each in artefacts]
    if drifts:
        columns += [each.rows * (times - each.middle) / each.span for each in artefacts]
    covariance = checked_covariance(sample, run.options)
    fitted = Fitted.of(sample, np.transpose(columns), covariance, sample.all_x)
    of_does, groups = fitted.doe_covariance(), _linked(sample, artefacts, covariance)
    details = {
        "artefacts": [_line(fitted, artefacts, index, drifts) for index in range(len(artefacts))],
        "laboratories": list(_laboratories(fitted, of_does)),
        "linked": groups,
    }
    single = {}
    if len(columns) == 1:
        u = float(np.sqrt(fitted.solution.covariance[0, 0]))
        single = {"value": float(fitted.parameters[0]), "uncertainty": u}
    return fitted.as_fit(
        doe_covariance=lambda: of_does,
        sections={"details": details},
        warnings=tuple(warnings(fitted, [each.rows for each in artefacts], groups, drifts=drifts)),
        **single,
    )


def _names(sample: Sample) -> list[str | None]:
    return list(dict.fromkeys(result.artefact for result in sample.results))


def _faults(sample: Sample, drifts: bool) -> Iterator[str]:
    if fault := _incomplete(sample, drifts):
        yield fault
    elif undetermined := _undetermined(sample, drifts):
        yield from undetermined.values()
        if len(undetermined) < len(_names(sample)):
            yield (
                "To evaluate the other artefacts, choose “Set it aside” for "
                f"“{_UNDETERMINED.label}” (undetermined=set-aside)."
            )


def _incomplete(sample: Sample, drifts: bool) -> str:
    names = _names(sample)
    if len(names) > MOST_ARTEFACTS:
        return f"One evaluation takes at most {MOST_ARTEFACTS} artefacts, not {len(names)}."
    if len(names) > 1 and (lacking := sample.lacking("artefact")):
        return f"No artefact is named for {named(lacking)}."
    if drifts and (lacking := sample.lacking("time")):
        return f"A drift needs the time of each result. There is none for {named(lacking)}."
    return ""


def _undetermined(sample: Sample, drifts: bool) -> dict[str | None, str]:
    """The artefacts that can get no reference value, each with the reason."""
    found = {}
    for name in _names(sample):
        own = [i for i, result in enumerate(sample.results) if result.artefact == name]
        times = {sample.results[i].time for i in np.intersect1d(own, sample.included)}
        which, who = f"the artefact {name or ''}".strip(), named(sample.labels[i] for i in own)
        if not times:
            found[name] = f"No included result gives {which} a value. It was measured by {who}."
        elif drifts and len(times) < 2:
            found[name] = (
                f"The drift of {which} needs included results from two different times. It was "
                f"measured by {who}."
            )
    return found


def set_aside(sample: Sample, options: Mapping[str, Any]) -> dict[int, str]:
    """Such as the results on an artefact that came to grief on its first journey."""
    drifts = options["drift"] == "linear"
    if options["undetermined"] == "refuse" or _incomplete(sample, drifts):
        return {}
    reasons = _undetermined(sample, drifts)
    if len(reasons) == len(_names(sample)):
        return {}  # nothing would be left, which `fit` refuses
    return {
        index: f"The artefact {name} is set aside, with no reference value and no DoEs. "
        + reasons[name]
        for index, name in enumerate(result.artefact for result in sample.results)
        if name in reasons
    }


def _artefact(sample: Sample, name: str | None, times: Floats | None) -> _Artefact:
    rows = np.array([result.artefact == name for result in sample.results])
    if times is None:
        return _Artefact(name, rows)
    used = times[sample.included][rows[sample.included]]
    return _Artefact(name, rows, float(used.max() + used.min()) / 2, float(np.ptp(used)))


def _line(fitted: Fitted, artefacts: list[_Artefact], index: int, drifts: bool) -> dict[str, Any]:
    """With drift, the value is stated for the time at which it is known best."""
    sample, artefact, c = fitted.sample, artefacts[index], fitted.solution.covariance
    value, variance = fitted.parameters[index], c[index, index]
    drift: dict[str, Any] = dict.fromkeys(("time", "slope", "slope_uncertainty"))
    if drifts:
        of_slope, per_year = len(artefacts) + index, sample.scale / artefact.span
        slope, best = fitted.parameters[of_slope], -c[index, of_slope] / c[of_slope, of_slope]
        value, variance = value + slope * best, variance + c[index, of_slope] * best
        drift = {
            "time": artefact.middle + best * artefact.span,
            "slope": slope * per_year,
            "slope_uncertainty": np.sqrt(c[of_slope, of_slope]) * per_year,
        }
    return {
        "artefact": artefact.name,
        "value": sample.restore(value),
        "standard_uncertainty": np.sqrt(max(variance, 0)) * sample.scale,
        **drift,
    }


def _laboratories(fitted: Fitted, of_does: Floats) -> Iterator[dict[str, Any]]:
    """The plain mean of each laboratory's DoEs."""
    sample, d = fitted.sample, fitted.x - fitted.references.values
    each_u = np.sqrt(np.maximum(of_does.diagonal(), 1e-12 * np.nan_to_num(sample.all_u) ** 2))
    beyond = np.array([not within(*pair) for pair in zip(d, 2 * each_u, strict=True)])
    rows: dict[str, list[int]] = {}
    for index, result in enumerate(sample.results):
        if result.standard_uncertainty and not result.less_than:
            rows.setdefault(result.laboratory, []).append(index)
    for name, own in rows.items():
        mean, variance = d[own].mean(), of_does[np.ix_(own, own)].mean()
        # The fit can leave no freedom to a laboratory's mean, as when nobody else has measured.
        judged = variance > 1e-12 * sample.all_u[own].min() ** 2
        expanded = 2 * np.sqrt(variance) if judged else 0.0
        yield {
            "laboratory": name,
            "results": len(own),
            "inconsistent_results": sum(beyond[own].tolist()),
            "doe": mean * sample.scale if judged else 0.0,
            "doe_expanded": expanded * sample.scale,
            "en": mean / expanded if judged else None,
            "consistent": within(mean, expanded) if judged else None,
        }


def _linked(sample: Sample, artefacts: list[_Artefact], covariance: Floats) -> list[list[Any]]:
    """The groups of artefacts that correlated results join."""
    counted = sample.spread_out(1.0)
    members = np.array([each.rows * counted for each in artefacts])
    joined = members @ abs(covariance) @ members.T > 0
    for _ in range(len(artefacts).bit_length()):
        joined = joined @ joined
    groups = dict.fromkeys(tuple(np.flatnonzero(row)) for row in joined)
    return [[artefacts[index].name for index in group] for group in groups]


METHOD = Method(
    "circulation",
    "Travelling standards",
    "Each artefact gets its own reference value, which may drift with time. All are fitted "
    "together by generalised least squares. What a laboratory's results have in common cancels in "
    "the drift, and links the artefacts that it measured.",
    fit,
    (
        Option(
            "drift",
            "Drift of the artefacts",
            "A linear drift needs the time of each result.",
            "choice",
            default="none",
            choices=(("none", "None"), ("linear", "Linear in time")),
        ),
        Option(
            "transport_uncertainty",
            "Standard uncertainty from transport",
            "Added in quadrature to every standard uncertainty, and shared by no two results.",
            "number",
            default=0.0,
            minimum=0,
            in_unit=True,
        ),
        _UNDETERMINED,
    ),
    weighs_by_uncertainty=True,
    uses_covariances=True,
    pattern=Pattern.CIRCULATION,
    set_aside=set_aside,
)
