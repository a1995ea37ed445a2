"""Which lines below a header are data. One that may be mistyped data stays, or is asked about."""

import re

from comparisons.intake import limits
from comparisons.intake.faults import quoted
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.notation.numbers import is_number, unit_in
from comparisons.intake.tables.likeness import is_figure
from comparisons.intake.tables.rows.closing_rows import closing_rows
from comparisons.intake.tables.rows.uneven import in_their_columns, with_one_separator
from comparisons.intake.tables.table import LEAVE_OUT, SKIP, Block, Table, label
from comparisons.intake.tables.words.remarks import is_note, only_states_k, states_a_scale
from comparisons.intake.tables.words.summaries import may_be_an_acronym

_MARKED = re.compile(r"[#*†‡]|//|:?([-=_`~])\1\1")
_NAMING = ("laboratory", "source", "bottle")
_READ = ("read", "Read it like the other rows")


def data_lines(table: Table, blocks: list[Block]) -> list[Line]:
    """The other lines are noted, and the remarks among them kept in the table."""
    layout, body = table.layout, table.body
    fields = [(name, index) for block in blocks for name, index in block.fields.items()]
    figures = {n for name, n in fields if layout.kind(name) != "text" or name == "bottle"}
    naming = {index for name, index in fields if name in _NAMING}
    measurand = blocks[0].fields.get("measurand", limits.COLUMNS)
    header = [trimmed(line.cells) for line in table.header]
    kept = [line for line in table.titles if _strayed_above(table, line, blocks[0])]
    table.titles = [line for line in table.titles if line not in kept]
    summaries: list[Line] = []
    lone_label = 0  # the last row with nothing but a word such as "Mean"
    previous, apart = body[0].number if body else 0, False
    for line in with_one_separator(table, body, figures) if table.sheet.separator else body:
        has_figures = any(is_figure(line.cell(index)) for index in figures)
        apart = not has_figures and (apart or line.number > previous + 1)
        previous = line.number
        if (
            header
            and line.cell(0) in (header[0][0], header[-1][0])
            and trimmed(line.cells) in header
        ) or (
            layout.free_form
            and (_states_k(line) or (not kept and _numbers_the_columns(table, line)))
        ):
            table.remarks.append(line)
        elif table.findings.answers.get(table.row_key(line, "unreadable")) == SKIP:
            table.note_rows("Left out, as you said", [line])
        elif layout.free_form and not has_figures and _is_a_sentence(line):
            table.remarks.append(line)
        elif summary := _summary_label(table, line, naming, measurand, has_figures):
            summaries.append(Line(line.number, [summary]))
            lone_label = line.number if sum(map(bool, line.cells)) == 1 else 0
        elif lone_label == line.number - 1 > 0 and _belongs_to_label(table, line, summaries[-1]):
            summaries.append(line)
        elif (layout.free_form and _is_remark(line, has_figures, apart)) or (
            not has_figures and all(is_nothing(line.cell(index)) for _, index in fields)
        ):
            table.remarks.append(line)
        else:
            kept.append(line)
    for line in closing_rows(table, blocks[0], kept, summaries[0].number if summaries else 0):
        message = f"{label(line)} is unlike the rows above it. Say whether it is a measurement."
        if ask_if_computed(table, line, message):
            kept.remove(line)
    table.note_rows("Skipped above the header", table.titles)
    table.note_rows("Skipped as computed from the other rows", summaries)
    table.note_rows("Skipped as not data", table.remarks)
    table.note_rows(
        "Hidden in the file, but read",
        [each for each in kept if each.number in table.sheet.hidden_rows],
    )
    if body and not table.sheet.name and body[-1].number - body[0].number >= len(body):
        table.findings.note("Empty rows were skipped.")
    return in_their_columns(table, kept, figures) if table.sheet.separator and header else kept


def trimmed(cells: list[str]) -> list[str]:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]


def _states_k(line: Line) -> bool:
    return line.label[:1] in "kCc#*†‡" and only_states_k(list(filter(None, line.cells)))


def _is_a_sentence(line: Line) -> bool:
    """Though it may have the words of a computed row, as "* Mean of two bottles" has."""
    text = line.label
    return is_note(text) or ("uncertaint" in text.lower() and _is_remark(line, False, False))


