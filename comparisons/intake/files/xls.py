"""Excel 97-2003 workbooks.

A damaged one can send its reader round in circles, so it is read in a process of its own, with
bounded time and memory.
"""

import io
import json
import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any

from comparisons.intake import limits
from comparisons.intake.faults import InputError
from comparisons.intake.files.formats import number_cell, parse_format
from comparisons.intake.files.sheet import (
    PARTLY_STRUCK,
    Line,
    Merge,
    Sheet,
    Tally,
    Unreadable,
    error_cell,
)
from comparisons.intake.notation.numbers import Stored

_SECONDS = 20
_MEMORY = 230_000_000  # beyond what the process holds at its start
_KINDS = (str, Stored, Unreadable)


def read_xls(data: bytes) -> list[Sheet]:
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", f"import {__name__} as reader; reader.serve()"],
            input=data,
            capture_output=True,
            timeout=_SECONDS,
            check=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
    except subprocess.SubprocessError as error:
        raise ValueError("the reader failed") from error
    reply = json.loads(child.stdout)
    if isinstance(reply, str):
        raise InputError(reply)
    return [
        Sheet(
            name,
            [Line(row, [_KINDS[kind](text) for kind, text in cells]) for row, cells in lines],
            hidden,
            hidden_rows=set(hidden_rows),
            struck={row: set(columns) for row, columns in struck},
            merges=[Merge(*merge) for merge in merges],
        )
        for name, hidden, hidden_rows, struck, merges, lines in reply
    ]


def serve() -> None:
    """The other process: the file on standard input, its cells or a message on standard output."""
    if sys.platform == "linux":
        import resource

        pages = int(Path("/proc/self/statm").read_text().split()[0])
        most = pages * resource.getpagesize() + _MEMORY
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
    try:
        reply: object = [_packed(sheet) for sheet in _sheets(sys.stdin.buffer.read())]
    except InputError as error:
        reply = str(error)
    sys.stdout.write(json.dumps(reply))


def _packed(sheet: Sheet) -> object:
    lines = [
        (row, [(_KINDS.index(type(cell)), cell) for cell in cells]) for row, cells in sheet.lines
    ]
    struck = [(row, list(columns)) for row, columns in sheet.struck.items()]
    return sheet.name, sheet.hidden, list(sheet.hidden_rows), struck, sheet.merges, lines


def _sheets(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    limits.check_count(book.nsheets, limits.SHEETS, "sheets")
    sheets, tally = [], Tally()
    striking = {xf.xf_index for xf in book.xf_list if book.font_list[xf.font_index].struck_out}
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = Sheet(source.name, hidden=bool(source.visibility))
        sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden}
        for row in range(source.nrows):
            cells, struck = {}, set()
            for column, cell in enumerate(source.row(row)):
                if runs := source.rich_text_runlist_map.get((row, column)):
                    text, strikes = _rich_text(book, cell, runs)
                else:
                    text, strikes = _text(book, cell), cell.xf_index in striking
                if text:
                    cells[column] = text
                if strikes:
                    struck.add(column)
            tally.add(sheet, row + 1, cells, struck)
        for top, bottom, left, right in source.merged_cells:
            tally.merge(sheet, Merge(top + 1, bottom, left, right - 1))
        book.unload_sheet(index)
        sheets.append(sheet)
    return sheets


def _rich_text(book: Any, cell: Any, runs: list[tuple[int, int]]) -> tuple[str, bool]:
    """The text, and whether it is struck through. A run is an offset and its font."""
    runs = [(0, book.xf_list[cell.xf_index].font_index), *runs, (len(cell.value), 0)]
    pieces = [
        (cell.value[start:end], book.font_list[font]) for (start, font), (end, _) in pairwise(runs)
    ]
    strokes = {bool(font.struck_out) for piece, font in pieces if piece.strip()}
    if len(strokes) > 1:
        return PARTLY_STRUCK, False
    text = "".join("^" * (font.escapement == 1) + piece for piece, font in pieces if piece)
    return text.strip(), any(strokes)


def _text(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        code = (style and style.format_str) or ("yyyy" if cell.ctype == xlrd.XL_CELL_DATE else "")
        return number_cell(cell.value, parse_format(code), from_1904=bool(book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return str(cell.value).strip()
