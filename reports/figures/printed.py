"""A figure as SVG or PNG, 164 mm wide, for the PDF and the Word file.

Margins are worked out from the font's metrics: matplotlib's own layout draws everything twice.
"""

import io
import math
import threading
import warnings
from collections.abc import Iterable
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from reports.figures import marks
from reports.figures.description import Axis, Figure, Layer
from reports.figures.marks import MARKS, Area, Line, Point, Text

# Lengths here are in points.
WIDTH = 465.0
_MAX_HEIGHT = 620.0
_PIXEL = 0.75
_FONT_SIZE = 8.0
_LINE_HEIGHT = 1.25 * _FONT_SIZE
_GAP = 4.0

_SHAPES = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "triangle-down": "v",
    "triangle-left": "<",
    "x": "X",
}
_DASHES = {"solid": "-", "dash": "--", "dot": ":"}
_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # Comes with matplotlib, and has Greek and Cyrillic.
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
    with _LOCK, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        _draw(figure).savefig(output, **options)
    return output.getvalue()


def _draw(figure: Figure) -> Canvas:
    x_ticks, y_ticks = _ticks(figure.x, 6), _ticks(figure.y, 9 if figure.height > 200 else 6)
    legend = [layer.label for layer in marks.in_legend(figure.layers)]
    columns = _legend_columns(legend)
    top = _GAP + math.ceil(len(legend) / columns) * 1.25 * _LINE_HEIGHT + _GAP * bool(legend)

    left = _room_for_title(figure.y) + _widest(y_ticks.values(), _FONT_SIZE) + 2 * _GAP
    right = _GAP + (0 if figure.x.labels else _widest(x_ticks.values(), _FONT_SIZE) / 2)
    width = WIDTH - left - right
    x_size = _label_size(figure.x, width)
    longest = _widest(x_ticks.values(), x_size)
    upright = not figure.x.labels or longest + 2 < width / len(x_ticks)
    lines = max((text.count("\n") + 1 for text in x_ticks.values()), default=0)
    bottom = _room_for_title(figure.x) + (lines * _LINE_HEIGHT if upright else longest) + 2 * _GAP
    height = min(figure.height * _PIXEL, _MAX_HEIGHT - top - bottom)
    total = top + height + bottom

    canvas = Canvas(figsize=(WIDTH / 72, total / 72))
    axes = canvas.add_axes((left / WIDTH, bottom / total, width / WIDTH, height / total))
    _frame(axes, figure, x_ticks, y_ticks)
    axes.tick_params("x", labelsize=x_size, labelrotation=0 if upright else 90)
    axes.tick_params("y", labelsize=_label_size(figure.y, height))
    drawn = {layer: _layer(axes, layer, order) for order, layer in enumerate(figure.layers, 3)}
    middle: dict[str, Any] = {"ha": "center", "va": "center"}
    canvas.text((left + width / 2) / WIDTH, 7 / total, figure.x.title, middle)
    fitting = _FONT_SIZE * height / max(height, _widest([figure.y.title], _FONT_SIZE))
    upwards = middle | {"rotation": 90, "size": fitting}
    canvas.text(7 / WIDTH, (bottom + height / 2) / total, figure.y.title, upwards)
    if legend:
        handles = [drawn[layer] for layer in marks.in_legend(figure.layers)]
        canvas.legend(
            handles,
            legend,
            loc="upper right",
            ncols=columns,
            frameon=False,
            borderpad=0,
            handlelength=1.6,
            handletextpad=0.5,
            columnspacing=1.4,
        )
    return canvas


def _frame(axes: Axes, figure: Figure, *ticks: dict[float, str]) -> None:
    for drawn, axis, labels in zip(
        (axes.xaxis, axes.yaxis), (figure.x, figure.y), ticks, strict=True
    ):
        drawn.set_ticks(list(labels), list(labels.values()))
        if axis.visible and not axis.labels:
            drawn.grid(color=marks.GRID, linewidth=0.5)
    axes.set(xlim=figure.x.limits, ylim=figure.y.limits, axisbelow=True)
    axes.tick_params(length=2.5, width=0.5, pad=2.5, color=marks.GREY, labelcolor=marks.INK)
    axes.spines[:].set(color=marks.GREY, linewidth=0.5)
    axes.set_title("", y=1)  # A fixed place spares matplotlib measuring every label to find one.
    if not figure.x.visible and not figure.y.visible:
        axes.set_axis_off()


def _layer(axes: Axes, layer: Layer, order: int) -> Artist:
    x, y = ([math.nan if at is None else at for at in values] for values in (layer.x, layer.y))
    line = Line2D(x, y, linestyle="none", zorder=order)
    match MARKS[layer.mark]:
        case Point(shape, fill, edge, size):
            line.set(marker=_SHAPES[shape], markersize=size * _PIXEL, markerfacecolor=fill)
            line.set(markeredgecolor=edge, markeredgewidth=0.9 if fill == marks.WHITE else 0.5)
            axes.add_line(line)
        case Line(colour, width, dash):
            line.set(color=colour, linewidth=width * _PIXEL, linestyle=_DASHES[dash])
            line.set_solid_capstyle("butt")
            axes.add_line(line)
        case Text(colour, size, bold):
            font = {"color": colour, "size": size * 0.62, "weight": "bold" if bold else "normal"}
            for at_x, at_y, text in zip(x, y, layer.texts, strict=True):
                axes.text(at_x, at_y, text, font, ha="center", va="center", zorder=order)
        case Area(fill, edge) as mark:
            outlines = [Path([*each, each[0]], closed=True) for each in marks.polygons(layer, mark)]
            area = PathPatch(Path.make_compound_path(*outlines), zorder=order)
            area.set(facecolor=fill, edgecolor=edge or "none", linewidth=0.7)
            return axes.add_artist(area)
    return line


def _ticks(axis: Axis, most: int) -> dict[float, str]:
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
    font = FontProperties(size=size)
    lines = [line for text in texts for line in text.splitlines()]
    measure = text_to_path.get_text_width_height_descent
    return max((measure(line, font, ismath=False)[0] for line in lines), default=0)


def _legend_columns(labels: list[str]) -> int:
    widths = [_widest([label], _FONT_SIZE) + 3.5 * _FONT_SIZE for label in labels]
    if sum(widths) <= WIDTH:
        return max(1, len(labels))
    return max(1, int(WIDTH // max(widths)))
