"""The likelihood at nodes of (τ, μ). Arrays have those two axes, and then any for α and ν."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from estimators.arrays import Floats
from estimators.effects import LogDensity
from estimators.integration.sigmas import Sigmas

_MOST_KEPT = 5_000_000  # numbers, to save computing them again for the DoEs
_AT_ONCE = 200_000


@dataclass(frozen=True)
class Nodes:
    """What a likelihood is computed from. τ is a column, and μ has one row or a row for each τ."""

    x: Floats
    sigmas: Sequence[Sigmas]
    tau: Floats
    mu: Floats
    pause: Callable[[], object]  # called often, since a job can be stopped only there

    @property
    def size(self) -> int:
        return self.tau.size * self.mu.shape[1]

    @property
    def terms(self) -> int:
        return self.size * sum(each.variances.size for each in self.sigmas)


class Likelihood(Protocol):
    log: Floats

    def sigma_shares(self, posterior: Floats) -> Iterator[tuple[int, Floats]]:
        """Each result with an uncertain σ, and its posterior over the nodes of (σ, τ, μ)."""


class SymmetricLikelihood:
    def __init__(self, nodes: Nodes, log_density: LogDensity) -> None:
        self.nodes, self.log_density = nodes, log_density
        self.kept: dict[int, Floats] = {}
        self.log: Floats = np.zeros((nodes.tau.size, nodes.mu.shape[1]))
        certain = [index for index, each in enumerate(nodes.sigmas) if not each.uncertain]
        count = max(1, _AT_ONCE // nodes.size)
        for start in range(0, len(certain), count):
            nodes.pause()
            some = certain[start : start + count]
            variances = np.array([nodes.sigmas[index].variances for index in some])
            residuals = nodes.x[some, None, None] - nodes.mu
            self.log += log_density(residuals, variances[:, None], nodes.tau).sum(axis=0)
        keeping = nodes.terms <= _MOST_KEPT
        for index, sigmas in enumerate(nodes.sigmas):
            if sigmas.uncertain:
                shares, log_total = self._over_sigma(index)
                self.log += log_total
                if keeping:
                    self.kept[index] = shares

    def sigma_shares(self, posterior: Floats) -> Iterator[tuple[int, Floats]]:
        for index, sigmas in enumerate(self.nodes.sigmas):
            if sigmas.uncertain:
                shares = self.kept[index] if index in self.kept else self._over_sigma(index)[0]
                yield index, shares * (posterior / shares.sum(axis=0))

    def _over_sigma(self, index: int) -> tuple[Floats, Floats]:
        nodes, sigmas = self.nodes, self.nodes.sigmas[index]
        nodes.pause()
        variances = sigmas.variances[:, None, None]
        terms = self.log_density(nodes.x[index] - nodes.mu, variances, nodes.tau)
        terms += sigmas.log_weights[:, None, None]
        highest = terms.max(axis=0)
        terms -= highest
        # Much smaller numbers are slow to compute with, and add nothing.
        np.exp(np.maximum(terms, -60, out=terms), out=terms)
        return terms, highest + np.log(terms.sum(axis=0))
