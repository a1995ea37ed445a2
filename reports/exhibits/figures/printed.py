"""A figure as SVG or PNG, 164 mm wide, for the PDF and the Word file.

Frame, ticks and legend are placed here: matplotlib's own axes and layout take most of the time
that a report may have.
"""

import io
import math
import threading
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D, Bbox, BboxTransform, Transform, TransformedBbox

from reports.exhibits.figures import fonts, marks
from reports.exhibits.figures.description import Axis, Figure, Layer, Span
from reports.exhibits.figures.marks import MARKS, Area, Line, Point, Text

# Lengths here are in points.
WIDTH = 465.0
_MAX_HEIGHT = 620.0
_PIXEL = 0.75
_FONT_SIZE = 8.0
_LINE_HEIGHT = 1.25 * _FONT_SIZE
_GAP = 4.0
_TICK = 2.5
_SAMPLE = 13.0  # of a mark in the legend
_LEGEND_ROW = 13.0

_Ticks = dict[float, str]

_SHAPES: dict[str, Any] = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "triangle-up": "^",
    "triangle-right": ">",
    "triangle-down": "v",
    "triangle-left": "<",
    "x": "X",
}
_DASHES: dict[str, Any] = {"solid": "-", "dash": "--", "dot": ":"}
_SETTINGS: dict[Any, Any] = {
    "font.size": _FONT_SIZE,
    "text.color": marks.INK,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "path",
    "svg.hashsalt": "keycomp",  # The same figure gives the same bytes.
}
# matplotlib's settings and caches belong to the whole process.
_LOCK = threading.Lock()


def to_svg(figure: Figure) -> bytes:
    return _render(figure, format="svg", metadata={"Date": None, "Creator": None})


def to_png(figure: Figure, *, dpi: int = 200) -> bytes:
    return _render(figure, format="png", dpi=dpi, pil_kwargs={"compress_level": 3})


def _render(figure: Figure, **options: Any) -> bytes:
    output = io.BytesIO()
    with _LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # the reader is told
        families = [fonts.OWN, *fonts.fallback_for(str(figure.to_dict())).families]
        with matplotlib.rc_context(_SETTINGS | {"font.family": families}):
            _draw(figure).savefig(output, **options)
    return output.getvalue()


class _Sheet:
    """A canvas on which things are placed in points from the lower left corner."""

    def __init__(self, height: float) -> None:
        self.canvas = Canvas(figsize=(WIDTH / 72, height / 72))
        self.height = height
        self.points = Affine2D().scale(1 / 72) + self.canvas.dpi_scale_trans

    def text(self, x: float, y: float, words: str, **style: Any) -> None:
        if words:
            style = {"ha": "center", "va": "center"} | style
            self.canvas.text(x, y, words, transform=self.points, **style)

    def add(self, artist: Artist, transform: Transform, frame: Bbox | None = None) -> None:
        artist.set_transform(transform)
        artist.set_zorder(1)  # Among equals, the order of adding decides.
        if frame:
            artist.set_clip_box(TransformedBbox(frame, self.points))
        self.canvas.add_artist(artist)

    def rules(self, lines: list[tuple[Span, Span]], colour: str) -> None:
        self.add(LineCollection(lines, colors=colour, linewidths=0.5), self.points)


def _draw(figure: Figure) -> Canvas:
    x_ticks, y_ticks = _ticks(figure.x, 6), _ticks(figure.y, 9 if figure.height > 200 else 6)
    legend = _legend_rows(marks.in_legend(figure.layers))
    top = _GAP + len(legend) * _LEGEND_ROW
    left = _room_for_title(figure.y) + _widest(y_ticks.values(), _FONT_SIZE) + 2 * _GAP
    right = _GAP + (0 if figure.x.labels else _widest(x_ticks.values(), _FONT_SIZE) / 2)
    width = WIDTH - left - right
    longest = _widest(x_ticks.values(), _label_size(figure.x, width))
    level = not figure.x.labels or longest + 2 < width / len(x_ticks)
    lines = max((text.count("\n") + 1 for text in x_ticks.values()), default=0)
    bottom = _room_for_title(figure.x) + (lines * _LINE_HEIGHT if level else longest) + 2 * _GAP
    height = min(figure.height * _PIXEL, _MAX_HEIGHT - top - bottom)

    sheet, frame = _Sheet(top + height + bottom), Bbox.from_bounds(left, bottom, width, height)
    limits = Bbox(list(zip(figure.x.limits, figure.y.limits, strict=True)))
    to_frame = BboxTransform(limits, frame)
    across = {to_frame.transform((at, 0))[0]: text for at, text in x_ticks.items()}
    up = {to_frame.transform((0, at))[1]: text for at, text in y_ticks.items()}
    _grid(sheet, frame, {} if figure.x.labels else across, {} if figure.y.labels else up)
    for layer in figure.layers:
        mark = MARKS[layer.mark]
        if isinstance(mark, Text):
            _words(sheet, layer, mark, to_frame)
        else:
            sheet.add(_artist(layer, mark), to_frame + sheet.points, frame)
    if figure.x.visible:
        _bottom_axis(sheet, frame, figure.x, across, level)
        _left_axis(sheet, frame, figure.y, up)
    _legend(sheet, legend, frame.x1)
    return sheet.canvas


def _grid(sheet: _Sheet, frame: Bbox, across: Iterable[float], up: Iterable[float]) -> None:
    lines = [((x, frame.y0), (x, frame.y1)) for x in across]
    sheet.rules(lines + [((frame.x0, y), (frame.x1, y)) for y in up], marks.GRID)


