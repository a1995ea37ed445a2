"""A purity that comes with its table of impurities."""

from collections.abc import Iterator
from dataclasses import dataclass

from comparisons.intake.content import Impurity, ReportedResult
from comparisons.intake.notation.numbers import half_last_place
from comparisons.intake.notation.units import convert, same_kind
from comparisons.intake.values.one_result import standard_uncertainty
from estimators import EvaluationError, Result, purity
from estimators.rounding import format_uncertainty, format_value


@dataclass(frozen=True)
class ByDifference:
    """One minus the impurities, in the unit of the result."""

    value: float
    standard_uncertainty: float
    agrees: bool  # with the stated purity


def impurity_result(laboratory: str, impurity: Impurity) -> Result:
    u = float(impurity.standard_uncertainty or 0) or None
    return Result(laboratory, float(impurity.value), u, less_than=impurity.basis == "limit")


def by_difference(result: ReportedResult) -> ByDifference | None:
    """None without impurities, or if the result is no mass fraction. May raise EvaluationError.

    Institutes count limits in different ways, so the two may differ by the larger uncertainty.
    """
    if not result.impurities or not same_kind("kg/kg", result.unit):
        return None
    rows = (impurity_result(each.element, each) for each in result.impurities)
    found = purity.purity_by_difference(
        purity.Impurity(row.laboratory, row.value, row.standard_uncertainty, row.less_than)
        for row in rows
    )
    whole = float(convert("1.000000000000", "kg/kg", result.unit))
    value, u = whole * found.value, whole * found.standard_uncertainty
    allowed = max(u, standard_uncertainty(result) or 0) + half_last_place(result.value)
    return ByDifference(value, u, abs(value - float(result.value)) <= allowed)


def by_difference_in_words(result: ReportedResult) -> str:
    try:
        found = by_difference(result)
    except EvaluationError as error:
        return str(error)
    if found is None:
        return ""
    u = found.standard_uncertainty
    return (
        f"One minus the listed impurities is {format_value(found.value, u)} {result.unit}, with "
        f"u = {format_uncertainty(u)} {result.unit}. A limit L counts as L/2 ± L/2."
    )


def purity_warnings(result: ReportedResult) -> Iterator[str]:
    try:
        found = by_difference(result)
    except EvaluationError as error:
        yield f"the impurities give no purity. {error}"
        return
    if found and not found.agrees:
        yield (
            f"the purity is {result.value}, but one minus the listed impurities is "
            f"{format_value(found.value, found.standard_uncertainty)}. Unless the purity is from "
            "a direct assay, check that the list is complete and in mg/kg."
        )
