"""Figures laid out like a table: names along both axes, and a mark where they cross."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from reports.exhibits.figures.by_name import Kind
from reports.exhibits.figures.description import Axis, Figure, Layer
from reports.exhibits.figures.marks import tick_labels


@dataclass(frozen=True)
class Crossing:
    row: int
    column: int
    kind: Kind
    text: str = ""  # the words of a text mark, or else a tooltip


def grid(
    title: str,
    caption: str,
    rows: Sequence[str],
    columns: Sequence[str],
    crossings: Iterable[Crossing],
    kinds: Sequence[Kind],
    column_width: int = 16,
) -> Figure:
    """`kinds` gives the order of drawing, and of the legend."""
    groups: dict[Kind, list[Crossing]] = {kind: [] for kind in kinds}
    for crossing in crossings:
        groups[crossing.kind].append(crossing)
    layers = tuple(
        Layer(
            kind.mark,
            tuple(crossing.column for crossing in group),
            tuple(crossing.row for crossing in group),
            kind.label,
            tuple(crossing.text for crossing in group),
        )
        for kind, group in groups.items()
        if group
    )
    names_width = 30 + 7 * max(
        (len(line) for label in tick_labels(rows) for line in label.splitlines()), default=0
    )
    return Figure(
        title,
        caption,
        Axis((-0.5, max(len(columns), 1) - 0.5), labels=tuple(columns)),
        Axis((max(len(rows), 1) - 0.5, -0.5), labels=tuple(rows)),
        layers,
        height=max(len(rows), 1) * _room(rows, 14 if len(rows) > 24 else 22),
        min_width=names_width + len(columns) * _room(columns, column_width),
    )


def _room(names: Sequence[str], least: int) -> int:
    return max(least, 30) if any("\n" in label for label in tick_labels(names)) else least
