"""What one laboratory reports."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

from estimators.errors import EvaluationError
from estimators.options import read_flag

MAXIMUM_RESULTS = 2000
_NUMBERS = ("value", "standard_uncertainty", "dof", "expanded_uncertainty")


@dataclass(frozen=True)
class Result:
    """A value and its standard uncertainty. Without `dof` the degrees of freedom are infinite."""

    laboratory: str
    value: float
    standard_uncertainty: float | None
    _: KW_ONLY
    dof: float | None = None
    expanded_uncertainty: float | None = None
    included: bool = True
    less_than: bool = False

    def __post_init__(self) -> None:
        for name in _NUMBERS:
            given = getattr(self, name)
            if given is None and name != "value":
                continue
            try:
                object.__setattr__(self, name, float(given))
            except (TypeError, ValueError, OverflowError):
                raise EvaluationError(
                    f"{self.laboratory}: the {name.replace('_', ' ')} {given!r} is not a number."
                ) from None
        for name in ("included", "less_than"):
            subject = f"{self.laboratory}: {name}"
            object.__setattr__(self, name, read_flag(getattr(self, name), subject))

    @classmethod
    def from_dict(cls, row: Mapping[str, Any]) -> "Result":
        """The result behind a row of `Evaluation.to_dict()["results"]`."""
        return cls(**{field.name: row[field.name] for field in fields(cls) if field.name in row})

    @property
    def enters_reference(self) -> bool:
        """A "less than" limit never enters a reference value."""
        return self.included and not self.less_than


def checked(results: Iterable[Result]) -> tuple[Result, ...]:
    """The results, or one error that lists all their faults."""
    results = tuple(results)
    if not results:
        raise EvaluationError("There are no results to evaluate.")
    if len(results) > MAXIMUM_RESULTS:
        raise EvaluationError(
            f"One evaluation takes at most {MAXIMUM_RESULTS} results, and there are {len(results)}."
        )
    faults = [fault for result in results for fault in _faults(result)]
    names = Counter(str(result.laboratory).strip() for result in results)
    faults += [f"{name} appears more than once." for name, n in names.items() if name and n > 1]
    if faults:
        raise EvaluationError(" ".join(faults))
    return results


def _faults(result: Result) -> Iterator[str]:
    name = result.laboratory
    if not isinstance(name, str) or not name.strip():
        yield f"The result {result.value} has no laboratory name."
    if not math.isfinite(result.value):
        yield f"{name}: the value must be a finite number."
    for kind, uncertainty in (
        ("standard", result.standard_uncertainty),
        ("expanded", result.expanded_uncertainty),
    ):
        if uncertainty is not None and not 0 < uncertainty < math.inf:
            yield f"{name}: the {kind} uncertainty must be a finite number above zero."
    if result.dof is not None and not result.dof >= 1:
        yield f"{name}: the degrees of freedom must be at least 1."
