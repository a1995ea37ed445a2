"""How far each result moves the reference value, and its DoE against the others alone."""

import math
from dataclasses import replace
from typing import Any

from estimators.errors import EvaluationError
from estimators.method import Fit, Method, Run
from estimators.sample import Sample

USUALLY_UP_TO = 50
AT_MOST = 200


def is_wanted(sample: Sample, method: Method, choice: str | None) -> bool:
    possible = sample.size > max(method.minimum_results, 1)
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
        if rest.size < method.minimum_results:  # one is left, which is its own reference value
            fits[index] = Fit(float(rest.x[0]), float(rest.u[0]))
        else:
            fits[index] = method.fit(rest, Run(run.options, run.seed, brief=True))
        run.progress(done / len(indices))
    return fits


def leave_each_out(
    sample: Sample, method: Method, whole: Fit, run: Run
) -> dict[int, dict[str, Any]]:
    fits = fits_without(sample, method, sample.included.tolist(), run)
    return {index: _row(sample, index, whole, rest) for index, rest in fits.items()}


def _row(sample: Sample, index: int, whole: Fit, rest: Fit) -> dict[str, Any]:
    d = sample.all_x[index] - rest.value
    if rest.sides:
        rest = replace(rest, compatibility_uncertainty=rest.sides[int(d >= 0)])
    ignoring = math.hypot(sample.all_u[index], rest.compatibility_uncertainty or rest.uncertainty)
    recognising = math.nan if rest.tau is None else math.hypot(ignoring, rest.tau)
    return {
        "reference_value": sample.restore(rest.value),
        "standard_uncertainty": rest.uncertainty * sample.scale,
        "shift": (whole.value - rest.value) * sample.scale,
        "doe": d * sample.scale,
        "doe_expanded_ignoring_dark": 2 * ignoring * sample.scale,
        "doe_expanded_recognising_dark": 2 * recognising * sample.scale,
    }
