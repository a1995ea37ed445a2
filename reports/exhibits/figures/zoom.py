"""A figure close to its reference band, with a mark at the edge for each result beyond it."""

from dataclasses import replace

from comparisons.common.wording import counted, listed
from reports.exhibits.figures.description import Figure, Layer
from reports.exhibits.figures.marks import MARKS, Point
from reports.exhibits.figures.results import KINDS

OFF_THE_SCALE = "Off the scale"
_INSET = 0.03  # of the frame, so that the whole mark is inside it
_MOST_NAMED = 10


def _points(figure: Figure) -> list[tuple[float | None, float, str]]:
    """The place among the names, the value, and the tooltip."""
    return [
        (place, value, _qualified(text, layer))
        for layer in figure.layers
        if isinstance(MARKS[layer.mark], Point)
        for place, value, text in zip(
            *((layer.x, layer.y) if figure.y.zoom else (layer.y, layer.x)), layer.texts, strict=True
        )
        if value is not None
    ]


def _qualified(tooltip: str, layer: Layer) -> str:
    """An institute may also have a result of its own inside the frame."""
    if layer.label not in (KINDS["information"].label, KINDS["pilot"].label):
        return tooltip
    name, value, *rest = tooltip.split("\n")
    return "\n".join([name, f"{value}, {layer.label.lower()}", *rest])


def has_far_results(figure: Figure) -> bool:
    """Whether values, and not only long bars, stretch the scale far beyond the zoom."""
    values, zoom = [value for _, value, _ in _points(figure)], figure.y.zoom or figure.x.zoom
    return bool(zoom and values and max(values) - min(values) > 3 * (zoom[1] - zoom[0]))


def cut_off(figure: Figure) -> list[Layer]:
    """What stands for the points that the zoom leaves outside the frame."""
    upright = bool(figure.y.zoom)
    if not (zoom := figure.y.zoom or figure.x.zoom):
        return []
    low, high = zoom
    points = _points(figure)
    inset = _INSET * (high - low)
    sides = (
        ("bottom" if upright else "left", low + inset, [p for p in points if p[1] < low]),
        ("top" if upright else "right", high - inset, [p for p in points if p[1] > high]),
    )
    layers: list[Layer] = []
    for side, edge, beyond in sides:
        if beyond:
            places, _, texts = zip(*beyond, strict=True)
            x, y = (places, (edge,) * len(places))[:: 1 if upright else -1]
            layers.append(Layer(f"beyond-{side}", x, y, "" if layers else OFF_THE_SCALE, texts))
    return layers


def zoomed(figure: Figure) -> Figure:
    """For print, which has no button to zoom with."""
    beyond = cut_off(figure)
    # A tooltip starts with the name and the value.
    points = sorted(
        pair for each in beyond for pair in zip(each.x, each.y, each.texts, strict=True)
    )
    named = ["{} ({})".format(*text.split("\n")) for *_, text in points]
    caption = "Bars may run beyond the frame."
    if named:
        which = listed(named) if len(named) <= _MOST_NAMED else counted(len(named), "result")
        caption = (
            f"Filled triangles at the edge stand for results off the scale: {which}. {caption}"
        )
    return replace(
        figure,
        title=f"{figure.title}, on an enlarged scale",
        caption=caption,
        x=replace(figure.x, limits=figure.x.zoom or figure.x.limits, zoom=None),
        y=replace(figure.y, limits=figure.y.zoom or figure.y.limits, zoom=None),
        layers=(*figure.layers, *beyond),
    )
