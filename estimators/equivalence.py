"""Degrees of equivalence: each result against the reference value."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from estimators.arrays import Floats
from estimators.method import Fit
from estimators.result import Result
from estimators.rounding import ON_THE_LIMIT, within
from estimators.sample import Sample


def usual_doe(has_dark: bool, simulates: bool) -> str:
    if simulates:
        return "as-needed"
    return "recognising" if has_dark else "ignoring"


def is_clear_of_zero(value: float | None, uncertainty: float | None) -> bool:
    """Whether a reference value can be divided by, for relative figures."""
    return bool(value and uncertainty is not None and within(uncertainty, abs(value)))


@dataclass(frozen=True)
class Difference:
    """One result against the reference value, on the scale of the sample. NaN: does not apply."""

    doe: str
    d: float
    u: float
    tau: float
    weight: float
    reference_uncertainty: float
    ignoring: float
    recognising: float
    coverage_factor: float

    @property
    def with_dark(self) -> bool:
        if math.isnan(self.recognising) or self.doe == "ignoring":
            return False
        return self.doe == "recognising" or not within(self.d, self.ignoring)

    @property
    def expanded(self) -> float:
        return self.recognising if self.with_dark else self.ignoring

    @property
    def consistent(self) -> bool | None:
        return None if math.isnan(self.d + self.expanded) else within(self.d, self.expanded)


def differences(sample: Sample, fit: Fit, doe: str, covariance: bool) -> list[Difference]:
    d, u = sample.all_x - fit.value, sample.all_u
    tau = math.nan if fit.tau is None else fit.tau
    weights = sample.spread_out(fit.weights if covariance else 0.0)
    u_reference = np.full(d.size, fit.compatibility_uncertainty or fit.uncertainty)
    if fit.sides:
        u_reference = np.where(d < 0, *fit.sides)
    if fit.does:
        ignoring = fit.does.ignoring
        recognising = d * np.nan if fit.does.recognising is None else fit.does.recognising
    else:
        # A robust u(μ) can be too small for the covariance that a large weight implies.
        weights[(1 - 2 * weights) * u**2 + u_reference**2 < -1e-12 * u**2] = 0
        # An impurity without an uncertainty is judged by that of the reference value alone.
        own = u if fit.compatibility_uncertainty is None else np.nan_to_num(u)
        ignoring = _expanded(own**2, weights, u_reference)
        recognising = _expanded(own**2 + tau**2, weights, u_reference)
    k = fit.does.coverage_factor if fit.does else 2
    columns = np.broadcast_arrays(d, u, tau, weights, u_reference, ignoring, recognising, k)
    return [Difference(doe, *row) for row in np.transpose(columns).tolist()]


def _expanded(variances: Floats, weights: Floats, u_reference: Floats) -> Floats:
    # With nearly all the weight on one result, rounding is all that is left of its variance.
    return 2 * np.sqrt(
        np.maximum((1 - 2 * weights) * variances + u_reference**2, 1e-15 * weights * variances)
    )


def degree_of_equivalence(
    result: Result, difference: Difference, sample: Sample, fit: Fit
) -> dict[str, Any]:
    """A row of the evaluation, in the unit of the results."""
    d, expanded, consistent = difference.d, difference.expanded, difference.consistent
    scale, reference = sample.scale, float(sample.restore(fit.value))
    bare_limit = result.less_than and result.standard_uncertainty is None
    if bare_limit and not math.isnan(d):
        consistent = d > -2 * difference.reference_uncertainty * (1 - ON_THE_LIMIT)
    # A limit without an uncertainty has a verdict, but no difference.
    to_unit = math.nan if bare_limit else scale
    relative = is_clear_of_zero(reference, fit.uncertainty * scale)
    to_relative = to_unit / reference if relative else math.nan
    return asdict(result) | {
        "included": result.enters_reference,
        "effective_uncertainty": difference.u * scale,
        "uncertainty_with_dark": math.hypot(difference.u, difference.tau) * scale,
        "weight": difference.weight,
        "doe": d * to_unit,
        "doe_expanded": expanded * to_unit,
        "doe_expanded_ignoring_dark": difference.ignoring * to_unit,
        "doe_expanded_recognising_dark": difference.recognising * to_unit,
        "relative_doe": d * to_relative,
        "relative_doe_expanded": expanded * abs(to_relative),
        "en": _ratio(d * to_unit, expanded * scale),
        "normalised_deviation": _ratio(d * to_unit, expanded * scale / difference.coverage_factor),
        "consistent": consistent,
        "starred": difference.with_dark and difference.doe == "as-needed",
    }


def _ratio(d: float, expanded: float) -> float:
    if expanded:
        return d / expanded
    return math.nan if d else 0.0
