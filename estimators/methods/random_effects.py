"""Weighted means with weights 1/(u² + τ²). The three methods differ in how they find τ."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Floats
from estimators.method import Fit, Method, Run
from estimators.methods.weighted_mean import weighted_fit
from estimators.options import COVARIANCE, Option
from estimators.sample import Sample
from estimators.statistics import (
    chi_squared,
    root,
    student_interval,
    sum_over_pairs,
)


def dersimonian_laird_tau2(x: Floats, variances: Floats) -> Any:
    weights = 1 / variances
    excess = chi_squared(x, variances) - (x.shape[-1] - 1)
    return np.maximum(0, excess * weights.sum(axis=-1) / sum_over_pairs(weights))


def fit_with_tau(sample: Sample, run: Run, tau: float, *, knapp_hartung: bool = False) -> Fit:
    x, u, dof = sample.x, sample.u, sample.size - 1
    fit = replace(weighted_fit(x, u**2 + tau**2, inflate=knapp_hartung), tau=tau)
    if run.brief:
        return fit
    # The Q-profile interval: every τ with which χ² would not be surprising.
    low, high = (_tau_giving(x, u, special.chdtri(dof, p)) for p in (0.025, 0.975))
    interval = student_interval(fit.value, fit.uncertainty, dof) if knapp_hartung else None
    return replace(fit, interval=interval, tau_interval=(low, high), from_spread=not knapp_hartung)


def _tau_giving(x: Floats, u: Floats, target: float) -> float:
    """The τ that brings χ² down to the target, or zero if it is below already."""
    if chi_squared(x, u**2) <= target:
        return 0.0
    enough = 2 * math.sqrt(x.size * x.var() / target)
    return root(lambda tau: chi_squared(x, u**2 + tau**2) - target, 0, enough)


def mandel_paule_tau(x: Floats, u: Floats) -> float:
    return _tau_giving(x, u, x.size - 1)


def reml_tau(x: Floats, u: Floats, design: Floats | float = 1.0) -> float:
    """For independent x with the expectation `design` × μ.

    The restricted likelihood can have several peaks, so find them all and take the highest.
    """

    def fitted(tau: float) -> tuple[Floats, Floats, Floats]:
        weights = 1 / (u**2 + tau**2)
        precisions = weights * design**2
        return weights, precisions, x - design * (weights * design * x).sum() / precisions.sum()

    def deviance(tau: float) -> float:
        weights, precisions, residuals = fitted(tau)
        return np.log(precisions.sum()) - np.log(weights).sum() + weights @ residuals**2

    def slope(tau: float) -> float:
        weights, precisions, residuals = fitted(tau)
        return float(np.sum((weights * residuals) ** 2) - weights @ _of_the_others(precisions))

    grid = [0.0, *np.geomspace(u.min() / 10, 4 * (np.ptp(np.append(x, 0)) + u.max()), 60)]
    slopes = pairwise((tau, slope(tau)) for tau in grid)
    peaks = [root(slope, low, high) for (low, up), (high, down) in slopes if up > 0 >= down]
    return min([0.0, *peaks], key=deviance)


def _of_the_others(weights: Floats) -> Floats:
    """1 − each share, summed so that it keeps its digits when one weight dominates."""
    before = np.cumsum(np.append(0, weights[:-1]))
    after = np.cumsum(np.append(0, weights[:0:-1]))[::-1]
    return (before + after) / weights.sum()


def fit_dersimonian_laird(sample: Sample, run: Run) -> Fit:
    tau = math.sqrt(dersimonian_laird_tau2(sample.x, sample.u**2))
    return fit_with_tau(sample, run, tau, knapp_hartung=run.options.get("knapp_hartung", False))


def fit_mandel_paule(sample: Sample, run: Run) -> Fit:
    return fit_with_tau(sample, run, mandel_paule_tau(sample.x, sample.u))


def fit_reml(sample: Sample, run: Run) -> Fit:
    return fit_with_tau(sample, run, reml_tau(sample.x, sample.u))


_WEIGHTS = (
    "Each included result counts with the weight 1/(u² + τ²). The dark uncertainty τ is the "
    "spread between laboratories that their stated uncertainties do not explain. "
)
DERSIMONIAN_LAIRD = Method(
    "dersimonian-laird",
    "DerSimonian-Laird",
    _WEIGHTS + "It is estimated from the excess of χ² over its expected value.",
    fit_dersimonian_laird,
    (
        Option(
            "knapp_hartung",
            "Knapp-Hartung adjustment",
            "Allows for the uncertainty of τ, and gives a Student interval.",
            "boolean",
            default=False,
        ),
        COVARIANCE,
    ),
    weighs_by_uncertainty=True,
)
MANDEL_PAULE = Method(
    "mandel-paule",
    "Mandel-Paule",
    _WEIGHTS + "It is chosen so that χ² equals its expected value.",
    fit_mandel_paule,
    (COVARIANCE,),
    weighs_by_uncertainty=True,
)
REML = Method(
    "reml",
    "Restricted maximum likelihood",
    _WEIGHTS + "It is the value that maximises the restricted likelihood.",
    fit_reml,
    (COVARIANCE,),
    weighs_by_uncertainty=True,
)
