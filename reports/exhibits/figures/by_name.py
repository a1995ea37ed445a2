"""The commonest figure: a point with bars for each name, before a band and some levels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from reports.exhibits.figures.description import Axis, Figure, Layer, Span
from reports.exhibits.figures.marks import tick_labels
from reports.exhibits.figures.scale import Scale

# More names than this cannot be read on one page, and are left to the tooltips.
_MOST_NAMES = 120
_FINER = {"dot": "small-dot", "thick": "line", "bar": "line", "thin": "faint"}


@dataclass(frozen=True)
class Kind:
    """A mark, and what the legend calls it."""

    mark: str
    label: str = ""


@dataclass(frozen=True)
class Entry:
    """One point. Entries with the same `place` stand on the same name, `aside` from it."""

    name: str
    value: float
    kind: Kind
    tooltip: str = ""
    bars: tuple[tuple[Kind, Span], ...] = ()
    place: str | None = None
    aside: float = 0


@dataclass(frozen=True)
class Level:
    """Lines across the figure at each of `values`; for the mark "band", the area between two."""

    kind: Kind
    values: tuple[float, ...]


def around(value: float, half_width: float) -> Span:
    return value - half_width, value + half_width


def by_name(
    title: str,
    caption: str,
    entries: Sequence[Entry],
    *,
    quantity: str,
    unit: str = "",
    levels: Sequence[Level] = (),
    zoom: Span | None = None,
    names_title: str = "",
    divide_after: int = 0,
) -> Figure:
    """Names run along the bottom if they fit there on a phone, and otherwise down the side."""
    keys = [entry.place or index for index, entry in enumerate(entries)]
    names = dict(zip(keys, (entry.name for entry in entries), strict=True))
    positions = {key: position for position, key in enumerate(names)}
    placed = [(positions[key] + each.aside, each) for key, each in zip(keys, entries, strict=True)]
    scale = Scale.of(_extent(entries, levels))
    values = scale.axis(quantity, unit, zoom)
    across = Axis((-0.6, max(len(names), 1) - 0.4), names_title, tuple(names.values()))
    divider = [(divide_after - 0.5, end) for end in values.limits]
    layers = (
        *(_level(level, scale, across.limits) for level in levels),
        *([pieces(Kind("dashed"), [divider])] if divide_after else []),
        *_tails(placed, scale, values.limits[0]),
        *_bars(placed, scale),
        *_points(placed, scale),
    )
    figure = Figure(title, caption, across, values, layers)
    if len(names) > _MOST_NAMES:
        margin = len(names) / 50
        finer = tuple(replace(each, mark=_FINER.get(each.mark, each.mark)) for each in layers)
        positions_only = Axis((-margin, len(names) + margin), "Position in the list")
        return replace(figure, x=positions_only, layers=finer)
    if len(names) > 18 or any(len(name) > 12 for name in names.values()):
        return _on_its_side(figure)
    return figure


def pieces(kind: Kind, lines: Iterable[Iterable[tuple[float, float]]]) -> Layer:
    """One layer of several separate lines or polygons."""
    points = [point for line in lines for point in (*line, (None, None))][:-1]
    return Layer(kind.mark, tuple(x for x, _ in points), tuple(y for _, y in points), kind.label)


def _extent(entries: Sequence[Entry], levels: Sequence[Level]) -> list[float]:
    return [
        *(entry.value for entry in entries),
        *(end for entry in entries for _, span in entry.bars for end in span),
        *(value for level in levels for value in level.values),
    ]


def _level(level: Level, scale: Scale, across: Span) -> Layer:
    left, right = across
    heights = [scale(value) for value in level.values]
    if level.kind.mark == "band":
        low, high = heights
        return pieces(level.kind, [[(left, low), (right, low), (right, high), (left, high)]])
    return pieces(level.kind, [[(left, height), (right, height)] for height in heights])


def _tails(placed: list[tuple[float, Entry]], scale: Scale, bottom: float) -> list[Layer]:
    """A limit stands for anything below it."""
    tails = [
        [(at, scale(entry.value)), (at, bottom)]
        for at, entry in placed
        if entry.kind.mark == "limit"
    ]
    return [pieces(Kind("dotted"), tails)] if tails else []


def _bars(placed: list[tuple[float, Entry]], scale: Scale) -> list[Layer]:
    bars: dict[Kind, list[list[tuple[float, float]]]] = {}
    for at, entry in placed:
        for kind, span in entry.bars:
            bars.setdefault(kind, []).append([(at, end) for end in scale.span(span)])
    thin_first = sorted(bars, key=lambda kind: kind.mark != "thin")
    return [pieces(kind, bars[kind]) for kind in thin_first]


def _points(placed: list[tuple[float, Entry]], scale: Scale) -> list[Layer]:
    groups: dict[Kind, list[tuple[float, Entry]]] = {}
    for at, entry in placed:
        groups.setdefault(entry.kind, []).append((at, entry))
    return [
        Layer(
            kind.mark,
            tuple(at for at, _ in groups[kind]),
            tuple(scale(entry.value) for _, entry in groups[kind]),
            kind.label,
            tuple(f"{entry.name}\n{entry.tooltip}".strip() for _, entry in groups[kind]),
        )
        for kind in sorted(groups, key=lambda kind: kind.mark != "dot")
    ]


def _on_its_side(figure: Figure) -> Figure:
    names = figure.x.labels
    row = 32 if any("\n" in label for label in tick_labels(names)) else 24
    if len(names) > 24:
        row = 15
    layers = tuple(
        replace(layer, x=layer.y, y=layer.x, mark=layer.mark.replace("limit", "limit-left"))
        for layer in figure.layers
    )
    first, last = figure.x.limits
    downwards = replace(figure.x, limits=(last, first))
    return replace(figure, x=figure.y, y=downwards, layers=layers, height=row * len(names) + 10)
