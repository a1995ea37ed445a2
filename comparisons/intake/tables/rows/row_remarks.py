"""A remark in one row, such as "u in %" or "upper limit", that would change its figures."""

import re
from functools import lru_cache

from comparisons.intake.faults import quoted
from comparisons.intake.files.sheet import Line
from comparisons.intake.tables.findings import key_for
from comparisons.intake.tables.table import SKIP, Block, Table
from comparisons.intake.tables.words import remarks
from comparisons.intake.tables.words.headings import parse_heading

_KIND = "kind_of_uncertainty"
_LIMIT = re.compile(r"\b(upper (limit|bound)|less than|below (the )?(lo[dq]|detection))", re.I)
_APPLY = "apply"


def remarked(
    table: Table, block: Block, lines: list[Line], unread: list[int]
) -> dict[int, dict[str, str] | None]:
    """By row: the cells that its remark fills in, or None if the row is to be left out."""
    if _KIND not in table.layout.by_field or not table.layout.free_form:
        return {}
    columns = [n for n in unread if not table.answer("column", n) and not table.holds_numbers(n)]
    stated = [table.headings[n] for name, n in block.fields.items() if name.endswith("uncertainty")]
    kinds = {each.words for each in stated} | {each.coverage_factor for each in stated}
    kinds |= {each.unit for each in stated} | {table.headings[block.fields["value"]].unit}
    settled: dict[int, dict[str, str] | None] = {}
    for index in columns:
        for line in lines:
            cell = line.cell(index)[:200]
            field, text, says = _meaning(cell) if cell else ("", "", frozenset())
            if not field or field in block.fields or (field == _KIND and says <= kinds):
                continue
            if "coverage_factor" in block.fields and text.startswith("k"):
                continue
            answer = _ask(table, line, index, cell, text if field == _KIND else "a limit")
            if answer != "ignore":
                settled[line.number] = {field: text} if answer == _APPLY else None
    return settled


@lru_cache(maxsize=1024)
def _meaning(cell: str) -> tuple[str, str, frozenset[str]]:
    """The field that it fills, with what, and all that it says of an uncertainty."""
    if _LIMIT.search(cell):
        return "limit", "<", frozenset()
    unit, k = remarks.stated_units(cell)[1], remarks.stated_k(cell)
    expanded = k != "1" and (k or remarks.says_expanded(cell) or cell.lower() == "expanded")
    parts = [f"k={k}" if k else "expanded" * bool(expanded)]
    text = ", ".join(filter(None, [*parts, "relative" * remarks.says_relative(cell), unit]))
    said = parse_heading(f"uncertainty ({text})")
    says = {said.words, said.coverage_factor, said.unit} - {"uncertainty", ""}
    return _KIND if text else "", text, frozenset(says)


def _ask(table: Table, line: Line, index: int, cell: str, meaning: str) -> str:
    choices = (
        (_APPLY, f"Read each row with {quoted(cell)} as: {meaning}"),
        ("ignore", f"{quoted(cell)} changes nothing"),
        (SKIP, f"Leave out each row with {quoted(cell)}"),
    )
    message = f"The remark {quoted(cell)} may change how this row is read. Say whether it does."
    key = table.scope + key_for("remark", cell)
    return table.findings.ask(table.fault(message, key, choices, row=line.number, index=index))
