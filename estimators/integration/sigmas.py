"""The nodes over which one result's σ is integrated."""

import math
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats
from estimators.effects import gauss
from estimators.priors import PRACTICALLY_INFINITE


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

    def trimmed(self, residuals: Floats, tau: Floats, importance: Floats, depth: float) -> "Sigmas":
        """Without the largest σ, which none of these points of the posterior has use for.

        The effects are taken as Gaussian here. Any with longer tails leave less for σ to explain.
        """
        if not self.uncertain:
            return self
        terms = self.log_weights[:, None] + gauss(residuals, self.variances[:, None], tau)
        shares = np.exp(np.maximum(terms - terms.max(axis=0), -60))
        used = (shares @ (importance / shares.sum(axis=0))) > math.exp(-depth)
        used |= self.log_weights > -depth / 2
        end = np.flatnonzero(used)[-1] + 1
        return Sigmas(self.variances[:end], self.log_weights[:end])

    @property
    def uncertain(self) -> bool:
        return self.variances.size > 1
