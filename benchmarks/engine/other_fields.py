"""The methods of other fields: python -m benchmarks.engine.other_fields [--trials N]

It draws comparisons from each method's own model, in which no laboratory is wrong, and counts how
often |d| ≤ U(d). Then it times 500 results. The exit status is 1 if a limit is missed.
"""

import argparse
import sys
import time
from dataclasses import replace

import numpy as np

from estimators import Result, evaluate
from tests.estimators import patterns

LEAST, MOST, SECONDS = 93, 97, 1


def independent(rng, count=10):
    u = rng.uniform(0.3, 1.2, count)
    return [
        Result(f"Lab {n}", *row) for n, row in enumerate(zip(rng.normal(50, u), u, strict=True))
    ], {}


def correlated(rng, count=10, tau=0.0):
    results, sources = patterns.with_a_calibrant(rng, count, tau)
    return results, {"shared_sources": sources, "dark_uncertainty": bool(tau)}


def loops(rng, count=16, drift=0.8, transport=0.0):
    options = {"drift": "linear" if drift else "none", "transport_uncertainty": transport}
    return patterns.circulation(rng, count - 6, 2, drift, transport), options


def function(rng, count=10, degree=1):
    return patterns.standards(rng, count, degree), {"degree": degree}


CASES = (
    ("correlated-mean", "10 results, 5 with one calibrant", correlated, {}),
    ("correlated-mean", "20 results, with τ = 1", correlated, {"count": 20, "tau": 1.0}),
    ("circulation", "2 loops, 16 results", loops, {"drift": 0}),
    ("circulation", "The same, with drift and transport", loops, {"transport": 0.3}),
    ("own-reference", "10 samples", lambda rng, count=10: (patterns.samples(rng, count), {}), {}),
    ("reference-function", "10 standards, a line", function, {}),
    ("reference-function", "10 standards, a cubic", function, {"degree": 3}),
    ("power-moderated-mean", "10 results", independent, {}),
    ("cut-off-weighted-mean", "10 results", independent, {}),
    ("monte-carlo-median", "10 results", independent, {}),
)


def coverage(method, draw, settings, trials):
    """Per cent of the included results, of an excluded one, and of the laboratories' means."""
    rng, verdicts = np.random.default_rng(1), ([], [], [])
    quick = {"bilateral": "no", "leave_one_out": "no"}
    quick |= {"draws": 4000} if method == "monte-carlo-median" else {}
    for trial in range(trials):
        results, options = draw(rng, **settings)
        index = trial % len(results)
        results[index] = replace(results[index], included=False)
        found = evaluate(results, method, seed=trial, **options, **quick).to_dict()
        for row in found["results"]:
            verdicts[not row["included"]].append(row["consistent"])
        verdicts[2].extend(
            each["consistent"] for each in (found["details"] or {}).get("laboratories", ())
        )
    return [100 * np.mean(each) if each else None for each in verdicts]


def seconds(method, draw, settings):
    results, options = draw(np.random.default_rng(1), **settings | {"count": 500})
    start = time.perf_counter()
    evaluate(results, method, **options)
    return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=2000)
    trials, missed = parser.parse_args().trials, False
    print("| Method | Model | Included | Excluded | Mean of a laboratory | 500 results |")
    print("|---|---|---|---|---|---|")
    for method, model, draw, settings in CASES:
        covered, taken = coverage(method, draw, settings, trials), seconds(method, draw, settings)
        cells = " | ".join("" if each is None else f"{each:.1f} %" for each in covered)
        print(f"| `{method}` | {model} | {cells} | {taken:.2f} s |", flush=True)
        missed |= taken > SECONDS or any(not LEAST <= each <= MOST for each in covered if each)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
