"""Time and memory of the estimators as the number of results grows."""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks.engine.timing import HIERARCHICAL, seconds
from estimators import MAXIMUM_RESULTS, Pattern, Result, evaluate
from estimators.purity import evaluate_impurities
from estimators.registry import methods_for

Figure = tuple[str, float, float, str]  # what, measured, limit, unit
BOOTSTRAPS = ("adaptive-weighted-average", "weighted-median")


def invented(size: int, dof: float | None = None, shape: str = "gaussian") -> list[Result]:
    """Values between 0 and 1, with a dark uncertainty of about twice their own."""
    rng = np.random.default_rng(size)
    u = rng.uniform(0.5, 1.5, size)
    x = {
        "gaussian": rng.normal(0, np.hypot(u, 2)),
        "heavy tails": 3 * rng.standard_t(3, size),
        "evenly spaced": np.linspace(-100, 100, size),
    }[shape]
    if shape == "evenly spaced":
        u = np.ones(size)
    return [Result(f"Lab {n}", 0.5 + x[n] / 1000, u[n] / 1000, dof=dof) for n in range(size)]


def time_of(results: list[Result], method: str, repeats: int = 5, **options: object) -> float:
    if method == "given":
        options = {"value": 0.5, "standard_uncertainty": 0.001}
    return seconds(lambda seed: evaluate(results, method, seed=seed, **options).to_dict(), repeats)


def bootstraps() -> Iterator[Figure]:
    for method in BOOTSTRAPS:
        taken = time_of(invented(10, dof=5), method, draws=5000)
        yield f"`{method}`, 5 000 replicates of 10 results", taken, 0.1, "s"


def closed_forms() -> Iterator[Figure]:
    for shape in ("gaussian", "heavy tails", "evenly spaced"):
        results = invented(MAXIMUM_RESULTS, shape=shape)
        taken, slowest = max(
            (time_of(results, method.name, repeats=1), method.name)
            for method in methods_for(Pattern.ONE_VALUE)
            if not method.simulates
        )
        yield f"Slowest closed form, 2 000 results, {shape} (`{slowest}`)", taken, 1, "s"


def growth() -> Iterator[Figure]:
    for dof in (None, 5):
        for method in (*BOOTSTRAPS, *HIERARCHICAL):
            small, large = (time_of(invented(size, dof), method, repeats=3) for size in (10, 100))
            what = f"`{method}`, ν = {dof or '∞'}, from 10 results to 100 ({large:.2f} s)"
            yield what, large / small, 12, "times"


def integrations() -> Iterator[Figure]:
    for dof in (None, 5):
        for method in HIERARCHICAL:
            taken = time_of(invented(130, dof), method, repeats=1, computation="integration")
            yield f"`{method}` by integration, ν = {dof or '∞'}, 130 results", taken, 3, "s"


def impurities() -> Iterator[Figure]:
    table = {f"Element {n}": invented(13) for n in range(91)}
    taken = seconds(lambda _: [each.to_dict() for each in evaluate_impurities(table).values()], 3)
    yield "13 institutes by 91 elements", taken, 2, "s"


def memory() -> Iterator[Figure]:
    for method, size, draws in (
        ("adaptive-weighted-average", 2000, 10_000),
        ("hierarchical-gauss", 2000, None),
        ("hierarchical-skew-student", 20, 1_000_000),
    ):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            peak, taken = fresh.submit(peak_of, method, size, draws).result()
        asked = f", {draws} draws" if draws else ""
        yield f"Peak memory, `{method}`, {size} results{asked} ({taken:.0f} s)", peak, 500, "MB"


def peak_of(method: str, size: int, draws: int | None) -> tuple[float, float]:
    evaluate(invented(size, dof=5), method, seed=1, draws=draws).to_dict()
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_maxrss * 1024 / 1e6, usage.ru_utime + usage.ru_stime


def main() -> int:
    print("| Case | Measured | Limit |\n|---|---|---|")
    met = True
    for part in (memory, bootstraps, closed_forms, impurities, integrations, growth):
        for what, measured, limit, unit in part():
            print(f"| {what} | {float(f'{measured:.2g}'):g} {unit} | {limit} {unit} |", flush=True)
            met &= measured <= limit
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
