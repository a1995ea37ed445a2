"""CSV, TSV and pasted text."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from comparisons.intake import limits
from comparisons.intake.faults import Fault, InputError
from comparisons.intake.files.sheet import Line, Sheet
from comparisons.intake.notation.numbers import is_number

HEADER_WITHIN = 60  # rows
_SEPARATORS = ("\t", ";", ",", "|", "；", "，", " ")
_GUARDED = re.compile(r'^="([^"]*)"$')  # how programs keep Excel from dropping zeros
_NAME_AND_NUMBERS = re.compile(r"[^\t;,|]*[^\W\d][^\t;,|]*?( +[-−<]?[0-9]+([.,][0-9]+)?){2,} *")
_LATEX_ROW = re.compile(r"&[^\n&]*\\\\[^\n&]*\n")
_LATEX_RULES = re.compile(r"\\\\|\\(hline|(top|mid|bottom)rule)|\\(begin|end)\{[^\n]*")
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[;,\t]*\n', re.IGNORECASE)

Recogniser = Callable[[list[str]], int]
"""Counts the cells of a row that are headings of the table that is looked for."""


def read_delimited(text: str, recognise: Recogniser) -> Sheet:
    below_header = max(text.count(ending, 0, -2) for ending in "\r\n")
    limits.check_count(below_header, limits.ROWS, "rows")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")
    limits.check_count(sum(map(text.count, "\t;,|")), 2 * limits.CELLS, "cells", limits.CELLS)
    sheet = Sheet()
    if _LATEX_ROW.search(text[:5000]):
        text = _LATEX_RULES.sub("", text).replace("\t", " ").replace("&", "\t").replace("\\%", "%")
    if declared := _DECLARED.match(text):
        sheet.separator, text = declared[1], text[declared.end() - 1 :]
        sheet.notes.append("Row 1 names the separator, and was skipped.")
    elif numbers := _list_of_numbers(text):
        return Sheet(lines=[Line(1, numbers)])
    else:
        sheet.separator = _separator(text[:200_000], recognise)
    if sheet.separator != " ":
        ends = text.count("\n") + (not text.endswith("\n"))
        limits.check_count(text.count(sheet.separator) + ends, limits.CELLS, "cells")
    sheet.lines = list(
        _whole_lines(text) if sheet.separator == " " else _lines(text, sheet.separator)
    )
    return sheet


def _whole_lines(text: str) -> Iterator[Line]:
    """Which spaces part two cells depends on what the columns hold, so that is settled later."""
    limits.check_count(len(text.split(maxsplit=limits.CELLS)), limits.CELLS, "cells")
    for number, line in enumerate(text.split("\n"), start=1):
        limits.check_count(len(line), limits.CELL_LENGTH, "characters in a cell")
        limits.check_count(len(line.split()), limits.COLUMNS, "columns")
        if line.strip():
            yield Line(number, [line.rstrip().expandtabs().replace("\u3000", "  ")])


def _list_of_numbers(text: str) -> list[str]:
    """One line such as "0,5139 0,5140 0,5141". The decimal signs tell it from 0.100 922 4."""
    items = re.split(",? +", text.strip(), maxsplit=limits.COLUMNS) if len(text) < 10_000 else []
    if len(items) > 2 and all(re.fullmatch(r"[-−]?[0-9]+[.,][0-9]+", item) for item in items):
        return items
    return []


def _separator(start: str, recognise: Recogniser) -> str:
    """The one that gives most headings. Counting signs would be misled by decimal commas."""
    samples = {separator: _sample(start, separator) for separator in _SEPARATORS}
    headings = {
        separator: max((recognise(line.cells) for line in lines), default=0)
        for separator, lines in samples.items()
    }
    # A space is the last resort: it also cuts "Mass fraction, u" into headings.
    for best in (max(_SEPARATORS[:-1], key=headings.__getitem__), " "):
        if headings[best] > 1:
            return best
    rows = start.splitlines()[:HEADER_WITHIN]
    if 2 * sum(bool(_NAME_AND_NUMBERS.fullmatch(row[:500])) for row in rows) > len(rows):
        return " "
    for separator in "\t;,":
        lines = samples[separator]
        if 2 * sum(len(line.cells) > 1 for line in lines) > len(lines):
            whole = samples["\t"][1:] or samples["\t"]
            one_column = separator == "," and all(is_number(line.cells[0]) for line in whole)
            return "\t" if one_column else separator
    return "\t"


def _sample(text: str, separator: str) -> list[Line]:
    lines: list[Line] = []
    try:
        lines.extend(islice(_lines(text, separator, sample=True), HEADER_WITHIN))
    except InputError:
        return lines  # the wrong separator, or a fault that the full reading will name
    return lines


def _lines(text: str, separator: str, *, sample: bool = False) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number, guarded = 1, '="' in text
    try:
        for cells in reader:
            if reader.line_num > number:
                _check_quotes(cells, separator, number)
            if len(cells) > limits.COLUMNS and not sample:
                limits.check_count(
                    len(cells) * any(cells[limits.COLUMNS :]), limits.COLUMNS, "columns"
                )
            cells = [cell.strip() for cell in cells[: limits.COLUMNS]]
            if guarded:
                cells = [_GUARDED.sub(r"\1", cell) for cell in cells]
            if any(cells):
                yield Line(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        message = "A cell is too long. Look for a quotation mark that is not closed."
        raise InputError([Fault(message, number)]) from None


def _check_quotes(cells: list[str], separator: str, number: int) -> None:
    """A stray quotation mark swallows the rows after it, which must not go unnoticed."""
    row = re.compile(
        rf"\n[^\n]*?{re.escape(separator)} *[-<]?[0-9][0-9.,]*({re.escape(separator)}|\n|$)"
    )
    if separator != " " and any(row.search(cell[:2000]) for cell in cells):
        message = "A quotation mark is opened here and takes in the rows below. Remove or close it."
        raise InputError([Fault(message, number)])
