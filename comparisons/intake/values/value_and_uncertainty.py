"""A value with its uncertainty, from the cells of one row."""

import re
from decimal import Decimal
from typing import NamedTuple

from comparisons.intake.faults import Fault, quoted
from comparisons.intake.notation.numbers import Quantity, plain_signs, rough_value
from comparisons.intake.notation.units import as_fraction, looks_like_unit, same_unit
from comparisons.intake.tables.layout import DOF, Column
from comparisons.intake.tables.row import Row, read_number
from comparisons.intake.tables.words.headings import parse_heading
from comparisons.intake.values.disagreements import (
    differ,
    disagree,
    root,
    settled,
    wants_components,
)
from comparisons.intake.values.scale import KIND, Scale

STANDARD, EXPANDED, K = "standard_uncertainty", "expanded_uncertainty", "coverage_factor"
UNSTATED = "uncertainty"

COMPONENT, VARIANCE, LIMIT = "component_uncertainty", "variance", "limit"
_LESS_THAN = "lessthan"  # the heading of a column that says yes or no, as the library writes it

UNCERTAINTY_COLUMNS = (
    Column(
        STANDARD, "Standard uncertainty u", "standarduncertainty", "number", loose="standarderror"
    ),
    Column(EXPANDED, "Expanded uncertainty U", "expandeduncertainty", "number"),
    Column(UNSTATED, "Uncertainty, u or U", "(relative)?uncertainty", "number"),
    Column(
        f"relative_{STANDARD}",
        "Relative u",
        "relativestandarduncertainty",
        "number",
        loose="relativestandarderror",
    ),
    Column(f"relative_{EXPANDED}", "Relative U", "relativeexpandeduncertainty", "number"),
    Column(
        K, "Coverage factor k", "ki?|k95|kfactor|coverage(factor)?k?(95)?", "number", unitless=True
    ),
    DOF,
    Column(
        COMPONENT, "A component of u", "(relative)?componentuncertainty", "number", repeats=True
    ),
    Column(VARIANCE, "Variance u²", "(sampling)?variance|var|uc?2", "number"),
    Column(
        KIND,
        "Unit or kind of the uncertainty",
        "(unit|kind)s?(of)?(u|uncertainty)|(u|uncertainty)units?",
    ),
    Column(LIMIT, "The sign <, for a limit", _LESS_THAN),
)

_ORDINARY = ("value", STANDARD, EXPANDED, K, "dof")
_UNUSUAL = (UNSTATED, f"relative_{STANDARD}", f"relative_{EXPANDED}", COMPONENT, KIND, LIMIT)
_BEYOND_DOUBT = re.compile(  # empty, or above zero and not like 1,878
    r"|0[.,]0{0,11}[1-9][0-9]{0,19}"
    r"|(?![0-9]{1,3}[.,][0-9]{3}$)[1-9][0-9]{0,19}(?:[.,][0-9]{1,20})?"
)
_K_CHOICES = (("1", "Standard uncertainties (k = 1)"), ("2", "Expanded uncertainties with k = 2"))


class Measurement(NamedTuple):
    """The fields of `ReportedResult` that hold figures."""

    value: str
    unit: str
    less_than: bool
    standard_uncertainty: str
    expanded_uncertainty: str
    coverage_factor: str
    dof: str
    as_typed: dict[str, str]


def read_measurement(row: Row, unit: str, *, uncertainty_required: bool = True) -> Measurement:
    """Converted to `unit`, if there is one. After a fault, the fields concerned are empty."""
    return _ordinary(row, unit) or _Reader(row, unit).read(uncertainty_required)


def _ordinary(row: Row, unit: str) -> Measurement | None:
    """A short cut for long tables: positive numbers that need no settling and no conversion."""
    given, setting = row.given, row.setting
    if not setting.units <= {unit} or unit in ("%", "‰") or given.get("unit", unit) != unit:
        return None
    cells = [given.get(name, "") for name in _ORDINARY]
    if not given.keys().isdisjoint(_UNUSUAL) or not all(map(_BEYOND_DOUBT.fullmatch, cells)):
        return None
    value, u, expanded, k, dof = (str(cell.replace(",", ".")) for cell in cells)
    if stated := setting.coverage_factors:
        if k or not expanded or stated.keys() != {EXPANDED} or not float(stated[EXPANDED]):
            return None
        k = stated[EXPANDED]
    if not value or not (u or (expanded and k)) or (dof and float(dof) < 1):
        return None
    if u and expanded and differ(u, expanded, k):
        return None
    return Measurement(value, unit, False, u, expanded, k, dof, {})


