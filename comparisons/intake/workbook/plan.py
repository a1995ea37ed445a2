"""The workbook's sheets and columns, which the writer and the reader share."""

from dataclasses import dataclass, replace
from typing import Literal

from comparisons.intake.tables import layout
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.values import result_details, visit_fields
from comparisons.intake.values.asked_fields import applies, columns_for, label_of
from comparisons.intake.values.nominations import STUDY
from comparisons.intake.values.one_result import CIRCUMSTANCE_COLUMNS, METHOD_COLUMNS
from comparisons.intake.values.pattern_fields import CIRCULATION
from comparisons.intake.values.value_and_uncertainty import UNCERTAINTY_COLUMNS

MARK = "KeyComp reporting workbook"
START = "Start"
COMMENTS = "Any other comments"

Kind = Literal["text", "prose", "number", "positive", "one or more", "date", "list"]


@dataclass(frozen=True)
class Entry:
    """A column to be filled in."""

    field: str
    heading: str
    kind: Kind = "text"
    hint: str = ""
    choices: tuple[str, ...] = ()
    width: int = 15


@dataclass(frozen=True)
class Page:
    name: str
    hint: str
    entries: tuple[Entry, ...]
    layout: Layout


def _layout(*columns: Column, summary: str = "") -> Layout:
    """Of columns whose rows each belong to one result."""
    measurand = replace(layout.MEASURAND, required=True, loose="")
    whose = (measurand, STUDY, visit_fields.ARTEFACT, visit_fields.VISIT)
    return Layout((*whose, *columns), summary, free_form=False)


_WHOSE = (
    Entry("measurand", "Measurand", "list", width=22),
    Entry("study", "Study", "list", width=17),
    Entry("artefact", "Artefact", "list"),
    Entry("visit", "Visit", "one or more", "Counts the times that you had this artefact.", width=8),
)
_UNIT = Entry("unit", "Unit", hint="Another unit of the same kind is converted.", width=11)
_DOF = Entry("dof", "Degrees of freedom", "one or more", "Leave empty for infinite.", width=12)
_BOTTLE = Entry("bottle", "Bottle", hint="Its number, as on the label.", width=10)
_DIGITS = "The digits are kept exactly as you type them."

