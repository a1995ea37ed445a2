"""What a method is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from estimators.arrays import Flags, Floats
from estimators.options import COMMON, Option
from estimators.sample import Sample

Z_95 = 1.959963984540054
Progress = Callable[[float], object]


class Pattern(StrEnum):
    """What the laboratories measured, which decides what a result is compared with."""

    ONE_VALUE = "one-value"  # the same thing, such as bottles of one material
    CIRCULATION = "circulation"
    OWN_REFERENCE = "own-reference"
    REFERENCE_FUNCTION = "reference-function"


@dataclass(frozen=True)
class Run:
    """The settings of one evaluation."""

    options: Mapping[str, Any]
    seed: int
    progress: Progress = lambda fraction: None
    brief: bool = False  # only μ and u(μ) will be used, as for a side calculation
    rough_claims: bool = False  # from few draws, where the least CMCs will not be shown

    def generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)


@dataclass(frozen=True)
class OwnDoes:
    """U(d) of all results, from a method that does not use the closed formula for them."""

    ignoring: Floats
    recognising: Floats | None = None
    coverage_factor: float = Z_95


@dataclass(frozen=True)
class References:
    """What each of all results is compared with."""

    values: Floats
    variances: Floats
    covariances: Floats  # with that result

    def of(self, index: int) -> tuple[float, float]:
        """The value, and what it adds to the variance of d. That can be negative."""
        return self.values[index], self.variances[index] - 2 * self.covariances[index]


@dataclass(frozen=True)
class Fit:
    """A method's answer, on the centred and scaled axis of its sample.

    `value` and `uncertainty` are NaN if there is no single reference value.
    """

    value: float
    uncertainty: float
    weights: Floats | float = 0.0  # each included result's share in the value
    interval: tuple[float, float] | None = None  # 95 %; Gaussian if not given
    tau: float | None = None
    tau_interval: tuple[float, float] | None = None
    sides: tuple[float, float] | None = None  # lower and upper uncertainty
    bootstrap_uncertainty: float | None = None
    compatibility_uncertainty: float | None = None  # stands for u(μ) in the DoEs
    does: OwnDoes | None = None
    in_subset: Flags | None = None
    chosen: "Method | None" = None  # the method that ran, if the work was handed on
    sections: Mapping[str, Any] = field(default_factory=dict)  # output in the results' own unit
    warnings: tuple[str, ...] = ()
    uncertainty_without_rejected: float | None = None  # where rejected results govern u(μ)
    uncertainty_ignoring_dark: float | None = None  # where such a U(d) takes τ out of u(μ) too
    from_spread: bool = False  # u(μ) rests on the results' spread, and no Student's t allows for it
    # From a method that uses the covariances of the results:
    references: References | None = None
    without_each: References | None = None  # from the fit without that one result, at the same τ
    doe_covariance: Callable[[], Floats] | None = None  # of all d, if the references differ
    chi_squared: tuple[float, int] | None = None  # with its degrees of freedom


@dataclass(frozen=True)
class Method:
    """A way to a reference value, with all that a form or a report needs to say about it."""

    name: str
    title: str
    summary: str
    fit: Callable[[Sample, Run], Fit] = field(repr=False)
    own_options: tuple[Option, ...] = field(default=(), repr=False)
    minimum_results: int = 2
    simulates: bool = False
    needs_uncertainties: bool = True
    weighs_by_uncertainty: bool = False  # so a result with a smaller u pulls the value to itself
    enlarges_uncertainties: bool = False  # of a distant result with few degrees of freedom
    uses_covariances: bool = False  # or else stated correlations count in the pairs alone
    pattern: Pattern = Pattern.ONE_VALUE
    # The places of the results that it can compare with nothing, each with a warning.
    set_aside: Callable[[Sample, Mapping[str, Any]], dict[int, str]] | None = field(
        default=None, repr=False
    )

    @property
    def options(self) -> tuple[Option, ...]:
        return self.own_options + COMMON
