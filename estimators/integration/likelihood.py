"""The likelihood at nodes of (τ, μ). Arrays have those two axes, and then any for α and ν."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from estimators.arrays import Floats
from estimators.effects import LogDensity
from estimators.priors import PRACTICALLY_INFINITE

MOST_KEPT = 12_000_000  # numbers, to save computing them again for the DoEs
_AT_ONCE = 200_000


@dataclass(frozen=True)
class Sigmas:
    """A trapezoid rule in log σ² for one result. With infinite ν, u is its one node."""

    variances: Floats
    log_weights: Floats

    @classmethod
    def of(cls, u: float, dof: float, prior_median: float, reach: float, depth: float) -> "Sigmas":
        """Good to about exp(−depth), for any residual up to `reach`."""
        if dof >= PRACTICALLY_INFINITE:
            return cls(np.array([u * u]), np.zeros(1))
        # The integrand is like that of Γ(a), and the rule's error is |Γ(a + 2πi/step)|/Γ(a).
        step = 2 * math.pi / math.sqrt((dof + 2) * depth + (2 * depth / math.pi) ** 2)
        misfit, over_prior = (reach / u) ** 2, (u / prior_median) ** 2
        beyond = 2 * depth / dof + 2 * math.sqrt(depth / dof)
        highest = max(math.log1p(misfit / dof), -math.log(over_prior) * (dof < 1 + depth)) + beyond
        log_ratio = step * np.arange(-math.ceil(math.log1p(2 * beyond) / step), highest / step + 1)
        ratio = np.exp(log_ratio)
        log_weights = (
            dof / 2 * (1 - log_ratio - 1 / ratio) + log_ratio / 2 - np.log1p(over_prior * ratio)
        )
        log_weights -= log_weights.max()
        furthest = log_weights - misfit / (2 * ratio)
        nearest = log_weights - np.minimum(log_ratio, 0) / 2
        first = np.argmax(nearest > -depth)
        last = np.flatnonzero(furthest > furthest.max() - depth)[-1]
        return cls(u * u * ratio[first : last + 1], log_weights[first : last + 1])

    @property
    def uncertain(self) -> bool:
        return self.variances.size > 1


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

    def sigma_shares(self, index: int, posterior: Floats) -> Floats:
        """One result's posterior over its nodes of σ, given τ and μ. Its first axis is σ's."""


class SymmetricLikelihood:
    def __init__(self, nodes: Nodes, log_density: LogDensity) -> None:
        self.nodes, self.log_density = nodes, log_density
        self.kept: dict[int, Floats] = {}
        self.log = np.zeros((nodes.tau.size, nodes.mu.shape[1]))
        certain = [index for index, each in enumerate(nodes.sigmas) if not each.uncertain]
        count = max(1, _AT_ONCE // nodes.size)
        for start in range(0, len(certain), count):
            nodes.pause()
            some = certain[start : start + count]
            variances = np.array([nodes.sigmas[index].variances for index in some])
            residuals = nodes.x[some, None, None] - nodes.mu
            self.log += log_density(residuals, variances[:, None], nodes.tau).sum(axis=0)
        keeping = nodes.terms <= MOST_KEPT
        for index, sigmas in enumerate(nodes.sigmas):
            if sigmas.uncertain:
                shares, log_total = self._over_sigma(index)
                self.log += log_total
                if keeping:
                    self.kept[index] = shares

    def sigma_shares(self, index: int, posterior: Floats) -> Floats:
        shares = self.kept[index] if index in self.kept else self._over_sigma(index)[0]
        return shares / shares.sum(axis=0)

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
