"""A hierarchical model, ready to be computed at any nodes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats
from estimators.effects import LogDensity
from estimators.integration.axis import Axis, Scale
from estimators.integration.likelihood import Likelihood, Nodes, Sigmas, SymmetricLikelihood
from estimators.integration.skew import Mixtures, SkewLikelihood
from estimators.priors import LEAST_TAIL, Priors, ShapePriors
from estimators.sample import Sample

# Terms of the likelihood in one pass, which take some seconds. Sampling is then no slower.
MOST_TERMS = 100_000_000
MOST_NODES = 4_000_000
_SKEW_TERMS_A_TERM = 25
_FURTHEST_EFFECT = 1e9  # times τ; beyond it the skew-t's tail is too thin for single precision
_LOG_TAILS = np.arange(-20, 15, 0.02)


class OutOfReach(Exception):
    """The integral cannot be had to the promised accuracy with reasonable work."""


@dataclass(frozen=True)
class Shapes:
    """The nodes of α and of log(ν − 3), and the spacing of the Gaussians that make a skew-t."""

    alpha: Floats
    log_tail: Floats
    spacing: float


@dataclass(frozen=True)
class Model:
    sample: Sample
    priors: Priors
    effects: LogDensity | ShapePriors
    pause: Callable[[], object]

    def sigmas(self, reaches: Floats, depth: float) -> list[Sigmas]:
        """`reaches` has each result's largest residual that matters."""
        rows = zip(self.sample.u.tolist(), self.sample.dof.tolist(), reaches.tolist(), strict=True)
        return [Sigmas.of(u, dof, self.priors.sigma_median, reach, depth) for u, dof, reach in rows]

    def shape_axes(self, fineness: float) -> tuple[Axis, ...]:
        """For α and log(ν − 3), as wide as their priors."""
        if not isinstance(self.effects, ShapePriors):
            return ()
        sd = self.effects.skewness_sd
        alpha = Axis.spanning(Scale((0,), (min(2 * sd, 1.5),)), -4.6 * sd, 4.6 * sd, 0.3 / fineness)
        log_prior = self.effects.log_density(np.zeros(1), LEAST_TAIL + np.exp(_LOG_TAILS))
        log_prior += _LOG_TAILS
        log_prior -= log_prior.max()
        possible, likely = _LOG_TAILS[log_prior > -10], _LOG_TAILS[log_prior > -0.5]
        scale = Scale((float(likely.mean()),), (float(np.ptp(likely)) + 0.04,))
        return alpha, Axis.spanning(scale, possible[0], possible[-1], 0.3 / fineness)

    def log_posterior(
        self,
        tau: Floats,
        mu: Floats,
        sigmas: Sequence[Sigmas],
        reaches: Floats,
        shapes: Shapes | None,
    ) -> tuple[Floats, Likelihood]:
        """The density in τ, μ, α and log(ν − 3). μ has one row, or a row for each τ."""
        # At zero itself the Laplace density would be 0/0.
        tau = np.maximum(tau, 1e-9 * tau[1])[:, None]
        nodes = Nodes(self.sample.x, sigmas, tau, mu, self.pause)
        log_prior = self.priors.log_density(np.log(tau), mu) - np.log(tau)
        likelihood: Likelihood
        if not isinstance(self.effects, ShapePriors):
            _check_work(nodes.terms, nodes.size)
            likelihood = SymmetricLikelihood(nodes, self.effects)
            return log_prior + likelihood.log, likelihood
        assert shapes
        nu = LEAST_TAIL + np.exp(shapes.log_tail)
        # With a τ far below u, the effect explains nothing, and its tail need not be followed.
        reach = (reaches / np.maximum(tau[0], 0.03 * self.sample.u)).max()
        mixtures = Mixtures.of(
            shapes.alpha, nu, shapes.spacing, np.clip(reach, 30, _FURTHEST_EFFECT)
        )
        size = nodes.size * shapes.alpha.size * nu.size
        terms = nodes.terms * mixtures.centres.size + 3 * size * len(sigmas)
        _check_work(terms // _SKEW_TERMS_A_TERM, size)
        likelihood = SkewLikelihood(nodes, mixtures)
        of_shapes = self.effects.log_density(shapes.alpha[:, None], nu) + shapes.log_tail
        return likelihood.log + log_prior[..., None, None] + of_shapes, likelihood

    def check_reach(self, reaches: Floats, least_tau: float) -> None:
        reach = (reaches / np.maximum(least_tau, self.sample.u)).max()
        if isinstance(self.effects, ShapePriors) and reach > _FURTHEST_EFFECT:
            raise OutOfReach


def _check_work(terms: int, nodes: int) -> None:
    if terms > MOST_TERMS or nodes > MOST_NODES:
        raise OutOfReach
