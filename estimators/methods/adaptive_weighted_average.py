"""DerSimonian-Laird, with a parametric bootstrap for the degrees of equivalence."""

import math
from dataclasses import replace

import numpy as np

from estimators.arrays import Floats
from estimators.method import Z_95, Fit, Method, OwnDoes, Run
from estimators.methods import bootstrap
from estimators.methods.random_effects import dersimonian_laird_tau2, fit_dersimonian_laird
from estimators.options import DRAWS
from estimators.sample import Sample
from estimators.statistics import chi_squared, half_width, sum_over_pairs, weighted_mean


def fit(sample: Sample, run: Run) -> Fit:
    fitted = fit_dersimonian_laird(sample, run)
    if run.brief:
        return fitted
    count, rng = bootstrap.replicate_count(sample, run), run.generator()
    tau2 = _draw_tau2(sample, rng, count)
    # The first axis is: ignoring dark uncertainty, recognising it. Errors are from μ.
    errors = np.empty((2, count))
    scaled_does = np.empty((2, sample.size, count), np.float32)  # halves the largest array
    sizes = np.hypot(sample.u, [[0.0], [fitted.tau or 0.0]]) + fitted.uncertainty
    for batch in bootstrap.batches(sample, run, count):
        variances = bootstrap.redrawn_variances(sample, rng, batch.stop - batch.start)
        gaussian = rng.standard_normal(variances.shape)
        for kind, dark in enumerate((np.zeros(1), tau2[batch, np.newaxis])):
            x = gaussian * np.sqrt(sample.u**2 + dark)
            refitted = dersimonian_laird_tau2(x, variances)[:, np.newaxis]
            errors[kind, batch] = weighted_mean(x, 1 / (variances + refitted))
            scaled_does[kind, :, batch] = ((x - errors[kind, batch, np.newaxis]) / sizes[kind]).T
    spread = float(errors[1].std())
    ignoring = Z_95 * np.hypot(sample.all_u, spread)
    recognising = np.hypot(ignoring, Z_95 * (fitted.tau or 0.0))
    ignoring[sample.included] = half_width(scaled_does[0]) * sizes[0]
    recognising[sample.included] = half_width(scaled_does[1]) * sizes[1]
    reach = half_width(errors[1])
    return replace(
        fitted,
        interval=(fitted.value - reach, fitted.value + reach),
        bootstrap_uncertainty=spread,
        does=OwnDoes(ignoring, recognising),
        sections=bootstrap.sections(count),
    )


def _draw_tau2(sample: Sample, rng: np.random.Generator, count: int) -> Floats:
    """From Biggerstaff and Tweedie's (1997) gamma approximation to the distribution of Q."""
    weights, dof = sample.u**-2, sample.size - 1
    total = weights.sum()
    c = sum_over_pairs(weights) / total
    q = chi_squared(sample.x, sample.u**2)
    t = (q - dof) / c
    # S₂ − 2S₃/S₁ + S₂²/S₁², as a sum of positive terms.
    curvature = ((weights * (1 - weights / total)) ** 2).sum() + sum_over_pairs(weights**2 / total)
    variance = 2 * dof + 4 * c * t + 2 * curvature * t**2
    if q < 1e-9 or variance <= 0 or not math.isfinite(variance):
        return np.full(count, max(0, t))
    return np.maximum(0, (rng.gamma(q**2 / variance, variance / q, count) - dof) / c)


METHOD = Method(
    "adaptive-weighted-average",
    "Adaptive weighted average",
    "The DerSimonian-Laird weighted mean: each included result counts with the weight "
    "1/(u² + τ²), where τ is the dark uncertainty. The uncertainties of the degrees of equivalence "
    "come from simulating the comparison many times (a parametric bootstrap).",
    fit,
    (DRAWS,),
    simulates=True,
)
