"""DerSimonian-Laird, with a parametric bootstrap for the degrees of equivalence."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from estimators.arrays import Floats
from estimators.method import Z_95, Fit, Method, OwnDoes, Run
from estimators.methods import bootstrap
from estimators.methods.random_effects import dersimonian_laird_tau2, fit_dersimonian_laird
from estimators.options import DRAWS
from estimators.sample import Sample
from estimators.statistics import chi_squared, half_width, sum_over_pairs, weighted_mean

_SCORES = np.linspace(-6, 6, 601)


def fit(sample: Sample, run: Run) -> Fit:
    fitted = fit_dersimonian_laird(sample, run)
    if run.brief:
        stated = float(np.linalg.norm(fitted.weights * sample.u))
        return replace(fitted, uncertainty_ignoring_dark=stated)
    count = bootstrap.replicate_count(sample, run)
    tau = fitted.tau or 0.0
    sizes = np.hypot(sample.u, [[0.0], [tau]]) + fitted.uncertainty
    errors, scaled_does = _replicate(sample, run, count, sizes)
    spread = float(errors[1].std())
    ignoring = Z_95 * np.hypot(sample.all_u, spread)
    recognising = np.hypot(ignoring, Z_95 * tau)
    ignoring[sample.included] = half_width(scaled_does[0]) * sizes[0]
    recognising[sample.included] = half_width(scaled_does[1]) * sizes[1]
    reach = half_width(errors[1])
    return replace(
        fitted,
        interval=(fitted.value - reach, fitted.value + reach),
        bootstrap_uncertainty=spread,
        from_spread=False,  # the bootstrap allows for it
        does=OwnDoes(ignoring, recognising),
        sections=bootstrap.sections(count),
    )


def _replicate(sample: Sample, run: Run, count: int, sizes: Floats) -> tuple[Floats, Floats]:
    """μ* − μ, and (x* − μ*)/size. The first axis is: ignoring dark uncertainty, recognising it."""
    from scipy.stats.qmc import Sobol  # slow to import

    rng = run.generator()
    # Scrambled Sobol points give several times less error than as many random ones.
    points = Sobol(sample.size + 1, rng=rng)
    tau2_at_scores = _tau2_quantiles(sample, special.ndtr(_SCORES))
    errors = np.empty((2, count))
    scaled_does = np.empty((2, sample.size, count), np.float32)  # halves the largest array
    for batch in bootstrap.batches(sample, run, count):
        uniform = points.random(bootstrap.batch_size(sample))[: batch.stop - batch.start]
        scores = special.ndtri(np.asfortranarray(uniform) + 2**-31)  # a point can be exactly 0
        tau2 = np.interp(scores[:, :1], _SCORES, tau2_at_scores)
        variances = bootstrap.redrawn_variances(sample, rng, len(scores))
        for kind, true_variances in enumerate((sample.u**2, sample.u**2 + tau2)):
            x = scores[:, 1:] * np.sqrt(true_variances, order="F")
            refitted = dersimonian_laird_tau2(x, variances)[:, np.newaxis]
            errors[kind, batch] = weighted_mean(x, 1 / (variances + refitted))
            scaled_does[kind, :, batch] = ((x - errors[kind, batch, np.newaxis]) / sizes[kind]).T
    return errors, scaled_does


def _tau2_quantiles(sample: Sample, levels: Floats) -> Floats:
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
        return np.full(levels.size, max(0, t))
    quantiles = special.gammaincinv(q**2 / variance, levels) * variance / q
    return np.maximum(0, (quantiles - dof) / c)


METHOD = Method(
    "adaptive-weighted-average",
    "Adaptive weighted average",
    "The DerSimonian-Laird weighted mean: each included result counts with the weight "
    "1/(u² + τ²), where τ is the dark uncertainty. The uncertainties of the degrees of equivalence "
    "come from simulating the comparison many times (a parametric bootstrap).",
    fit,
    (DRAWS,),
    simulates=True,
    weighs_by_uncertainty=True,
)
