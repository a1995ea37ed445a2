"""One row of a table, or the fields of a form, read cell by cell. Faults are gathered."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeVar

from comparisons.intake import limits
from comparisons.intake.faults import Answers, Choices, Fault, FoundColumn, InputError, quoted
from comparisons.intake.files.sheet import Unreadable
from comparisons.intake.notation.dates import read_date
from comparisons.intake.notation.names import clean_name, clean_text, is_nothing, name_key
from comparisons.intake.notation.numbers import Notation, Quantity, has_doubtful_mark, read_quantity
from comparisons.intake.notation.units import convert, pretty_unit, same_unit
from comparisons.intake.tables.headings import Heading

T = TypeVar("T")

TICKS = {"x", "×", "✓", "✔"}
YES = {"yes", "y", "true", "t", "1", "1.0", "included", "ja", "wahr", "oui", "vrai", "si", "sí"}
NO = {"no", "n", "false", "f", "0", "0.0", "excluded", "nein", "falsch", "non", "faux"}
_INFINITE = re.compile(r"\+?(inf|infinite|infinity|∞)", re.IGNORECASE)
_NO_HEADING = Heading()
_UNIT_BEARERS = ("value", "contribution", "answer")


@dataclass(frozen=True)
class Reading(Generic[T]):
    """What was read, what the user should know about it, and which column was taken for what."""

    rows: tuple[T, ...]
    notes: tuple[str, ...] = ()
    columns: tuple[FoundColumn, ...] = ()
    code_page: str = ""  # if one had to be chosen; the answer "encoding" overrules it


class Findings:
    """The notes and faults of one input."""

    def __init__(self, answers: Answers | None = None) -> None:
        self.answers = {key: answer for key, answer in (answers or {}).items() if answer}
        self.faults: list[Fault] = []
        self.notes: dict[str, None] = {}
        self.columns: tuple[FoundColumn, ...] = ()
        self.code_page = ""
        self.decimal_comma = False

    def notation(self, cells: Iterable[str]) -> Notation:
        """Of one table. If its own numbers leave 1,878 open, an earlier table may settle it."""
        notation = Notation.of(cells, self.answers.get("decimal", ""))
        if self.decimal_comma and notation == Notation():
            return Notation(comma="decimal")
        self.decimal_comma |= notation.comma == "decimal"
        return notation

    def note(self, text: str) -> None:
        if len(self.notes) < limits.FAULTS:
            self.notes[text] = None

    def add(self, fault: Fault) -> None:
        if fault.key and any(fault.key == earlier.key for earlier in self.faults):
            return  # one answer settles them all
        if len(self.faults) == limits.FAULTS:
            self.faults.append(Fault(f"Reading stopped after {limits.FAULTS} faults."))
            self.check()
        self.faults.append(fault)

    def check(self) -> None:
        if self.faults:
            raise InputError(self.faults, self.columns)

    def reading(self, rows: Iterable[T]) -> Reading[T]:
        rows = tuple(rows)
        self.check()
        return Reading(rows, tuple(self.notes), self.columns, self.code_page)


@dataclass
class Setting:
    """What the rows of one table share."""

    findings: Findings
    notation: Notation
    date_order: str = ""
    sheet: str = ""
    headings: dict[str, Heading] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)  # each field's column, for messages

    @cached_property
    def units(self) -> set[str]:
        """Those that the headings state. A relative uncertainty counts as being in %."""
        return {
            "%" if heading.words.startswith("relative") else heading.unit
            for heading in self.headings.values()
        } - {""}

    @cached_property
    def coverage_factors(self) -> dict[str, str]:
        return {name: k for name, h in self.headings.items() if (k := h.coverage_factor)}


class Row:
    """A cell that cannot be read gives a fault and an empty value, so that reading can go on."""

    def __init__(self, cells: Mapping[str, str], setting: Setting, number: int | None = None):
        self.cells, self.setting, self.row_number = cells, setting, number
        self.findings = setting.findings
        self.faulty: set[str] = set()
        self.given = {
            name: cell for name, cell in cells.items() if cell[:1].isdigit() or not is_nothing(cell)
        }

    def heading(self, name: str) -> Heading:
        return self.setting.headings.get(name, _NO_HEADING)

    def fault(self, name: str, message: str, key: str = "", choices: Choices = ()) -> None:
        self.place(name, Fault(message, key=key, choices=choices))

    def place(self, name: str, fault: Fault) -> None:
        self.faulty.add(name)
        column, sheet = self.setting.places.get(name, ""), self.setting.sheet
        self.findings.add(
            replace(fault, row=self.row_number, column=column, field=name, sheet=sheet)
        )

    def attempt(self, name: str, read: Callable[[], T]) -> T | None:
        try:
            return read()
        except InputError as error:
            for fault in error.faults:
                self.place(name, fault)
            return None

    def typed(self, name: str) -> str:
        cell = self.cells.get(name, "")
        if isinstance(cell, Unreadable):
            if name not in self.faulty:
                self.fault(name, str(cell))
            return ""
        return cell

    def has(self, name: str) -> bool:
        return name in self.given

    def with_cells(self, cells: Mapping[str, str]) -> "Row":
        return Row(cells, self.setting, self.row_number)

    def require(self, name: str, what: str) -> None:
        if not self.has(name):
            self.fault(name, f"Give {what}.")

    def text(self, name: str) -> str:
        return clean_text(self.typed(name)) if self.cells.get(name) else ""

    def name(self, name: str) -> str:
        text = clean_name(self.typed(name)) if name in self.given else ""
        if len(text) > limits.NAME_LENGTH:
            self.fault(name, f"{quoted(text)} is longer than {limits.NAME_LENGTH} characters.")
        return text

    def day(self, name: str) -> str:
        if name not in self.given:
            return ""
        day = self.attempt(name, lambda: read_date(self.typed(name), self.setting.date_order))
        return day.isoformat() if day else ""

    def flag(self, name: str) -> bool | None:
        if name not in self.given:
            return None
        word = name_key(self.typed(name))
        if word in YES or word in TICKS or word in NO:
            return word not in NO
        if word:
            self.fault(name, f"{quoted(word)} is neither yes nor no.")
        return None

    def choice(self, name: str, words: Mapping[str, str], default: str = "") -> str:
        """`words` maps each accepted word to the choice that it stands for."""
        word = name_key(self.name(name))
        if word and word not in words:
            known = ", ".join(dict.fromkeys(words.values()))
            self.fault(name, f"{quoted(word)} is not one of: {known}.")
        return words.get(word, default)

    def quantity(self, name: str) -> Quantity | None:
        text = self.typed(name) if name in self.given else ""
        if not text:
            return None
        notation = self.setting.notation
        try:
            found = read_quantity(text[1:].strip() if text[0] == "±" else text, notation)
        except InputError as error:
            self.place(name, error.faults[0])
            return None
        if "," in text and has_doubtful_mark(text, ","):
            meaning = "the decimal sign" if notation.comma != "thousands" else "grouping thousands"
            self.findings.note(f"In numbers written like 1,878 the comma was read as {meaning}.")
        if notation.point == "thousands" and has_doubtful_mark(text, "."):
            self.findings.note(
                "In numbers written like 1.878 the point was read as grouping thousands."
            )
        return found

    def unit(self, name: str) -> str:
        """The unit that the table states for a cell. A column of units speaks of the value."""
        return (self.name("unit") if name.startswith(_UNIT_BEARERS) else "") or self.heading(
            name
        ).unit

    def converted(self, name: str, number: str, unit: str, to: str, *, spread: bool = False) -> str:
        if not unit or not to or same_unit(unit, to):
            return number
        result = self.attempt(name, lambda: convert(number, unit, to, difference=spread))
        if result:
            self.findings.note(f"Converted from {pretty_unit(unit)} to {pretty_unit(to)}.")
        return result or ""

    def number(self, name: str, unit: str = "", *, positive: bool = False) -> str:
        """A plain number, converted to `unit`."""
        found = self.quantity(name)
        if found is None:
            return ""
        if not found.is_plain or (found.unit and not unit):
            self.fault(name, f"{quoted(self.cells[name])} must be one plain number.")
            return ""
        if positive and float(found.value) <= 0:
            self.fault(name, f"{quoted(self.cells[name])} must be greater than zero.")
            return ""
        if not unit:
            return found.value
        return self.converted(name, found.value, found.unit or self.unit(name), unit)

    def dof(self) -> str:
        """Empty for infinite."""
        if not self.has("dof"):
            return ""
        if _INFINITE.fullmatch(self.given["dof"]):
            return ""
        dof = self.number("dof")
        if dof and float(dof) < 1:
            self.fault("dof", f"The degrees of freedom must be 1 or more, not {dof}.")
        return dof


def form_row(typed: Mapping[str, str], numbers: Iterable[str], findings: Findings) -> Row:
    """The fields of a form as a row. Those named in `numbers` settle each other's notation."""
    cells = {name: text.strip() for name, text in typed.items()}
    notation = findings.notation(cells.get(name, "") for name in numbers)
    return Row(cells, Setting(findings, notation, findings.answers.get("dates", "")))


def read_number(text: str, unit: str = "") -> str:
    """One number with its reported digits, in `unit`. Empty if not reported."""
    findings = Findings()
    number = form_row({"": text}, [""], findings).number("", unit)
    findings.check()
    return number
