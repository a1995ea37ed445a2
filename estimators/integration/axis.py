"""A trapezoid rule in a coordinate z that crowds the nodes around some centres.

For a smooth density the rule's error falls exponentially with the step. What it misses shows in
the fastest cosines that the nodes can hold, and the same cosines interpolate between the nodes.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from scipy import fft

from estimators.arrays import Floats

_LADDER = np.sinh(np.arange(-150, 150, 0.5))
_FEWEST_STEPS = 6


@dataclass(frozen=True)
class Scale:
    """z is the sum of asinh((value − centre)/width) over the centres."""

    centres: tuple[float, ...]
    widths: tuple[float, ...]

    def with_centre(self, centre: float, width: float) -> "Scale":
        return Scale((*self.centres, centre), (*self.widths, width))

    def position(self, values: Floats) -> Floats:
        return np.arcsinh(np.subtract.outer(values, self.centres) / self.widths).sum(axis=-1)

    def slope(self, values: Floats) -> Floats:
        """dz/d(value)."""
        return (1 / np.hypot(np.subtract.outer(values, self.centres), self.widths)).sum(axis=-1)

    def values(self, positions: Floats) -> Floats:
        if len(self.centres) == 1:
            return self.centres[0] + self.widths[0] * np.sinh(positions)
        values = np.interp(positions, *self._table)
        for _ in range(4):
            values -= (self.position(values) - positions) / self.slope(values)
        return values

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        values = np.unique(np.multiply.outer(_LADDER, self.widths) + self.centres)
        return self.position(values), values


@dataclass(frozen=True)
class Axis:
    """Nodes at z = step × first, ..., step × last."""

    scale: Scale
    step: float
    first: int
    last: int
    from_zero: bool = False  # no value is below zero, and the density is even about it

    @classmethod
    def spanning(
        cls, scale: Scale, low: float, high: float, step: float, from_zero: bool = False
    ) -> Self:
        start, end = scale.position(np.array([low, high])) / step
        first = max(math.floor(start), 0) if from_zero else math.floor(start)
        return cls(scale, step, first, max(math.ceil(end), first + _FEWEST_STEPS), from_zero)

    @property
    def size(self) -> int:
        return self.last - self.first + 1

    @property
    def closed_below(self) -> bool:
        return self.from_zero and self.first == 0

    @cached_property
    def positions(self) -> Floats:
        return self.step * np.arange(self.first, self.last + 1)

    @cached_property
    def values(self) -> Floats:
        return self.scale.values(self.positions)

    @cached_property
    def spacings(self) -> Floats:
        return self.step / self.scale.slope(self.values)

    @cached_property
    def weights(self) -> Floats:
        return _with_ends_times(0.5, self.spacings)

    def between(self, first: int, last: int, step: float) -> "Axis":
        """With a new step, from one node of this axis to another. They may lie beyond its ends."""
        low, high = self.scale.values(self.step * (self.first + np.array([first, last])))
        margin = 1e-9 * (high - low)  # so that rounding adds no node
        return Axis.spanning(self.scale, low + margin, high - margin, step, self.from_zero)

    def thinned(self) -> "Axis":
        """Every second node."""
        return replace(self, step=2 * self.step, first=-(-self.first // 2), last=self.last // 2)

    def subdivided(self, parts: int) -> "Axis":
        return replace(
            self, step=self.step / parts, first=self.first * parts, last=self.last * parts
        )


def subdivide(shares: Floats, parts: int) -> Floats:
    """For each row, the shares of the nodes of `Axis.subdivided`, with the same sum."""
    if parts == 1:
        return shares
    cosines = fft.dct(_with_ends_times(2, shares), 1)
    cosines[..., -1] /= 2
    return _with_ends_times(0.5, fft.idct(cosines, 1, parts * (shares.shape[-1] - 1) + 1))


def unresolved(shares: Floats) -> Floats:
    """For each row, how far its sum would move if every second node were left out.

    That could vanish by chance, so the next two slower cosines count as well.
    """
    return abs(shares @ _fastest_cosines(shares.shape[-1])).max(axis=-1)


@lru_cache(maxsize=256)
def _fastest_cosines(size: int) -> Floats:
    return np.cos(np.pi / (size - 1) * np.outer(np.arange(size), np.arange(size - 3, size)))


def _with_ends_times(factor: float, rows: Floats) -> Floats:
    changed = rows.copy()
    changed[..., :: rows.shape[-1] - 1] *= factor
    return changed
