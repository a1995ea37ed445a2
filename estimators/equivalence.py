"""Degrees of equivalence: each result against the reference value."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from estimators.arrays import Floats
from estimators.method import Fit
from estimators.rounding import ON_THE_LIMIT, within
from estimators.sample import Sample


def usual_doe(has_dark: bool, convergence: Mapping[str, Any] | None) -> str:
    if convergence and convergence["kind"] != "monte-carlo":  # the decision tree's five methods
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
    reference: float
    unchecked: bool  # the result gives itself its reference value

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
        if self.unchecked or math.isnan(self.d + self.expanded):
            return None
        return within(self.d, self.expanded)


def differences(sample: Sample, fit: Fit, doe: str, covariance: bool) -> list[Difference]:
    own_references = fit.references
    reference = own_references.values if own_references else fit.value
    d, u = sample.all_x - reference, sample.all_u
    d[abs(d) < 4 * np.spacing(abs(sample.all_x))] = 0  # rounding, which a tiny U(d) would notice
    tau = math.nan if fit.tau is None else fit.tau
    weights = sample.spread_out(fit.weights if covariance else 0.0)
    u_reference = np.full(d.size, fit.compatibility_uncertainty or fit.uncertainty)
    if fit.sides:
        u_reference = np.where(d < 0, *fit.sides)
    if own_references:
        u_reference = np.sqrt(own_references.variances)
        variances = u**2 + own_references.variances - 2 * own_references.covariances
        ignoring = 2 * np.sqrt(np.maximum(variances, 1e-15 * u**2))
        recognising = np.sqrt(np.maximum(ignoring**2 + 4 * (1 - 2 * weights) * tau**2, 0))
    elif fit.does:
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
    unchecked = np.isnan(fit.without_each.values) if fit.without_each else np.zeros(d.size, bool)
    # Of such a result's d and U(d), rounding may be all that is left.
    d, ignoring = np.where(unchecked & (ignoring < 1e-5 * u), 0, (d, ignoring))
    columns = d, u, tau, weights, u_reference, ignoring, recognising, k, reference, unchecked
    rows = zip(*(each.tolist() for each in np.broadcast_arrays(*columns)), strict=True)
    return [Difference(doe, *row) for row in rows]


def _expanded(variances: Floats, weights: Floats, u_reference: Floats) -> Floats:
    # With nearly all the weight on one result, rounding is all that is left of its variance.
    return 2 * np.sqrt(
        np.maximum((1 - 2 * weights) * variances + u_reference**2, 1e-15 * weights * variances)
    )


def degree_of_equivalence(
    index: int, difference: Difference, sample: Sample, fit: Fit
) -> dict[str, Any]:
    """A row of the evaluation, in the unit of the results."""
    result = sample.results[index]
    d, expanded, consistent = difference.d, difference.expanded, difference.consistent
    scale, reference = sample.scale, float(sample.restore(difference.reference))
    u_reference = scale * (difference.reference_uncertainty if fit.references else fit.uncertainty)
    if result.reference_value is not None:  # with the very digits that were given
        reference, u_reference = result.reference_value, result.reference_uncertainty or 0
    bare_limit = result.less_than and result.standard_uncertainty is None
    if bare_limit and not math.isnan(d):
        consistent = d > -2 * difference.reference_uncertainty * (1 - ON_THE_LIMIT)
    # A limit without an uncertainty has a verdict, but no difference.
    to_unit = math.nan if bare_limit else scale
    relative = is_clear_of_zero(reference, u_reference)
    to_relative = to_unit / reference if relative else math.nan
    to_ratio = math.nan if difference.unchecked else to_unit
    return vars(result) | {
        "label": sample.labels[index],
        "included": result.enters_reference,
        "reference_value": reference,
        "reference_uncertainty": u_reference,
        "reference_is_given": result.reference_value is not None,
        "effective_uncertainty": difference.u * scale,
        "uncertainty_with_dark": math.hypot(difference.u, difference.tau) * scale,
        "weight": difference.weight,
        "doe": d * to_unit,
        "doe_expanded": expanded * to_unit,
        "doe_expanded_ignoring_dark": difference.ignoring * to_unit,
        "doe_expanded_recognising_dark": difference.recognising * to_unit,
        "relative_doe": d * to_relative,
        "relative_doe_expanded": expanded * abs(to_relative),
        "en": _ratio(d * to_ratio, expanded * scale),
        "normalised_deviation": _ratio(d * to_ratio, expanded * scale / difference.coverage_factor),
        "consistent": consistent,
        "starred": difference.with_dark and difference.doe == "as-needed",
    }


def _ratio(d: float, expanded: float) -> float:
    if expanded:
        return d / expanded
    return math.nan if d else 0.0
