"""The 95 % half-width of e − (μ − μ̂) over the posterior, where e is Gaussian.

Drawing e would add noise. Instead its probability is worked out exactly, and to make that
cheap the posterior draws are gathered into cells of like |μ − μ̂| and like variance of e.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators.arrays import Floats
from estimators.method import Z_95
from estimators.statistics import half_width

ERROR_CELLS = 48  # up to twice the 95 % half-width of μ − μ̂
_MOST_ITERATIONS = 60


@dataclass(frozen=True)
class Cells:
    shares: Floats
    errors: Floats
    variances: Floats

    def half_width(self, more_variance: float = 0.0) -> float:
        """By Newton's method, kept within a bracket."""
        variances = self.variances + more_variance
        precision = 1 / np.sqrt(variances)
        mirrored = np.array([self.errors, -self.errors]) * precision
        width = Z_95 * math.sqrt(self.shares @ (variances + self.errors**2))
        low, high = 0.0, 2.5 * width  # by Chebyshev's inequality
        for _ in range(_MOST_ITERATIONS):
            z = mirrored - width * precision
            excess = float(special.ndtr(z).sum(axis=0) @ self.shares) - 0.05
            slope = float(np.exp(-0.5 * z * z).sum(axis=0) @ (self.shares * precision))
            step = excess * math.sqrt(2 * math.pi) / (slope + 1e-300)
            if abs(step) < 0.003 * width:  # what is left after this step is of its square
                return width + step
            low, high = (width, high) if excess > 0 else (low, width)
            width = width + step if low < width + step < high else (low + high) / 2
        return width


class Errors:
    """Draws of μ − μ̂."""

    def __init__(self, errors: Floats) -> None:
        sizes = abs(errors)
        step = 2 * half_width(errors) / ERROR_CELLS
        self.cell = np.minimum(sizes / step, ERROR_CELLS).astype(np.intp)
        counts = np.maximum(np.bincount(self.cell), 1)
        self.means = np.bincount(self.cell, sizes) / counts
        self.spreads = np.bincount(self.cell, (sizes - self.means[self.cell]) ** 2) / counts

    def with_variances(self, variances: Floats) -> Cells:
        """The cells for draws of the variance of e. Within one, variances differ at most 2-fold."""
        octave = np.frexp(variances)[1]
        cell = self.cell + (octave - octave.min()) * self.means.size
        counts = np.bincount(cell)
        filled = np.flatnonzero(counts)
        mean_variances = np.bincount(cell, variances)[filled] / counts[filled]
        row = filled % self.means.size
        return Cells(
            counts[filled] / cell.size, self.means[row], mean_variances + self.spreads[row]
        )
