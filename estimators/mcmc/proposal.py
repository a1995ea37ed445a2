"""An imitation of the posterior, learnt from draws, from which the chains take their proposals."""

import numpy as np

from estimators.arrays import Floats, Indices
from estimators.mcmc import student2

SLICES = 20
BROAD_SHARE = 0.04
LOGISTIC_VARIANCE = 3.2
_NEARNESS = np.exp(-(np.subtract.outer(np.arange(SLICES), np.arange(SLICES)) ** 2) / 2)
# Multiples of these, less their whole part, fill the unit cube more evenly than random points.
_IRRATIONALS = np.array([[(5**0.5 - 1) / 2], [2**0.5 - 1], [3**0.5 - 1]])


class Imitation:
    """A histogram of log τ, and in each slice of it logistic curves for the other parameters.

    Slices follow the funnel in which μ spreads as τ grows, and keep separate peaks apart.
    """

    def __init__(self, theta: Floats) -> None:
        self.centre, self.scale = theta[0].mean(), 0.9 * theta[0].std() + 1e-9
        slices = self._slices((theta[0] - self.centre) / self.scale)
        counts = np.bincount(slices, minlength=SLICES)
        shares = (counts + 0.1 * counts.mean()) / (1.1 * counts.sum())
        self.cumulative = np.append(0, np.cumsum(shares))
        self.means, covariances = _smoothed_moments(theta[1:], slices, counts)
        # A slice with few distinct draws must not become a line or a point.
        variances = np.diagonal(covariances, axis1=1, axis2=2)
        ridge = 0.02 * variances + 1e-24 * self.means.T**2 + 1e-200
        covariances += ridge[..., np.newaxis] * np.eye(len(theta) - 1)
        factors = np.linalg.cholesky(covariances / LOGISTIC_VARIANCE)
        self.factors = factors.transpose(1, 2, 0)
        volumes = self.scale * np.diagonal(factors, axis1=1, axis2=2).prod(axis=1)
        self.heights = shares / volumes

    @staticmethod
    def _slices(z: Floats) -> Indices:
        return np.minimum((student2.probability_below(z) * SLICES).astype(np.intp), SLICES - 1)

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """Draws in order of slice, from a randomly shifted lattice: that lessens the error."""
        order, rows = np.arange(count), len(self.means)
        levels = (order + rng.random()) / count
        position = np.interp(levels, self.cumulative, np.arange(SLICES + 1) / SLICES)
        counts = np.diff(np.searchsorted(levels, self.cumulative[1:-1]), prepend=0, append=count)
        uniform = order * _IRRATIONALS[:rows] + rng.random((rows, 1))
        uniform -= np.floor(uniform)
        scores = np.log((uniform + 1e-300) / (1 - uniform))
        offsets = (np.repeat(self.factors, counts, axis=2) * scores).sum(axis=1)
        log_tau = self.centre + self.scale * student2.quantile(position)
        return np.vstack([log_tau, np.repeat(self.means, counts, axis=1) + offsets])

    def density(self, theta: Floats) -> Floats:
        """Up to a factor that is the same for all imitations of one model."""
        z = (theta[0] - self.centre) / self.scale
        slices = self._slices(z)
        scores = theta[1:] - self.means.take(slices, axis=1)
        for row, factors in enumerate(self.factors):  # forward substitution
            for column in range(row):
                scores[row] -= factors[column].take(slices) * scores[column]
            scores[row] /= factors[row].take(slices)
        odds = np.exp(-abs(scores))
        logistic = (odds / (1 + odds) ** 2).prod(axis=0)
        return self.heights.take(slices) * student2.density(z) * logistic


def _smoothed_moments(draws: Floats, slices: Indices, counts: Indices) -> tuple[Floats, Floats]:
    """Means and covariances. A slice borrows from its neighbours; an empty one from the nearest."""

    def totals(rows: Floats) -> Floats:
        return np.array([np.bincount(slices, row, SLICES) for row in rows])

    own_means = totals(draws) / np.maximum(counts, 1)
    within = draws - own_means.take(slices, axis=1)
    scatter = np.array([totals(within * row) for row in within])
    weights = _NEARNESS / (_NEARNESS @ counts)[:, np.newaxis]
    means = (own_means * counts) @ weights.T
    apart = own_means[:, np.newaxis, :] - means[:, :, np.newaxis]
    between = np.einsum("ist,jst,st->sij", apart, apart, weights * counts)
    return means, between + np.einsum("ijt,st->sij", scatter, weights)


class Proposal:
    """Mostly the imitation of recent draws; now and then a broad one, to find what that missed."""

    def __init__(self, close: Imitation, broad: Imitation) -> None:
        self.close, self.broad = close, broad

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        broad = int(count * BROAD_SHARE + rng.random())
        theta = np.hstack([self.close.draw(rng, count - broad), self.broad.draw(rng, broad)])
        return theta.take(rng.permutation(count), axis=1)

    def log_density(self, theta: Floats) -> Floats:
        close, broad = self.close.density(theta), self.broad.density(theta)
        return np.log((1 - BROAD_SHARE) * close + BROAD_SHARE * broad + 1e-300)
