"""How often the 95 % intervals hold the truth, in comparisons simulated from each model's priors.

Every second comparison has finite degrees of freedom.
"""

import argparse
import sys

import numpy as np
from scipy import special

from benchmarks.engine.timing import HIERARCHICAL
from estimators import Result, evaluate

SIZE = 8
PRIORS = {"mu_prior_centre": 0, "mu_prior_scale": 2, "tau_prior_median": 1, "sigma_prior_median": 1}


def effects(method: str, rng: np.random.Generator) -> np.ndarray:
    """With mean 0 and standard deviation 1."""
    if method == "hierarchical-gauss":
        return rng.normal(size=SIZE)
    if method == "hierarchical-laplace":
        return rng.laplace(scale=np.sqrt(0.5), size=SIZE)
    alpha, nu = rng.normal(0, 4), 0.0
    while nu <= 3:
        nu = rng.gamma(3, 4)
    delta = alpha / np.hypot(1, alpha)
    skew = delta * abs(rng.normal(size=SIZE)) + np.sqrt(1 - delta**2) * rng.normal(size=SIZE)
    mean = delta * np.sqrt(nu / np.pi) * special.gamma((nu - 1) / 2) / special.gamma(nu / 2)
    return (skew / np.sqrt(rng.chisquare(nu, SIZE) / nu) - mean) / np.sqrt(nu / (nu - 2) - mean**2)


def trial(method: str, computation: str, number: int) -> tuple[bool, bool, bool]:
    rng = np.random.default_rng([HIERARCHICAL.index(method), number])
    mu, tau = 2 * rng.standard_t(3), abs(rng.standard_cauchy())
    sigma, dof = abs(rng.standard_cauchy(SIZE)), 4 if number % 2 else None
    x = mu + tau * effects(method, rng) + rng.normal(0, sigma)
    u = sigma * np.sqrt(rng.chisquare(dof, SIZE) / dof) if dof else sigma
    results = [Result(f"Lab {n}", x[n], u[n], dof=dof) for n in range(SIZE)]
    found = evaluate(results, method, seed=number, computation=computation, **PRIORS).to_dict()
    low, high = found["reference"]["interval"]
    tau_low, tau_high = found["dark_uncertainty"]["interval"]
    return low <= mu <= high, tau_low <= tau <= tau_high, found["convergence"]["converged"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--method", choices=HIERARCHICAL, help="only this model")
    parser.add_argument("--computation", choices=("integration", "mcmc"), default="integration")
    args = parser.parse_args()
    print("| Model | Covers μ | Covers τ | Converged |\n|---|---|---|---|")
    met = True
    for method in [args.method] if args.method else HIERARCHICAL:
        shares = np.mean(
            [trial(method, args.computation, number) for number in range(args.trials)], axis=0
        )
        print(f"| `{method}` |", *(f"{100 * share:.1f} % |" for share in shares), flush=True)
        met &= all(0.93 <= share <= 0.97 for share in shares[:2])
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
