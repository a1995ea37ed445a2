"""What can make the evaluation of a circulation misleading."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Flags, Floats
from estimators.least_squares.comparison import Fitted, few_degrees_of_freedom, negative_weights
from estimators.names import named
from estimators.rounding import p_equals
from estimators.sample import Sample

_MOST_GROUPS = 20
_NOTABLY_NEGATIVE = -0.02  # the repeats of a pilot often have a weight just below zero
_FAR_IN_TIME = 10  # times the span of the other results


def warnings(
    fitted: Fitted, loops: Sequence[Flags], groups: list[list[Any]], *, drifts: bool
) -> Iterator[str]:
    """`loops` has the rows of each artefact, and `groups` the artefacts that are linked."""
    sample, times = fitted.sample, fitted.sample.column("time")
    counted = [rows & (sample.spread_out(1.0) > 0) for rows in loops]
    yield from _unlinked(groups)
    yield from _shared_with_nothing(sample)
    yield from negative_weights(sample, fitted.weights, _NOTABLY_NEGATIVE)
    yield from _outside(fitted, counted)
    if drifts:
        yield from _beyond(sample, times, loops, counted)
        yield from _far_in_time(sample, times, counted)
    elif not np.isnan(times).any():
        yield from _unfitted_drift(fitted, times, counted)
    yield from few_degrees_of_freedom(sample)


def _unlinked(groups: list[list[Any]]) -> Iterator[str]:
    if len(groups) > 1:
        apart = "; ".join(named(group) for group in groups[:_MOST_GROUPS]) + "; …" * (
            len(groups) > _MOST_GROUPS
        )
        yield (
            f"These artefacts are not linked to each other: {apart}. No included results share any "
            "uncertainty between them, so each has a reference value of its own laboratories "
            "alone. To link them, state the shared uncertainty of a laboratory that measured both."
        )


def _shared_with_nothing(sample: Sample) -> Iterator[str]:
    stated = Counter(each.laboratory for each in sample.results if each.shared_uncertainty)
    if stated and max(stated.values()) == 1:
        yield (
            "No laboratory has two results with a shared uncertainty, so none is used. If a "
            "laboratory measured again, give all its results the very same name."
        )


def _outside(fitted: Fitted, counted: Sequence[Flags]) -> Iterator[str]:
    d, names = fitted.x - fitted.references.values, []
    for rows in counted:
        if rows.sum() > 1 and (np.all(d[rows] > 1e-9) or np.all(d[rows] < -1e-9)):
            names.append(fitted.sample.results[rows.argmax()].artefact or "the artefact")
    if names:
        yield (
            f"For {named(names)}, the reference value lies on one side of all the included "
            "results. Check the shared uncertainties and correlations before relying on it."
        )


def _beyond(
    sample: Sample, times: Floats, loops: Sequence[Flags], counted: Sequence[Flags]
) -> Iterator[str]:
    outside = np.zeros(times.size, bool)
    for rows, used in zip(loops, counted, strict=True):
        outside |= rows & ((times < times[used].min()) | (times > times[used].max()))
    if names := named(np.compress(outside, sample.labels)):
        yield f"For {names}, the drift is carried beyond the times of the included results."


def _far_in_time(sample: Sample, times: Floats, counted: Sequence[Flags]) -> Iterator[str]:
    for rows in counted:
        order = np.flatnonzero(rows)[np.argsort(times[rows])]
        for end, rest in ((order[0], order[1:]), (order[-1], order[:-1])):
            if rest.size > 2 and np.ptp(times[rows]) > _FAR_IN_TIME * np.ptp(times[rest]) > 0:
                yield (
                    f"The time of {sample.labels[end]} is far from those of the other results, and "
                    "governs the drift. Check its date."
                )


def _unfitted_drift(fitted: Fitted, times: Floats, counted: Sequence[Flags]) -> Iterator[str]:
    columns = [
        rows * (times - times[rows].mean()) / np.ptp(times[rows])
        for rows in counted
        if np.ptp(times[rows])
    ]
    if not columns:
        return
    design = np.column_stack([fitted.design, *columns])
    drifting = Fitted.of(fitted.sample, design, fitted.covariance, fitted.x)
    p = special.chdtrc(len(columns), max(0, fitted.chi_squared[0] - drifting.chi_squared[0]))
    if p < 0.05:
        yield (
            f"No drift was fitted, but the results change with time ({p_equals(float(p))}). "
            "Evaluate them again with a linear drift."
        )
