"""A scale that is itself uncertain: its nominal size times √(ν/χ²_ν).

This is a result's σ when its degrees of freedom are finite, and the spread of its laboratory
effect in the skew-t model. A chain does not hold the stretch, but the noise from which it is
made. When μ, τ or ν move, the stretch follows them, so it hardly holds them back.

A stretch either stays near 1, or grows until it explains an outlier. The noise picks one of
these two places, and a distance from it. A stretch is a pure number, so single precision is
enough, and that is several times faster.
"""

from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats
from estimators.mcmc import student2


def draw_noise(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """The place (0 or 1) and the distance, along the first axis."""
    noise = np.empty((2, *shape), np.float32)
    uniform = 2 * rng.random(shape, np.float32)
    np.floor(uniform, out=noise[0])
    noise[1] = student2.quantile(uniform - noise[0])
    return noise


@dataclass(frozen=True)
class Stretch:
    squared: Floats
    log_weight: Floats  # its density over that of the noise, but for a factor that depends on ν

    @classmethod
    def of(cls, noise: Floats, dof: Floats, misfit: Floats) -> "Stretch":
        """`misfit` is the squared residual to explain, over the nominal variance."""
        place, distance = noise
        dof = dof.astype(np.float32)
        width = 1.15 / np.sqrt(dof)
        gap = (
            np.log(1 + np.minimum(misfit.astype(np.float32), np.float32(1e30)) / (dof + 1)) / width
        )
        z = distance + place * gap
        log_squared = width * z
        squared = np.exp(log_squared)
        proposed = student2.density(z) + student2.density(z - gap)
        return cls(squared, (1 - 1 / squared - log_squared) * (dof / 2) - np.log(proposed))
