"""Text with only spaces between its cells, as from a PDF or a terminal, cut into cells.

Names and numbers hold spaces too, so each line is cut in every way that suits the columns. A way
costs more for each oddity, such as an empty cell. Without a clear winner, the user is asked.
"""

import re
from collections import Counter
from dataclasses import replace

from comparisons.intake import limits
from comparisons.intake.faults import quoted
from comparisons.intake.files.delimited import HEADER_WITHIN
from comparisons.intake.files.sheet import Line, Sheet
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.cells.spaced_cuts import EMPTY, ODD, Cut, ways_to_cut
from comparisons.intake.tables.cells.spaced_header import (
    Word,
    groupings,
    joined,
    unquoted,
    words_of,
)
from comparisons.intake.tables.columns.stacked_headings import is_qualifier
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.likeness import Likeness, is_figure
from comparisons.intake.tables.table import LEAVE_OUT, Table, row_in_words
from comparisons.intake.tables.words.remarks import is_note

_MISPLACED = 3.0  # the cost of a cell that stands below another heading
_CLEAR = 1.5  # the lead that a way needs over the next


def cut_into_cells(table: Table) -> Sheet:
    lines: list[Line] = []
    part: list[Line] = []
    header, count = None, 0
    for index, line in enumerate(table.sheet.lines):
        is_first = header is None and index < HEADER_WITHIN
        if (is_first or header) and _is_header(line, table.layout, later=not is_first):
            lines += _cut(table, header, part) if header else list(map(_whole, part))
            header, part, count = line, [], count + 1
            limits.check_count(count, limits.TABLES, "tables")
        else:
            part.append(line)
    lines += _cut(table, header, part) if header else _without_header(table, part)
    return replace(table.sheet, lines=lines)


def _whole(line: Line) -> Line:
    return Line(line.number, [line.cells[0].strip()])


def _is_header(line: Line, layout: Layout, *, later: bool) -> bool:
    text = line.cells[0]
    if (
        re.search(r" [-−<]?\d+[.,]\d+( |$)", text)
        or (later and text[-1].isdigit())
        or is_note(text)
    ):
        return False
    words = [word.text for word in words_of(text)]
    if len(words) > 60 or layout.recognise(words) < 2:
        return False
    named = [layout.match(layout.heading(each.text))[1] for each in groupings(text, layout)[0]]
    return (
        2 * sum(map(bool, named)) >= len(named) or "  " in text.strip() or named[0] == "laboratory"
    )


def _cut(table: Table, header: Line, lines: list[Line]) -> list[Line]:
    sample = [line for line in lines[:30] if _has_figures(line)]
    ways = [_Columns(table, each, lines) for each in groupings(header.cells[0], table.layout)]
    columns = min(ways, key=lambda way: sum(way.least_cost(line) for line in sample))
    lines = _without_row_numbers(lines, columns)
    sample = [line for line in lines[:30] if _has_figures(line)]
    if sample and all(columns.least_cost(line) >= ODD for line in sample):
        return _without_header(table, [header, *lines])  # as in a table that runs sideways
    columns.learn([line for line in lines[:200] if _has_figures(line)])
    cut = [Line(line.number, columns.cells(line)) for line in lines]
    return [
        Line(header.number, [each.text for each in columns.headings]),
        *(c for c in cut if c.cells),
    ]


def _without_row_numbers(lines: list[Line], columns: "_Columns") -> list[Line]:
    """R and pandas print a number before each row, with no heading above it."""
    starts = [re.match(r' *"?(\d+)"? ', line.cells[0]) for line in lines]
    numbers = [int(found[1][:9]) for found in starts if found]
    if len(numbers) < 2 or numbers[0] > 1 or numbers != list(range(numbers[0], numbers[-1] + 1)):
        return lines
    bare = [
        Line(line.number, [" " * found.end() + line.cells[0][found.end() :]]) if found else line
        for line, found in zip(lines, starts, strict=True)
    ]
    with_them, without = (sum(map(columns.least_cost, each[:30])) for each in (lines, bare))
    return bare if without < with_them else lines


def _has_figures(line: Line) -> bool:
    return bool(re.search(r"[ <−-]\d", line.cells[0]))


