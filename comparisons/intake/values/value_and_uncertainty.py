"""A value with its uncertainty, from the cells of one row."""

import re
from decimal import Decimal
from typing import NamedTuple

from comparisons.intake.faults import Fault, quoted
from comparisons.intake.notation.numbers import EXACT, Quantity, number_text, plain_signs
from comparisons.intake.notation.units import looks_like_unit, same_unit
from comparisons.intake.tables.layout import DOF, Column
from comparisons.intake.tables.row import Row, read_number

STANDARD, EXPANDED, K = "standard_uncertainty", "expanded_uncertainty", "coverage_factor"
UNSTATED = "uncertainty"

UNCERTAINTY_COLUMNS = (
    Column(STANDARD, "Standard uncertainty u", "standarduncertainty", "number", loose="se"),
    Column(EXPANDED, "Expanded uncertainty U", "expandeduncertainty", "number"),
    Column(UNSTATED, "Uncertainty, u or U", "(relative)?uncertainty", "number"),
    Column(f"relative_{STANDARD}", "Relative u", "relativestandarduncertainty", "number"),
    Column(f"relative_{EXPANDED}", "Relative U", "relativeexpandeduncertainty", "number"),
    Column(K, "Coverage factor k", "ki?|k95|kfactor|coverage(factor)?k?(95)?", "number"),
    DOF,
)

_ORDINARY = ("value", STANDARD, EXPANDED, K, "dof")
_UNUSUAL = (UNSTATED, f"relative_{STANDARD}", f"relative_{EXPANDED}")
_BEYOND_DOUBT = re.compile(  # empty, or above zero and not like 1,878
    r"|0[.,]0{0,11}[1-9][0-9]{0,19}"
    r"|(?![0-9]{1,3}[.,][0-9]{3}$)[1-9][0-9]{0,19}(?:[.,][0-9]{1,20})?"
)
_K_CHOICES = (("1", "Standard uncertainties (k = 1)"), ("2", "Expanded uncertainties with k = 2"))
_PERCENT = Fault(
    "The value is in per cent too, so the uncertainty may be relative or not. "
    "Say which, or give it as a plain number in the unit of the value.",
    key="percent",
    choices=(("relative", "Relative to the value"), ("absolute", "In the unit of the value")),
)
_RELATIVE = Fault(
    "A relative uncertainty may be in per cent or a plain fraction. Say which.",
    key="relative",
    choices=(("percent", "Per cent of the value"), ("fraction", "A fraction of the value")),
)
_FRACTIONS = {"%": -2, "‰": -3}
_SMALL_FRACTIONS = {"ppm": -6, "10^-6": -6}  # relative only where the heading says so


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
    if not setting.units <= {unit} or unit in _FRACTIONS or given.get("unit", unit) != unit:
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
    return Measurement(value, unit, False, u, expanded, k, dof, {})


def percent_of(value: str, number: str, power: int = -2) -> str:
    share = EXACT.multiply(Decimal(value).copy_abs(), Decimal(number).scaleb(power, EXACT))
    return number_text(Decimal(f"{share.normalize(EXACT):f}"))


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
        self.figures = {STANDARD: "", EXPANDED: "", K: ""}
        self.value = self.found.value and row.converted(
            "value", self.found.value, self.typed_unit, self.unit
        )
        if self.value and not same_unit(self.typed_unit, self.unit):
            self._keep("value", "value", self.typed_unit)

    def read(self, uncertainty_required: bool) -> Measurement:
        row, figures = self.row, self.figures
        figures[K] = row.number(K, positive=True) or self._stated_k(self.found, "value")
        for kind in (STANDARD, EXPANDED):
            self._take_cell(kind if row.has(kind) else f"relative_{kind}", kind)
        if self.found.standard_uncertainty:
            self._take("value", STANDARD, self.found.standard_uncertainty, self.found.unit)
        if self.found.spread:
            kind = self._kind_of(row.heading("value").spread)
            self._take("value", kind, self.found.spread, self.found.spread_unit)
        self._take_cell(UNSTATED, "")
        if figures[EXPANDED] and not (figures[STANDARD] or figures[K] or K in row.faulty):
            self._ask_for_k()
        missing = not (figures[STANDARD] or figures[EXPANDED] or self.found.less_than)
        if uncertainty_required and missing and self.value and not row.faulty - {"laboratory"}:
            message = "Give the standard uncertainty u, or the expanded uncertainty U with k."
            row.fault(STANDARD if STANDARD in row.cells else EXPANDED, message)
        u, expanded, k = figures.values()
        limit = self.found.less_than
        return Measurement(self.value, self.unit, limit, u, expanded, k, row.dof(), self.as_typed)

    def _stated_k(self, found: Quantity, name: str) -> str:
        k = found.coverage_factor or self.row.heading(name).coverage_factor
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
        if kind != STANDARD:
            stated, k = self._stated_k(found, name), self.figures[K]
            if stated and k and Decimal(stated) != Decimal(k):
                self.row.fault(name, f"This is said to be for k = {stated}, but k is given as {k}.")
            self.figures[K] = k or stated
        self._take(name, kind or self._kind_of(""), found.value, found.unit)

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
        absolute = self._absolute(name, number, unit) if self.value else ""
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

    def _absolute(self, name: str, number: str, own_unit: str) -> str:
        row = self.row
        heading = row.heading(name)
        unit = own_unit or ("" if name == "value" else heading.unit)
        relative = name.startswith("relative") or heading.words.startswith("relative")
        if not relative and unit not in _FRACTIONS:
            if unit and not self.unit:
                self._check_lone_unit(name, unit, in_cell=bool(own_unit))
            return row.converted(name, number, unit or self.typed_unit, self.unit, spread=True)
        if unit in _FRACTIONS and not relative and unit in (self.typed_unit, self.unit):
            like_the_value = not own_unit and unit == row.heading("value").unit
            meaning = "absolute" if like_the_value else self._answer(name, _PERCENT)
            if meaning != "relative":
                return meaning and row.converted(name, number, unit, self.unit, spread=True)
        if not unit:
            meaning = self._answer(name, _RELATIVE)
            return meaning and self._relative(name, number, -2 if meaning == "percent" else 0)
        power = (_FRACTIONS | _SMALL_FRACTIONS).get(plain_signs(unit))
        if power is None:
            row.fault(name, f"A relative uncertainty cannot be in {quoted(unit)}. Give it in %.")
            return ""
        return self._relative(name, number, power)

    def _check_lone_unit(self, name: str, unit: str, *, in_cell: bool) -> None:
        """The uncertainty has a unit, and the value has none."""
        if in_cell or re.search("10|pp", unit):
            message = f"This is in {quoted(unit)}, but the value has no unit. "
            self.row.fault(name, message + "Correct it, or state the value's unit.")
        else:
            self.row.findings.note(f"The values state no unit, and were taken to be in {unit} too.")

    def _relative(self, name: str, number: str, power: int) -> str:
        if not Decimal(self.value):
            self.row.fault(name, "An uncertainty cannot be relative to a value of zero.")
            return ""
        self.row.findings.note("Relative uncertainties were multiplied by their values.")
        return self.row.attempt(name, lambda: percent_of(self.value, number, power)) or ""

    def _answer(self, name: str, question: Fault) -> str:
        answer = self.row.findings.answers.get(question.key, "")
        if answer in dict(question.choices):
            return answer
        self.row.place(name, question)
        return ""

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
