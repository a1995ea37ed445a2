"""The laboratory effects as the chains see them.

`log_likelihood` is the density of a residual x − μ = λ + ε with λ integrated out, up to a
constant. `shape` has a row for each further parameter of the distribution.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators.arrays import Floats
from estimators.effects import LogDensity, skew_t_moments
from estimators.mcmc.stretch import Stretch
from estimators.priors import LEAST_TAIL, ShapePriors


@dataclass(frozen=True)
class Symmetric:
    """Gauss or Laplace: no further parameters, and no stretch."""

    log_density: LogDensity
    stretches = False

    def log_likelihood(
        self, residual: Floats, variance: Floats, tau: Floats, shape: Floats, noise: Floats
    ) -> Floats:
        return self.log_density(residual, variance, tau)

    def log_prior(self, shape: Floats) -> Floats | float:
        return 0.0

    def starts(self, rng: np.random.Generator, count: int) -> Floats:
        return np.empty((0, count))

    def parameters(self, shape: Floats) -> dict[str, tuple[str, Floats]]:
        """The symbol and the draws of each further parameter."""
        return {}


@dataclass(frozen=True)
class SkewStudent:
    """The skew-t is a skew-normal, stretched. `shape` is α and log(ν − 3)."""

    priors: ShapePriors
    stretches = True

    def log_likelihood(
        self, residual: Floats, variance: Floats, tau: Floats, shape: Floats, noise: Floats
    ) -> Floats:
        alpha, nu = shape[0], LEAST_TAIL + np.exp(shape[1])
        delta = alpha / np.sqrt(1 + alpha * alpha)
        mean, sd = skew_t_moments(alpha, nu)
        omega = tau / sd
        residual = residual + omega * mean
        squared = residual * residual
        stretch = Stretch.of(noise, nu, squared / (omega * omega + variance))
        spread = omega * omega * stretch.squared
        total = spread + variance
        slant = delta * residual * np.sqrt(spread / total / (variance + spread / (1 + alpha**2)))
        skew_normal = special.log_ndtr(slant) - 0.5 * (squared / total + np.log(total))
        normalising = (nu - 1) / 2 * np.log(nu / 2) - nu / 2 - special.gammaln(nu / 2)
        return skew_normal + stretch.log_weight + normalising

    def log_prior(self, shape: Floats) -> Floats:
        return self.priors.log_density(shape[0], LEAST_TAIL + np.exp(shape[1])) + shape[1]

    def starts(self, rng: np.random.Generator, count: int) -> Floats:
        sd, power, rate = self.priors.skewness_sd, self.priors.tail_shape, self.priors.tail_rate
        above_least = rng.gamma(max(power, 1), 1 / rate, count) - LEAST_TAIL
        above_least = np.where(above_least > 0, above_least, rng.exponential(1 / rate, count))
        return np.array([rng.normal(0, sd, count), np.log(above_least)])

    def parameters(self, shape: Floats) -> dict[str, tuple[str, Floats]]:
        return {"skewness": ("α", shape[0]), "tail": ("ν", LEAST_TAIL + np.exp(shape[1]))}
