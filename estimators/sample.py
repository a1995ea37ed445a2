"""The results as centred and scaled arrays: the form in which every method sees them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from estimators.arrays import Floats, Indices
from estimators.errors import EvaluationError
from estimators.result import Result, labels

# Sixth powers of scaled uncertainties must stay within floating point.
WIDEST_RATIO = 1e30


@dataclass(frozen=True)
class Sample:
    """`x`, `u` and `dof` are those of the included results; `all_x` and `all_u` cover every result.

    Included results stand in rising order, so that the order of the input changes nothing,
    not even the random draws. A missing uncertainty is NaN.
    """

    results: tuple[Result, ...]
    centre: float
    scale: float
    all_x: Floats
    all_u: Floats
    all_dof: Floats
    included: Indices
    labels: tuple[str, ...]  # of all results

    @classmethod
    def of(cls, results: Sequence[Result], sample_sd: float = 0.0) -> "Sample":
        x = np.array([result.value for result in results])
        u = np.hypot([result.standard_uncertainty or math.nan for result in results], sample_sd)
        dof = np.array([result.dof or math.inf for result in results])
        order = np.lexsort((dof, u, x))
        included = order[[results[index].enters_reference for index in order]]
        basis = included if included.size else order
        centre = float(x[basis[basis.size // 2]])
        with np.errstate(over="ignore", invalid="ignore"):
            scale = _typical_size(x[basis], u[basis])
            x, u = (x - centre) / scale, u / scale
        if not np.all(abs(x) < WIDEST_RATIO) or np.any((u > WIDEST_RATIO) | (u < 1 / WIDEST_RATIO)):
            raise EvaluationError(
                "The values and uncertainties differ by more than 30 powers of ten. "
                "Check their exponents and units."
            )
        return cls(
            tuple(results), centre, scale, x, u, dof, included, tuple(labels(map(vars, results)))
        )

    @classmethod
    def with_options(cls, results: Sequence[Result], options: Mapping[str, Any]) -> "Sample":
        """With what the options add to each u, which is no part of a laboratory's capability."""
        added = math.hypot(options["sample_sd"], options.get("transport_uncertainty", 0))
        return cls.of(results, added)

    @property
    def x(self) -> Floats:
        return self.all_x[self.included]

    @property
    def u(self) -> Floats:
        return self.all_u[self.included]

    @property
    def dof(self) -> Floats:
        return self.all_dof[self.included]

    @property
    def size(self) -> int:
        return self.included.size

    @property
    def laboratories(self) -> list[str]:
        return [self.labels[index] for index in self.included]

    def column(self, name: str) -> Floats:
        """A field of all results, as given. What is missing is NaN."""
        return np.array([getattr(result, name) for result in self.results], float)

    def lacking(self, name: str) -> list[str]:
        """The labels of the results that do not have this field."""
        return list(compress(self.labels, (getattr(r, name) is None for r in self.results)))

    def without(self, index: int) -> "Sample":
        """The same sample with one more result excluded."""
        return replace(self, included=self.included[self.included != index])

    def spread_out(self, values: Floats | float, elsewhere: float = 0.0) -> Floats:
        """Figures of the included results, placed among all results."""
        placed = np.full(len(self.results), elsewhere)
        placed[self.included] = values
        return placed

    def restore(self, x: Floats | float) -> Floats | float:
        """A centred and scaled value in the unit of the results."""
        return self.centre + self.scale * x

    def scaled(self, size: float, name: str) -> float:
        """A difference or an uncertainty from the options, on the scale of the sample."""
        size /= self.scale
        if abs(size) > WIDEST_RATIO:
            raise EvaluationError(f"The option {name} is far from the results. Check its unit.")
        return size


def _typical_size(x: Floats, u: Floats) -> float:
    stated = u[~np.isnan(u)]
    if stated.size:
        return float(np.median(stated))
    return float(np.ptp(x) or abs(x[0]) or 1.0)
