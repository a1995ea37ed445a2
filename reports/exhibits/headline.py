"""The few figures of an evaluation that lists and page headings show."""

from dataclasses import dataclass
from typing import Self

from estimators.rounding import format_uncertainty
from reports.exhibits.measurand import Evaluated
from reports.exhibits.tables.wording import (
    reference_uncertainty,
    reference_value,
    several_references,
    share_that_agrees,
)


@dataclass(frozen=True)
class Headline:
    method: str
    value: str
    uncertainty: str
    dark: str  # empty if the method has none
    consistent: str
    several: str  # in words, if there is no single reference value

    @classmethod
    def of(cls, evaluation: Evaluated) -> Self:
        dark = evaluation["dark_uncertainty"]
        return cls(
            evaluation["title"],
            reference_value(evaluation),
            reference_uncertainty(evaluation),
            format_uncertainty(dark["value"]) if dark else "",
            share_that_agrees(row["consistent"] for row in evaluation["results"]),
            several_references(evaluation),
        )