def _numbers_the_columns(table: Table, line: Line) -> bool:
    """Some reports count their columns in a row below the header."""
    cells = [cell.strip("()") for cell in trimmed(line.cells)]
    if not table.header or len(cells) < 3 or cells != [str(n + 1) for n in range(len(cells))]:
        return False
    message = "This row may only number the columns. Say whether it is data."
    return ask_if_computed(table, line, message)


def _belongs_to_label(table: Table, line: Line, above: Line) -> bool:
    message = f"This row stands below {label(above)}. Say whether it is computed from the others."
    return is_number(line.label) and ask_if_computed(table, line, message)


def _strayed_above(table: Table, line: Line, block: Block) -> bool:
    """Sorting can move a header down among its rows."""
    numbers = [n for name, n in block.fields.items() if table.layout.kind(name) == "number"]
    if len(numbers) < 2 or not all(is_number(line.cell(index)) for index in numbers[:2]):
        return False
    if table.layout.is_summary(line.label):
        return False
    message = f"{label(line)} stands above the header, but looks like a row of the table."
    return table.ask_of_row(line, message, (_READ, LEAVE_OUT)) == _READ[0]


def _summary_label(
    table: Table, line: Line, naming: set[int], measurand: int, has_figures: bool
) -> str:
    names = [line.cell(index) for index in naming]
    labels = names if any(names) and line.label == line.cell(measurand) else [line.label, *names]
    verdicts = {text: table.layout.is_summary(text) for text in dict.fromkeys(labels)}
    if sure := [text for text, verdict in verdicts.items() if verdict]:
        return "" if _opens_alone(table, line, sure[0]) else sure[0]
    for text in (line.cell(index) for index in naming if has_figures):
        if verdicts[text] is None:
            message = f"{quoted(text)} may be computed from the other rows. Say whether it is."
            return text if ask_if_computed(table, line, message) else ""
    return line.label if table.findings.answers.get(table.row_key(line, "computed")) == SKIP else ""


def _opens_alone(table: Table, line: Line, text: str) -> bool:
    """ "Min" in the first row, with no "Max" or the like below it, is a name."""
    if line.number != table.body[0].number or not may_be_an_acronym(text):
        return False
    return not any(table.layout.is_summary(each.label) for each in table.body[1:6])


def ask_if_computed(table: Table, line: Line, message: str) -> bool:
    return table.ask_of_row(line, message, (LEAVE_OUT, _READ), "computed") != _READ[0]


def _is_remark(line: Line, has_figures: bool, apart: bool) -> bool:
    text = line.label
    if has_figures:
        # "Note: k = 2, 95 %" is a note, but a row with a bare number in it may be data.
        return is_note(text) and all(map(unit_in, filter(is_number, line.cells)))
    if is_note(text) or _MARKED.match(text) or text.endswith(":"):
        return True
    alone = sum(map(bool, line.cells)) == 1
    text = re.sub(r"^\d{1,2}[.:] (?=\S)", "", text)  # in a list of notes
    words = len(text.split()) if text[0].isalpha() else 0
    if alone and words > 1 and states_a_scale(text):
        return True
    return words >= 4 or (apart and (words >= 2 or (alone and words == 1)))


def not_struck(table: Table, block: Block, lines: list[Line]) -> list[Line]:
    """A row that is struck through is left out. One that is so in part is asked about."""
    if not table.sheet.struck:
        return lines
    kept, struck = [], []
    for line in lines:
        used = {index for index in block.fields.values() if line.cell(index)}
        marked = used & table.sheet.struck.get(line.number, set())
        main = {index for name, index in block.fields.items() if name in (*_NAMING, "value")} & used
        if marked and main and main <= marked:
            struck.append(line)
        elif marked:
            message = f"{quoted(line.cell(min(marked)))} is struck through, but not its whole row."
            kind = f"struck-{table.sheet.column_name(min(marked))}"
            without = ("without", "Read the row without the cells that are struck through")
            choices = (LEAVE_OUT, _READ, *[without] * marked.isdisjoint(main))
            answer = table.ask_of_row(line, message, choices, kind)
            if answer in (_READ[0], "without"):
                cells = [
                    "" if answer == "without" and n in marked else c
                    for n, c in enumerate(line.cells)
                ]
                kept.append(Line(line.number, cells))
        else:
            kept.append(line)
    table.note_rows("Left out as struck through", struck)
    return kept
