"""What is wrong with an input, or has to be asked about it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from comparisons.common.wording import listed

Answers = Mapping[str, str]
"""The user's choices, each under the key of the fault or the column that offered it."""

Choices = tuple[tuple[str, str], ...]
"""Pairs of an answer and the words for it."""


@dataclass(frozen=True)
class Fault:
    """One thing to mend. With a key it is a question, which an answer under that key settles."""

    message: str
    row: int | None = None
    column: str = ""
    field: str = ""
    sheet: str = ""
    key: str = ""
    choices: Choices = ()

    @property
    def place(self) -> str:
        parts = [
            self.sheet and f"sheet {self.sheet}",
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
        ]
        place = ", ".join(part for part in parts if part)
        return place[:1].upper() + place[1:]

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


@dataclass(frozen=True)
class FoundColumn:
    """A column of the user's table, and the field that it was taken for (empty if ignored)."""

    key: str
    letter: str
    heading: str
    field: str
    examples: tuple[str, ...]
    choices: Choices


class InputError(ValueError):
    """All the faults of one input. Nothing of that input may be stored."""

    def __init__(self, faults: str | Iterable[Fault], columns: Iterable[FoundColumn] = ()) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        self.columns = tuple(columns)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(str(fault) for fault in self.faults)

    def by_field(self) -> dict[str, list[str]]:
        messages: dict[str, list[str]] = {}
        for fault in self.faults:
            messages.setdefault(fault.field, []).append(str(fault))
        return messages


def question(message: str, key: str, choices: Choices) -> InputError:
    return InputError([Fault(message, key=key, choices=choices)])


def quoted(text: str) -> str:
    """A user's text as a message shows it: short, on one line, and safe for a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:41])
    return f"“{shown[:40]}…”" if len(text) > 40 else f"“{shown}”"


def shortlist(items: Iterable[object], most: int = 12) -> str:
    every = list(items)
    return listed([*every[:most], f"{len(every) - most} more"] if len(every) > most else every)
