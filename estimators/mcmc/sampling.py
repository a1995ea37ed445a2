"""Run the chains until the Monte Carlo error is small enough."""

from dataclasses import dataclass, replace

import numpy as np

from estimators.arrays import Floats
from estimators.mcmc.chains import Chains
from estimators.mcmc.model import Model
from estimators.method import Run

# Monte Carlo errors, over a parameter's standard deviation. The first is promised for μ. The
# second is reached where that is cheap, so that a rounded figure seldom depends on the seed.
REQUIRED_ERROR = 0.01
DESIRED_ERROR = 0.005
DESIRED_ERROR_OF_U = 0.02
CHEAP_WORK = 325_000  # draws times results
FEW_RESULTS = 10  # with fewer, each uncertain scale matters more, and gets more draws
MOST_WORK_FOR_U = 3_000_000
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
    done = 0.01  # the warm-up, whose length is not known

    def report(fraction: float = 0) -> None:
        """Also at each step, since a block can take seconds and a job stops only at a report."""
        nonlocal done
        done = max(done, fraction)
        run.progress(done)

    # A proposal far out in a tail can overflow. Its density is then NaN, and it is refused.
    with np.errstate(all="ignore"):
        chains = Chains(model, 256 if model.x.size <= 50 else 128, run.generator(), report)
        chains.warm_up()
        return _run_on(chains, replace(run, progress=report))


def _run_on(chains: Chains, run: Run) -> Draws:
    model, block_draws = chains.model, BLOCK * chains.count
    wanted = max(0 if run.brief else run.options["draws"] or 0, LEAST_BLOCKS * block_draws)
    origin = np.median(chains.theta, axis=1)[:, np.newaxis, np.newaxis]
    thetas, stretches, moments, drawn, done = [], [], [], 0, 0.0
    while done < 1:
        keep_sigma = model.uncertain.size > 0 and drawn * model.x.size < MOST_SIGMAS_KEPT
        theta, stretched = chains.advance(BLOCK, keep_sigma)
        thetas.append(theta)
        stretches.append(stretched)
        moments.append([(theta - origin).mean(axis=1), ((theta - origin) ** 2).mean(axis=1)])
        drawn += block_draws
        needed = _draws_needed(model, np.mean(moments, axis=0), drawn, run.brief)
        done = max(done, drawn / max(needed, wanted))
        run.progress(min(done, 1))
    return Draws(np.concatenate(thetas, axis=1), np.concatenate(stretches, axis=1))


def _draws_needed(model: Model, moments: Floats, drawn: int, brief: bool) -> float:
    """From each chain's mean and mean square of theta. Squared errors fall as 1/draws."""
    means, squares = moments
    variances = squares.mean(axis=1) - means.mean(axis=1) ** 2
    per_draw = drawn / means.shape[1]
    of_means = np.nan_to_num(per_draw * means.var(axis=1, ddof=1) / variances, nan=drawn)
    of_u = per_draw * squares[1].var(ddof=1) / (2 * variances[1]) ** 2
    needed = [
        of_means[:2].max() / (0.95 * REQUIRED_ERROR) ** 2,
        of_means.max() * 27 * means.shape[1],  # 27 effective draws a chain: R-hat near 1.04
        min(of_u / (0.95 * DESIRED_ERROR_OF_U) ** 2, MOST_WORK_FOR_U / model.x.size),
    ]
    if not brief:
        cheap = CHEAP_WORK * (max(1, FEW_RESULTS / model.x.size) if model.stretches else 1)
        needed.append(min(of_means[:2].max() / DESIRED_ERROR**2, cheap / model.x.size))
    return min(max(needed), MOST_DRAWS, MOST_WORK / model.x.size)
