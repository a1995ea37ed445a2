"""The prior distributions, their defaults and the options that set them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from estimators.arrays import Floats
from estimators.errors import EvaluationError
from estimators.options import Option
from estimators.rounding import format_significant, format_value
from estimators.sample import WIDEST_RATIO, Sample
from estimators.statistics import MAD_TO_SD, mad

LEAST_TAIL = 3
# With this many degrees of freedom, σ is within 1 % of u, which changes no figure.
PRACTICALLY_INFINITE = 1e4


def _prior(name: str, label: str, help: str, **rules: Any) -> Option:
    return Option(name, label, help, "number", group="prior", **rules)


def _scale(name: str, label: str, default: str) -> Option:
    return _prior(name, label, f"If left empty, {default}.", positive=True, in_unit=True)


def _shape(name: str, label: str, help: str, default: float) -> Option:
    return _prior(name, label, help, default=default, minimum=0.01, maximum=1000)


OPTIONS = (
    _prior("mu_prior_centre", "Prior centre of μ", "If left empty, the mean.", in_unit=True),
    _scale("mu_prior_scale", "Prior scale of μ", "the standard deviation of the values over √3"),
    _shape("mu_prior_dof", "Prior degrees of freedom of μ", "Of its Student distribution.", 3.0),
    _scale("tau_prior_median", "Prior median of τ", "1.4826 times the median absolute deviation"),
    _scale("sigma_prior_median", "Prior median of σ", "the median of the standard uncertainties"),
)
SKEW_OPTIONS = (
    _shape("skewness_prior_sd", "Prior standard deviation of α", "α sets the skewness.", 4.0),
    _shape("tail_prior_shape", "Prior shape of ν", "A small ν means heavy tails.", 3.0),
    _shape("tail_prior_rate", "Prior rate of ν", "The prior mean is near shape/rate.", 0.25),
)


@dataclass(frozen=True)
class Priors:
    """On the centred and scaled axis of a sample."""

    mu_centre: float
    mu_scale: float
    mu_dof: float
    tau_median: float
    sigma_median: float

    @classmethod
    def of(cls, sample: Sample, options: Mapping[str, Any]) -> "Priors":
        x, typical_u = sample.x, float(np.median(sample.u))

        def scale(name: str, default: float) -> float:
            if options[name] is None:
                # Equal values have no spread to set a prior by; their uncertainties stand in.
                return default if default > 1e-9 * typical_u else typical_u
            if options[name] < sample.scale / WIDEST_RATIO:
                raise EvaluationError(f"The option {name} is too small. Check its unit.")
            return sample.scaled(options[name], name)

        centre = options["mu_prior_centre"]
        return cls(
            float(x.mean())
            if centre is None
            else sample.scaled(centre - sample.centre, "mu_prior_centre"),
            scale("mu_prior_scale", float(x.std(ddof=1)) / math.sqrt(3)),
            options["mu_prior_dof"],
            scale("tau_prior_median", MAD_TO_SD * mad(x)),
            scale("sigma_prior_median", typical_u),
        )

    def log_density(self, log_tau: Floats, mu: Floats) -> Floats:
        """Of log τ and μ, up to a constant."""
        t = (mu - self.mu_centre) / self.mu_scale
        return (
            log_tau
            - np.log(1 + np.exp(2 * log_tau) / self.tau_median**2)
            - (self.mu_dof + 1) / 2 * np.log(1 + t * t / self.mu_dof)
        )

    def describe(self, sample: Sample) -> list[dict[str, Any]]:
        centre, scale = float(sample.restore(self.mu_centre)), self.mu_scale * sample.scale
        tau, sigma = self.tau_median * sample.scale, self.sigma_median * sample.scale
        student = (
            f"Student t with {self.mu_dof:g} degrees of freedom, "
            f"centre {format_value(centre, scale / 100)} and scale {format_significant(scale, 4)}"
        )
        cauchy = "half-Cauchy with median "
        mu = {"mu_prior_centre": centre, "mu_prior_scale": scale, "mu_prior_dof": self.mu_dof}
        described = [
            describe("mu", "μ", student, **mu),
            describe("tau", "τ", cauchy + format_significant(tau, 4), tau_prior_median=tau),
            describe("sigma", "σ", cauchy + format_significant(sigma, 4), sigma_prior_median=sigma),
        ]
        return described if np.isfinite(sample.dof).any() else described[:2]


@dataclass(frozen=True)
class ShapePriors:
    """Of the skew-t's α and ν."""

    skewness_sd: float
    tail_shape: float
    tail_rate: float

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "ShapePriors":
        return cls(*(options[option.name] for option in SKEW_OPTIONS))

    def log_density(self, alpha: Floats, nu: Floats) -> Floats:
        """Up to a constant."""
        gaussian = -0.5 * (alpha / self.skewness_sd) ** 2
        return gaussian + (self.tail_shape - 1) * np.log(nu) - self.tail_rate * nu

    def describe(self) -> list[dict[str, Any]]:
        sd, power, rate = self.skewness_sd, self.tail_shape, self.tail_rate
        gaussian = f"Gaussian with mean 0 and standard deviation {sd:g}"
        gamma = f"gamma with shape {power:g} and rate {rate:g}, truncated below at {LEAST_TAIL}"
        return [
            describe("skewness", "α", gaussian, skewness_prior_sd=sd),
            describe("tail", "ν", gamma, tail_prior_shape=power, tail_prior_rate=rate),
        ]


def describe(parameter: str, symbol: str, distribution: str, **settings: float) -> dict[str, Any]:
    return {
        "parameter": parameter,
        "symbol": symbol,
        "distribution": distribution,
        "settings": settings,
    }
