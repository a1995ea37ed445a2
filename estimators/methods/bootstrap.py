"""What the methods that simulate replicates share. Replicates run along the first axis."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from estimators.arrays import Floats
from estimators.method import Run
from estimators.options import check_draws
from estimators.sample import Sample

_BATCH_WORK = 25_000  # replicates times results


def replicate_count(sample: Sample, run: Run) -> int:
    check_draws(run.options["draws"], sample.size)
    return run.options["draws"] or int(np.clip(500_000 // sample.size, 5000, 50_000))


def batch_size(sample: Sample) -> int:
    """A power of two, small enough for the arrays to stay in the processor's cache."""
    return 1 << (_BATCH_WORK // sample.size).bit_length()


def batches(sample: Sample, run: Run, count: int) -> Iterator[slice]:
    step = batch_size(sample)
    for start in range(0, count, step):
        run.progress(start / count)
        yield slice(start, min(start + step, count))


def redrawn_variances(sample: Sample, rng: np.random.Generator, count: int) -> Floats:
    """u² ν/χ²_ν where ν is finite, and u² elsewhere."""
    finite = np.isfinite(sample.dof)
    variances = np.repeat(
        sample.u[:, np.newaxis] ** 2, count, axis=1
    ).T  # sums over results are faster so
    dof = sample.dof[finite]
    variances[:, finite] *= dof / rng.chisquare(dof, (count, dof.size))
    return variances


def sections(count: int, kind: str = "bootstrap") -> dict[str, Any]:
    of_mcmc = (
        "chains",
        "r_hat",
        "effective_sample_size",
        "monte_carlo_error",
        "relative_monte_carlo_error",
        "converged",
    )
    return {"convergence": {"kind": kind, "draws": count} | dict.fromkeys(of_mcmc)}
