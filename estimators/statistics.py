"""Small statistics that several methods share. The last axis runs over the results."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Floats

MAD_TO_SD = 1.4826


def mad(x: Floats) -> float:
    """The median absolute deviation from the median."""
    return float(np.median(abs(x - np.median(x))))


def weighted_mean(x: Floats, weights: Floats) -> Any:
    return (weights * x).sum(axis=-1) / weights.sum(axis=-1)


def weight_shares(u: Floats, tau: float | None = None) -> Floats:
    """Each result's part of the weights 1/(u² + τ²)."""
    weights = 1 / (u**2 + (tau or 0) ** 2)
    return weights / weights.sum()


def chi_squared(x: Floats, variances: Floats) -> Any:
    """Cochran's Q: χ² about the weighted mean."""
    residuals = x - np.expand_dims(weighted_mean(x, 1 / variances), -1)
    return (residuals**2 / variances).sum(axis=-1)


def sum_over_pairs(weights: Floats) -> Any:
    """Σ wᵢwⱼ over i ≠ j. Unlike (Σw)² − Σw², it keeps its digits when one weight dominates."""
    return 2 * (weights[..., 1:] * np.cumsum(weights[..., :-1], axis=-1)).sum(axis=-1)


def student_interval(centre: float, uncertainty: float, dof: float) -> tuple[float, float]:
    reach = float(special.stdtrit(dof, 0.975)) * uncertainty
    return centre - reach, centre + reach


def half_width(deviations: Floats, coverage: float = 0.95) -> Any:
    """Half the width of the interval around zero that holds this share of the last axis."""
    rank = int(coverage * deviations.shape[-1])
    sizes = abs(deviations)
    sizes.partition(rank, axis=-1)
    return sizes[..., rank].copy()


def root(function: Callable[[float], Any], low: float, high: float) -> float:
    """The zero of a function that changes sign between `low` and `high`."""
    from scipy.optimize import brentq  # slow to import, and most methods do without it

    return float(brentq(function, low, high, xtol=1e-100, rtol=1e-13, maxiter=1000))