def _bottom_axis(sheet: _Sheet, frame: Bbox, axis: Axis, ticks: _Ticks, level: bool) -> None:
    edges = [((frame.x0, y), (frame.x1, y)) for y in (frame.y0, frame.y1)]
    sheet.rules(edges + [((x, frame.y0), (x, frame.y0 - _TICK)) for x in ticks], marks.GREY)
    size = _label_size(axis, frame.width)
    for x, text in ticks.items():
        sheet.text(x, frame.y0 - 2 * _TICK, text, va="top", size=size, rotation=0 if level else 90)
    sheet.text(frame.x0 + frame.width / 2, 7, axis.title)


def _left_axis(sheet: _Sheet, frame: Bbox, axis: Axis, ticks: _Ticks) -> None:
    edges = [((x, frame.y0), (x, frame.y1)) for x in (frame.x0, frame.x1)]
    sheet.rules(edges + [((frame.x0 - _TICK, y), (frame.x0, y)) for y in ticks], marks.GREY)
    size = _label_size(axis, frame.height)
    for y, text in ticks.items():
        sheet.text(frame.x0 - 2 * _TICK, y, text, ha="right", va="center", size=size)
    fitting = _FONT_SIZE * frame.height / max(frame.height, _widest([axis.title], _FONT_SIZE))
    sheet.text(7, frame.y0 + frame.height / 2, axis.title, va="center", size=fitting, rotation=90)


def _legend_rows(layers: list[Layer]) -> list[list[tuple[Layer, float]]]:
    """Each layer with the width of its entry."""
    rows: list[list[tuple[Layer, float]]] = []
    for layer in layers:
        width = _SAMPLE + 4 * _GAP + _widest([layer.label], _FONT_SIZE)
        if not rows or sum(taken for _, taken in rows[-1]) + width > WIDTH - 30:
            rows.append([])
        rows[-1].append((layer, width))
    return rows


def _legend(sheet: _Sheet, rows: list[list[tuple[Layer, float]]], right: float) -> None:
    for number, row in enumerate(rows):
        x = max(0, right + 3 * _GAP - sum(width for _, width in row))
        y = sheet.height - (number + 0.5) * _LEGEND_ROW
        for layer, width in row:
            end = x + _SAMPLE
            match mark := MARKS[layer.mark]:
                case Point():
                    sheet.add(_artist(Layer("", (end - 4,), (y,)), mark), sheet.points)
                case Line():
                    sheet.add(_artist(Layer("", (x, end), (y, y)), mark), sheet.points)
                case Area():
                    box = Layer("", (x, end, end, x), (y - 3, y - 3, y + 3, y + 3))
                    sheet.add(_artist(box, replace(mark, cells=False)), sheet.points)
            sheet.text(end + _GAP, y - 0.35 * _FONT_SIZE, layer.label, ha="left", va="baseline")
            x += width


def _words(sheet: _Sheet, layer: Layer, mark: Text, to_frame: Transform) -> None:
    style = {"color": mark.colour, "size": 0.62 * mark.size, "weight": 700 if mark.bold else 400}
    for x, y, words in zip(*_numbers(layer), layer.texts, strict=True):
        left, up = to_frame.transform((x, y))
        sheet.text(left, up, words, **style)


def _artist(layer: Layer, mark: Point | Line | Area) -> Artist:
    match mark:
        case Point(shape, fill, edge, size):
            return Line2D(
                *_numbers(layer),
                linestyle="none",
                marker=_SHAPES[shape],
                markersize=size * _PIXEL,
                markerfacecolor=fill,
                markeredgecolor=edge,
                markeredgewidth=0.9 if fill == marks.WHITE else 0.5,
            )
        case Line(colour, width, dash):
            return Line2D(
                *_numbers(layer),
                color=colour,
                linewidth=width * _PIXEL,
                linestyle=_DASHES[dash],
                solid_capstyle="butt",
            )
        case Area(fill, edge):
            outlines = [Path([*each, each[0]], closed=True) for each in marks.polygons(layer, mark)]
            outline = Path.make_compound_path(*outlines)
            return PathPatch(outline, facecolor=fill, edgecolor=edge or "none", linewidth=0.7)


def _numbers(layer: Layer) -> tuple[list[float], list[float]]:
    x, y = ([math.nan if at is None else at for at in values] for values in (layer.x, layer.y))
    return x, y


def _ticks(axis: Axis, most: int) -> _Ticks:
    if not axis.visible:
        return {}
    if axis.labels:
        return dict(enumerate(marks.tick_labels(axis.labels)))
    low, high = sorted(axis.limits)
    values = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    places = max(0, -math.floor(math.log10(values[1] - values[0]) + 0.01))
    return {at: f"{at:z.{places}f}".replace("-", "−") for at in values if low <= at <= high}


def _label_size(axis: Axis, length: float) -> float:
    """Names shrink until they no longer touch."""
    if not axis.labels:
        return _FONT_SIZE
    lines = max(label.count("\n") + 1 for label in marks.tick_labels(axis.labels))
    return max(1, min(_FONT_SIZE, length / len(axis.labels) / lines / 1.1))


def _room_for_title(axis: Axis) -> float:
    return _LINE_HEIGHT + _GAP if axis.title else 0


def _widest(texts: Iterable[str], size: float) -> float:
    return size * max((_width(line) for text in texts for line in text.splitlines()), default=0)


@lru_cache(maxsize=2000)
def _width(line: str) -> float:
    """At a font size of one."""
    font = FontProperties(size=10)
    return text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] / 10
