"""Tests of whether the included results agree, and of the shape of their distribution."""

from functools import cache
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Floats
from estimators.sample import Sample
from estimators.statistics import chi_squared, root

ENUMERATED_UP_TO = 17
_TESTS = (
    "degrees_of_freedom",
    "chi_squared",
    "chi_squared_p",
    "chi_squared_95",
    "chi_squared_99",
    "chi_squared_about_median",
    "birge_ratio",
    "shapiro_wilk_p",
    "symmetry_p",
    "msd_95",
    "msd_99",
)


def diagnose(sample: Sample) -> dict[str, Any]:
    """Every test that applies. All need two or more results, each with an uncertainty."""
    x, u, m = sample.x, sample.u, sample.size
    if not _testable(sample):
        return {"included_results": m} | dict.fromkeys(_TESTS)
    return {
        "included_results": m,
        **_of_chi_squared(chi_squared(x, u**2), m - 1),
        "chi_squared_about_median": np.sum(((x - np.median(x)) / u) ** 2),
        "shapiro_wilk_p": shapiro_wilk_p(x, u) if m > 2 else None,
        "symmetry_p": symmetry_p(x) if m > 2 else None,
        "msd_95": msd_quantile(0.95, m),
        "msd_99": msd_quantile(0.99, m),
    }


def diagnose_fit(sample: Sample, test: tuple[float, int] | None) -> dict[str, Any]:
    """Only a fit's own χ². The other tests are for independent results of one value."""
    found = _of_chi_squared(*test) if test and test[1] else {}
    return {"included_results": sample.size} | dict.fromkeys(_TESTS) | found


def _of_chi_squared(q: float, dof: int) -> dict[str, Any]:
    return {
        "degrees_of_freedom": dof,
        "chi_squared": q,
        "chi_squared_p": float(special.chdtrc(dof, q)),
        "chi_squared_95": special.chdtri(dof, 0.05),
        "chi_squared_99": special.chdtri(dof, 0.01),
        "birge_ratio": np.sqrt(q / dof),
    }


def _testable(sample: Sample) -> bool:
    return sample.size > 1 and not np.isnan(sample.u).any()


def homogeneity_p(x: Floats, u: Floats) -> float:
    return float(special.chdtrc(x.size - 1, chi_squared(x, u**2)))


def shapiro_wilk_p(x: Floats, u: Floats) -> float:
    """Whether (x − median)/u looks Gaussian. Equal values are no evidence against that."""
    from scipy.stats import shapiro  # slow to import

    scores = (x - np.median(x)) / u
    span = np.ptp(scores)
    return float(shapiro(scores / span).pvalue) if span else 1.0


def symmetry_p(x: Floats) -> float:
    """The Miao-Gel-Gastwirth test, against flips of the signs of x − mean."""
    if not np.ptp(x):
        return 1.0
    deviations = x - x.mean()
    observed = _asymmetry(deviations[np.newaxis])[0]
    flipped = _asymmetry(deviations * _signs(x.size))
    return float(np.mean(flipped >= observed - 1e-9))  # ties count as extreme


def _signs(m: int) -> Floats:
    """Rows of ±1, the first of which flips nothing."""
    if m <= ENUMERATED_UP_TO:
        # The test is two-sided, so the last sign can stay fixed.
        return 1.0 - 2 * (np.arange(2 ** (m - 1))[:, np.newaxis] >> np.arange(m) & 1)
    # A seed of its own: the decision tree's choice must depend on the results alone.
    count = int(np.clip(1_000_000 // m, 2000, 20_000))
    flips = np.random.default_rng(m).integers(2, size=(count, m), dtype=np.int8)
    flips[0] = 0
    return 1.0 - 2 * flips


def _asymmetry(rows: Floats) -> Floats:
    rows = rows - _row_medians(np.sort(rows), rows.shape[1])[:, np.newaxis]
    spread = abs(rows).sum(axis=1)
    return abs(rows.sum(axis=1)) / np.where(spread > 1e-12 * spread.max(), spread, np.inf)


def _row_medians(ordered: Floats, count: int) -> Floats:
    """The median of the first `count` entries of each sorted row."""
    return (ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2


def median_scaled_differences(sample: Sample) -> Floats:
    """Each included result's median of |xᵢ − xⱼ|/√(uᵢ² + uⱼ²) over the others (Ellison 2018)."""
    if not _testable(sample):
        return np.full(sample.size, np.nan)
    x, variances = sample.x, sample.u**2
    scaled = abs(np.subtract.outer(x, x)) / np.sqrt(np.add.outer(variances, variances))
    np.fill_diagonal(scaled, np.inf)
    scaled.sort()
    return _row_medians(scaled, sample.size - 1)


@cache
def msd_quantile(probability: float, m: int) -> float:
    """For one result among m Gaussian results of equal uncertainty."""
    # Beyond 40 results, an even and the next odd number of others agree to three decimals.
    even = m % 2 == 1 and m < 40
    step = 0.1 if m < 40 else 0.01
    own = np.arange(step / 2, 7, step)
    density = 2 * step * _gaussian(own)
    given_own = _even_median_below if even else _odd_median_below
    rank = (m - 1) // 2 if even else (m + 1) // 2
    return root(lambda q: density @ given_own(q, own, rank) - probability, 0.5, 4)


def _odd_median_below(q: float, own: Floats, rank: int) -> Floats:
    return special.betainc(rank, rank, _difference_below(q, own))


def _even_median_below(q: float, own: Floats, rank: int) -> Floats:
    """The median is the mean of two differences: integrate over the smaller one, t."""
    nodes, weights = special.roots_legendre(48)
    t, own = q * (nodes + 1) / 2, own[:, np.newaxis]
    below = _difference_below(t, own)
    density = np.sqrt(2) * (_gaussian(own + np.sqrt(2) * t) + _gaussian(own - np.sqrt(2) * t))
    next_is_near = (1 - below) ** rank - (1 - _difference_below(2 * q - t, own)) ** rank
    return (below ** (rank - 1) * density * next_is_near) @ weights * q / special.beta(rank, rank)


def _difference_below(q: Floats | float, own: Floats) -> Floats:
    return special.ndtr(own + np.sqrt(2) * q) - special.ndtr(own - np.sqrt(2) * q)


def _gaussian(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
