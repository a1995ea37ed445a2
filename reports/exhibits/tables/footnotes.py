"""Remarks on single results, under the tables that list them."""

from collections.abc import Iterable

from reports.document import Cell, Note
from reports.exhibits.measurand import Measurand, Row

_AGREES_ONLY = {
    "reference": "Agrees with the reference value only because that value is so uncertain.",
    "dof": "Agrees with the reference value only because the model enlarges an uncertainty that "
    "has few degrees of freedom.",
}


class Footnotes:
    """Gives each distinct remark its own letter."""

    def __init__(self) -> None:
        self._marks: dict[str, str] = {}

    def on(self, name: str, remarks: Iterable[str], *, starred: bool = False) -> Cell:
        marks = ["*"] if starred else []
        for remark in filter(None, remarks):
            number = len(self._marks)
            letter = chr(ord("a") + number % 26) * (1 + number // 26)
            marks.append(self._marks.setdefault(remark, letter))
        return Cell.of(name, *marks)

    @property
    def notes(self) -> list[Note]:
        return [Note.of(mark, remark) for remark, mark in self._marks.items()]


def why_left_out(row: Row, measurand: Measurand) -> str:
    name = measurand.terms.reference
    if row["less_than"]:
        return f"An upper limit, which does not enter the {name}."
    if not row["included"] and not row.get("reference_is_given"):
        reason = measurand.as_reported(row).exclusion_reason
        return f"Excluded from the {name}{f': {reason}' if reason else '.'}"
    return "Outside the largest consistent subset." if row["in_subset"] is False else ""


def weak_agreement(row: Row, measurand: Measurand) -> str:
    """The first engine did not look for it."""
    if row["consistent"] is None and row["included"] and row["doe_expanded"] is not None:
        return "No other result can check this one, so it gets no verdict."
    return measurand.terms.say(_AGREES_ONLY.get(row.get("agrees_only_through") or "", ""))
