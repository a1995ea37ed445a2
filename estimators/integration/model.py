"""A hierarchical model, ready to be computed at any nodes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats
from estimators.effects import LogDensity, gauss
from estimators.integration.axis import Axis, Scale
from estimators.integration.likelihood import Likelihood, Nodes, SymmetricLikelihood
from estimators.integration.mixtures import Shapes
from estimators.integration.sigmas import Sigmas
from estimators.integration.skew import SkewLikelihood
from estimators.priors import LEAST_TAIL, Priors, ShapePriors
from estimators.sample import Sample

# Terms of the likelihood in one pass, which take some seconds. Sampling is then no slower.
MOST_TERMS = 100_000_000
MOST_NODES = 6_000_000
_LOG_TAILS = np.arange(-20, 15, 0.02)


class OutOfReach(Exception):
    """The integral cannot be had to the promised accuracy with reasonable work."""


@dataclass(frozen=True)
class Model:
    sample: Sample
    priors: Priors
    effects: LogDensity | ShapePriors
    pause: Callable[[], object]

    @property
    def is_skew(self) -> bool:
        return isinstance(self.effects, ShapePriors)

    @property
    def first_steps(self) -> tuple[float, float]:
        """Along τ and μ. Most fits need no finer ones: corners and edges make the difference."""
        if self.is_skew:
            return 0.17, 0.2
        return 0.2, 0.25 if self.effects is gauss else 0.165

    def sigmas(self, reaches: Floats, depth: float) -> list[Sigmas]:
        """`reaches` has each result's largest residual that matters."""
        rows = zip(self.sample.u.tolist(), self.sample.dof.tolist(), reaches.tolist(), strict=True)
        return [Sigmas.of(u, dof, self.priors.sigma_median, reach, depth) for u, dof, reach in rows]

    def shape_axes(self, fineness: float) -> tuple[Axis, ...]:
        """For α and log(ν − 3), as wide as their priors."""
        if not isinstance(self.effects, ShapePriors):
            return ()
        sd = self.effects.skewness_sd
        alpha = Axis.spanning(
            Scale((0,), (min(2 * sd, 1.5),)), -4.3 * sd, 4.3 * sd, 0.33 / fineness
        )
        log_prior = self.effects.log_density(np.zeros(1), LEAST_TAIL + np.exp(_LOG_TAILS))
        log_prior += _LOG_TAILS
        log_prior -= log_prior.max()
        possible, likely = _LOG_TAILS[log_prior > -11.5], _LOG_TAILS[log_prior > -0.5]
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
        size = nodes.size * shapes.alpha.size * shapes.log_tail.size
        _check_work(int((0.3 * nodes.terms + 0.005 * size * len(sigmas)) / shapes.spacing), size)
        likelihood = SkewLikelihood(nodes, shapes, reaches)
        of_shapes = self.effects.log_density(shapes.alpha.values[:, None], shapes.nu)
        of_shapes += shapes.log_tail.values
        log = likelihood.log + log_prior[..., None, None]
        log += of_shapes
        return log, likelihood


def _check_work(terms: int, nodes: int) -> None:
    if terms > MOST_TERMS or nodes > MOST_NODES:
        raise OutOfReach
