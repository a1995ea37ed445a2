"""A circulation's schedule: a row for each slot."""

from dataclasses import dataclass, replace
from datetime import date

from comparisons.intake.faults import Answers
from comparisons.intake.files import Source
from comparisons.intake.tables import layout
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table


@dataclass(frozen=True)
class ListedSlot:
    institute: str
    starts_on: date
    ends_on: date
    loop: str = ""
    row: int | None = None


SCHEDULE = Layout(
    (
        Column("loop", "Loop", "(loop|petal|circuit)(no|number|name)?"),
        replace(layout.LABORATORY, label="Institute", required=True),
        Column(
            "starts",
            "From",
            "(date)?(from|starts?|begins?|first|arrival|receipt)(on|date|day)?",
            "date",
            required=True,
        ),
        Column(
            "ends",
            "To",
            "(date)?(to|until|ends?|last|departure|dispatch)(on|date|day)?",
            "date",
            required=True,
        ),
    ),
    summary="(?!)",
    free_form=False,
)


def read_schedule(source: Source, *, answers: Answers | None = None) -> Reading[ListedSlot]:
    findings, listed = Findings(answers), []
    for row in read_table(source, SCHEDULE, findings):
        row.require("laboratory", "the institute")
        row.require("starts", "the slot's first day")
        row.require("ends", "the slot's last day")
        starts, ends = row.day("starts"), row.day("ends")
        if starts and ends and ends < starts:
            row.fault("ends", "The slot ends before it starts.")
        elif starts and ends:
            days = date.fromisoformat(starts), date.fromisoformat(ends)
            listed.append(
                ListedSlot(row.name("laboratory"), *days, row.name("loop"), row.row_number)
            )
    return findings.reading(listed)
