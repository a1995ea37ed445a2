"""Degrees of equivalence, and the least uncertainty that each result supports."""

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


@dataclass(frozen=True)
class _Difference:
    """One result against the reference value, on the scale of the sample. NaN: does not apply."""

    d: float
    u: float
    tau: float
    weight: float
    reference_uncertainty: float
    ignoring: float
    recognising: float
    coverage_factor: float

    def recognises_dark(self, doe: str) -> bool:
        if math.isnan(self.recognising):
            return False
        return doe == "recognising" or (doe == "as-needed" and not within(self.d, self.ignoring))

    def extra_uncertainty(self, expanded: float, with_dark: bool) -> float:
        """What must be added to u in quadrature for |Eₙ| = 1."""
        if math.isnan(self.d + expanded):
            return math.nan
        if within(self.d, expanded):
            return 0.0
        k = self.coverage_factor
        if not within(0.5, self.weight):
            return math.sqrt((self.d**2 - expanded**2) / (1 - 2 * self.weight)) / k
        # With half the weight or more, a larger u would not widen U(d): take w = 0.
        variance = self.u**2 + (self.tau**2 if with_dark else 0) + self.reference_uncertainty**2
        return math.sqrt(max(0, (self.d / k) ** 2 - variance))


def degrees_of_equivalence(
    sample: Sample, fit: Fit, doe: str, covariance: bool
) -> list[dict[str, Any]]:
    """One row for each result, in the unit of the results."""
    differences = _differences(sample, fit, covariance)
    reference = float(sample.restore(fit.value))
    return [
        _row(result, difference, doe, sample.scale, reference)
        for result, difference in zip(sample.results, differences, strict=True)
    ]


def _differences(sample: Sample, fit: Fit, covariance: bool) -> list[_Difference]:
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
    return [_Difference(*row) for row in np.transpose(columns).tolist()]


def _expanded(variances: Floats, weights: Floats, u_reference: Floats) -> Floats:
    # With nearly all the weight on one result, rounding is all that is left of its variance.
    return 2 * np.sqrt(
        np.maximum((1 - 2 * weights) * variances + u_reference**2, 1e-15 * weights * variances)
    )


def _row(
    result: Result, difference: _Difference, doe: str, scale: float, reference: float
) -> dict[str, Any]:
    with_dark = difference.recognises_dark(doe)
    expanded = difference.recognising if with_dark else difference.ignoring
    d = difference.d
    consistent = None if math.isnan(d + expanded) else within(d, expanded)
    bare_limit = result.less_than and result.standard_uncertainty is None
    if bare_limit and not math.isnan(d):
        consistent = d > -2 * difference.reference_uncertainty * (1 - ON_THE_LIMIT)
    # A limit without an uncertainty has a verdict, but no difference.
    to_unit = math.nan if bare_limit else scale
    to_relative = to_unit / reference if reference else math.nan
    row = asdict(result) | {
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
        "starred": with_dark and doe == "as-needed",
        "extra_uncertainty": difference.extra_uncertainty(expanded, with_dark) * to_unit,
    }
    return row | {"minimum_cmc_expanded": _least_cmc(result, row, doe, difference.tau * scale)}


def _ratio(d: float, expanded: float) -> float:
    if expanded:
        return d / expanded
    return math.nan if d else 0.0


def _least_cmc(result: Result, row: dict[str, Any], doe: str, tau: float) -> float | None:
    u = result.standard_uncertainty  # the spread between bottles is no part of a capability
    if result.less_than or u is None or row["consistent"] is None:
        return None
    reported = result.expanded_uncertainty or 2 * u
    if row["consistent"]:
        return max(reported, 2 * math.hypot(u, tau)) if row["starred"] else reported
    if doe == "as-needed":
        return None
    return max(reported, 2 * math.hypot(u, row["extra_uncertainty"]))
