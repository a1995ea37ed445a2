"""The errors of the numerical integration on awkward results, against a far larger grid.

That grid spans every τ and μ whatever the survey found, with steps about half as long.
"""

import argparse
import sys
import time
from unittest import mock

import numpy as np

from benchmarks.engine.timing import HIERARCHICAL
from estimators import METHODS, effects
from estimators.integration import model as limits
from estimators.integration.axis import Axis
from estimators.integration.coverage import half_widths
from estimators.integration.fit import good_grid
from estimators.integration.grid import ERROR_OF_MU, RELATIVE_ERROR, Grid, Plan
from estimators.integration.model import Model, OutOfReach
from estimators.options import read_options
from estimators.priors import Priors, ShapePriors
from estimators.sample import Sample
from tests.estimators.awkward import KINDS, awkward

OPTIONS = read_options(METHODS[HIERARCHICAL[2]].options, {}, "")
EFFECTS = dict(
    zip(HIERARCHICAL, (effects.gauss, effects.laplace, ShapePriors.of(OPTIONS)), strict=True)
)


def larger(grid: Grid) -> Plan:
    model, (tau, mu, *shapes) = grid.model, grid.axes
    span, finer = 3 * max(np.ptp(model.sample.x), model.sample.u.max()), 1.4 if shapes else 2.3
    axes = (
        Axis.spanning(tau.scale, 0, 3 * max(span, tau.values[-1]), tau.step / finer, True),
        Axis.spanning(
            mu.scale, min(-span, 2 * mu.values[0]), max(span, 2 * mu.values[-1]), mu.step / finer
        ),
        *(axis.between(-1, axis.size, axis.step / 1.2) for axis in shapes),
    )
    reaches = 2 * grid.plan.reaches
    return Plan(axes, model.sigmas(reaches, depth=12), reaches, grid.plan.spacing / 1.5)


def trial(method: str, number: int) -> tuple[float, np.ndarray] | None:
    """The time, and the errors of μ, u, τ and the worst U(d). None if the sampler is needed."""
    rng = np.random.default_rng(number)
    size = int(rng.choice([2, 3, 4, 5, 6, 8, 10, 14]))
    sample = Sample.of(awkward(rng, KINDS[number % len(KINDS)], size))
    model = Model(sample, Priors.of(sample, OPTIONS), EFFECTS[method], lambda: None)
    start = time.process_time()
    try:
        grid, widths = good_grid(model, with_widths=True)
    except OutOfReach:
        return None
    taken = time.process_time() - start
    with mock.patch.multiple(limits, MOST_TERMS=np.inf, MOST_NODES=np.inf):
        exact = Grid(model, larger(grid))
    errors = (
        (grid.value - exact.value) / exact.uncertainty,
        grid.uncertainty / exact.uncertainty - 1,
        grid.tau.median / exact.tau.median - 1,
        abs(widths / half_widths(exact).widths - 1).max(),
    )
    return taken, np.abs(errors)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=120)
    parser.add_argument("--method", choices=HIERARCHICAL, help="only this model")
    args = parser.parse_args()
    print("| Model | Sampled instead | μ, over u | u | τ | U(d) | Median time | Longest |")
    print("|---|---|---|---|---|---|---|---|")
    met = True
    for method in [args.method] if args.method else HIERARCHICAL:
        with np.errstate(all="ignore"):
            done = [each for number in range(args.trials) if (each := trial(method, number))]
        times = [1000 * taken for taken, _ in done]
        of_mu, *relative = np.max([errors for _, errors in done], axis=0)
        print(
            f"| `{method}` | {args.trials - len(done)} of {args.trials} | {of_mu:.5f} |",
            *(f"{100 * each:.3f} % |" for each in relative),
            f"{np.median(times):.0f} ms | {max(times):.0f} ms |",
            flush=True,
        )
        met &= of_mu <= ERROR_OF_MU and max(relative) <= RELATIVE_ERROR
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
