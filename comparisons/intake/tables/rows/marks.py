"""Signs and words which say that a row does not count: before or after its name, or in a remark."""

import re
from collections import Counter

from comparisons.intake.faults import quoted
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.tables.findings import key_for
from comparisons.intake.tables.rows.footnotes import Footnotes
from comparisons.intake.tables.table import SKIP, Block, Table
from comparisons.intake.tables.words.remarks import leaves_out

EXCLUDED, COUNTS = "excluded", "included"
_BEFORE = re.compile(r"([-−–—#*†‡!~]+|//|% ) ?(?=[^\s=+@])|([(\[])(?=.+[)\]]$)")
_AFTER = re.compile(r" ?([#*†‡§]+|(?<= )[<>≤≥])$")
_NAMES = {"-": "minus", "*": "star", "#": "hash", "(": "brackets", "†": "dagger"}


def marked(
    table: Table, block: Block, lines: list[Line], unread: list[int]
) -> dict[int, tuple[str, Line]]:
    """For each marked row, what the user says of it, and the row without the mark on its name."""
    if "exclude" not in table.layout.by_field or "value" not in block.fields:
        return {}
    at = block.fields.get("laboratory", block.fields.get("bottle"))
    says = [index for name, index in block.fields.items() if name in ("include", "exclude")]
    words = _exclusion_words(table, lines, unread)
    found, footnotes = {}, Footnotes(table)
    for line in lines:
        name = "" if at is None else line.cell(at)
        mark, bare = _on_the_name(table, name, footnotes)
        if words and not mark:
            mark = next((words[cell] for n in unread if (cell := line.cell(n)) in words), "")
        if (
            mark
            and not is_nothing(line.cell(block.fields["value"]))
            and not any(map(line.cell, says))
        ):
            found[line.number] = (mark, bare, line)
    counts = Counter(mark for mark, _, _ in found.values())
    settled = {}
    for number, (mark, bare, line) in found.items():
        if counts[mark] < len(lines):  # or else it is a bullet
            answer = _ask(table, line, mark, "" if at is None else line.cell(at), counts[mark])
            cells = [
                bare if n == at and answer != COUNTS else cell for n, cell in enumerate(line.cells)
            ]
            settled[number] = (answer or SKIP, Line(number, cells))
    return settled


def _exclusion_words(table: Table, lines: list[Line], unread: list[int]) -> dict[str, str]:
    words: dict[str, str] = {}
    for index in unread:
        if table.answer("column", index):
            continue
        cells = {cell for line in lines if (cell := line.cell(index)) and not cell[0].isdigit()}
        words |= {cell: found for cell in cells if (found := leaves_out(cell))}
        lowered = {cell.lower() for cell in cells}
        if lowered & {"key", "kc", "key comparison"}:
            words |= {cell: "pilot" for cell in cells if cell.lower() == "pilot"}
        if lowered & {"in", "used", "included", "accepted", "ok"}:
            words |= {
                cell: cell.lower() for cell in cells if cell.lower() in ("out", "no", "unused")
            }
    return words


def _on_the_name(table: Table, name: str, footnotes: Footnotes) -> tuple[str, str]:
    """The mark, and the name without it."""
    if explained := footnotes.leave_out(name):
        return explained
    if name.isalnum():
        return "", name
    if table.layout.of_laboratories:  # a bottle may be called anything
        if before := _BEFORE.match(name):
            return before[1] or before[2], name[before.end() : -1 if before[2] else None]
        if (after := _AFTER.search(name)) and after[1] not in footnotes.signs:
            return after[1], name[: after.start()]
    tail = re.search(r" ?(?:[(\[,]|[-–] )(.+?)[)\]]?$", name)
    if words := leaves_out(tail[1] if tail else name if name.count(" ") > 1 else ""):
        return words, name[: tail.start()] if tail else name
    return "", name


def _ask(table: Table, line: Line, mark: str, name: str, count: int) -> str:
    choices = [(SKIP, "Leave such rows out"), (COUNTS, "Such rows count like the others")]
    if table.layout.of_laboratories:
        choices.insert(
            0, (EXCLUDED, "Such results are shown, but excluded from the reference value")
        )
    key = table.scope + key_for(
        "mark", mark.replace(" ", "-") if mark[0].isalnum() else _NAMES.get(mark, mark)
    )
    if (answer := table.findings.answers.get(key, "")) in dict(choices):
        table.findings.note(f"You said of {quoted(mark)}: {dict(choices)[answer]}.")
        return answer
    more = f", and so are {count - 1} more" if count > 2 else ", and so is one more" * (count == 2)
    which = quoted(name) if name and not name.isdigit() else "This row"
    how = "brackets" if mark in "([" else quoted(mark)
    message = f"{which} is marked with {how}{more}. Say what that means."
    table.findings.add(table.fault(message, key, tuple(choices), row=line.number))
    return ""
