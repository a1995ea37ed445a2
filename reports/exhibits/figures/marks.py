"""The look of each mark, shared by both renderers.

Marks differ in shape, weight or shade, so that a figure reads without colour. Issued reports
store the names: add new ones, and never remove one.
"""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reports.exhibits.figures.description import Layer

ACCENT = "#1d4e89"
INK = "#1b2430"
GREY = "#5f6b7a"
RULE = "#d5dae1"
GRID = "#eceff3"
WHITE = "#ffffff"


@dataclass(frozen=True)
class Point:
    shape: str
    fill: str
    edge: str
    size: float = 8


@dataclass(frozen=True)
class Line:
    colour: str
    width: float
    dash: str = "solid"


@dataclass(frozen=True)
class Area:
    """A polygon or, with `cells`, a unit square around each position."""

    fill: str
    edge: str | None = None
    cells: bool = False


@dataclass(frozen=True)
class Text:
    colour: str
    size: float = 12
    bold: bool = False


MARKS: dict[str, Point | Line | Area | Text] = {
    "dot": Point("circle", INK, WHITE, 8),
    "small-dot": Point("circle", GREY, GREY, 4),
    "ring": Point("circle", WHITE, INK),
    "square": Point("square", INK, WHITE),
    "open-square": Point("square", WHITE, INK, 7),
    "diamond": Point("diamond", INK, WHITE),
    "open-diamond": Point("diamond", WHITE, INK, 7),
    "limit": Point("triangle-down", WHITE, INK, 9),
    "small-limit": Point("triangle-down", WHITE, INK, 5),
    "limit-left": Point("triangle-left", WHITE, INK, 9),
    "beyond-top": Point("triangle-up", ACCENT, ACCENT, 9),
    "beyond-bottom": Point("triangle-down", ACCENT, ACCENT, 9),
    "beyond-left": Point("triangle-left", ACCENT, ACCENT, 9),
    "beyond-right": Point("triangle-right", ACCENT, ACCENT, 9),
    "open-triangle": Point("triangle-up", WHITE, INK, 9),
    "cross": Point("x", INK, WHITE, 10),
    "thick": Line(ACCENT, 4),
    "bar": Line(ACCENT, 2),
    "thin": Line(INK, 1),
    "line": Line(ACCENT, 1.5),
    "dashed": Line(GREY, 1.2, "dash"),
    "dotted": Line(GREY, 1.4, "dot"),
    "faint": Line("#aab3bf", 1),
    "band": Area("#d9e4f2"),
    "box": Area(WHITE, "#aab3bf"),
    "path-box": Area("#e8eff8", ACCENT),
    "chosen-box": Area(ACCENT, ACCENT),
    "pale-cell": Area("#e9edf2", WHITE, cells=True),
    "mid-cell": Area("#8fabd0", WHITE, cells=True),
    "dark-cell": Area("#173f70", WHITE, cells=True),
    "text": Text(INK),
    "small-text": Text(INK, 10),
    "strong-text": Text(INK, bold=True),
    "faint-text": Text(GREY),
    "white-text": Text(WHITE, bold=True),
}


def in_legend(layers: Sequence[Layer]) -> list[Layer]:
    """Points are drawn last, but named first."""
    named = [layer for layer in layers if layer.label]
    return sorted(named, key=lambda layer: not isinstance(MARKS[layer.mark], Point))


def polygons(layer: Layer, mark: Area) -> Iterator[list[tuple[float, float]]]:
    """The corners of each piece of an area."""
    corners: list[tuple[float, float]] = []
    for x, y in zip((*layer.x, None), (*layer.y, None), strict=True):
        if x is None or y is None:
            if corners:
                yield corners
            corners = []
        elif mark.cells:
            yield [(x - 0.5, y - 0.5), (x + 0.5, y - 0.5), (x + 0.5, y + 0.5), (x - 0.5, y + 0.5)]
        else:
            corners.append((x, y))


def tick_labels(names: Sequence[str]) -> list[str]:
    """Names that leave room for the data on a phone: two lines each, or one if there are many.

    A name that is still too long loses its middle, as names often differ only at the end.
    """
    if len(names) > 24:
        return [_shortened(" ".join(name.split()), 28) for name in names]
    return [_on_two_lines(name, 24) for name in names]


def _on_two_lines(name: str, width: int) -> str:
    lines = textwrap.wrap(name, width)
    if len(lines) > 2:
        lines = [lines[0], _shortened(" ".join(lines[1:]), width)]
    return "\n".join(lines)


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"
