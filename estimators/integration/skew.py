"""The likelihood of the skew-t model, whose laboratory effects have no closed integral.

Adding a result's error to each Gaussian of the `mixtures` is exact, and one product of matrices
then gives every α and ν.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats
from estimators.integration.likelihood import Nodes
from estimators.integration.mixtures import Mixtures, Shapes

FURTHEST_EFFECT = 1e9  # times τ; beyond it the skew-t's tail is too thin for single precision
_NODES_A_BAND = 160  # so that its arrays fit the processor's cache
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class _Band:
    """Some values of τ, with the Gaussians that they need."""

    rows: slice
    tau: Floats
    mu: Floats
    mixtures: Mixtures


class SkewLikelihood:
    def __init__(self, nodes: Nodes, shapes: Shapes, reaches: Floats) -> None:
        self.nodes = nodes
        # With a τ far below σ, the effect explains nothing, and its tail need not be followed.
        sigma = np.sqrt([each.variances[0] for each in nodes.sigmas])
        furthest = (reaches / np.maximum(nodes.tau, sigma / 5)).max(axis=1)
        furthest = np.clip(3 * furthest, 15, 3 * FURTHEST_EFFECT)
        mixtures = Mixtures.of(shapes, furthest[0])
        count = max(1, _NODES_A_BAND // nodes.mu.shape[1])
        self.bands = []
        for start in range(0, nodes.tau.size, count):
            rows = slice(start, start + count)
            mu = nodes.mu[rows] if len(nodes.mu) > 1 else nodes.mu
            self.bands.append(_Band(rows, nodes.tau[rows], mu, mixtures.within(furthest[start])))
        self.log = np.concatenate([self._log(band) for band in self.bands])

    def _log(self, band: _Band) -> Floats:
        size, (gaussians, *shapes) = (band.tau.size, band.mu.shape[1]), band.mixtures.weights.shape
        weights = band.mixtures.weights.reshape(gaussians, -1)
        product, log_scale = np.ones((*size, weights.shape[1])), np.zeros((*size, 1))
        for index in range(self.nodes.x.size):
            terms, unit = self._terms(index, band, band.mu)
            total = terms.sum(axis=0).reshape(-1, gaussians).astype(float)
            product *= (total @ weights).reshape(product.shape)
            log_scale -= np.log(unit)[..., None]
            if index % 4 == 3:  # before anything that matters underflows
                highest = product.max(axis=2, keepdims=True) + 1e-300
                product *= 1 / highest
                log_scale += np.log(highest)
        return (np.log(product + 1e-300) + log_scale).reshape(*size, *shapes)

    def sigma_shares(self, posterior: Floats) -> Iterator[tuple[int, Floats]]:
        parts = []
        for band in self.bands:
            joint = posterior[band.rows].sum(axis=(2, 3))
            if (matter := np.flatnonzero(joint.sum(axis=0) > _NEGLIGIBLE)).size:
                columns = slice(matter[0], matter[-1] + 1)
                # σ depends so little on α and ν that every second one will do.
                thinned = posterior[band.rows, columns, ::2, ::2]
                shares = thinned.reshape(joint[:, columns].size, -1)
                shares = shares * (joint[:, columns].ravel() / shares.sum(axis=1))[:, None]
                weights = band.mixtures.weights[:, ::2, ::2].reshape(-1, shares.shape[1])
                parts.append((band, columns, shares, weights))
        for index, sigmas in enumerate(self.nodes.sigmas):
            if not sigmas.uncertain:
                continue
            found = np.zeros((sigmas.variances.size, *posterior.shape[:2]))
            for band, columns, shares, weights in parts:
                terms, _ = self._terms(index, band, band.mu[:, columns])
                total = terms.sum(axis=0).reshape(len(shares), -1).astype(float)
                others = (shares / (total @ weights + 1e-100)) @ weights.T
                others = np.minimum(others, 1e37).astype(np.float32).reshape(terms.shape[1:])
                found[:, band.rows, columns] = np.einsum("stmk,tmk->stm", terms, others)
            yield index, found

    def _terms(self, index: int, band: _Band, mu: Floats) -> tuple[Floats, Floats]:
        """The density of one residual, with the axes (σ, τ, μ, Gaussian), and the unit it is in.

        In that unit single precision has the range, and it is several times faster.
        """
        self.nodes.pause()
        sigmas, mixtures = self.nodes.sigmas[index], band.mixtures
        unit = np.sqrt(band.tau**2 + sigmas.variances[0])
        tau, residuals = band.tau / unit, (self.nodes.x[index] - mu) / unit
        gaps = _single(residuals)[:, :, None] - _single(tau * mixtures.centres)[:, None]
        variances = (tau * mixtures.widths) ** 2 + sigmas.variances[:, None, None] / unit**2
        terms = gaps * gaps * _single(-0.5 / variances)[:, :, None]
        terms += _single(sigmas.log_weights[:, None, None] - np.log(variances) / 2)[:, :, None]
        return np.exp(terms, out=terms), unit


def _single(numbers: Floats) -> Floats:
    return numbers.astype(np.float32)
