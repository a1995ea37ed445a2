"""A solution for the included results, and what it says of every result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from estimators.arrays import Floats
from estimators.covariances import check_stated_once, covariance_matrix
from estimators.least_squares.solution import Solution, check_possible, is_indispensable, solve
from estimators.method import Fit, References
from estimators.names import named
from estimators.sample import Sample

FEW_DEGREES_OF_FREEDOM = 5


def checked_covariance(sample: Sample, options: Mapping[str, Any]) -> Floats:
    check_stated_once(options["correlations"] or ())
    matrix = covariance_matrix(sample, options)
    check_possible(matrix, sample.labels)
    return matrix


@dataclass(frozen=True)
class Fitted:
    """`design`, `covariance` and `x` cover all results, on the scale of the sample."""

    sample: Sample
    design: Floats
    covariance: Floats
    x: Floats
    solution: Solution

    @classmethod
    def of(cls, sample: Sample, design: Floats, covariance: Floats, x: Floats) -> Self:
        used = sample.included
        solution = solve(design[used], covariance[np.ix_(used, used)], sample.laboratories)
        return cls(sample, design, covariance, x, solution)

    @cached_property
    def parameters(self) -> Floats:
        return self.solution.coefficients @ self.x[self.sample.included]

    @property
    def chi_squared(self) -> tuple[float, int]:
        """With its degrees of freedom."""
        dof = self.sample.size - self.design.shape[1]
        return self.solution.chi_squared(self.x[self.sample.included]), dof

    @cached_property
    def weights(self) -> Floats:
        """Each included result's share in its own reference value."""
        return np.einsum("ij,ji->i", self.design[self.sample.included], self.solution.coefficients)

    @cached_property
    def references(self) -> References:
        with_results = self.solution.coefficients @ self.covariance[self.sample.included]
        with_parameters = self.design @ self.solution.covariance
        return References(
            self.design @ self.parameters,
            np.einsum("ij,ij->i", with_parameters, self.design),
            np.einsum("ij,ji->i", self.design, with_results),
        )

    def doe_covariance(self) -> Floats:
        design, solution = self.design, self.solution
        crossed = design @ (solution.coefficients @ self.covariance[self.sample.included])
        return self.covariance - crossed - crossed.T + design @ solution.covariance @ design.T

    @cached_property
    def without_each(self) -> References:
        """From the fit without that one result. NaN where the others cannot give one."""
        used, whole, w = self.sample.included, self.references, self.weights
        needed = is_indispensable(self.design[used])
        surprises, variances = np.where(needed, np.nan, self.solution.surprises(self.x[used]))
        placed = self.sample.spread_out
        return References(
            whole.values - placed(w * surprises),
            whole.variances + placed(w**2 * variances),
            whole.covariances - placed(w * (1 - w) * variances),
        )

    def as_fit(self, **more: Any) -> Fit:
        """With no single reference value, unless `more` gives one."""
        usual: dict[str, Any] = {
            "value": np.nan,
            "uncertainty": np.nan,
            "weights": self.weights,
            "references": self.references,
            "without_each": self.without_each,
            "doe_covariance": self.doe_covariance,
            "chi_squared": self.chi_squared,
        }
        return Fit(**usual | more)


def negative_weights(sample: Sample, weights: Floats, below: float = -1e-9) -> Iterator[str]:
    if names := list(np.compress(weights < below, sample.laboratories)):
        yield (
            f"The correlations give {named(names)} a negative weight: a higher result there lowers "
            "its reference value. That follows from the stated figures, but is sensitive to them."
        )


def few_degrees_of_freedom(sample: Sample) -> Iterator[str]:
    if names := list(np.compress(sample.dof < FEW_DEGREES_OF_FREEDOM, sample.laboratories)):
        yield (
            f"The uncertainties stated by {named(names)} have few degrees of freedom, but this "
            "method takes them as exactly known. Each U(d) is therefore somewhat too small."
        )
