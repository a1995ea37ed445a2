"""A fit from the first grid that is good enough."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from estimators.arrays import Floats
from estimators.effects import LogDensity
from estimators.integration.coverage import half_widths
from estimators.integration.grid import ERROR_OF_MU, RELATIVE_ERROR, Grid, Plan
from estimators.integration.marginal import Marginal
from estimators.integration.model import Model, OutOfReach
from estimators.integration.survey import survey
from estimators.method import Fit, OwnDoes, Run
from estimators.priors import LEAST_TAIL, Priors, ShapePriors
from estimators.sample import Sample

MOST_GRIDS = 14
_SIGMA_DEPTH = 10
_USUAL_SLOPE = 0.1  # of a U(d), for which a strictness of 1 suffices; a Gaussian has 0.23
_MOST_STRICTNESS = 30


def fit(sample: Sample, priors: Priors, effects: LogDensity | ShapePriors, run: Run) -> Fit | None:
    """None if the promised accuracy is out of reach."""
    model = Model(sample, priors, effects, lambda: run.progress(0.01))
    try:
        with np.errstate(all="ignore"):  # a result that is not finite is noticed
            grid, widths = good_grid(model, with_widths=not run.brief)
    except OutOfReach:
        return None
    if run.brief:
        return Fit(grid.value, grid.uncertainty, tau=grid.tau.median)
    return _whole(grid, OwnDoes(widths[:, 0], widths[:, 1]))


def good_grid(model: Model, *, with_widths: bool) -> tuple[Grid, Floats]:
    """With each result's U(d), without τ and with it, if those are wanted."""
    found = survey(model)
    axes = found.tau, found.mu, *model.shape_axes(fineness=1)
    plan = Plan(axes, found.sigmas(model, _SIGMA_DEPTH), found.reaches)
    for _ in range(MOST_GRIDS):
        grid = Grid(model, plan)
        if better := grid.better_plan():
            plan = better
            continue
        if not with_widths:
            return grid, np.empty((0, 2))
        solved = half_widths(grid)
        # Between two peaks the probability hardly grows, so a small error moves a U(d) far.
        needed = _USUAL_SLOPE / max(solved.least_slope, 1e-9)
        if needed <= plan.strictness:
            return grid, solved.widths
        if needed > _MOST_STRICTNESS:
            break
        sigmas = found.sigmas(model, _SIGMA_DEPTH + math.log(1.5 * needed))
        plan = replace(plan, sigmas=sigmas, strictness=1.5 * needed)
    raise OutOfReach


def _whole(grid: Grid, does: OwnDoes) -> Fit:
    sample, tau = grid.model.sample, grid.tau
    mu = Marginal(grid.axes[1], grid.joint.sum(axis=0))
    posterior = {
        "mu": mu.summarise("μ", sample.scale, sample.centre),
        "tau": tau.summarise("τ", sample.scale),
    }
    if len(grid.axes) > 2:
        shapes = grid.shares.sum(axis=(0, 1))
        tail = Marginal(grid.axes[3], shapes.sum(axis=0), logarithmic=True)
        posterior["skewness"] = Marginal(grid.axes[2], shapes.sum(axis=1)).summarise("α")
        posterior["tail"] = tail.summarise("ν", centre=LEAST_TAIL)
    return Fit(
        grid.value,
        grid.uncertainty,
        interval=(mu.low, mu.high),
        tau=tau.median,
        tau_interval=(tau.low, tau.high),
        does=does,
        sections={"posterior": posterior, "convergence": _convergence(grid)},
    )


def _convergence(grid: Grid) -> dict[str, Any]:
    of_a_sampler = (
        "draws",
        "chains",
        "r_hat",
        "effective_sample_size",
        "monte_carlo_error",
        "relative_monte_carlo_error",
    )
    return {
        "kind": "integration",
        **dict.fromkeys(of_a_sampler),
        "converged": True,
        "nodes": grid.shares.size,
        "error_of_value": ERROR_OF_MU,
        "relative_error": RELATIVE_ERROR,
    }
