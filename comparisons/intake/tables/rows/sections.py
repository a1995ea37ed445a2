"""Captions and headers between the rows. The rows below one may be of another measurand."""

import re
from dataclasses import dataclass, field

from comparisons.intake.faults import quoted
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.elements import elements_in
from comparisons.intake.notation.languages import english_words
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.likeness import is_figure, lie_apart
from comparisons.intake.tables.rows.data_rows import trimmed
from comparisons.intake.tables.table import SKIP, Block, Table
from comparisons.intake.tables.words import remarks
from comparisons.intake.tables.words.summaries import names_an_institution

SAME, MEASURAND, EXCLUDED = "same", "measurand", "excluded"
_CAPTION_WORDS = {"sample", "batch", "level", "table", "part", "group", "results", "solution"}
_CAPTION_WORDS |= {"material", "measurand", "pilot", "round", "loop", "late", "other", "artefact"}


@dataclass
class Section:
    caption: str
    lines: list[Line] = field(default_factory=list)
    meaning: str = SAME


def next_table_at(table: Table, blocks: list[Block]) -> int:
    """Where in the body another table begins, with its title: one with other headings."""
    layout, body = table.layout, table.body
    figures = {
        n for block in blocks for name, n in block.fields.items() if layout.kind(name) == "number"
    }
    own = [trimmed(line.cells) for line in table.header]
    for at, line in enumerate(body if figures and layout.free_form else ()):
        if any(is_number(line.cell(index)) for index in figures) or not at:
            continue
        filled = [cell for cell in line.cells if cell]
        apart = line.number > body[at - 1].number + 1 or sum(map(bool, body[at - 1].cells)) == 1
        if len(filled) < 2 or trimmed(line.cells) in own or any(map(is_number, filled)):
            continue
        has_data = any(is_number(cell) for each in body[at + 1 : at + 4] for cell in each.cells)
        is_other = layout.is_summary(line.label) or remarks.is_note(line.label)
        if has_data and not is_other and layout.recognise(filled) >= 2 - apart:
            return at - (sum(map(bool, body[at - 1].cells)) == 1 and at > 1)
    return len(body)


def sections_of(table: Table, block: Block, lines: list[Line]) -> list[Section]:
    """Of the lines of data. A section's meaning is asked for."""
    value = block.fields.get("value")
    title = text_of(table.titles[-1]) if table.titles else ""
    if value is None or not table.layout.free_form:
        return [Section(title, lines)]
    bare = [line for line in lines if not line.cell(value) and sum(map(bool, line.cells)) == 1]
    if not bare and not table.remarks:
        return [Section(title, lines)]
    others = {line.number for line in (*bare, *table.remarks)}
    runs: list[tuple[list[Line], list[Line]]] = [([], [])]  # the lines between, and the data
    for line in sorted({each.number: each for each in (*lines, *table.remarks)}.values()):
        if line.number in others and runs[-1][1]:
            runs.append(([], []))
        runs[-1][line.number not in others].append(line)
    kept = {line.number for line in bare}
    opening = [line for line in runs[0][0] if not remarks.is_note(line.label)]
    sections = [
        Section(text_of(opening[-1]) if opening else title, [*_only(runs[0][0], kept), *runs[0][1]])
    ]
    for between, data in runs[1:]:
        caption = data and _caption(
            table, block, between, sections[-1].lines, data, kept, bool(opening)
        )
        if not caption:
            sections[-1].lines += [*_only(between, kept), *data]
            continue
        repeated = trimmed(caption.cells) in [trimmed(line.cells) for line in table.header]
        text = "" if repeated else text_of(caption)
        sections[-1].lines += [
            line for line in _only(between, kept) if line.number < caption.number
        ]
        sections.append(Section(text, data, meaning_of(table, caption, text)))
    return sections


def meaning_of(table: Table, opening: Line, caption: str) -> str:
    layout = table.layout
    if layout.measurand_named(layout.heading(caption).name):
        return MEASURAND
    choices = [(SAME, "The rows below belong with those above")]
    if "measurand" in layout.by_field:
        name = f": {quoted(caption)}" if caption else ""
        choices.append((MEASURAND, f"The rows below are of another measurand{name}"))
    if layout.of_laboratories:
        choices.append((EXCLUDED, "The results below are shown, but excluded"))
    what = f"{quoted(caption)} stands between the rows" if caption else "Another table begins here"
    message = f"{what}. Say what the rows below it are."
    return (
        table.ask_of_row(opening, message, (*choices, (SKIP, "Leave out the rows below"))) or SKIP
    )


def _only(lines: list[Line], numbers: set[int]) -> list[Line]:
    return [line for line in lines if line.number in numbers]


def text_of(line: Line) -> str:
    return " ".join(dict.fromkeys(filter(None, line.cells)))[:120].lstrip("#/*= ").rstrip(":=* ")


def _caption(
    table: Table,
    block: Block,
    between: list[Line],
    above: list[Line],
    below: list[Line],
    bare: set[int],
    opens_with_one: bool,
) -> Line | None:
    """The line that seems to open a section. A name alone may be a laboratory with no result."""
    header = [trimmed(line.cells) for line in table.header]
    repeated = [line for line in between if trimmed(line.cells) in header]
    worded = [
        line for line in between if line not in repeated and not remarks.continues(text_of(line))
    ]
    differs = _differ(block, above[-200:], below) and "measurand" not in block.fields
    for line in reversed(worded):
        text = text_of(line)
        if remarks.leaves_out(text) or (
            any(remarks.stated_units(text)) and line.number not in bare
        ):
            return line
        if "measurand" in block.fields or (
            "measurand" not in table.layout.by_field and not differs
        ):
            continue
        merged = any(each.first_row == line.number for each in table.sheet.merges[:1000])
        worded_so = _is_worded_as_caption(table, text)
        aside = re.match(r"[#*†‡]|//", line.label) or remarks.is_note(line.label)
        plain = line.number not in bare and not aside and not names_an_institution(text)
        if differs or repeated or merged or worded_so or plain or (opens_with_one and not aside):
            return line
    return repeated[0] if repeated and differs else None


def _is_worded_as_caption(table: Table, text: str) -> bool:
    name = table.layout.heading(text).name
    words = set(english_words(name))
    is_element = len(words) == 1 and len(name) > 1 and elements_in(name)
    return bool(is_element or table.layout.measurand_named(name) or words & _CAPTION_WORDS)


def _differ(block: Block, above: list[Line], below: list[Line]) -> bool:
    if (name := block.fields.get("laboratory")) is not None:
        names = [{line.cell(name) for line in lines} for lines in (above, below)]
        if names[0] & names[1]:
            return True
    value = block.fields["value"]
    cells = [
        [line.cell(value) for line in lines if is_figure(line.cell(value))]
        for lines in (above, below)
    ]
    return lie_apart(*cells)
