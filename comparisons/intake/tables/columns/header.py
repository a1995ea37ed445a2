"""Finding a table's header, which may be of several rows, a cell short, or missing."""

import re

from comparisons.intake.faults import Choices
from comparisons.intake.files.delimited import HEADER_WITHIN
from comparisons.intake.files.sheet import Line, Unreadable
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.columns.stacked_headings import is_qualifier, stacked
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.table import Table
from comparisons.intake.tables.words.headings import Heading

_LABELS = {"unit", "units", "symbol", "symbols", "name", "acronym", "dimension"}
_MOST_ROWS = 3  # above the header, and below it
_OF_RESULTS = {
    "standard_uncertainty": "u",
    "expanded_uncertainty": "U",
    "coverage_factor": "k",
    "dof": "degrees of freedom",
}
_USUAL_ORDERS = (
    ("standard_uncertainty",),
    ("expanded_uncertainty",),
    ("standard_uncertainty", "dof"),
    ("expanded_uncertainty", "coverage_factor"),
    ("standard_uncertainty", "expanded_uncertainty"),
    ("standard_uncertainty", "expanded_uncertainty", "coverage_factor"),
    ("standard_uncertainty", "coverage_factor", "expanded_uncertainty"),
    (),
)


def find_header(lines: list[Line], layout: Layout) -> tuple[int, int]:
    """The header's index among the lines (−1 if there is none), and how many columns it names."""
    best, best_score, widest_data = -1, (0, 0), 0
    for index, line in enumerate(lines[:HEADER_WITHIN]):
        filled = [cell for cell in line.cells if cell]
        numbers = sum(is_number(cell) or is_nothing(cell) for cell in filled)
        if _numbers_its_columns(filled) and layout.recognise(filled):
            numbers = 0
        named = layout.recognise(filled) if 2 * numbers <= len(filled) else 0
        if named < 2 and numbers:
            if best_score[0] >= 2 or (len(filled) > 2 and best_score[1] >= len(filled)):
                break  # the data have begun; a later table is not the one that is meant
            widest_data = max(widest_data, len(filled) * (len(filled) > 2))
        elif (named or len(filled) > max(1, widest_data)) and (named, len(filled)) > best_score:
            best, best_score = index, (named, len(filled))
    return best, best_score[0]


def _numbers_its_columns(cells: list[str]) -> bool:
    return cells[1:] == [str(number) for number in range(1, len(cells))] and len(cells) > 2


def take_header(table: Table, lines: list[Line], at: int) -> None:
    """Part the lines into titles, header and body."""
    width = max((len(line.cells) for line in lines[max(at, 0) :]), default=0)
    if at < 0:
        table.body, table.headings = lines, [Heading()] * width
        _without_header(table)
        return
    main, first, last = lines[at], at, at + 1
    while first > max(0, at - _MOST_ROWS) and _stands_above(table, lines[first - 1], lines[first]):
        first -= 1
    while last < min(len(lines), at + 1 + _MOST_ROWS) and _stands_below(table, lines[last], main):
        last += 1
    table.titles += lines[:first]
    table.header, table.body = lines[first:last], lines[last:]
    table.headings = stacked(table.header, at - first, width, table.layout)
    if _has_row_names(table, main):
        named = any(table.layout.match(each)[1] == "laboratory" for each in table.headings)
        table.headings = [Heading(words="" if named else "laboratory"), *table.headings[:-1]]
        table.header = [Line(line.number, ["", *line.cells]) for line in table.header]


def _stands_above(table: Table, line: Line, below: Line) -> bool:
    """A title or a pair such as "Date, 2023-12-31" begins in the table's first column."""
    first = next(index for index, cell in enumerate(below.cells) if cell)
    start = next(index for index, cell in enumerate(line.cells) if cell)
    others = [cell for cell in line.cells[start + 1 :] if cell]
    if line.number + 1 < below.number:
        return False
    if start > first:
        return True
    heading = table.layout.heading(line.cells[start])
    if table.layout.match(heading)[0] or heading.words in _LABELS:
        return len(others) > 1 or (bool(others) and below.cell(start) in ("", line.cells[start]))
    return len(others) > 1 and all(is_qualifier(cell, table.layout) for cell in others)


