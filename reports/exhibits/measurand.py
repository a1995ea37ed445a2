"""What figures and tables need to know beside an evaluation, which holds only floats."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from estimators import METHODS, Pattern
from estimators.rounding import MISSING, format_uncertainty, format_value
from reports.exhibits.quantities import on_an_axis
from reports.exhibits.terms import GENERAL, Terms

# `Evaluation.to_dict()`, and one of its `results`.
Evaluated = Mapping[str, Any]
Row = Mapping[str, Any]

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Reported:
    """A result in the digits that its institute wrote; "" for what it did not state."""

    value: str = ""
    standard_uncertainty: str = ""
    expanded_uncertainty: str = ""
    exclusion_reason: str = ""


@dataclass(frozen=True)
class CmcLimit:
    """The working group's decision: a floor for every result, or no claim for one laboratory's."""

    reason: str
    floor: str = ""  # an expanded uncertainty
    laboratory: str = ""


@dataclass(frozen=True)
class Measurand:
    name: str
    unit: str = ""
    reported: Mapping[str, Reported] = field(default_factory=dict)  # by `name_of`
    supports_cmc: bool = True  # A pilot study does not.
    parent: Mapping[str, Any] | None = None  # of a link: `comparisons.status.links.Basis.frozen()`
    cmc_limits: tuple[CmcLimit, ...] = ()
    terms: Terms = GENERAL
    quantity: str = ""  # for an axis, if it does not follow from the name

    @property
    def axis(self) -> str:
        return self.quantity or on_an_axis(self.name, self.unit)

    @property
    def verdict(self) -> str:
        return "consistent" if self.supports_cmc else "compatible"

    @property
    def doe(self) -> str:
        return "degree of equivalence" if self.supports_cmc else "difference"

    def limit_for(self, laboratory: str) -> CmcLimit | None:
        """For "", the floor."""
        return next((each for each in self.cmc_limits if each.laboratory == laboratory), None)

    def typed(self, row: Row) -> Reported:
        return self.reported.get(name_of(row), Reported())

    def as_reported(self, row: Row) -> Reported:
        """A row's own digits where they are known, and rounded figures where they are not."""
        own = self.typed(row)
        u = row["standard_uncertainty"]
        value = own.value.lstrip("< ") or format_value(row["value"], u)
        return Reported(
            value=typeset(f"< {value}" if row["less_than"] else value),
            standard_uncertainty=typeset(own.standard_uncertainty or format_uncertainty(u)),
            expanded_uncertainty=typeset(
                own.expanded_uncertainty or format_uncertainty(row["expanded_uncertainty"])
            ),
            exclusion_reason=own.exclusion_reason,
        )

    def with_unit(self, number: str) -> str:
        return number if number == MISSING or not self.unit else f"{number} {self.unit}"

    def titled(self, subject: str) -> str:
        return f"{self.name}: {subject}" if self.name else subject[0].upper() + subject[1:]


def name_of(row: Row) -> str:
    """It tells a laboratory's several results apart. The first engine had no need to."""
    return str(row.get("label") or row["laboratory"])


def pattern_of(evaluation: Evaluated) -> Pattern:
    method = METHODS.get(evaluation["method"])
    return method.pattern if method else Pattern.ONE_VALUE


def is_fitted(evaluation: Evaluated) -> bool:
    """By least squares, which has a χ² of its own."""
    return evaluation["method"] in METHODS and METHODS[evaluation["method"]].uses_covariances


def has_does(evaluation: Evaluated) -> bool:
    """An impurity may have no reference value."""
    several = pattern_of(evaluation) != Pattern.ONE_VALUE
    return several or evaluation["reference"]["value"] is not None


def reference_of(row: Row, evaluation: Evaluated) -> tuple[Any, Any]:
    """The value that a result is compared with, and its standard uncertainty."""
    if "reference_value" in row:
        return row["reference_value"], row["reference_uncertainty"]
    return evaluation["reference"]["value"], evaluation["reference"]["standard_uncertainty"]


def in_order(evaluation: Evaluated) -> list[Row]:
    """Rising. Those of a circulation go by artefact and time."""
    rows = evaluation["results"]
    if pattern_of(evaluation) != Pattern.CIRCULATION:
        return sorted(rows, key=lambda row: (row["value"], name_of(row)))
    artefacts = list(dict.fromkeys(row.get("artefact") for row in rows))
    return sorted(rows, key=lambda r: (artefacts.index(r.get("artefact")), r.get("time") or 0))


def typeset(number: str) -> str:
    """A typed number with the same digits, as print has it: 3.0e-05 is 3.0 × 10⁻⁵."""
    if found := re.fullmatch(r"(.*[\d.])[eE]([-+]?\d+)", number):
        number = f"{found[1]} × 10{str(int(found[2])).translate(_RAISED)}"
    return number.replace("-", "−") if "-" in number else number  # which keeps a `Rounded`
