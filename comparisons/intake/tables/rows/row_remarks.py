"""A remark or footnote on one row, such as "u in %" or "upper limit", that would change its
figures."""

import re
from collections.abc import Iterator
from functools import lru_cache

from comparisons.intake.faults import quoted
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.numbers import rough_value
from comparisons.intake.notation.units import same_kind
from comparisons.intake.tables.columns.footnotes import Footnotes, Reference
from comparisons.intake.tables.findings import key_for
from comparisons.intake.tables.table import SKIP, Block, Table
from comparisons.intake.tables.words import remarks
from comparisons.intake.tables.words.headings import parse_heading

_KIND = "kind_of_uncertainty"
_APPLY = "apply"
_OWN_FIGURE = re.compile(r"\b[uU] ?[=:] ?(\d+(?:[.,]\d+)?)")
_STANDARD = re.compile(r"(only )?(combined )?standard uncertainty( (only|given|reported))*$", re.I)
_CLAUSES = re.compile(r"\bexcept\b|\bbut\b|;|(?<=\d\)),? |(?:,| and) (?=k ?=)")

Cells = dict[str, str]


def remarked(
    table: Table, block: Block, lines: list[Line], unread: list[int], footnotes: Footnotes
) -> dict[int, Cells | None]:
    """By row: the cells that its remarks fill in, or None if the row is to be left out."""
    if _KIND not in table.layout.by_field or not table.layout.free_form:
        return {}
    columns = [n for n in unread if not table.answer("column", n) and not table.holds_numbers(n)]
    settled: dict[int, Cells | None] = {}
    for line in lines if columns or footnotes.notes else ():
        for text, index in _remarks_on(line, columns, footnotes):
            if not (change := _change(table, block, line, text)):
                continue
            answer = _ask(table, line, index, text, *change)
            earlier = settled.get(line.number, {})
            if answer != "ignore" and earlier is not None:
                settled[line.number] = earlier | change[0] if answer == _APPLY else None
    if any(cells and "unit" in cells for cells in settled.values()):
        usual = {"unit": _usual_unit(table, block)}
        own = ((line.number, settled.get(line.number, {})) for line in lines)
        settled |= {number: usual | cells for number, cells in own if cells is not None}
    return settled


def _remarks_on(
    line: Line, columns: list[int], footnotes: Footnotes
) -> Iterator[tuple[str, int | None]]:
    yield from ((cell[:200], index) for index in columns if (cell := line.cell(index)))
    for text in dict.fromkeys(map(_own_part, footnotes.of(line))):
        if not remarks.speaks_of_other_figures(text):
            yield text, None


def _own_part(reference: Reference) -> str:
    """Of "k = 2 except for PTB (k = 3)", the clause with the name."""
    note, name = reference
    if not name:
        return note.text
    if remarks.stated_k(note.whole):
        return note.whole
    own = [clause.strip() for clause in _CLAUSES.split(note.whole) if name in clause]
    return own[0] if own and remarks.stated_k(own[0]) else note.whole


def _usual_unit(table: Table, block: Block) -> str:
    return table.headings[block.fields["value"]].unit or table.layout.unit


def _change(table: Table, block: Block, line: Line, text: str) -> tuple[Cells, str] | None:
    """The cells to fill in, and in words. There are none if the row cannot be read so."""
    is_limit, unit, kind, says = _meaning(text)
    fields = block.fields
    if is_limit and "limit" not in fields:
        return {"limit": "<"}, "a limit"
    if not (unit or kind):
        return None
    filled = [n for name, n in fields.items() if name.endswith("uncertainty") and line.cell(n)]
    stated, usual = [table.headings[index] for index in filled], _usual_unit(table, block)
    if unit and usual and "unit" not in fields and not kind:
        if not same_kind(unit, usual):
            return ({}, unit) if "/" in unit else None
        both = {_KIND: unit} if any(each.unit == usual for each in stated) else {}
        return ({"unit": unit} | both, f"in {unit}") if remarks.is_other_unit(unit, usual) else None
    known = {part for each in stated for part in (each.words, each.coverage_factor, each.unit)}
    if "standarduncertainty" in known:
        known.add("1")
    if not kind or _KIND in fields or says <= {*known, usual}:
        return None
    has_k = "coverage_factor" in fields and line.cell(fields["coverage_factor"])
    if kind.startswith("k") and (has_k or {"standarduncertainty", "expandeduncertainty"} <= known):
        return None
    own = _OWN_FIGURE.search(text)
    if own and all(rough_value(line.cell(index)) != rough_value(own[1]) for index in filled):
        return None  # it speaks of a figure of its own
    return {_KIND: kind}, kind


@lru_cache(maxsize=1024)
def _meaning(text: str) -> tuple[bool, str, str, frozenset[str]]:
    """Whether it makes a limit, the value's unit, the kind of uncertainty, and that in parts."""
    unit, k = remarks.stated_units(text)[1], remarks.stated_k(text)
    if not k and _STANDARD.match(text):
        k = "1"
    expanded = remarks.says_expanded(text) or text.lower() == "expanded"
    parts = [f"k={k}" if k else "expanded" * expanded, "relative" * remarks.says_relative(text)]
    kind = ", ".join(filter(None, [*parts, unit]))
    said = parse_heading(f"uncertainty ({kind})")
    says = frozenset({said.words, said.coverage_factor, said.unit} - {"uncertainty", ""})
    return remarks.says_limit(text), remarks.unit_of_a_result(text), kind, says


def _ask(table: Table, line: Line, index: int | None, text: str, cells: Cells, words: str) -> str:
    choices = (
        *[(_APPLY, f"Read each row with {quoted(text)} as: {words}")] * bool(cells),
        ("ignore", f"{quoted(text)} changes nothing"),
        (SKIP, f"Leave out each row with {quoted(text)}"),
    )
    what = "note" if index is None else "remark"
    message = f"The {what} {quoted(text)} may change how this row is read. Say whether it does."
    key = table.scope + key_for("remark", text)
    return table.findings.ask(table.fault(message, key, choices, row=line.number, index=index))
