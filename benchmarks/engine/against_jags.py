"""Time the hierarchical models beside JAGS, on CCQM-K160 palladium. Takes about three minutes."""

import sys
from dataclasses import replace

from benchmarks.engine import jags
from benchmarks.engine.timing import HIERARCHICAL, seconds
from estimators import Result, evaluate
from keycomp.published import read_results, read_rows

TARGETS = {
    "integration": dict(zip(HIERARCHICAL, (1000, 1000, 500), strict=True)),
    "mcmc": dict(zip(HIERARCHICAL, (100, 100, 30), strict=True)),
}


def compare(results: list[Result], method: str) -> bool:
    theirs = jags.fit(results, method)
    times = {way: time_of(results, method, way) for way in TARGETS}
    found = evaluate(results, method, computation="integration").to_dict()
    reference = found["reference"]
    print(
        f"| `{method}` | {'finite' if results[0].dof else '∞'} | {theirs.seconds:.1f} s |",
        *(f"{1000 * taken:.1f} ms | {theirs.seconds / taken:.0f} |" for taken in times.values()),
        f"{theirs.value:.1f}, {theirs.standard_uncertainty:.1f}, {theirs.tau:.0f} "
        f"| {reference['value']:.2f}, {reference['standard_uncertainty']:.2f}, "
        f"{found['dark_uncertainty']['value']:.1f} |",
        flush=True,
    )
    fast = all(theirs.seconds / taken >= TARGETS[way][method] for way, taken in times.items())
    return fast and found["convergence"]["kind"] == "integration"


def time_of(results: list[Result], method: str, way: str) -> float:
    return seconds(
        lambda seed: evaluate(results, method, seed=seed, computation=way).to_dict(), repeats=15
    )


def main() -> int:
    results = read_results("k160/pd.csv")
    with_dof = [
        replace(result, dof=int(row["replicates"]) - 1)
        for result, row in zip(results, read_rows("k160/pd.csv"), strict=True)
    ]
    print(
        "| Model | ν | JAGS | Integration | Ratio | Sampler | Ratio "
        "| JAGS μ, u, τ | Integration μ, u, τ |"
    )
    print("|---|---|---|---|---|---|---|---|---|")
    met = [compare(each, method) for method in HIERARCHICAL for each in (results, with_dof)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
