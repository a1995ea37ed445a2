"""One row of a table, or the fields of a form, read cell by cell. Faults are gathered."""

import re
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from comparisons.intake import limits
from comparisons.intake.faults import Choices, Fault, InputError, quoted
from comparisons.intake.files.sheet import Line, Unreadable
from comparisons.intake.notation.dates import date_order, middle_of, read_date, read_period
from comparisons.intake.notation.names import clean_name, clean_text, is_nothing, name_key
from comparisons.intake.notation.numbers import (
    Notation,
    Quantity,
    has_doubtful_mark,
    is_number,
    read_quantity,
)
from comparisons.intake.notation.units import convert, pretty_unit, same_kind, same_unit
from comparisons.intake.notation.yes_and_no import yes_or_no
from comparisons.intake.tables.doubtful_units import question_about
from comparisons.intake.tables.findings import Findings, key_for
from comparisons.intake.tables.table import LEAVE_OUT, Block, Table
from comparisons.intake.tables.words.headings import Heading
from comparisons.intake.tables.words.remarks import says_expanded

T = TypeVar("T")

_INFINITE = re.compile(r"\+?(inf|infinite|infinity|∞)", re.IGNORECASE)
_LEAD = re.compile(r"^(±|\+/-|[kK] ?=) ?")
_NO_HEADING = Heading()
_UNIT_BEARERS = ("value", "contribution", "answer")


@dataclass(eq=False)
class Setting:
    """What the rows of one table share."""

    findings: Findings
    notation: Notation
    date_order: str = ""
    headings: dict[str, Heading] = field(default_factory=dict)
    table: Table | None = None  # a form has none
    columns: dict[str, int] = field(default_factory=dict)
    unread: list[int] = field(default_factory=list)  # the columns that have no field
    conflicts: int = 0  # rows so far whose u and U disagree

    @classmethod
    def of_each(cls, table: Table, blocks: list[Block]) -> list["Setting"]:
        def cells(kind: str) -> list[str]:
            fields = (field for each in blocks for field in each.fields.items())
            indexes = {index for name, index in fields if table.layout.kind(name) == kind}
            return [line.cell(index) for index in indexes for line in table.body]

        findings, unread = table.findings, table.unread(blocks)
        notation = findings.notation(cells("number"))
        order = findings.answers.get("dates") or date_order(cells("date"))
        headings = ({name: table.headings[n] for name, n in each.fields.items()} for each in blocks)
        return [
            cls(findings, notation, order, own, table, dict(block.fields), unread)
            for own, block in zip(headings, blocks, strict=True)
        ]

    @cached_property
    def units(self) -> set[str]:
        """Those that the headings state. A relative uncertainty counts as being in %."""
        return {
            "%" if heading.is_relative else heading.unit for heading in self.headings.values()
        } - {""}

    @cached_property
    def said_to_be_expanded(self) -> bool:
        """By a title or a note."""
        lines = [*self.table.titles, *self.table.remarks][:100] if self.table else []
        return any(says_expanded(" ".join(line.cells)[:500]) for line in lines)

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
        self.findings.add(self._placed(name, fault))

    def ask(self, name: str, question: Fault) -> str:
        """The answer, which holds for every row with the same question."""
        answer = self.findings.answers.get(question.key, "")
        if words := dict(question.choices).get(answer):
            self.findings.note(f"You said: {words}.")
            return answer
        self.place(name, question)
        return ""

    def _placed(self, name: str, fault: Fault) -> Fault:
        if not (table := self.setting.table):
            return replace(fault, field=name)
        index = self.setting.columns.get(name)
        return table.fault(
            fault.message, fault.key, fault.choices, row=self.row_number, index=index, field=name
        )

    @property
    def where(self) -> str:
        if not (table := self.setting.table) or self.row_number is None:
            return ""
        sheet = f" of sheet {table.sheet.name}" if table.sheet.name else ""
        return table.sheet.row_name(self.row_number) + sheet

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

    def period(self, name: str) -> tuple[str, str]:
        """The first and last day of a range. For a single day, the last is empty."""
        if name not in self.given:
            return "", ""
        days = self.attempt(name, lambda: read_period(self.typed(name), self.setting.date_order))
        if not days:
            return "", ""
        return days[0].isoformat(), days[1].isoformat() if days[1] > days[0] else ""

    def middle_day(self, name: str) -> str:
        return middle_of(*self.period(name))

    def flag(self, name: str, doubtful: Container[str] = ()) -> bool | None:
        if name not in self.given:
            return None
        word = self.typed(name)
        if word and word not in doubtful and (meaning := yes_or_no(word)) is not None:
            return meaning
        choices = (("yes", f"{quoted(word)} means yes"), ("no", f"{quoted(word)} means no"))
        doubt = Fault(
            f"{quoted(word)} is neither yes nor no.", key=key_for(name, word), choices=choices
        )
        return self.ask(name, doubt) == "yes" if word else None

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
            found = read_quantity(_LEAD.sub("", text) if text[0] in "±kK+" else text, notation)
        except InputError as error:
            self.place(name, self._with_way_out(error.faults[0]))
            return None
        if "," in text and has_doubtful_mark(text, ","):
            meaning = "the decimal sign" if notation.comma != "thousands" else "grouping thousands"
            self.findings.note(f"In numbers written like 1,878 the comma was read as {meaning}.")
        if notation.point == "thousands" and has_doubtful_mark(text, "."):
            self.findings.note(
                "In numbers written like 1.878 the point was read as grouping thousands."
            )
        return found

    def _with_way_out(self, fault: Fault) -> Fault:
        """Where the file cannot be corrected, its other rows can still be read."""
        table = self.setting.table
        if fault.key or not (table and table.layout.of_laboratories and self.row_number):
            return fault
        if is_number(self.cells.get("value", "")):
            return fault
        key = table.row_key(Line(self.row_number, []), "unreadable")
        return replace(fault, key=key, choices=(LEAVE_OUT,))

    def unit(self, name: str) -> str:
        """The unit that the table states for a cell. A column of units speaks of the value."""
        return (self.name("unit") if name.startswith(_UNIT_BEARERS) else "") or self.heading(
            name
        ).unit

    def converted(self, name: str, number: str, unit: str, to: str, *, spread: bool = False) -> str:
        if not unit or not to or same_unit(unit, to):
            return number
        if question := question_about(unit, to):
            unit = self.findings.answers.get(question.key, "")
            if not (unit and same_kind(unit, to)):
                self.place(name, question)
                return ""
            self.findings.note(f"As you said, a doubtful unit was read as {quoted(unit)}.")
        result = self.attempt(name, lambda: convert(number, unit, to, difference=spread))
        if result and not same_unit(unit, to):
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