def _stands_below(table: Table, line: Line, header: Line) -> bool:
    layout, figures, names = table.layout, [], []
    for index, cell in enumerate(line.cells):
        _, field = layout.match(layout.heading(header.cell(index)))
        if not cell or is_nothing(cell.strip("()[]")):
            continue
        if layout.kind(field) == "text" if field else index == 0:
            names.append(cell)
        elif isinstance(cell, Unreadable) or (is_number(cell) and not _qualifies(cell, field)):
            return False
        else:
            figures.append(cell)
    qualified = any(is_qualifier(cell, layout) for cell in figures)
    if not names:
        in_words = len(figures) > 1 and not any(cell[0].isdigit() for cell in figures)
        return qualified or (layout.free_form and in_words)
    labelled = all(layout.heading(name.strip("()[]")).words in _LABELS for name in names)
    return qualified and (labelled or (layout.free_form and not any(map(is_number, figures))))


def _qualifies(number: str, field: str) -> bool:
    """2σ and 95 % read as numbers, and so does the unit 1."""
    if field == "coverage_factor":
        return number == "1"
    return field.endswith("uncertainty") and bool(
        re.fullmatch(r"9\d(\.\d+)? ?%|[1-3] ?(σ|s|sigma|SD)", number)
    )


def _has_row_names(table: Table, main: Line) -> bool:
    """R writes no heading above the names of the rows, so its header is a cell short."""
    width, rows = len(main.cells), [line.cells for line in table.body if len(line.cells) > 1]
    if not (table.sheet.separator and rows) or any(len(cells) != width + 1 for cells in rows):
        return False
    if len({cells[0] for cells in rows} - {""}) < len(rows) or not any(c[-1] for c in rows):
        return False
    as_it_is, shifted = _fits(table, 0), _fits(table, 1)
    if shifted and not as_it_is:
        table.findings.note("The header is a cell short, so each row begins with its own name.")
    if not (shifted and as_it_is):
        return shifted
    message = f"The rows have {width + 1} cells, but the header has {width}. Say which has none."
    choices = (
        ("first", "The first cell of each row has no heading, as R writes a table"),
        ("last", "The last cell of each row has no heading"),
    )
    answer = table.ask("no-heading", message, choices, main.number)
    table.settle()
    return answer == "first"


def _fits(table: Table, shift: int) -> bool:
    """Whether each column would hold what its heading says."""
    for index, heading in enumerate(table.headings[:-1], start=shift):
        _, field = table.layout.match(heading)
        cells = table.examples(index) if field else []
        if cells and table.layout.kind(field) == "number" and not table.holds_numbers(index):
            return False
        if field == "laboratory" and any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells):
            return False
    return True


def _without_header(table: Table) -> None:
    layout, body, width = table.layout, table.body, len(table.headings)
    if [column.field for column in layout.required] == ["value"]:
        # A bare column or row of numbers can only be the values, which are all that is needed.
        if len(body) == 1 and width > 2 and all(map(is_number, body[0].cells)):
            table.body, width = [Line(body[0].number, [cell]) for cell in body[0].cells], 1
        if width == 1:
            table.findings.note("There is no header, so the numbers were taken as the values.")
            table.headings = [Heading(words="value")]
    elif layout.of_laboratories and (order := _order_of_columns(table)):
        words = (field.replace("_", "") for field in order.split(","))
        table.headings = [Heading(words=each, answered=True) for each in words]


def _order_of_columns(table: Table) -> str:
    width = len(table.headings)
    if any(table.answer("column", index) for index in range(width)):
        return ""
    if not all(table.holds_numbers(index) or _infinite(table, index) for index in range(1, width)):
        return ""
    if width == 4 and _infinite(table, 3):
        table.findings.note(
            "There is no header. The rows were read as those of the NIST Consensus Builder: "
            "label, value, standard uncertainty and degrees of freedom."
        )
        return "laboratory,value,standard_uncertainty,dof"
    choices: Choices = tuple(
        (
            ",".join(("laboratory", "value", *order)),
            ", ".join(("Laboratory", "value", *map(_OF_RESULTS.__getitem__, order))),
        )
        for order in _USUAL_ORDERS
        if len(order) + 2 == width
    )
    if not choices:
        return ""
    return table.ask("columns", "The table has no header. Say what its columns are.", choices)


def _infinite(table: Table, index: int) -> bool:
    return any(line.cell(index).lower() in ("inf", "∞") for line in table.body)