class _Columns:
    def __init__(self, table: Table, headings: list[Word], lines: list[Line]) -> None:
        self.table, self.headings, layout = table, headings, table.layout
        self.fields = [layout.match(layout.heading(each.text))[1] for each in headings]
        self.kinds = tuple(
            "name" if field in ("laboratory", "source") else field and layout.kind(field)
            for field in self.fields
        )
        counts = Counter(line.cells[0].split()[0] for line in lines[:200])
        self.stems = {word for word, count in counts.items() if count > 1} | {"Lab", "Laboratory"}
        self.likeness = Likeness([], [])
        self.aligned = False

    def least_cost(self, line: Line) -> float:
        return min((cost for cost, _ in self._ways(words_of(line.cells[0]))), default=2 * ODD)

    def learn(self, lines: list[Line]) -> None:
        """From the rows that can be read in one way only."""
        sure, misplaced = [], 0
        for words in (words_of(line.cells[0]) for line in lines):
            ways = self._ways(words)
            if ways and ways[0][0] < EMPTY and all(c >= ways[0][0] + 1 for c, _ in ways[1:]):
                sure.append(_cells(words, ways[0][1]))
                misplaced += self._misplaced(words, ways[0][1])
        self.aligned = not misplaced and any("  " in line.cells[0].strip() for line in lines)
        worded = [
            bool(sure) and not any(is_number(row[n]) for row in sure)
            for n in range(len(self.kinds))
        ]
        self.kinds = tuple(
            kind or "text" * words for kind, words in zip(self.kinds, worded, strict=True)
        )
        self.likeness = Likeness(sure, (n for n, kind in enumerate(self.kinds) if kind == "number"))

    def cells(self, line: Line) -> list[str]:
        text = line.cells[0].strip()
        words = words_of(line.cells[0])
        if units := self._units(words):
            return units
        name = _name_in(text)
        if not (ways := self._ways(words)) or ways[0][0] >= 3 * ODD:
            return _uncut(self.table, line)
        numbered = text[0].isdigit() and ways[0][0] < 1 and _has_figures(line)  # as footnotes are
        if not numbered and is_note(text):
            return _uncut(self.table, line)
        if self.table.layout.is_summary(name):
            return [name]
        if not _has_figures(line) and ways[0][0] >= EMPTY:
            return [text]
        return self._best(line, words, ways)

    def _best(self, line: Line, words: list[Word], ways: list[tuple[float, Cut]]) -> list[str]:
        if self.aligned and len(ways) > 1:
            ways = sorted(
                (cost + _MISPLACED * self._misplaced(words, cut), cut) for cost, cut in ways
            )
        plainest = _cells(words, ways[0][1])
        reach = ways[0][0] + self.likeness.distance(plainest) + _CLEAR
        ways = [way for way in ways if way[0] < reach]  # no other can be a rival
        if len(ways) == 1 and ways[0][0] < 1:
            return plainest
        readings: dict[tuple[str, ...], tuple[float, float, list[str]]] = {}
        for cost, cut in ways:
            cells = _cells(words, cut)
            figures = tuple(
                c for c, kind in zip(cells, self.kinds, strict=True) if kind in ("number", "name")
            )
            readings.setdefault(figures, (cost + self.likeness.distance(cells), cost, cells))
        best, *others = sorted(readings.values())
        # The size of the numbers may confirm a reading, but not overrule a plainer one.
        rivals = [each for each in others if each[0] < best[0] + _CLEAR or each[1] < best[1]]
        odd = best[1] >= ODD or (best[1] >= 1 and best[0] - best[1] >= 1)
        if not rivals and not odd:
            return best[2]
        offered = {str(n): each[2] for n, each in enumerate([best, *rivals[:5]], start=1)}
        texts = [heading.text for heading in self.headings]
        choices = tuple((number, row_in_words(texts, cells)) for number, cells in offered.items())
        message = (
            "Only spaces separate the cells, and in this row it is not clear where each cell ends."
        )
        return offered.get(self.table.ask_of_row(line, message, (*choices, LEAVE_OUT), "cells"), [])

    def _units(self, words: list[Word]) -> list[str]:
        """A row of units has no cell below the laboratory, or below k."""
        layout = self.table.layout
        words = words[words[0].text.lower() in ("unit", "units") :]
        if not words or not all(is_qualifier(word.text, layout) for word in words):
            return []
        with_unit = [
            index
            for index, field in enumerate(self.fields)
            if not field or (layout.kind(field) == "number" and not layout.by_field[field].unitless)
        ]
        if len(words) != len(with_unit):
            if words[0].start < 2:
                return []
            with_unit = [min(with_unit, key=lambda n: _gap(self.headings[n], w)) for w in words]
        units = dict(zip(with_unit, words, strict=True))
        return [units[n].text if n in units else "" for n in range(len(self.fields))]

    def _ways(self, words: list[Word]) -> list[tuple[float, Cut]]:
        stem = words[0].text in self.stems and words[0].text.isalpha()
        return ways_to_cut(words, self.kinds, stem=stem)

    def _misplaced(self, words: list[Word], cut: Cut) -> int:
        """How many cells stand nearer to another heading than to their own."""
        count = 0
        for own, start, end in zip(self.headings, (0, *cut), cut, strict=False):
            if end > start:
                cell = joined(words[start:end])
                count += _gap(own, cell) > min(_gap(other, cell) for other in self.headings)
        return count


