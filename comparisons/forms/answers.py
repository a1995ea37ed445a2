"""The user's answers about one table, which a page carries from look to look."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from comparisons.intake import FoundColumn, InputError, Reading, Submitted

# Questions whose answer may also be typed, with the label of that field.
_TYPED = {"k": "Another k", "heading": "Another heading, such as u (mg)", "unit": "Another unit"}


@dataclass
class Answering:
    data: Any  # what the form posted
    table: bytes
    prefix: str = ""  # of the fields' names, where a page has several tables

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.table).hexdigest()

    @cached_property
    def answers(self) -> dict[str, str]:
        """Those given for this very table. Of several under one key, the last counts."""
        data, start = self.data, f"{self.prefix}answer-"
        if data.get(f"{self.prefix}answered") != self.fingerprint or f"{self.prefix}forget" in data:
            return {}
        return {
            name.removeprefix(start): answer.strip()[:200]
            for name, given in data.lists()
            for answer in given
            if name.startswith(start) and answer.strip()
        }

    def context(self, outcome: Reading[Any] | Submitted | InputError | None) -> dict[str, Any]:
        """For the templates `questions.html` and `columns.html`."""
        faults = outcome.faults if isinstance(outcome, InputError) else ()
        columns = outcome.columns if outcome else ()
        shown = {column.key for column in columns}
        return {
            "prefix": self.prefix,
            "fingerprint": self.fingerprint,
            "faults": [fault for fault in faults if not fault.key],
            "questions": [(fault, _typed(fault.key)) for fault in faults if fault.key],
            "columns": [(column, self._options(column)) for column in columns],
            "columns_asked": any("column" in fault.key for fault in faults),
            "answered": bool(self.answers),
            "answers": [(key, answer) for key, answer in self.answers.items() if key not in shown],
        }

    def _options(self, column: FoundColumn) -> list[tuple[str, str, bool]]:
        """What was merely recognised is not sent back: it would pass for the user's answer."""
        current, chosen = column.field or "ignore", column.key in self.answers
        return [
            ("" if field == current and not chosen else field, label, field == current)
            for field, label in column.choices
        ]


def _typed(key: str) -> str:
    kind = "heading" if "heading-" in key else key.partition("-")[0]
    return _TYPED.get(kind, "")
