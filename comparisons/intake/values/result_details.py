"""The tables behind a result: replicates, budget, moisture and impurities."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import astuple, fields, replace
from decimal import Decimal
from typing import TypeVar

from comparisons.intake.content import BudgetLine, Impurity, MoistureWeighing, Replicate
from comparisons.intake.faults import Answers, Fault, quoted
from comparisons.intake.files import Source
from comparisons.intake.notation.elements import SYMBOLS
from comparisons.intake.notation.names import name_key
from comparisons.intake.notation.numbers import EXACT, number_text, rough_value
from comparisons.intake.tables import layout
from comparisons.intake.tables.columns.matching import ask_for_missing
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.row import Row
from comparisons.intake.tables.table import Block, sentence_case
from comparisons.intake.values.scale import percent_of
from comparisons.intake.values.value_and_uncertainty import (
    UNCERTAINTY_COLUMNS,
    read_measurement,
)

T = TypeVar("T")
Detail = Replicate | BudgetLine | MoistureWeighing | Impurity

REPLICATES = Layout(
    (layout.VALUE, layout.BOTTLE, layout.DATE, layout.SAMPLE_MASS, layout.UNIT, *layout.SELECTING)
)
BUDGET = Layout(
    (
        Column(
            "source",
            "Source",
            "(uncertainty)?(source|component)s?(ofuncertainty)?",
            required=True,
            loose="(input)?quantity|parameter|name|description",
        ),
        Column(
            "contribution",
            "Contribution",
            "(uncertainty)?contribution(tou(ncertainty)?)?(ci?ui?|uiy?)?|ci?ui?|uiy",
            "number",
        ),
        Column(
            "standard_uncertainty",
            "Standard uncertainty",
            "(relative)?(standard|component)uncertainty",
            "number",
        ),
        Column(
            "sensitivity",
            "Sensitivity coefficient",
            "sensitivity(coefficient)?(ci?)?|ci?",
            "number",
        ),
        layout.DOF,
        Column("evaluation_type", "Type", "(evaluation)?type(ofevaluation)?(aorb|ab)?"),
        # No column of units: in a laboratory's own budget it speaks of the input quantities.
    ),
    summary="(relative)?(combined|expanded|overall|total)(relative)?(standard)?(uncertainty)?u?c?"
    "|sum|k|coveragefactork?|effectivedegreesoffreedom",
)
MOISTURE = Layout(
    (
        Column("wet_mass", "Wet mass", "wet.*|(mass|weight)?before(drying)?", "number", True),
        Column(
            "dry_mass", "Dry mass", "dry.*|dried.*|(mass|weight)?after(drying)?", "number", True
        ),
        Column(
            "container_mass", "Container mass", "(empty)?(container|dish|tare|vessel).*", "number"
        ),
        layout.BOTTLE,
    )
)
IMPURITIES = Layout(
    (
        Column("element", "Element", "elements?|impurity|analyte|symbol", required=True),
        layout.VALUE,
        *UNCERTAINTY_COLUMNS,
        Column("basis", "Basis", "basis|status|kind"),
        layout.TECHNIQUE,
        Column("subcontracted", "Subcontracted", "subcontract(ed|or)?"),
        layout.UNIT,
    ),
    summary="total|sum(ofimpurities)?|purity",
    unit="mg/kg",
)

_SYMBOLS = {symbol.lower(): symbol for symbol in SYMBOLS}
_TYPES = {"a": "A", "b": "B", "type a": "A", "type b": "B"}
_BASES = {"measured": "measured", "m": "measured", "estimated": "estimated", "e": "estimated"}
_BASES |= dict.fromkeys(("limit", "less than", "<", "lod", "loq"), "limit")
_HEADINGS = {
    "sample_mass": "Sample mass (g)",
    "dof": "Degrees of freedom",
    "evaluation_type": "Type",
    "wet_mass": "Wet mass (g)",
    "dry_mass": "Dry mass (g)",
    "container_mass": "Container mass (g)",
}


def read_replicates(
    source: Source, *, unit: str = "", answers: Answers | None = None
) -> Reading[Replicate]:
    def read(rows: list[Row]) -> list[Replicate | None]:
        return [
            replicate(row, unit, name) for row in rows for name in value_fields(row) or ["value"]
        ]

    table = Layout((layout.VALUES, *REPLICATES.columns[1:]), unit=unit)
    return _read(source, table, answers, read)


def read_budget(
    source: Source, *, unit: str = "", value: str = "", answers: Answers | None = None
) -> Reading[BudgetLine]:
    """With the result's `value`, contributions may be relative."""

    def read(rows: list[Row]) -> list[BudgetLine | None]:
        _ask_if_shares(rows)
        return [budget_line(row, unit, value) for row in rows]

    return _read(source, replace(BUDGET, unit=unit), answers, read)


def _ask_if_shares(rows: list[Row]) -> None:
    if not all(
        row.unit("contribution") == "%" or "%" in row.cells.get("contribution", "") for row in rows
    ):
        return
    total = sum(rough_value(row.cells.get("contribution", "")) or 0 for row in rows)
    if abs(total - 100) <= 2:
        message = (
            "The contributions add up to 100 %, so they may be shares of the variance. If so, "
            "give each in the unit of the result instead."
        )
        choices = (("relative", "They are in per cent of the value"),)
        rows[0].ask("contribution", Fault(message, key="shares", choices=choices))


def read_moisture(source: Source, *, answers: Answers | None = None) -> Reading[MoistureWeighing]:
    return _read(source, MOISTURE, answers, lambda rows: [moisture_weighing(row) for row in rows])


def read_impurities(source: Source, *, answers: Answers | None = None) -> Reading[Impurity]:
    return _read(source, IMPURITIES, answers, impurities)


