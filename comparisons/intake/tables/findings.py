"""What is found while one input is read: its notes, faults and questions."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from comparisons.intake import limits
from comparisons.intake.faults import Answers, Fault, FoundColumn, InputError
from comparisons.intake.notation.numbers import Notation

T = TypeVar("T")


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
        self._said: set[str | Fault] = set()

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
        if (fault.key or fault) in self._said:
            return  # one answer settles all questions of a key
        self._said.add(fault.key or fault)
        if len(self.faults) == limits.FAULTS:
            self.faults.append(Fault(f"Reading stopped after {limits.FAULTS} faults."))
            self.check()
        self.faults.append(fault)

    def ask(self, question: Fault) -> str:
        """The user's answer, which is noted. Without one, the question is put."""
        answer = self.answers.get(question.key, "")
        if words := dict(question.choices).get(answer):
            place = f" of {question.place[0].lower()}{question.place[1:]}" if question.place else ""
            self.note(f"You said{place}: {words}.")
            return answer
        self.add(question)
        return ""

    def check(self) -> None:
        if self.faults:
            raise InputError(self.faults, self.columns)

    def reading(self, rows: Iterable[T]) -> Reading[T]:
        rows = tuple(rows)
        self.check()
        return Reading(rows, tuple(self.notes), self.columns, self.code_page)


def key_for(kind: str, text: str) -> str:
    """The key of a question about a user's text. A browser or a shell would not take every text."""
    if re.fullmatch(r"[A-Za-z0-9/.-]{1,30}", text):
        return f"{kind}-{text}"
    return f"{kind}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"
