"""Purity by difference, and the reference values of a whole table of impurities."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from estimators.errors import EvaluationError
from estimators.evaluation import Evaluation, evaluate
from estimators.method import Progress
from estimators.options import read_flag
from estimators.result import Result

MG_PER_KG = 1e-6


@dataclass(frozen=True)
class Impurity:
    element: str
    value: float
    standard_uncertainty: float | None = None
    less_than: bool = False

    def __post_init__(self) -> None:
        limit = read_flag(self.less_than, f"{self.element}: less_than")
        object.__setattr__(self, "less_than", limit)


@dataclass(frozen=True)
class Purity:
    """A mass fraction in kg/kg."""

    value: float
    standard_uncertainty: float
    impurities: float  # their sum, in their own unit
    without_uncertainty: tuple[str, ...]  # elements that add nothing to the uncertainty

    @property
    def expanded_uncertainty(self) -> float:
        return 2 * self.standard_uncertainty


def purity_by_difference(impurities: Iterable[Impurity], *, unit: float = MG_PER_KG) -> Purity:
    """1 − Σ impurities, where a limit L counts L/2 ± L/2. `unit` is theirs, in kg/kg."""
    impurities = list(impurities)
    _check(impurities)
    total = math.fsum(each.value / 2 if each.less_than else each.value for each in impurities)
    if total * unit > 1:
        raise EvaluationError("The impurities add up to more than the whole. Check their unit.")
    spreads = {
        each.element: each.value / 2 if each.less_than else each.standard_uncertainty
        for each in impurities
    }
    uncertainty = math.hypot(*(spread or 0 for spread in spreads.values()))
    lacking = tuple(element for element, spread in spreads.items() if spread is None)
    return Purity(1 - total * unit, uncertainty * unit, total, lacking)


def _check(impurities: list[Impurity]) -> None:
    if not impurities:
        raise EvaluationError("Purity by difference needs at least one impurity.")
    counts = Counter(each.element for each in impurities)
    faults = [f"{element} appears more than once." for element, n in counts.items() if n > 1]
    faults += [
        f"{each.element}: the value and its uncertainty must be finite and not negative."
        for each in impurities
        if not (0 <= each.value < math.inf and 0 <= (each.standard_uncertainty or 0) < math.inf)
    ]
    if faults:
        raise EvaluationError(" ".join(faults))


def evaluate_impurities(
    table: Mapping[str, Iterable[Result]],
    *,
    declined: Collection[str] = (),
    progress: Progress | None = None,
    **options: Any,
) -> dict[str, Evaluation]:
    """`median-or-mean` for each element. Those in `declined` get no reference value."""
    # Tables of pairs for 91 elements would be most of the output, and are seldom looked at.
    options = {"bilateral": "no", "leave_one_out": "no"} | options
    evaluations = {}
    for done, (element, results) in enumerate(table.items(), start=1):
        own = options | {"decline": True} if element in declined else options
        try:
            evaluations[element] = evaluate(results, "median-or-mean", **own)
        except EvaluationError as error:
            raise EvaluationError(f"{element}: {error}") from None
        if progress:
            progress(done / len(table))
    return evaluations
