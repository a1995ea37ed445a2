"""Run the chains until the Monte Carlo error is small enough."""

from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats
from estimators.mcmc.chains import Chains
from estimators.mcmc.model import Model
from estimators.method import Run

# Monte Carlo errors of μ, over u(μ). The first is promised. The second is reached where that is
# cheap, so that the second digit of an uncertainty seldom depends on the seed.
REQUIRED_ERROR = 0.01
DESIRED_ERROR = 0.005
CHEAP_WORK = 500_000  # draws times results
MOST_WORK = 200_000_000
MOST_DRAWS = 1_000_000
MOST_SIGMAS_KEPT = 8_000_000
BLOCK = 32  # steps
LEAST_BLOCKS = 4


@dataclass(frozen=True)
class Draws:
    """Arrays with the axes (row, step, chain)."""

    theta: Floats
    stretched: Floats  # (σ/u)² in the first steps, if any σ is uncertain


def sample_posterior(model: Model, run: Run) -> Draws:
    # A proposal far out in a tail can overflow. Its density is then NaN, and it is refused.
    with np.errstate(all="ignore"):
        chains = Chains(model, 256 if model.x.size <= 200 else 128, run.generator())
        chains.warm_up()
        return _run_on(chains, run)


def _run_on(chains: Chains, run: Run) -> Draws:
    size, block_draws = chains.model.x.size, BLOCK * chains.count
    wanted = 0 if run.brief else run.options["draws"] or 0
    thetas: list[Floats] = []
    stretches, sums, done = [], [], 0.0
    while done < 1:
        drawn = len(thetas) * block_draws
        keep_sigma = bool(chains.model.uncertain.size) and drawn * size < MOST_SIGMAS_KEPT
        theta, stretched = chains.advance(BLOCK, keep_sigma)
        thetas.append(theta)
        stretches.append(stretched)
        deviations = theta[:2] - thetas[0][:2, 0].mean(axis=1)[:, np.newaxis, np.newaxis]
        sums.append([deviations.mean(axis=1), (deviations**2).mean(axis=1)])
        needed = _draws_needed(np.mean(sums, axis=0), drawn + block_draws, size, run.brief)
        needed = max(needed, wanted, LEAST_BLOCKS * block_draws)
        done = max(done, (drawn + block_draws) / needed)
        run.progress(min(done, 1))
    return Draws(np.concatenate(thetas, axis=1), np.concatenate(stretches, axis=1))


def _draws_needed(moments: Floats, drawn: int, size: int, brief: bool) -> float:
    """From each chain's mean and mean square of log τ and μ. Errors fall as 1/√draws."""
    means, squares = moments
    variances = squares.mean(axis=1) - means.mean(axis=1) ** 2
    errors = means.var(axis=1, ddof=1) / means.shape[1] / variances
    at_unit_error = drawn * np.nan_to_num(errors, nan=1).max()
    required = at_unit_error / (0.95 * REQUIRED_ERROR) ** 2
    desired = 0 if brief else min(at_unit_error / DESIRED_ERROR**2, CHEAP_WORK / size)
    return min(max(required, desired), MOST_DRAWS, MOST_WORK / size)