class _Reader:
    def __init__(self, row: Row, unit: str) -> None:
        self.row = row
        self.found = row.quantity("value") or Quantity("")
        stated = unit or row.unit("value")
        if self.found.unit and not stated and not looks_like_unit(self.found.unit):
            row.fault("value", f"{quoted(row.cells['value'])} is not a number.")
        self.typed_unit = self.found.unit or row.unit("value") or unit
        self.unit = unit or self.typed_unit
        self.as_typed: dict[str, str] = {}
        self.scale = Scale(row, self.typed_unit, self.unit)
        self.figures = {STANDARD: "", EXPANDED: "", K: ""}
        self.value = self.found.value and row.converted(
            "value", self.found.value, self.typed_unit, self.unit
        )
        self.scale.value = self.value
        if self.value and not same_unit(self.typed_unit, self.unit):
            self._keep("value", "value", self.typed_unit)

    def read(self, uncertainty_required: bool) -> Measurement:
        row, figures = self.row, self.figures
        figures[K] = row.number(K, positive=True) or self._stated_k(self.found, "value")
        for kind in (STANDARD, EXPANDED):
            self._take_cell(self._absolute_or_relative(kind), kind)
        if self.found.standard_uncertainty:
            kind = self._kind_in_brackets()
            self._take("value", kind, self.found.standard_uncertainty, self.found.unit)
        if self.found.spread:
            kind = self._kind_of(row.heading("value").spread)
            self._take("value", kind, self.found.spread, self.found.spread_unit)
        self._take_cell(UNSTATED, "")
        limit = self.found.less_than or self._marked_as_limit()
        if not row.faulty - {"laboratory"} and self.value:
            self._take_variance()
            self._take_components()
            if figures[STANDARD] and figures[EXPANDED]:
                figures |= settled(row, figures[STANDARD], figures[EXPANDED], figures[K])
        if figures[EXPANDED] and not (figures[STANDARD] or figures[K] or K in row.faulty):
            self._ask_for_k()
        missing = not (figures[STANDARD] or figures[EXPANDED] or limit)
        if uncertainty_required and missing and self.value and not row.faulty - {"laboratory"}:
            message = "Give the standard uncertainty u, or the expanded uncertainty U with k."
            row.fault(STANDARD if STANDARD in row.cells else EXPANDED, message)
        u, expanded, k = figures.values()
        return Measurement(self.value, self.unit, limit, u, expanded, k, row.dof(), self.as_typed)

    def _kind_in_brackets(self) -> str:
        """In 10.12(10) it is u, unless the table speaks of a k or U, and has no other."""
        table, heading, figures = self.row.setting.table, self.row.heading("value"), self.figures
        if not (table and table.layout.free_form) or figures[STANDARD] or figures[EXPANDED]:
            return STANDARD
        named = "expanded" in heading.spread or any(
            "expanded" in parse_heading(aside).words for aside in heading.asides
        )
        if not (named or Decimal(figures[K] or 1) > 1 or self.row.setting.said_to_be_expanded):
            return STANDARD
        question = Fault(
            "The digits in brackets are usually u, but the table speaks of U or k. Say which.",
            key="brackets",
            choices=(("u", "They are standard uncertainties"), ("U", "They are expanded ones")),
        )
        return EXPANDED if self.row.ask("value", question) == "U" else STANDARD

    def _marked_as_limit(self) -> bool:
        sign = plain_signs(self.row.typed(LIMIT)) if self.row.has(LIMIT) else ""
        if sign.startswith((">", "≥")):
            self.row.fault(LIMIT, "A lower limit cannot be evaluated. Leave the row out.")
        elif sign.lower().startswith(("<", "≤", "less", "below")):
            return True
        elif sign and self.row.heading(LIMIT).words == _LESS_THAN:
            return bool(self.row.flag(LIMIT))
        return False

    def _absolute_or_relative(self, kind: str) -> str:
        """The field to read. Of two that agree, the absolute one has not been rounded twice."""
        row, relative = self.row, f"relative_{kind}"
        if not row.has(kind):
            return relative
        power = as_fraction(row.heading(relative).unit) if row.has(relative) else None
        if power is None or not self.value or row.heading(kind).unit not in ("", self.typed_unit):
            return kind
        own, share = (rough_value(row.cells[name]) for name in (kind, relative))
        level = abs(float(self.found.value)) * 10.0**power
        if not (own and share and level) or not disagree(f"{share:g}", f"{own:g}", repr(level)):
            return kind
        message = (
            f"{quoted(row.cells[kind])} and the relative {quoted(row.cells[relative])} disagree."
        )
        choices = (
            ("absolute", "The absolute uncertainty is right"),
            ("relative", "The relative uncertainty is right"),
        )
        answer = row.ask(kind, Fault(f"{message} Say which to use.", key="both", choices=choices))
        return relative if answer == "relative" else kind

    def _take_variance(self) -> None:
        row = self.row
        if not row.has(VARIANCE) or self.figures[STANDARD] or self.figures[EXPANDED]:
            return
        if row.heading(VARIANCE).unit:
            row.fault(
                VARIANCE,
                "Give a variance in the square of the value's unit, with no unit of its own.",
            )
        elif variance := row.number(VARIANCE, positive=True):
            row.findings.note("Each u is the square root of its variance.")
            self._take(VARIANCE, STANDARD, root(Decimal(variance)), "")

    def _take_components(self) -> None:
        """They are needed if the row has no total, or one that is below them."""
        row, figures = self.row, self.figures
        names = [name for name in row.given if name.startswith(COMPONENT)]
        total = figures[STANDARD] or figures[EXPANDED]
        plain = {name: rough_value(row.cells[name]) or 0 for name in names}
        if total:  # only those that can be held against it without a question
            units = ("", self.typed_unit)
            names = [
                n for n in names if row.heading(n).unit in units and not row.heading(n).is_relative
            ]
        parts = []
        for name in (name for name in names if plain[name] > 0 or not total):
            found = row.quantity(name)
            if (
                found
                and Decimal(found.value)
                and (part := self.scale.absolute(name, found.value, found.unit))
            ):
                parts.append(Decimal(part) / Decimal(row.heading(name).coverage_factor or 1))
        if not parts:
            return
        k = figures[K] if not figures[STANDARD] else ""
        largest = str(max(parts))
        above = total and Decimal(largest) * Decimal(k or 1) > Decimal(total)
        if total and not (above and disagree(largest, total, k or "1")):
            return
        if wants_components(row, names, total):
            figures |= {
                STANDARD: root(sum((part**2 for part in parts), Decimal(0))),
                EXPANDED: "",
                K: "",
            }

    def _stated_k(self, found: Quantity, name: str) -> str:
        k = found.coverage_factor or self.scale.heading(name).coverage_factor
        if k and not Decimal(k):
            self.row.fault(name, "The coverage factor k must be greater than zero.")
            return ""
        return k

    def _take_cell(self, name: str, kind: str) -> None:
        found = self.row.quantity(name)
        if found is None:
            return
        if not found.is_plain:
            self.row.fault(name, f"{quoted(self.row.cells[name])} must be one plain number.")
            return
        if self.row.has(KIND) or found.coverage_factor:  # the row knows better than the heading
            words, k = self.scale.heading(name).words, self._stated_k(found, name)
            kind = EXPANDED if (k and Decimal(k) != 1) or "expanded" in words else kind
            kind = STANDARD if "standard" in words and Decimal(k or 1) == 1 else kind
        if kind != STANDARD:
            stated, k = self._stated_k(found, name), self.figures[K]
            if stated and k and Decimal(stated) != Decimal(k):
                self.row.fault(name, f"This is said to be for k = {stated}, but k is given as {k}.")
            self.figures[K] = k or stated
        self._take(
            name, kind or self._kind_of(self.scale.heading(name).words), found.value, found.unit
        )

    def _kind_of(self, words: str) -> str:
        """An uncertainty that is called neither u nor U is settled by a k."""
        if "standard" in words or "expanded" in words:
            return STANDARD if "standard" in words else EXPANDED
        if self.figures[K]:
            return STANDARD if Decimal(self.figures[K]) == 1 else EXPANDED
        return UNSTATED

    def _take(self, name: str, kind: str, number: str, unit: str) -> None:
        row = self.row
        if float(number) <= 0:
            row.fault(name, f"An uncertainty must be greater than zero, not {number}.")
            return
        absolute = self.scale.absolute(name, number, unit) if self.value else ""
        if not absolute:
            return
        if kind == UNSTATED:
            kind = self._settle(name, absolute)
        if not kind:
            return
        earlier = self.figures[kind]
        if earlier and Decimal(earlier) != Decimal(absolute):
            row.fault(name, f"The same uncertainty is given twice, as {earlier} and {absolute}.")
        self.figures[kind] = absolute
        if name == "value":
            self._keep("value", name, self.found.unit or row.unit(name))
        elif absolute != number:
            self._keep(kind, name, unit or row.unit(name) or self.typed_unit)

    def _settle(self, name: str, absolute: str) -> str:
        for kind in (STANDARD, EXPANDED):
            if self.figures[kind] and Decimal(self.figures[kind]) == Decimal(absolute):
                return kind
        k = self._answered_k(
            name,
            f"{quoted(self.row.cells[name])} may give a standard or an expanded uncertainty. "
            "Give the coverage factor k, which is 1 for a standard uncertainty.",
        )
        if k and Decimal(k) != 1:
            self.figures[K] = k
            return EXPANDED
        return k and STANDARD

    def _ask_for_k(self) -> None:
        name = next((n for n in (K, EXPANDED, "value") if n in self.row.cells), K)
        self.figures[K] = self._answered_k(
            name, "The expanded uncertainty U has no coverage factor. Give k."
        )

    def _answered_k(self, name: str, message: str) -> str:
        try:
            k = read_number(self.row.findings.answers.get("k", ""))
        except ValueError:
            k = ""
        if k and Decimal(k) > 0:
            self.row.findings.note(f"Where no coverage factor was stated, k = {k} was used.")
            return k
        self.row.fault(name, message, "k", _K_CHOICES)
        return ""

    def _keep(self, field: str, name: str, unit: str) -> None:
        typed = str(self.row.cells[name])
        own = self.row.quantity(name)
        has_unit = own and (own.unit or own.spread_unit)
        self.as_typed[field] = typed if has_unit else f"{typed} {unit}".strip()
