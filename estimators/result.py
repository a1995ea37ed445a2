"""What one laboratory reports."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

from estimators.errors import EvaluationError
from estimators.options import read_flag
from estimators.years import in_years

MAXIMUM_RESULTS = 2000
_MOST_YEARS = 3000
# What only some patterns of comparison have.
OF_A_PATTERN = (
    *("artefact", "time", "shared_uncertainty"),
    *("response", "response_uncertainty", "reference_value", "reference_uncertainty"),
)
NUMBERS = ("value", "standard_uncertainty", "dof", "expanded_uncertainty", *OF_A_PATTERN[1:])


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
    artefact: str | None = None  # the travelling standard that was measured
    time: float | None = None  # in years; a date is converted
    shared_uncertainty: float | None = None  # the part of u in all of this laboratory's results
    response: float | None = None  # of the coordinator's instrument to this laboratory's standard
    response_uncertainty: float | None = None
    reference_value: float | None = None  # of this laboratory's own sample
    reference_uncertainty: float | None = None

    def __post_init__(self) -> None:
        for name in NUMBERS:
            given = getattr(self, name)
            if given is None and name != "value":
                continue
            try:
                object.__setattr__(self, name, in_years(given) if name == "time" else float(given))
            except (TypeError, ValueError, OverflowError):
                what = "a number of years or a date" if name == "time" else "a number"
                raise EvaluationError(
                    f"{self.laboratory}: the {name.replace('_', ' ')} {given!r} is not {what}."
                ) from None
        for name in ("included", "less_than"):
            subject = f"{self.laboratory}: {name}"
            object.__setattr__(self, name, read_flag(getattr(self, name), subject))
        if self.artefact is not None:
            object.__setattr__(self, "artefact", str(self.artefact).strip() or None)

    @classmethod
    def from_dict(cls, row: Mapping[str, Any]) -> "Result":
        """The result behind a row of `Evaluation.to_dict()["results"]`."""
        given = {field.name: row[field.name] for field in fields(cls) if field.name in row}
        if row.get("reference_is_given") is False:
            given |= {"reference_value": None, "reference_uncertainty": None}
        return cls(**given)

    def to_dict(self) -> dict[str, Any]:
        """Its arguments, without those of a pattern that it does not have."""
        return {k: v for k, v in vars(self).items() if v is not None or k not in OF_A_PATTERN}

    @property
    def enters_reference(self) -> bool:
        """A "less than" limit never enters a reference value."""
        return self.included and not self.less_than


def labels(results: Iterable[Mapping[str, Any]]) -> list[str]:
    """A name for each result: "Lab A", or for one of several, "Lab A (R1)" or "Lab A (R1, 2)".

    The results are given by their fields. Repeats are numbered in the order of time.
    """
    rows = list(results)
    names = [row["laboratory"] for row in rows]
    if len(set(names)) == len(names):
        return names
    keys = [(row["laboratory"], row.get("artefact")) for row in rows]
    of_laboratory, of_artefact, seen = Counter(names), Counter(keys), Counter[Any]()
    several_artefacts = len({artefact for _, artefact in keys}) > 1
    for index in sorted(range(len(rows)), key=lambda index: rows[index].get("time") or 0):
        name, artefact = key = keys[index]
        seen[key] += 1
        parts = [artefact] if several_artefacts and artefact else []
        parts += [str(seen[key])] * (of_artefact[key] > 1)
        if parts and of_laboratory[name] > 1:
            names[index] = f"{name} ({', '.join(parts)})"
    return names


def checked(results: Iterable[Result], *, repeats: bool = False) -> tuple[Result, ...]:
    """The results, or one error with all their faults. With `repeats` a laboratory has several."""
    results = tuple(results)
    if others := [each for each in results if not hasattr(each, "laboratory")]:
        raise EvaluationError(
            f"{others[0]!r:.60} is not a Result. Give Results, a data frame, a mapping of columns "
            "or a file's path."
        )
    if not results:
        raise EvaluationError("There are no results to evaluate.")
    if len(results) > MAXIMUM_RESULTS:
        raise EvaluationError(
            f"One evaluation takes at most {MAXIMUM_RESULTS} results, and there are {len(results)}."
        )
    names = [result.laboratory for result in results]
    if repeats and all(isinstance(name, str) for name in names):
        names = labels(map(vars, results))
    faults = [fault for pair in zip(results, names, strict=True) for fault in _faults(*pair)]
    counts = Counter(str(name).strip() for name in names)
    faults += [f"{name} appears more than once." for name, n in counts.items() if name and n > 1]
    if faults:
        raise EvaluationError(" ".join(faults))
    return results


def _faults(result: Result, name: str) -> Iterator[str]:
    if not isinstance(result.laboratory, str) or not result.laboratory.strip():
        yield f"The result {result.value} has no laboratory name."
    for field in ("value", "time", "response", "reference_value"):
        if not math.isfinite(getattr(result, field) or 0):
            yield f"{name}: the {field.replace('_', ' ')} must be a finite number."
    if _MOST_YEARS < abs(result.time or 0) < math.inf:
        yield f"{name}: the time {result.time:.10g} is not in years. Give years, or a date."
    for kind in ("standard", "expanded"):
        uncertainty = getattr(result, f"{kind}_uncertainty")
        if uncertainty is not None and not 0 < uncertainty < math.inf:
            yield f"{name}: the {kind} uncertainty must be a finite number above zero."
    for kind in ("shared", "response", "reference"):
        if not 0 <= (getattr(result, f"{kind}_uncertainty") or 0) < math.inf:
            yield f"{name}: the {kind} uncertainty must be a finite number, zero or above."
    if (result.shared_uncertainty or 0) > (result.standard_uncertainty or math.inf) * (1 + 1e-9):
        yield f"{name}: the shared uncertainty is larger than the standard uncertainty."
    if result.dof is not None and not result.dof >= 1:
        yield f"{name}: the degrees of freedom must be at least 1."
