"""What figures and tables need to know beside an evaluation, which holds only floats."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from estimators.rounding import MISSING, format_uncertainty, format_value

# `Evaluation.to_dict()`, and one of its `results`.
Evaluated = Mapping[str, Any]
Row = Mapping[str, Any]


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
    reported: Mapping[str, Reported] = field(default_factory=dict)  # by laboratory
    supports_cmc: bool = True  # A pilot study does not.
    parent: Mapping[str, Any] | None = None  # of a link: `comparisons.status.links.Basis.frozen()`
    cmc_limits: tuple[CmcLimit, ...] = ()

    def limit_for(self, laboratory: str) -> CmcLimit | None:
        """For "", the floor."""
        return next((each for each in self.cmc_limits if each.laboratory == laboratory), None)

    def typed(self, row: Row) -> Reported:
        return self.reported.get(row["laboratory"], Reported())

    def as_reported(self, row: Row) -> Reported:
        """A row's own digits where they are known, and rounded figures where they are not."""
        own = self.typed(row)
        u = row["standard_uncertainty"]
        value = own.value.lstrip("< ") or format_value(row["value"], u)
        return Reported(
            value=_typeset(f"< {value}" if row["less_than"] else value),
            standard_uncertainty=_typeset(own.standard_uncertainty or format_uncertainty(u)),
            expanded_uncertainty=_typeset(
                own.expanded_uncertainty or format_uncertainty(row["expanded_uncertainty"])
            ),
            exclusion_reason=own.exclusion_reason,
        )

    def with_unit(self, number: str) -> str:
        return number if number == MISSING or not self.unit else f"{number} {self.unit}"

    def titled(self, subject: str) -> str:
        return f"{self.name}: {subject}" if self.name else subject[0].upper() + subject[1:]


def in_rising_order(evaluation: Evaluated) -> list[Row]:
    return sorted(evaluation["results"], key=lambda row: (row["value"], row["laboratory"]))


def _typeset(number: str) -> str:
    return number.replace("-", "−") if "-" in number else number  # which keeps a `Rounded`
