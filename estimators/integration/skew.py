"""The likelihood of the skew-t model, whose laboratory effects have no closed integral.

The skew-t of every α and ν is written as a mixture of one set of narrow Gaussians. Adding a
result's error to each of those is exact, and one product of matrices then gives every α and ν.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats
from estimators.effects import skew_t
from estimators.integration.likelihood import MOST_KEPT, Nodes

# The Gaussians are evenly spaced where a skew-t can have a sharp edge, and spread out beyond.
_EVEN_PART, _SPREADING_PART, _SPREADING = 1.0, 0.006, 2.5
_WIDTH = 0.8  # of a spacing; the sum then ripples by 7e-6
_CORRECTIONS = 12
_TINY = 1e-150


@dataclass(frozen=True)
class Mixtures:
    """For τ = 1. `weights` has the axes (Gaussian, α, ν)."""

    centres: Floats
    widths: Floats
    weights: Floats

    @classmethod
    def of(cls, alpha: Floats, nu: Floats, spacing: float, reach: float) -> "Mixtures":
        """Good for effects up to `reach`, and for edges no sharper than the spacing."""
        count = math.ceil(math.asinh(reach / _SPREADING_PART) / (_SPREADING * spacing)) + 3
        z = spacing * np.arange(-count, count + 1)
        centres = _EVEN_PART * z + _SPREADING_PART * np.sinh(_SPREADING * z)
        gaps = spacing * (_EVEN_PART + _SPREADING_PART * _SPREADING * np.cosh(_SPREADING * z))
        widths = _WIDTH * gaps
        distances = np.minimum((np.subtract.outer(centres, centres) / widths) ** 2, 200)
        gaussians = np.where(distances < 200, np.exp(-distances / 2) / widths, 0)
        wanted = skew_t(centres[:, None, None], alpha[:, None], nu).reshape(centres.size, -1)
        wanted += _TINY
        # Corrections by ratio keep each weight positive, and the far tails right in proportion.
        weights = wanted * gaps[:, None]
        for _ in range(_CORRECTIONS):
            weights *= wanted / (gaussians @ weights)
            np.maximum(weights, _TINY, out=weights)
        return cls(centres, widths, weights.reshape(-1, alpha.size, nu.size))


class SkewLikelihood:
    def __init__(self, nodes: Nodes, mixtures: Mixtures) -> None:
        self.nodes, self.mixtures = nodes, mixtures
        self.kept: dict[int, list[Floats]] = {}
        keeping = nodes.terms * mixtures.centres.size <= 2 * MOST_KEPT  # in single precision
        weights = mixtures.weights.reshape(mixtures.centres.size, -1)
        product = np.ones((nodes.size, weights.shape[1]))
        factor, log_scale = np.empty_like(product), np.zeros((nodes.size, 1))
        for index, sigmas in enumerate(nodes.sigmas):
            terms = self._terms(index)
            if keeping and sigmas.uncertain:
                self.kept[index] = list(terms)
                terms = iter(self.kept[index])
            total = next(terms).copy()
            for term in terms:
                total += term
            product *= np.matmul(total.reshape(nodes.size, -1), weights, out=factor)
            if index % 4 == 3:  # before anything that matters underflows
                highest = product.max(axis=1, keepdims=True) + 1e-300
                product /= highest
                log_scale += np.log(highest)
        log = np.log(product + 1e-300) + log_scale
        self.log = log.reshape(nodes.tau.size, -1, *mixtures.weights.shape[1:])
        self.log -= np.log(self._spreads(slice(None))).sum(axis=1)[:, None, None, None]

    def sigma_shares(self, index: int, posterior: Floats) -> Floats:
        terms = self.kept.get(index) or list(self._terms(index))
        # σ depends so little on α and ν that every second one will do.
        weights = self.mixtures.weights[:, ::2, ::2].reshape(self.mixtures.centres.size, -1)
        posterior = posterior[..., ::2, ::2].reshape(self.nodes.size, -1)
        total = sum(terms[1:], terms[0]).reshape(self.nodes.size, -1)
        others = (posterior / (total @ weights + 1e-300)) @ weights.T
        others /= (others * total).sum(axis=1, keepdims=True) + 1e-300
        single = np.minimum(others, 1e37).astype(np.float32).reshape(terms[0].shape)
        return np.array([np.einsum("tmk,tmk->tm", term, single) for term in terms])

    def _spreads(self, which: slice) -> Floats:
        """A typical residual for each τ and result: the unit that single precision needs."""
        least = [sigmas.variances[0] for sigmas in self.nodes.sigmas[which]]
        return np.sqrt(self.nodes.tau**2 + least)

    def _terms(self, index: int) -> Iterator[Floats]:
        """For each σ, the density of the residual under each Gaussian: axes (τ, μ, Gaussian)."""
        nodes, sigmas, mixtures = self.nodes, self.nodes.sigmas[index], self.mixtures
        spread = self._spreads(slice(index, index + 1))
        tau, residuals = nodes.tau / spread, (nodes.x[index] - nodes.mu) / spread
        gaps = _single(residuals)[:, :, None] - _single(tau * mixtures.centres)[:, None]
        gaps *= gaps
        variances = (tau * mixtures.widths) ** 2 + sigmas.variances[:, None, None] / spread**2
        heights = _single(sigmas.log_weights[:, None, None] - np.log(variances) / 2)
        for rate, height in zip(_single(-0.5 / variances), heights, strict=True):
            nodes.pause()
            term = gaps * rate[:, None]
            term += height[:, None]
            yield np.exp(term, out=term)


def _single(numbers: Floats) -> Floats:
    return np.clip(numbers, -1e18, 1e18).astype(np.float32)
