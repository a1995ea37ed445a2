"""Signs and words which say that a row does not count: before or after its name, or in a remark."""

import re
from collections import Counter

from comparisons.intake.faults import quoted
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.tables.columns.footnotes import Footnotes
from comparisons.intake.tables.findings import key_for
from comparisons.intake.tables.table import SKIP, Block, Table
from comparisons.intake.tables.words.remarks import leaves_out, selects_by_typeface, singles_out

EXCLUDED, COUNTS, _ONLY = "excluded", "included", "only"
_BEFORE = re.compile(r"([-−–—#*†‡!~]+|//|% ) ?(?=[^\s=+@])|([(\[])(?=.+[)\]]$)")
_AFTER = re.compile(r" ?([#*†‡§]+|(?<= )[<>≤≥])$")
_SUBJECTS = re.compile(r"^(,? (and )?([A-Z]|\d)[\w-]*)*")  # the rest of "PTB and LNE"
_NAMES = {"-": "minus", "*": "star", "#": "hash", "(": "brackets", "†": "dagger"}


def marked(
    table: Table, block: Block, lines: list[Line], unread: list[int], footnotes: Footnotes
) -> tuple[dict[int, str], list[Line]]:
    """What the user says of each marked row, and all rows without their marks."""
    if "exclude" not in table.layout.by_field or "value" not in block.fields:
        return {}, lines
    at = block.fields.get("laboratory", block.fields.get("bottle"))
    says = [index for name, index in block.fields.items() if name in ("include", "exclude")]
    worded = [*unread, *(index for name, index in block.fields.items() if name == "technique")]
    words = _exclusion_words(table, lines, worded)
    found = {}
    plain: list[Line] = []
    for typed in lines:
        signs, line = footnotes.off_the_numbers(typed)
        name = "" if at is None else line.cell(at)
        mark, bare = _by_a_note(typed, name, footnotes) or _on_the_name(table, name, footnotes)
        if signs and not mark:
            mark = next((sign for sign in signs if sign not in footnotes.by_sign), "")
        if words and not mark:
            mark = next((words[cell] for n in worded if (cell := line.cell(n)) in words), "")
        if (
            mark
            and not is_nothing(line.cell(block.fields["value"]))
            and not any(map(line.cell, says))
        ):
            found[len(plain)] = (mark, bare)
        plain.append(line)
    if not found and not says:
        _ask_about_typeface(table, footnotes)
    counts = Counter(mark for mark, _ in found.values())
    verdicts = {}
    for place, (mark, bare) in found.items():
        line = plain[place]
        if counts[mark] < len(lines) or line is not lines[place]:  # or else it is a bullet
            name = "" if at is None else line.cell(at)
            chosen = any(singles_out(note.text) for note in footnotes.by_sign.get(mark, ()))
            answer = _ask(table, line, mark, name, counts[mark], chosen=chosen)
            cells = [
                bare if n == at and answer != COUNTS else cell for n, cell in enumerate(line.cells)
            ]
            verdicts[line.number], plain[place] = answer or SKIP, Line(line.number, cells)
    if _ONLY in verdicts.values():
        verdicts = {line.number: EXCLUDED for line in lines} | verdicts
    return verdicts, plain


def _by_a_note(line: Line, name: str, footnotes: Footnotes) -> tuple[str, str] | None:
    """The mark, and the name without it."""
    for note, called in footnotes.of(line):
        text = _SUBJECTS.sub("", note.whole.partition(called)[2]) if called else note.text
        if words := leaves_out(text) or leaves_out(note.whole):
            return (words, name) if called else (note.sign, footnotes.sign_on_name(name)[1])
        if not called and singles_out(text):
            return note.sign, footnotes.sign_on_name(name)[1]
    return None


def _ask_about_typeface(table: Table, footnotes: Footnotes) -> None:
    for note in footnotes.notes if not table.sheet.struck else ():
        if selects_by_typeface(note.whole):
            message = (
                f"{quoted(note.whole)} tells rows apart by their look, which is not read. "
                "Add a column “Included”, or say that all rows count."
            )
            table.ask_of_row(note.line, message, ((COUNTS, "All rows count"),), "note")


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
    if name.isalnum():
        return "", name
    if table.layout.of_laboratories:  # a bottle may be called anything
        if before := _BEFORE.match(name):
            return before[1] or before[2], name[before.end() : -1 if before[2] else None]
        if (after := _AFTER.search(name)) and after[1] not in footnotes.by_sign:
            return after[1], name[: after.start()]
    tail = re.search(r" ?(?:[(\[,]|[-–] )(.+?)[)\]]?$", name)
    if words := leaves_out(tail[1] if tail else name if name.count(" ") > 1 else ""):
        return words, name[: tail.start()] if tail else name
    return "", name


def _ask(table: Table, line: Line, mark: str, name: str, count: int, *, chosen: bool) -> str:
    choices = [(SKIP, "Leave such rows out"), (COUNTS, "Such rows count like the others")]
    if table.layout.of_laboratories:
        choices.insert(
            0, (EXCLUDED, "Such results are shown, but excluded from the reference value")
        )
    if chosen:
        choices.insert(0, (_ONLY, "Only such rows count, and the others are excluded"))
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
