"""How far each result moves the reference value, and its DoE against the others alone."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from estimators.errors import EvaluationError
from estimators.method import Fit, Method, Pattern, References, Run
from estimators.sample import Sample

USUALLY_UP_TO = 50
AT_MOST = 200


def is_wanted(sample: Sample, method: Method, choice: str | None) -> bool:
    possible = sample.size > max(method.minimum_results, 1)
    if method.pattern == Pattern.OWN_REFERENCE:
        return False
    if choice is None:
        return possible and not method.simulates and sample.size <= USUALLY_UP_TO
    most = USUALLY_UP_TO if method.simulates else AT_MOST
    if choice == "yes" and sample.size > most:
        raise EvaluationError(f"This method leaves results out in turn only up to {most} results.")
    return possible and choice == "yes"


def fits_without(sample: Sample, method: Method, indices: list[int], run: Run) -> dict[int, Fit]:
    """Fit the method again without each of these results. The keys are the results' positions."""
    fits = {}
    for done, index in enumerate(indices, start=1):
        rest = sample.without(index)
        # One may be left, which is its own reference value.
        if rest.size < method.minimum_results and not method.uses_covariances:
            fits[index] = Fit(float(rest.x[0]), float(rest.u[0]))
        else:
            fits[index] = method.fit(rest, Run(run.options, run.seed, brief=True))
        run.progress(done / len(indices))
    return fits


def leave_each_out(
    sample: Sample, method: Method, whole: Fit, run: Run
) -> dict[int, dict[str, Any]]:
    indices = sample.included.tolist()
    if whole.without_each and whole.tau is None:
        return {i: _own_row(sample, i, whole, whole.without_each, None) for i in indices}
    return {
        index: _own_row(sample, index, whole, rest.references, rest.tau)
        if rest.references
        else _row(sample, index, whole, rest)
        for index, rest in fits_without(sample, method, indices, run).items()
    }


def _own_row(
    sample: Sample, index: int, whole: Fit, rest: References, tau: float | None
) -> dict[str, Any]:
    """Where the result has its own reference value, or is correlated with that of the others."""
    assert whole.references
    value, variance = rest.of(index)
    ignoring = np.sqrt(np.maximum(sample.all_u[index] ** 2 + variance, 0))
    shift = whole.references.values[index] - value
    return _in_unit(sample, index, value, np.sqrt(rest.variances[index]), shift, ignoring, tau)


def _row(sample: Sample, index: int, whole: Fit, rest: Fit) -> dict[str, Any]:
    d = sample.all_x[index] - rest.value
    if rest.sides:
        rest = replace(rest, compatibility_uncertainty=rest.sides[int(d >= 0)])
    ignoring = math.hypot(sample.all_u[index], rest.compatibility_uncertainty or rest.uncertainty)
    shift = whole.value - rest.value
    return _in_unit(sample, index, rest.value, rest.uncertainty, shift, ignoring, rest.tau)


def _in_unit(
    sample: Sample,
    index: int,
    value: float,
    uncertainty: float,
    shift: float,
    ignoring: float,
    tau: float | None,
) -> dict[str, Any]:
    recognising = math.nan if tau is None else math.hypot(ignoring, tau)
    return {
        "reference_value": sample.restore(value),
        "standard_uncertainty": uncertainty * sample.scale,
        "shift": shift * sample.scale,
        "doe": (sample.all_x[index] - value) * sample.scale,
        "doe_expanded_ignoring_dark": 2 * ignoring * sample.scale,
        "doe_expanded_recognising_dark": 2 * recognising * sample.scale,
    }
