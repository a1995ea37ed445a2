"""What a link needs to know of the parent comparison."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from estimators.covariances import are_stated
from estimators.errors import EvaluationError
from estimators.options import read_flag
from estimators.result import Result, checked


@dataclass(frozen=True)
class Parent:
    """A published reference value, with at least the linking laboratories' results.

    `complete` says that `results` has every result that entered the reference value. `weights`
    are the shares in it, by laboratory; without them, those of a weighted mean are assumed.
    """

    value: float
    standard_uncertainty: float
    results: Sequence[Result]
    _: KW_ONLY
    sample_sd: float = 0.0
    dark_uncertainty: float = 0.0
    complete: bool = False
    weights: Mapping[str, float] | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        if not self.results:
            raise EvaluationError("A link needs the linking laboratories' results in the parent.")
        object.__setattr__(self, "results", checked(self.results))
        object.__setattr__(self, "complete", read_flag(self.complete, "complete"))
        if self.value is None or not math.isfinite(self.value):
            raise EvaluationError("The parent has no reference value to link to.")
        if not 0 < (self.standard_uncertainty or 0) < math.inf:
            raise EvaluationError("The parent's reference value needs an uncertainty above zero.")
        if not (0 <= self.sample_sd < math.inf and 0 <= self.dark_uncertainty < math.inf):
            raise EvaluationError("The parent's standard deviations cannot be negative.")

    @classmethod
    def from_evaluation(cls, stored: Mapping[str, Any], *, unit: str | None = None) -> "Parent":
        """From the `to_dict()` of the parent's adopted evaluation."""
        rows, reference = stored["results"], stored["reference"]
        counted = [row["included"] and row["in_subset"] is not False for row in rows]
        weights = {row["laboratory"]: row["weight"] for row in rows}
        external = stored["method"] == "given"
        # With correlations, a result's covariance with μ is u²(μ): what `weight_of` assumes.
        correlated = stored["method"] == "correlated-mean" and are_stated(stored["options"])
        return cls(
            reference["value"],
            reference["standard_uncertainty"],
            [
                replace(Result.from_dict(row), included=included)
                for row, included in zip(rows, counted, strict=True)
            ],
            sample_sd=stored["options"]["sample_sd"],
            dark_uncertainty=(stored["dark_uncertainty"] or {"value": 0.0})["value"],
            complete=not (external or correlated),
            weights=weights if external or (any(weights.values()) and not correlated) else None,
            unit=unit,
        )

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Parent":
        """From the `parent` in a link's `to_dict()`."""
        return cls(**{**stored, "results": [Result.from_dict(row) for row in stored["results"]]})

    def to_dict(self) -> dict[str, Any]:
        weights = self.weights and dict(self.weights)
        return vars(self) | {"results": [r.to_dict() for r in self.results], "weights": weights}

    def uncertainty_of(self, result: Result) -> float:
        return math.hypot(result.standard_uncertainty or math.nan, self.sample_sd)

    def weight_of(self, result: Result) -> float:
        if not result.enters_reference:
            return 0.0
        u = self.uncertainty_of(result)
        assumed = (self.standard_uncertainty / math.hypot(u, self.dark_uncertainty)) ** 2
        weight = assumed if self.weights is None else self.weights.get(result.laboratory, 0.0)
        # No result can be more than fully correlated with the reference value.
        return min(weight, 1.0, self.standard_uncertainty / u)
