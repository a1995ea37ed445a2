"""A table while it is being read, and the questions about its rows and columns."""

from dataclasses import dataclass, field
from itertools import islice

from comparisons.common.wording import listed
from comparisons.intake.faults import Choices, Fault, quoted
from comparisons.intake.files.sheet import Line, Sheet, column_letter
from comparisons.intake.notation.names import clean_name, is_nothing
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.findings import Findings
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.words.headings import Heading

SKIP = "skip"
LEAVE_OUT = (SKIP, "Leave this row out")


@dataclass(frozen=True)
class Block:
    """The columns of one measurand. A table that is not wide is a single block."""

    fields: dict[str, int]
    measurand: str = ""


@dataclass
class Table:
    sheet: Sheet
    layout: Layout
    findings: Findings
    scope: str = ""  # goes before each key, where an input has several tables
    header: list[Line] = field(default_factory=list)
    headings: list[Heading] = field(default_factory=list)
    body: list[Line] = field(default_factory=list)
    titles: list[Line] = field(default_factory=list)  # above the header
    remarks: list[Line] = field(default_factory=list)  # between and below the rows

    def __post_init__(self) -> None:
        self._earlier_faults = len(self.findings.faults)

    def settle(self) -> None:
        """Stop here if something is open, since all that follows would depend on it."""
        if len(self.findings.faults) > self._earlier_faults:
            self.findings.check()

    def key(self, kind: str, index: int) -> str:
        return f"{self.scope}{kind}-{self.sheet.column_name(index)}"

    def answer(self, kind: str, index: int) -> str:
        return self.findings.answers.get(self.key(kind, index), "")

    def place(self, index: int) -> str:
        name, text = self.sheet.column_name(index), self.headings[index].text
        return f"{name} {quoted(text)}" if text else name

    def column(self, index: int) -> str:
        return f"{'row' if self.sheet.turned else 'column'} {self.place(index)}"

    def fault(
        self,
        message: str,
        key: str = "",
        choices: Choices = (),
        *,
        row: int | None = None,
        index: int | None = None,
        field: str = "",
    ) -> Fault:
        """Placed as the user sees the sheet."""
        column = "" if index is None else self.place(index)
        if self.sheet.turned:
            column = column_letter(row - 1) if row else ""
            row = None if index is None else self.sheet.turned[index]
        return Fault(message, row, column, field, self.sheet.name, key, choices)

    def ask(self, key: str, message: str, choices: Choices, row: int | None = None) -> str:
        return self.findings.ask(self.fault(message, self.scope + key, choices, row=row))

    def ask_of_row(self, line: Line, message: str, choices: Choices, kind: str = "row") -> str:
        return self.findings.ask(
            self.fault(message, self.row_key(line, kind), choices, row=line.number)
        )

    def row_key(self, line: Line, kind: str) -> str:
        return f"{self.scope}{kind}-{self.sheet.row_name(line.number).split()[1]}"

    def ask_of_column(self, index: int, kind: str, message: str, choices: Choices) -> str:
        return self.findings.ask(self.fault(message, self.key(kind, index), choices, index=index))

    def unread(self, blocks: list[Block]) -> list[int]:
        """The columns that have no field, and are not empty."""
        used = {index for block in blocks for index in block.fields.values()}
        return [
            index
            for index, heading in enumerate(self.headings)
            if index not in used and (heading.text or any(line.cell(index) for line in self.body))
        ]

    def examples(self, index: int, most: int = 40) -> list[str]:
        """The first cells of a column that say something."""
        cells = (line.cell(index) for line in islice(self.body, 1000))
        return list(islice((cell for cell in cells if cell and not is_nothing(cell)), most))

    def holds_numbers(self, index: int) -> bool:
        cells = self.examples(index)
        return bool(cells) and 2 * sum(map(is_number, cells)) > len(cells)

    def shown(self, cells: list[str]) -> str:
        return row_in_words([heading.text for heading in self.headings], cells)

    def note_rows(self, what: str, lines: list[Line]) -> None:
        if lines:
            named = [f"{self.sheet.row_name(line.number)} {label(line)}" for line in lines[:12]]
            more = [f"{len(lines) - 12} more"] if len(lines) > 12 else []
            where = f" in sheet {self.sheet.name}" if self.sheet.name else ""
            self.findings.note(f"{what}{where}: {listed(named + more)}.")


def row_in_words(headings: list[str], cells: list[str]) -> str:
    pairs = zip(headings, cells, strict=False)
    return ", ".join(f"{heading[:30]} {quoted(cell)}".strip() for heading, cell in pairs if cell)


def label(line: Line) -> str:
    return quoted(clean_name(line.label[:80]))


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
