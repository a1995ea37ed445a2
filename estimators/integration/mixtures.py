"""The skew-t of every α and ν as a mixture of one set of narrow Gaussians."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from estimators.arrays import Floats
from estimators.effects import skew_t
from estimators.integration.axis import Axis
from estimators.priors import LEAST_TAIL

# The Gaussians are evenly spaced where a skew-t can have a sharp edge, and spread out beyond.
_SPREADING_PART, _SPREADING_RATE = 0.006, 2.5
_WIDTH = 0.8  # of a spacing; their sum then ripples by 7e-6
_CORRECTIONS = 12
_TINY = 1e-150


@dataclass(frozen=True)
class Shapes:
    """The nodes of α and of log(ν − 3), and the least spacing of the Gaussians, for τ = 1."""

    alpha: Axis
    log_tail: Axis
    spacing: float

    @property
    def nu(self) -> Floats:
        return LEAST_TAIL + np.exp(self.log_tail.values)


@dataclass(frozen=True)
class Mixtures:
    """For τ = 1. `weights` has the axes (Gaussian, α, ν)."""

    centres: Floats
    widths: Floats
    weights: Floats

    @classmethod
    def of(cls, shapes: Shapes, reach: float) -> "Mixtures":
        """Good for effects up to `reach`, and for edges no sharper than the spacing."""
        return _mixtures(shapes, 100 ** math.ceil(math.log(reach, 100)))

    def within(self, reach: float) -> "Mixtures":
        kept = slice(*np.searchsorted(self.centres, [-reach, reach]))
        return Mixtures(self.centres[kept], self.widths[kept], self.weights[kept])


@lru_cache(maxsize=12)  # most fits have the same priors, and so the same shapes
def _mixtures(shapes: Shapes, reach: float) -> Mixtures:
    rate, spacing = _SPREADING_RATE, shapes.spacing
    count = math.ceil(math.asinh(reach / _SPREADING_PART) / (rate * spacing)) + 3
    z = spacing * np.arange(-count, count + 1)
    centres = z + _SPREADING_PART * np.sinh(rate * z)
    gaps = spacing * (1 + _SPREADING_PART * rate * np.cosh(rate * z))
    widths = _WIDTH * gaps
    distances = np.minimum((np.subtract.outer(centres, centres) / widths) ** 2, 200)
    gaussians = np.where(distances < 200, np.exp(-distances / 2) / widths, 0)
    densities = skew_t(centres[:, None, None], shapes.alpha.values[:, None], shapes.nu)
    wanted = densities.reshape(centres.size, -1) + _TINY
    # Corrections by ratio keep each weight positive, and the far tails right in proportion.
    weights = wanted * gaps[:, None]
    for _ in range(_CORRECTIONS):
        weights = np.maximum(weights * wanted / (gaussians @ weights), _TINY)
    return Mixtures(centres, widths, weights.reshape(densities.shape))
