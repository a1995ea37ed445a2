"""The posterior density of a hierarchical model. `theta` has the rows log τ, μ and any shapes."""

import numpy as np

from estimators.arrays import Floats
from estimators.mcmc.effects import SkewStudent, Symmetric
from estimators.mcmc.stretch import Stretch
from estimators.priors import PRACTICALLY_INFINITE, Priors
from estimators.sample import Sample
from estimators.statistics import mad


class Model:
    def __init__(self, sample: Sample, priors: Priors, effects: Symmetric | SkewStudent) -> None:
        self.priors, self.effects = priors, effects
        self.x = sample.x[:, np.newaxis]
        self.stated = sample.u[:, np.newaxis] ** 2
        self.uncertain = np.flatnonzero(sample.dof < PRACTICALLY_INFINITE)
        self.dof = sample.dof[self.uncertain, np.newaxis]
        # Beyond these limits the half-Cauchy prior of σ is a plain power, whatever the ratio.
        ratio = self.stated[self.uncertain] / priors.sigma_median**2
        self.over_prior = np.clip(ratio, 1e-30, 1e12).astype(np.float32)
        distances = abs(sample.x - np.median(sample.x))
        self.outliers = np.flatnonzero(distances > 10 * np.maximum(mad(sample.x), sample.u))
        self.stretches = bool(self.uncertain.size) + effects.stretches

    def log_prior(self, theta: Floats) -> Floats:
        return self.priors.log_density(theta[0], theta[1]) + self.effects.log_prior(theta[2:])

    def log_terms(self, theta: Floats, noise: Floats) -> tuple[Floats, Floats]:
        """Each result's term in the log posterior, and the (σ/u)² of those with an uncertain σ.

        `noise` has the axes (2, stretches, results, chains): σ's first, the effect's last.
        """
        tau, residual = np.exp(theta[0]), self.x - theta[1]
        effect_noise = noise[:, -1] if self.effects.stretches else noise
        if not self.uncertain.size:
            terms = self.effects.log_likelihood(residual, self.stated, tau, theta[2:], effect_noise)
            return terms, terms[:0]
        rows = self.uncertain if self.uncertain.size < self.x.size else slice(None)
        # σ has nothing to explain within 3τ. So one move can take a chain between a small τ with
        # an outlier's σ stretched, and a large τ with no stretch.
        misfit = np.maximum(residual[rows] ** 2 - 9 * tau * tau, 0) / self.stated[rows]
        stretch = Stretch.of(noise[:, 0, rows], self.dof, misfit)
        half_cauchy = np.sqrt(stretch.squared) / (1 + self.over_prior * stretch.squared)
        variance = np.ones_like(residual)
        variance[rows] = stretch.squared
        variance *= self.stated
        terms = self.effects.log_likelihood(residual, variance, tau, theta[2:], effect_noise)
        terms[rows] += stretch.log_weight + np.log(half_cauchy)
        return terms, stretch.squared

    def starts(self, rng: np.random.Generator, count: int) -> Floats:
        """Points spread over every τ that could matter, each with a μ that is plausible for it."""
        priors, x = self.priors, self.x
        median, typical_u = np.median(x), np.sqrt(np.median(self.stated))
        scales = (typical_u, priors.tau_median)
        largest = max(*scales, np.ptp(x), abs(priors.mu_centre - median))
        log_tau = rng.uniform(np.log(min(scales) / 30), np.log(2 * largest), count)
        weights = 1 / (self.stated + np.exp(2 * log_tau))
        prior_weight = rng.integers(2, size=count) / priors.mu_scale**2
        precision = weights.sum(axis=0) + prior_weight
        pooled = ((weights * x).sum(axis=0) + prior_weight * priors.mu_centre) / precision
        reach = 3 * np.hypot(typical_u, np.exp(log_tau))
        centre = np.where(abs(pooled - median) < reach, pooled, median)
        mu = rng.normal(centre, 1.5 / np.sqrt(precision))
        return np.vstack([log_tau, mu, self.effects.starts(rng, count)])
