"""The posterior on a grid, what the grid may have missed, and the grid that misses less.

Errors are counted in units of what is promised, so each must end below 1.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from estimators.arrays import Floats
from estimators.integration.axis import Axis, unresolved
from estimators.integration.likelihood import Likelihood
from estimators.integration.marginal import Marginal
from estimators.integration.mixtures import Shapes
from estimators.integration.model import Model, OutOfReach
from estimators.integration.sigmas import Sigmas

ERROR_OF_MU = 0.001  # times u(μ)
RELATIVE_ERROR = 0.002  # of u(μ), τ and each U(d)
_ERROR_OF_SHAPES = 0.02  # of the probabilities of α and ν, which no conclusion rests on
_BEYOND_AN_END = 2e-5
FIRST_SPACING = 0.1


@dataclass(frozen=True)
class Plan:
    axes: tuple[Axis, ...]  # τ, μ, and for the skew model α and log(ν − 3)
    sigmas: list[Sigmas]
    reaches: Floats
    spacing: float = FIRST_SPACING
    strictness: float = 1  # above 1 where a U(d) is unusually sensitive


class Grid:
    def __init__(self, model: Model, plan: Plan) -> None:
        self.model, self.plan, self.axes = model, plan, plan.axes
        self.shares, self.likelihood = self._shares(plan.axes, plan.spacing)
        self.joint = self.shares.reshape(*self.shares.shape[:2], -1).sum(axis=2)  # of τ and μ
        self.tau = Marginal(self.axes[0], self.joint.sum(axis=1))
        of_mu, mu = self.joint.sum(axis=0), self.axes[1].values
        self.value = float(of_mu @ mu)
        self.uncertainty = math.sqrt(of_mu @ (mu - self.value) ** 2)

    def _shares(self, axes: tuple[Axis, ...], spacing: float) -> tuple[Floats, Likelihood]:
        tau, mu, *others = axes
        shapes = Shapes(others[0], others[1], spacing) if others else None
        log, likelihood = self.model.log_posterior(
            tau.values, mu.values[None], self.plan.sigmas, self.plan.reaches, shapes
        )
        log -= log.max()  # in place from here on: with the skew model it is large
        shares = np.exp(np.maximum(log, -300, out=log), out=log)
        for weights in np.ix_(*(axis.spacings for axis in axes)):
            shares *= weights
        if tau.closed_below:
            shares[0] /= 2
        total = shares.sum()
        if not np.isfinite(total):
            raise OutOfReach
        shares /= total
        return shares, likelihood

    @cached_property
    def _influences(self) -> Floats:
        """How far a share of the posterior at each τ and μ moves μ, u(μ) and the median of τ."""
        tau, mu = self.axes[0].values[:, None], self.axes[1].values
        z = (mu - self.value) / max(self.uncertainty, self.axes[1].spacings.min() / 10)
        median = self.tau.median
        density = max(median * self.tau.density(median), 1e-9)
        # A step would count as unresolved in itself, though interpolation finds the median.
        positions = self.axes[0].scale.position(np.append(tau, median))
        above = np.tanh((positions[:-1, None] - positions[-1]) / (2 * self.axes[0].step)) / 2
        moves = z / ERROR_OF_MU, (z * z - 1) / 2 / RELATIVE_ERROR, above / density / RELATIVE_ERROR
        return np.array(np.broadcast_arrays(*moves))

    @cached_property
    def _profiles(self) -> list[Floats]:
        """Along each axis, the shares times each influence, and last the shares alone."""
        weighted = np.concatenate([self._influences * self.joint, self.joint[None]])
        profiles = [weighted.sum(axis=2), weighted.sum(axis=1)]
        if len(self.axes) > 2:
            rows = np.concatenate([self._influences, np.ones_like(self.joint)[None]])
            of_shapes = np.tensordot(rows, self.shares, 2)
            profiles += [of_shapes.sum(axis=2), of_shapes.sum(axis=1)]
        return profiles

    @cached_property
    def errors(self) -> Floats:
        """For each axis, how far the figures would move without every second node."""
        found = np.array([unresolved(profile) for profile in self._profiles])
        # Along τ, the median is found by interpolation, and errs as a probability does.
        found[0, 2] = found[0, -1] / math.pi * 2 * abs(self._influences[2]).max()
        found[:2, -1] *= self.plan.strictness / RELATIVE_ERROR
        found[2:, -1] /= _ERROR_OF_SHAPES
        errors = found.max(axis=1)
        # A ridge that runs aslant could pass both axes' checks, but not that of a chessboard.
        signs = [(-1.0) ** np.arange(axis.size) for axis in self.axes[:2]]
        aslant = abs((self._influences[:2] * self.joint) @ signs[1] @ signs[0]).max()
        errors[:2] = np.maximum(errors[:2], aslant)
        return errors

    @cached_property
    def error_of_mixtures(self) -> float:
        """How far the figures move if each skew-t is made of fewer Gaussians."""
        if len(self.axes) == 2:
            return 0
        thinned = tuple(axis.thinned() for axis in self.axes)
        parts = tuple(slice(axis.first % 2, None, 2) for axis in self.axes)
        coarse = self._shares(thinned, 1.5 * self.plan.spacing)[0].sum(axis=(2, 3))
        fine = self.shares[parts].sum(axis=(2, 3))
        moved = self._influences[:, parts[0], parts[1]] * (fine / fine.sum() - coarse)
        return float(abs(moved.sum(axis=(1, 2))).max())

    def better_plan(self) -> Plan | None:
        """None if this grid is wide and fine enough."""
        axes = tuple(self._better_axis(which) for which in range(len(self.axes)))
        if any(axes):
            better = tuple(new or old for new, old in zip(axes, self.axes, strict=True))
            return replace(self.plan, axes=better)
        if self.error_of_mixtures > 1:
            return replace(self.plan, spacing=self.plan.spacing / 1.5)
        return None

    def _better_axis(self, which: int) -> Axis | None:
        axis, error, profile = self.axes[which], self.errors[which], self._profiles[which]
        # A node's part in the posterior and in the variance of μ, for each unit of z.
        importance = (2 * profile[-1] + 2 * RELATIVE_ERROR * profile[1]) / axis.step
        if which == 0:  # the standard deviation of τ is shown too, in few digits
            squares = profile[-1] * axis.values**2
            importance += 0.02 * squares / squares.sum() / axis.step
        limit = _BEYOND_AN_END * (1 if which < 2 else 10) / self.plan.strictness
        open_below = importance[0] > limit and not axis.closed_below
        open_above = importance[-1] > limit
        if error <= 1 and not (open_below or open_above):
            return None
        kept = np.flatnonzero(importance > limit / 100)
        first, last = max(kept[0] - 1, 0), min(kept[-1] + 1, axis.size - 1)
        if open_below:
            first = -_nodes_to_fall(importance[0] / limit, importance[1] / importance[0])
        if open_above:
            last += _nodes_to_fall(importance[-1] / limit, importance[-2] / importance[-1])
        finer = 1 if error <= 1 else min(1.25 * error**0.25, 2)
        return axis.between(first, last, axis.step / finer)


def _nodes_to_fall(by: float, each_node: float) -> int:
    """How many more nodes take a tail down by this factor, and somewhat more."""
    return min(math.ceil(math.log(5 * by) / math.log(max(each_node, 1.1))), 20)
