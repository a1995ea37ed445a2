"""Finding the largest consistent subset without trying every subset.

The best subset of k results is the k nearest, in |x − c|/u, to some centre c. So the search is
over c: ranges of c are halved, and dropped once a lower bound shows that they hold nothing better.
"""

import math
from itertools import combinations

import numpy as np
from scipy import special

from estimators.arrays import Flags, Floats, Indices
from estimators.statistics import chi_squared

SIGNIFICANCE = 0.05
_BATCH_WORK = 64_000  # ranges times results
_MOST_HALVINGS = 60
_MOST_ENUMERATED = 500_000  # subsets times results


def best_subset(x: Floats, u: Floats) -> Flags:
    """The largest subset that passes; among equals, the one with the least χ²."""
    limits = np.append(np.inf, special.chdtri(np.arange(1, x.size), SIGNIFICANCE))
    if chi_squared(x, u**2) <= limits[-1]:
        return np.ones(x.size, bool)
    batch = _BATCH_WORK // x.size
    edges = np.unique(x)
    low, high = edges[:-1], edges[1:]
    best = (0, 0.0, 0.0)  # size, −χ² and centre: larger is better
    for _ in range(_MOST_HALVINGS):
        parts = [(low[i : i + batch], high[i : i + batch]) for i in range(0, low.size, batch)]
        sizes, sums = np.hstack(
            [_largest_passing(_lower_bounds(x, u, *part), limits) for part in parts]
        )
        # Only a nearly flat χ² keeps more than a batch of ranges alive: follow the most promising.
        alive = np.lexsort((sums, -sizes))[:batch]
        low, high, sizes, sums = low[alive], high[alive], sizes[alive], sums[alive]
        middle = (low + high) / 2
        best = max(best, _best_of(x, u, np.concatenate([middle, low, high]), limits))
        keep = (sizes > best[0]) | ((sizes == best[0]) & (sums < -best[1] * (1 - 1e-9)))
        if not keep.any():
            break
        low, high = np.append(low[keep], middle[keep]), np.append(middle[keep], high[keep])
    return _flags(_nearest(x, u, np.array([best[2]]), best[0])[0], x.size)


def _lower_bounds(x: Floats, u: Floats, low: Floats, high: Floats) -> Floats:
    """For each range and each k, a bound on the sum of the k least (x − c)²/u² within the range.

    Each square lies above its tangent, and a sum of the k least straight lines is lowest at an
    end of the range. Where a tangent would fall below zero, zero is the better bound.
    """
    z = (x - (low + high)[:, np.newaxis] / 2) / u
    reach = (high - low)[:, np.newaxis] / u
    z[abs(z) < reach] = 0
    return np.minimum(_least_sums(z * (z - reach)), _least_sums(z * (z + reach)))


def _least_sums(terms: Floats) -> Floats:
    terms.sort(axis=1)
    return np.cumsum(terms, axis=1, out=terms)


def _largest_passing(sums: Floats, limits: Floats) -> Floats:
    """For each row, the largest k whose sum is within its limit, and that sum."""
    sizes = limits.size - np.argmax((sums <= limits)[:, ::-1], axis=1)
    return np.array([sizes, sums[np.arange(len(sums)), sizes - 1]])


def _best_of(x: Floats, u: Floats, centres: Floats, limits: Floats) -> tuple[int, float, float]:
    sizes, sums = _largest_passing(_least_sums(((x - centres[:, np.newaxis]) / u) ** 2), limits)
    best = np.lexsort((sums, -sizes))[0]
    return int(sizes[best]), -float(sums[best]), float(centres[best])


def _nearest(x: Floats, u: Floats, centres: Floats, size: int) -> Indices:
    return np.sort(np.argsort(abs(x - centres[:, np.newaxis]) / u, kind="stable")[:, :size])


def _flags(members: Indices, count: int) -> Flags:
    return np.isin(np.arange(count), members)


def rival_subsets(x: Floats, u: Floats, subset: Flags, most: int) -> list[Flags]:
    """Other consistent subsets of the same size, by rising χ².

    If there are too many subsets to try, only those around other centres are tried, and those
    that exchange the worst member.
    """
    size, members = int(subset.sum()), np.flatnonzero(subset)
    if math.comb(x.size, size) * size <= _MOST_ENUMERATED:
        rivals = np.array(list(combinations(range(x.size), size)))
    else:
        order = np.argsort(abs(x - np.average(x[subset], weights=u[subset] ** -2)) / u)
        core, outsiders = order[subset[order]][:-1], order[~subset[order]][:most]
        exchanged = np.sort([[*core, outsider] for outsider in outsiders])
        around = _nearest(x, u, np.quantile(x, np.linspace(0, 1, 200)), size)
        rivals = np.unique(np.vstack([exchanged, around]), axis=0)
    rivals = rivals[(rivals != members).any(axis=1)]
    sums = chi_squared(x[rivals], u[rivals] ** 2)
    passing = np.count_nonzero(sums <= special.chdtri(size - 1, SIGNIFICANCE))
    return [_flags(row, x.size) for row in rivals[np.argsort(sums)[: min(passing, most)]]]
