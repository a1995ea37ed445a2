"""The best linear unbiased mean of results that are correlated."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from estimators.arrays import Floats
from estimators.covariances import are_stated
from estimators.least_squares.comparison import (
    Fitted,
    checked_covariance,
    few_degrees_of_freedom,
    negative_weights,
)
from estimators.method import Fit, Method, References, Run
from estimators.methods.random_effects import reml_tau
from estimators.options import Option
from estimators.sample import Sample


def fit(sample: Sample, run: Run) -> Fit:
    stated, ones = checked_covariance(sample, run.options), np.ones((len(sample.results), 1))
    fitted = as_stated = Fitted.of(sample, ones, stated, sample.all_x)
    tau = _dark_uncertainty(sample, stated) if run.options["dark_uncertainty"] else None
    if tau:
        fitted = Fitted.of(sample, ones, stated + tau**2 * np.eye(len(stated)), sample.all_x)
    value = float(fitted.parameters[0])
    return fitted.as_fit(
        value=value,
        uncertainty=float(np.sqrt(fitted.solution.covariance[0, 0])),
        tau=tau,
        references=_without_own_tau(fitted, tau or 0),
        doe_covariance=None,  # the one reference value cancels in a pair
        chi_squared=as_stated.chi_squared,
        from_spread=tau is not None,
        warnings=() if run.brief else tuple(_warnings(sample, run, value, fitted.weights)),
    )


def _dark_uncertainty(sample: Sample, stated: Floats) -> float:
    """Along the eigenvectors of V the results are independent, whatever τ is."""
    used = stated[np.ix_(sample.included, sample.included)]
    variances, x, ones = used.diagonal().copy(), sample.x, np.ones(sample.size)
    tied = np.flatnonzero(np.count_nonzero(used, axis=1) > 1)
    eigenvalues, axes = np.linalg.eigh(used[np.ix_(tied, tied)])
    variances[tied] = np.maximum(eigenvalues, 1e-12 * variances[tied].min(initial=np.inf))
    x[tied], ones[tied] = x[tied] @ axes, ones[tied] @ axes
    return reml_tau(x, np.sqrt(variances), ones)


def _without_own_tau(fitted: Fitted, tau: float) -> References:
    """A DoE adds τ to the result's own part, or does not, as the option `doe` says."""
    own = fitted.sample.spread_out(fitted.weights) * tau**2
    return replace(fitted.references, covariances=fitted.references.covariances - own)


def _warnings(sample: Sample, run: Run, value: float, weights: Floats) -> Iterator[str]:
    if not are_stated(run.options):
        yield "No correlation or shared source is stated, so the results count as independent."
    yield from negative_weights(sample, weights)
    if not sample.x.min() - 1e-9 <= value <= sample.x.max() + 1e-9:
        yield (
            "The reference value lies outside the range of the included results. Check the "
            "correlations before relying on it."
        )
    yield from few_degrees_of_freedom(sample)


METHOD = Method(
    "correlated-mean",
    "Weighted mean of correlated results",
    "The reference value is fitted by generalised least squares, with the stated correlations and "
    "shared sources of uncertainty. Results that share a source count for less than they would "
    "apart.",
    fit,
    (
        Option(
            "dark_uncertainty",
            "Allow for dark uncertainty",
            "Adds to each result an independent τ, found by restricted maximum likelihood.",
            "boolean",
            default=False,
        ),
    ),
    weighs_by_uncertainty=True,
    uses_covariances=True,
)