def _gap(first: Word, second: Word) -> int:
    return max(0, first.start - second.end + 1, second.start - first.end + 1)


def _cells(words: list[Word], cut: Cut) -> list[str]:
    spans = zip((0, *cut), cut, strict=False)
    return [unquoted(" ".join([word.text for word in words[start:end]])) for start, end in spans]


def _without_header(table: Table, lines: list[Line]) -> list[Line]:
    """A name, and then as many numbers as most rows end with."""
    rows = [[word.text for word in words_of(line.cells[0])] for line in lines]
    usual = Counter(
        min(count, len(words) - 1) for words in rows if (count := _numbers_at_end(words))
    )
    width = min(usual, key=lambda count: (-usual[count], count), default=0)
    if width > 1 and len(rows) > 1 and len({tuple(words[:-width]) for words in rows}) == 1:
        width -= 1  # the first number is part of the name, as in Lab 1
    cut = (
        Line(line.number, _name_and_numbers(table, line, words, width))
        for line, words in zip(lines, rows, strict=True)
    )
    return [line for line in cut if line.cells]


def _name_and_numbers(table: Table, line: Line, words: list[str], width: int) -> list[str]:
    text, count = line.cells[0].strip(), _numbers_at_end(words)
    parts = re.split(" {2,}", text)
    if len(parts) == width + 1 or not width or is_note(text):
        return parts
    if count < width and not any(is_number(word) and not word.isdigit() for word in words):
        # The names of a table that runs sideways, of one or two words each
        size = {width + 1: 1, 2 * width + 1: 2}.get(len(words))
        if size and (size > 1 or not count):
            return [words[0], *(" ".join(words[n : n + size]) for n in range(1, len(words), size))]
    name = words[:-width]
    if count < width or (count > width and name and not name[-1].isdigit()):
        return _uncut(table, line)
    return [" ".join(name), *words[-width:]]


def _uncut(table: Table, line: Line) -> list[str]:
    """A line that does not fit the columns is a remark, or is asked about."""
    text, words = line.cells[0].strip(), line.cells[0].split()
    if table.layout.is_summary(_name_in(text)) and not is_note(text):
        return [_name_in(text)]
    numbers = sum(map(is_number, words))
    in_prose = len(words) > 4 * numbers and not any(map(is_figure, words[-2:]))
    if is_note(text) or not numbers or in_prose:
        return [text]
    message = f"{quoted(text)} does not fit the columns. Correct it, or put “;” between its cells."
    table.ask_of_row(line, message, (LEAVE_OUT,), "cells")
    return []


def _name_in(text: str) -> str:
    return re.split(r" +[-−<±]?\d", text)[0]


def _numbers_at_end(words: list[str]) -> int:
    fits = (is_number(word) or is_nothing(word) or word == "Inf" for word in reversed(words))
    return next((count for count, fit in enumerate(fits) if not fit), len(words))
