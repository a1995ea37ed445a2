"""A figure as the JSON that plotly.js draws. `static/js/plots.js` takes it from there."""

import html
import re
from typing import Any

from reports.exhibits.figures import marks
from reports.exhibits.figures.description import Axis, Figure, Layer
from reports.exhibits.figures.marks import MARKS, Area, Line, Point, Text
from reports.exhibits.figures.zoom import cut_off

FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'

# The page is wider than paper, so frame and points are a little larger too.
_SCREEN_SCALE = 1.15

# Every tick of an axis has the same number of decimals, at any zoom.
_TICK_FORMATS = [
    {"dtickrange": [0.99 * 10.0**-places, None], "value": f".{places}f"} for places in range(13)
]


def to_plotly(figure: Figure) -> dict[str, Any]:
    """Plotly's `data`, `layout` and `config`, and under `page` what plots.js itself needs."""
    ranks = {layer: rank for rank, layer in enumerate(marks.in_legend(figure.layers))}
    zoom = {
        f"{name}axis.range": list(axis.zoom)
        for name, axis in (("x", figure.x), ("y", figure.y))
        if axis.zoom
    }
    drawn = [
        trace | {"legendrank": ranks.get(layer, 0)}
        for layer in figure.layers
        for trace in _traces(layer)
    ]
    beyond = [
        trace | {"visible": False, "showlegend": False}
        for layer in cut_off(figure)
        for trace in _traces(layer)
    ]
    return {
        "data": drawn + beyond,
        "layout": _layout(figure),
        "config": {
            # Results are confidential: nothing may offer to upload them.
            "showSendToCloud": False,
            "displayModeBar": False,
            "displaylogo": False,
            "showTips": False,
            "doubleClick": "reset",
        },
        "page": {
            "title": figure.title,
            "filename": re.sub(r"\W+", "-", figure.title.lower()).strip("-")[:80] or "figure",
            "frameHeight": round(figure.height * _SCREEN_SCALE),
            "minWidth": figure.min_width,
            "zoom": zoom or None,
            "onlyInZoom": list(range(len(drawn), len(drawn) + len(beyond))),
        },
    }


def _plain(text: str) -> str:
    """Plotly reads tags and entities in any text, and TeX between dollar signs."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("\n", "<br>")


def _layout(figure: Figure) -> dict[str, Any]:
    return {
        "font": {"family": FONT, "size": 12, "color": marks.INK},
        "paper_bgcolor": marks.WHITE,
        "plot_bgcolor": marks.WHITE,
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "xaxis": _axis(figure.x),
        "yaxis": _axis(figure.y),
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": marks.WHITE,
            "bordercolor": marks.GREY,
            "align": "left",
            "font": {"family": FONT, "color": marks.INK},
        },
        "showlegend": any(layer.label for layer in figure.layers),
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "maxheight": 200,
            "bgcolor": "rgba(0, 0, 0, 0)",
            "itemclick": False,
            "itemdoubleclick": False,
        },
    }


def _axis(axis: Axis) -> dict[str, Any]:
    drawn: dict[str, Any] = {
        "type": "linear",
        "range": list(axis.limits),
        "visible": axis.visible,
        "fixedrange": bool(axis.labels) or not axis.visible,
        "title": {
            "text": _plain(axis.title),
            "standoff": 10 * bool(axis.title),
            "font": {"size": 13},
        },
        "automargin": True,
        "zeroline": False,
        "showgrid": not axis.labels,
        "gridcolor": marks.GRID,
        "showline": True,
        "mirror": True,
        "linecolor": marks.RULE,
        "ticks": "outside",
        "ticklen": 4,
        "tickcolor": marks.RULE,
    }
    if not axis.labels:
        return drawn | {"tickformatstops": _TICK_FORMATS}
    return drawn | {
        "tickmode": "array",
        "tickvals": list(range(len(axis.labels))),
        "ticktext": [_plain(label) for label in marks.tick_labels(axis.labels)],
        "ticklabeloverflow": "allow",  # or a name at the edge, often the outlier's, is left out
        "autotickangles": [0, -45, -90] if len(axis.labels) < 12 else [0, -90],
    }


def _traces(layer: Layer) -> list[dict[str, Any]]:
    trace: dict[str, Any] = {
        "type": "scatter",
        "x": list(layer.x),
        "y": list(layer.y),
        "name": _plain(layer.label),
        "showlegend": bool(layer.label),
        "hoverinfo": "skip",
    }
    texts = [_plain(text) for text in layer.texts]
    # Not a hover template, in which a name such as "%{x}" would be filled in.
    tooltips = {"hoverinfo": "text", "hovertext": texts} if texts else {}
    match MARKS[layer.mark]:
        case Point(shape, fill, edge, size):
            outline = {"color": edge, "width": 1.3 if fill == marks.WHITE else 0.8}
            marker = {"symbol": shape, "size": size * _SCREEN_SCALE, "color": fill, "line": outline}
            return [trace | tooltips | {"mode": "markers", "marker": marker}]
        case Line(colour, width, dash):
            line = {"color": colour, "width": width, "dash": dash}
            return [trace | {"mode": "lines", "line": line}]
        case Text(colour, size, bold):
            font = {"color": colour, "size": size, "weight": 600 if bold else 400}
            return [trace | {"mode": "text", "text": texts, "textfont": font}]
        case Area() as mark:
            unseen = {"mode": "markers", "marker": {"opacity": 0}, "showlegend": False}
            return [trace | _area(layer, mark), *([trace | tooltips | unseen] if texts else [])]


def _area(layer: Layer, mark: Area) -> dict[str, Any]:
    outline = [
        corner
        for corners in marks.polygons(layer, mark)
        for corner in (*corners, corners[0], (None, None))
    ]
    return {
        "x": [x for x, _ in outline],
        "y": [y for _, y in outline],
        "mode": "lines",
        "fill": "toself",
        "fillcolor": mark.fill,
        "line": {"color": mark.edge or mark.fill, "width": 1 if mark.edge else 0},
    }