SUMMARY = Page(
    "Summary",
    "One row for each result. Give u, or U with k, or all three. For a further value, "
    "use a free row and choose “information” as its study.",
    (
        *_WHOSE,
        Entry("value", "Value", "number", f"{_DIGITS} For a limit, type < 0.01."),
        _UNIT,
        Entry(
            "standard_uncertainty",
            "Standard uncertainty u",
            "positive",
            "In the unit of the value, or relative as in 1.2 %.",
        ),
        Entry(
            "expanded_uncertainty",
            "Expanded uncertainty U",
            "positive",
            "For about 95 % coverage, in the unit of the value.",
        ),
        Entry("coverage_factor", "Coverage factor k", "positive", "U = k·u", width=10),
        Entry(
            "shared",
            "Shared uncertainty",
            "number",
            "The part of u that is common to all your results, as a standard uncertainty.",
        ),
        _DOF,
        Entry("replicate_count", "Number of replicates", "one or more", width=12),
        Entry("sample_mass", "Smallest sample mass (g)", "positive"),
        Entry("bottles", "Bottles", hint="The numbers of the bottles used.", width=11),
        Entry("measured_from", "Measured from", "date", width=14),
        Entry("measured_to", "Measured to", "date", width=14),
    ),
    _layout(
        visit_fields.SHARED, layout.VALUE, layout.UNIT, *UNCERTAINTY_COLUMNS, *CIRCUMSTANCE_COLUMNS
    ),
)
REPLICATES = Page(
    "Replicates",
    "One row for each independent determination. Insert rows if you need more.",
    (
        *_WHOSE,
        Entry("value", "Value", "number", _DIGITS),
        _UNIT,
        _BOTTLE,
        Entry("date", "Date", "date", width=14),
        Entry("sample_mass", "Sample mass (g)", "positive"),
    ),
    _layout(*result_details.REPLICATES.columns, summary=layout.STATISTICS),
)
BUDGET = Page(
    "Budget",
    "One row for each source of uncertainty. The contributions should add up in quadrature to u.",
    (
        *_WHOSE,
        Entry("source", "Source", width=38),
        Entry(
            "contribution",
            "Contribution",
            "number",
            "The standard uncertainty times its sensitivity coefficient.",
        ),
        _UNIT,
        _DOF,
        Entry(
            "evaluation_type",
            "Type",
            "list",
            "A: from statistics. B: by other means.",
            ("A", "B"),
            8,
        ),
    ),
    _layout(*result_details.BUDGET.columns, layout.UNIT, summary=result_details.BUDGET.summary),
)
MOISTURE = Page(
    "Moisture",
    "One row for each portion that was dried. Leave this sheet empty if you dried none.",
    (
        _BOTTLE,
        Entry(
            "container_mass",
            "Container mass (g)",
            "number",
            "Leave empty if it was tared.",
            width=20,
        ),
        Entry(
            "wet_mass", "Wet mass (g)", "positive", "Before drying, with the container.", width=20
        ),
        Entry(
            "dry_mass", "Dry mass (g)", "positive", "After drying, with the container.", width=20
        ),
    ),
    result_details.MOISTURE,
)
METHOD = Page(
    "Method",
    "How each result was obtained. This goes into the report.",
    (*_WHOSE, *(Entry(c.field, c.label, "prose", width=28) for c in METHOD_COLUMNS)),
    _layout(*METHOD_COLUMNS),
)
IMPURITIES = Page(
    "Impurities",
    "For a purity by difference: one row for each element. Otherwise leave this sheet empty.",
    (
        *_WHOSE,
        Entry("element", "Element", hint="Its symbol, such as Fe.", width=10),
        Entry("value", "Value (mg/kg)", "number", f"{_DIGITS} For a limit, type < 0.01."),
        Entry("standard_uncertainty", "Standard uncertainty u (mg/kg)", "positive", width=20),
        Entry("basis", "Basis", "list", choices=("measured", "estimated", "limit"), width=12),
        Entry("technique", "Technique", width=20),
        Entry("subcontracted", "Subcontracted", "list", choices=("yes", "no")),
    ),
    _layout(*result_details.IMPURITIES.columns, summary=result_details.IMPURITIES.summary),
)
QUESTIONS = Page(
    "Questions",
    "The protocol's own questions.",
    (
        Entry("question", "Question", "prose", width=50),
        Entry("answer", "Answer", "prose", width=50),
        Entry("unit", "Unit", width=11),
    ),
    Layout(
        (
            Column("question", "Question", "question", required=True),
            Column("answer", "Answer", "answer", "number", required=True),
            layout.UNIT,
        ),
        summary="",
        free_form=False,
    ),
)

_HINTS_IN_A_CIRCULATION = {
    SUMMARY.name: "One row for each measurand, artefact and visit. Give u, or U with k, and the "
    "date. For a further value, use a free row and choose “information” as its study.",
    METHOD.name: "A row that names no measurand holds for every result that has no row of its "
    "own. This goes into the report.",
}


def page_for(page: Page, pattern: str) -> Page:
    """With only the columns that the pattern asks for, under its names for them."""
    hints = _HINTS_IN_A_CIRCULATION if pattern == CIRCULATION else {}
    entries = (_named(entry, pattern) for entry in page.entries if applies(entry.field, pattern))
    table = replace(page.layout, columns=columns_for(page.layout.columns, pattern))
    return Page(page.name, hints.get(page.name, page.hint), tuple(entries), table)


def _named(entry: Entry, pattern: str) -> Entry:
    heading = label_of(entry.field, pattern, entry.heading)
    return entry if heading == entry.heading else replace(entry, heading=heading, hint="")