def as_cells(rows: Sequence[Detail]) -> list[list[str]]:
    """The headings, and then the rows."""
    names = [column.name for column in fields(rows[0])] if rows else []
    headings = [_HEADINGS.get(name, name.replace("_", " ").capitalize()) for name in names]
    words = {True: "yes", False: "no"}
    return [headings, *([words.get(cell, cell) for cell in astuple(row)] for row in rows)]


def as_text(rows: Sequence[Detail]) -> str:
    """A table for a paste box, which reads back the same."""
    if not rows:
        return ""
    text = io.StringIO()
    csv.writer(text, delimiter=";", lineterminator="\n").writerows(as_cells(rows))
    return text.getvalue()


def _read(
    source: Source,
    table: Layout,
    answers: Answers | None,
    read_rows: Callable[[list[Row]], Sequence[T | None]],
) -> Reading[T]:
    if not source.strip():
        return Reading(())
    findings = Findings(answers)
    return findings.reading(filter(None, read_rows(read_table(source, table, findings))))


def skip_unreported(row: Row, name: str = "value") -> bool:
    if not row.has(name):
        label = next((cell for cell in row.cells.values() if cell), "")
        where = sentence_case(row.where)
        measurand = (
            f" for {row.cells['measurand'][:40]}"
            if row.has("measurand") and row.has("laboratory")
            else ""
        )
        row.findings.note(
            f"{where}, {quoted(label)}, reports no value{measurand} and was left out."
        )
    return not row.has(name)


def value_fields(row: Row) -> list[str]:
    return [name for name in row.cells if name.startswith("value") and row.has(name)]


def replicate(row: Row, unit: str, name: str = "value") -> Replicate | None:
    if skip_unreported(row, name):
        return None
    mass = row.number("sample_mass", "g", positive=True)
    return Replicate(row.number(name, unit), row.name("bottle"), row.day("date"), mass)


def budget_line(row: Row, unit: str, value: str) -> BudgetLine | None:
    name = "contribution" if "contribution" in row.cells else "standard_uncertainty"
    if name not in row.cells:
        _ask_for_contributions(row)
    if skip_unreported(row, name):
        return None
    row.require("source", "the source of this contribution")
    kind = row.choice("evaluation_type", _TYPES)
    return BudgetLine(row.name("source"), _contribution(row, name, unit, value), row.dof(), kind)


def _ask_for_contributions(row: Row) -> None:
    if table := row.setting.table:
        advice = "Give it as a standard uncertainty, in a column with that heading"
        ask_for_missing(table, [Block(row.setting.columns)], "contribution", advice)
    else:
        row.fault("contribution", "No column was recognised as “Contribution”.")
    row.findings.check()


def _contribution(row: Row, name: str, unit: str, value: str) -> str:
    found = row.quantity(name)
    if found is None:
        return ""
    if not found.is_plain or (found.unit and not unit):
        row.fault(name, f"{quoted(row.cells[name])} must be one plain number.")
    typed_unit = found.unit or row.unit(name)
    relative = row.heading(name).is_relative
    if name == "standard_uncertainty" and "sensitivity" in row.cells and not relative:
        row.require("sensitivity", "the sensitivity coefficient")
        product = EXACT.multiply(Decimal(found.value), Decimal(row.number("sensitivity") or 0))
        row.findings.note("Each contribution is the uncertainty times its sensitivity coefficient.")
        return row.attempt(name, lambda: number_text(product.copy_abs())) or ""
    if relative or (typed_unit == "%" and unit != "%"):
        if not value or typed_unit != "%":
            row.fault(name, "Give the contribution in the unit of the result.")
            return ""
        row.findings.note("Contributions in % were taken as relative to the value, not as shares.")
        return row.attempt(name, lambda: percent_of(value, found.value).lstrip("-")) or ""
    if name == "standard_uncertainty":
        row.findings.note("With no sensitivity coefficients, the uncertainties count as they are.")
    return row.converted(name, found.value.lstrip("-"), typed_unit, unit, spread=True)


def moisture_weighing(row: Row) -> MoistureWeighing:
    row.require("wet_mass", "the mass before drying")
    row.require("dry_mass", "the mass after drying")
    wet, dry = (row.number(name, "g", positive=True) for name in ("wet_mass", "dry_mass"))
    container = row.number("container_mass", "g")
    if wet and dry and container and not 0 <= Decimal(container) < min(Decimal(wet), Decimal(dry)):
        message = "The wet and the dry mass include the container, so it must weigh less than both."
        row.fault("container_mass", message)
    return MoistureWeighing(wet, dry, container, row.name("bottle"))


def impurities(rows: list[Row]) -> list[Impurity]:
    found: dict[str, Impurity] = {}
    for row in rows:
        typed = row.text("element")
        element = _SYMBOLS.get(name_key(typed), "")
        if skip_unreported(row):
            continue
        if not element:
            row.fault("element", f"{quoted(typed)} is not the symbol of an element, such as Fe.")
        elif element in found:
            row.fault("element", f"{element} is listed twice.")
        found[element] = _impurity(row, element)
    return list(found.values())


def _impurity(row: Row, element: str) -> Impurity:
    figures = read_measurement(row, "mg/kg", uncertainty_required=False)
    u = figures.standard_uncertainty
    if not u and figures.expanded_uncertainty and figures.coverage_factor:
        u = f"{float(figures.expanded_uncertainty) / float(figures.coverage_factor):.6g}"
    basis = "limit" if figures.less_than else row.choice("basis", _BASES, "measured")
    subcontracted = bool(row.flag("subcontracted"))
    return Impurity(element, figures.value, u, basis, row.name("technique"), subcontracted)
