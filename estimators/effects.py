"""The three distributions of laboratory effects λ, each with mean 0 and standard deviation τ.

`gauss` and `laplace` give the logarithm of the density of a residual x − μ = λ + ε, up to a
constant. The error ε is Gaussian with this variance, and λ is integrated out.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from estimators.arrays import Floats

LogDensity = Callable[[Floats, Floats, Floats], Floats]


def gauss(residual: Floats, variance: Floats, tau: Floats) -> Floats:
    total = variance + tau * tau
    return -0.5 * (residual * residual / total + np.log(total))


def laplace(residual: Floats, variance: Floats, tau: Floats) -> Floats:
    sigma = np.sqrt(variance)
    ratio, z = sigma / tau, abs(residual) * (math.sqrt(0.5) / sigma)
    # Further out the density falls as a plain exponential, and erfcx would overflow.
    near = np.minimum(z, ratio + 6)
    sides = special.erfcx(ratio - near) + special.erfcx(ratio + near)
    return np.log(sides / tau) - near * near - 2 * ratio * (z - near)


def skew_t_moments(alpha: Floats, nu: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation of Azzalini and Capitanio's skew-t, before it is scaled."""
    delta = alpha / np.sqrt(1 + alpha * alpha)
    gammas = np.exp(special.gammaln((nu - 1) / 2) - special.gammaln(nu / 2))
    mean = delta * np.sqrt(nu / np.pi) * gammas
    return mean, np.sqrt(nu / (nu - 2) - mean * mean)


def skew_t(effect: Floats, alpha: Floats, nu: Floats) -> Floats:
    """The density of the effect itself, for τ = 1."""
    mean, sd = skew_t_moments(alpha, nu)
    z = mean + sd * effect
    base = nu + z * z
    height = sd / (np.sqrt(nu) * special.beta(nu / 2, 0.5))
    student = height * (base / nu) ** (-(nu + 1) / 2)
    return 2 * student * special.stdtr(nu + 1, alpha * z * np.sqrt((nu + 1) / base))
