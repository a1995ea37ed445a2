"""Time the hierarchical models beside JAGS, on CCQM-K160 palladium. Takes about three minutes."""

import sys
from dataclasses import replace

from benchmarks.engine import jags
from benchmarks.engine.timing import HIERARCHICAL, seconds
from estimators import Result, evaluate
from keycomp.published import read_results, read_rows

TARGETS = dict(zip(HIERARCHICAL, (100, 100, 30), strict=True))


def compare(results: list[Result], method: str) -> bool:
    theirs = jags.fit(results, method)
    ours = seconds(lambda seed: evaluate(results, method, seed=seed).to_dict(), repeats=15)
    found = evaluate(results, method, seed=1).to_dict()
    reference, error = found["reference"], found["convergence"]["relative_monte_carlo_error"]
    print(
        f"| `{method}` | {'finite' if results[0].dof else '∞'} "
        f"| {theirs.seconds:.1f} s | {1000 * ours:.0f} ms | {theirs.seconds / ours:.0f} "
        f"| {theirs.value:.1f}, {theirs.standard_uncertainty:.1f}, {theirs.tau:.0f} "
        f"| {reference['value']:.1f}, {reference['standard_uncertainty']:.1f}, "
        f"{found['dark_uncertainty']['value']:.0f} | {error:.4f} |",
        flush=True,
    )
    return theirs.seconds / ours >= TARGETS[method] and error < 0.01


def main() -> int:
    results = read_results("k160/pd.csv")
    with_dof = [
        replace(result, dof=int(row["replicates"]) - 1)
        for result, row in zip(results, read_rows("k160/pd.csv"), strict=True)
    ]
    print("| Model | ν | JAGS | KeyComp | Ratio | JAGS μ, u, τ | KeyComp μ, u, τ | Error/u(μ) |")
    print("|---|---|---|---|---|---|---|---|")
    met = [compare(each, method) for method in HIERARCHICAL for each in (results, with_dof)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
