"""Whether numbers belong together, going by their size."""

import math
import re
from collections.abc import Iterable, Sequence
from statistics import median

from comparisons.intake.files.sheet import Unreadable
from comparisons.intake.notation.numbers import rough_value

_FIGURE = re.compile(r"[-−–<≤+(. ]*\d|\S{1,12} ?\d\S*$|(?i:nan|inf)$")
_MOST = 1.5  # an outlier is no reason to read a row otherwise


def is_figure(cell: str) -> bool:
    """Whether a cell holds a number or a date, or is a poor attempt at one."""
    return isinstance(cell, Unreadable) or bool(_FIGURE.match(cell))


def _size(cell: str) -> float | None:
    number = rough_value(cell) if cell else None
    return math.log10(abs(number)) if number else None


class Likeness:
    """How far the cells of a row are from those that are surely in their columns."""

    def __init__(self, rows: Sequence[Sequence[str]], columns: Iterable[int]) -> None:
        self.usual = {}
        for index in columns:
            sizes = (_size(row[index]) for row in rows[:200] if index < len(row))
            if known := [size for size in sizes if size is not None]:
                self.usual[index] = median(known)

    def distance(self, cells: Sequence[str]) -> float:
        """In powers of ten, added up over the columns."""
        sizes = ((_size(cells[n]), usual) for n, usual in self.usual.items() if n < len(cells))
        return sum(min(abs(size - usual), _MOST) for size, usual in sizes if size is not None)


def lie_apart(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two runs of numbers are too far from each other to be of one quantity."""
    low, high = sorted(
        sorted(number for cell in cells[:200] if (number := rough_value(cell)) is not None)
        for cells in (first, second)
    )
    if not low:
        return False
    gap, widths = high[0] - low[-1], (low[-1] - low[0], high[-1] - high[0])
    return gap > 3 * max(widths) and gap > 0.2 * max(abs(high[0]), abs(low[-1]))
