"""The three distributions of laboratory effects λ, each with mean 0 and standard deviation τ.

`log_likelihood` is the density of a residual x − μ = λ + ε with λ integrated out, up to a
constant. `shape` has a row for each further parameter of the distribution.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Floats
from estimators.mcmc.priors import LEAST_TAIL, describe
from estimators.mcmc.stretch import Stretch


class Gauss:
    """Also the base of the other two: no further parameters, and no stretch."""

    stretches = False

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.options = options

    def log_likelihood(
        self, residual: Floats, variance: Floats, tau: Floats, shape: Floats, noise: Floats
    ) -> Floats:
        total = variance + tau * tau
        return -0.5 * (residual * residual / total + np.log(total))

    def log_prior(self, shape: Floats) -> Floats | float:
        return 0.0

    def starts(self, rng: np.random.Generator, count: int) -> Floats:
        return np.empty((0, count))

    def parameters(self, shape: Floats) -> dict[str, tuple[str, Floats]]:
        """The symbol and the draws of each further parameter."""
        return {}

    def describe_priors(self) -> list[dict[str, Any]]:
        return []


class Laplace(Gauss):
    def log_likelihood(
        self, residual: Floats, variance: Floats, tau: Floats, shape: Floats, noise: Floats
    ) -> Floats:
        sigma = np.sqrt(variance)
        ratio, z = sigma / tau, abs(residual) * (math.sqrt(0.5) / sigma)
        # Further out the density falls as a plain exponential, and erfcx would overflow.
        near = np.minimum(z, ratio + 6)
        sides = special.erfcx(ratio - near) + special.erfcx(ratio + near)
        return np.log(sides / tau) - near * near - 2 * ratio * (z - near)


class SkewStudent(Gauss):
    """Azzalini and Capitanio's skew-t: a skew-normal, stretched. `shape` is α and log(ν − 3)."""

    stretches = True

    def log_likelihood(
        self, residual: Floats, variance: Floats, tau: Floats, shape: Floats, noise: Floats
    ) -> Floats:
        alpha, nu = shape[0], LEAST_TAIL + np.exp(shape[1])
        delta = alpha / np.sqrt(1 + alpha * alpha)
        log_gamma = special.gammaln(nu / 2)
        mean = delta * np.sqrt(nu / np.pi) * np.exp(special.gammaln((nu - 1) / 2) - log_gamma)
        omega = tau / np.sqrt(nu / (nu - 2) - mean * mean)
        residual = residual + omega * mean
        squared = residual * residual
        stretch = Stretch.of(noise, nu, squared / (omega * omega + variance))
        spread = omega * omega * stretch.squared
        total = spread + variance
        slant = delta * residual * np.sqrt(spread / total / (variance + spread / (1 + alpha**2)))
        skew_normal = special.log_ndtr(slant) - 0.5 * (squared / total + np.log(total))
        normalising = (nu - 1) / 2 * np.log(nu / 2) - nu / 2 - log_gamma
        return skew_normal + stretch.log_weight + normalising

    def log_prior(self, shape: Floats) -> Floats:
        alpha, nu = shape[0], LEAST_TAIL + np.exp(shape[1])
        sd, power, rate = self._settings()
        return -0.5 * (alpha / sd) ** 2 + (power - 1) * np.log(nu) - rate * nu + shape[1]

    def starts(self, rng: np.random.Generator, count: int) -> Floats:
        sd, power, rate = self._settings()
        above_least = rng.gamma(max(power, 1), 1 / rate, count) - LEAST_TAIL
        above_least = np.where(above_least > 0, above_least, rng.exponential(1 / rate, count))
        return np.array([rng.normal(0, sd, count), np.log(above_least)])

    def parameters(self, shape: Floats) -> dict[str, tuple[str, Floats]]:
        return {"skewness": ("α", shape[0]), "tail": ("ν", LEAST_TAIL + np.exp(shape[1]))}

    def describe_priors(self) -> list[dict[str, Any]]:
        sd, power, rate = self._settings()
        gaussian = f"Gaussian with mean 0 and standard deviation {sd:g}"
        gamma = f"gamma with shape {power:g} and rate {rate:g}, truncated below at {LEAST_TAIL}"
        return [
            describe("skewness", "α", gaussian, skewness_prior_sd=sd),
            describe("tail", "ν", gamma, tail_prior_shape=power, tail_prior_rate=rate),
        ]

    def _settings(self) -> tuple[float, float, float]:
        options = self.options
        return options["skewness_prior_sd"], options["tail_prior_shape"], options["tail_prior_rate"]
