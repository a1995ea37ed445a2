"""What a figure shows, apart from how it is drawn. Issued reports store this, as JSON."""

from dataclasses import dataclass
from typing import Any, Self

Span = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    """A numeric axis or, with `labels`, a row of names at the positions 0, 1, 2 and so on."""

    limits: Span
    title: str = ""
    labels: tuple[str, ...] = ()
    zoom: Span | None = None
    visible: bool = True

    def to_dict(self) -> dict[str, Any]:
        return {
            "limits": list(self.limits),
            "title": self.title,
            "labels": list(self.labels),
            "zoom": list(self.zoom) if self.zoom else None,
            "visible": self.visible,
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        zoom = stored["zoom"]
        return cls(
            limits=tuple(stored["limits"]),
            title=stored["title"],
            labels=tuple(stored["labels"]),
            zoom=tuple(zoom) if zoom else None,
            visible=stored["visible"],
        )


@dataclass(frozen=True)
class Layer:
    """Things drawn with one mark, which is a key of `marks.MARKS`.

    In lines and areas, None ends one piece and starts the next. `label` goes in the legend.
    `texts` has one entry for each position: the words of a text mark, or else a tooltip.
    """

    mark: str
    x: tuple[float | None, ...]
    y: tuple[float | None, ...]
    label: str = ""
    texts: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "mark": self.mark,
            "x": list(self.x),
            "y": list(self.y),
            "label": self.label,
            "texts": list(self.texts),
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        return cls(
            mark=stored["mark"],
            x=tuple(stored["x"]),
            y=tuple(stored["y"]),
            label=stored["label"],
            texts=tuple(stored["texts"]),
        )


@dataclass(frozen=True)
class Figure:
    """One plot. Every text in it is plain text, whatever characters it holds.

    `height` is that of the frame, without labels and legend, and `min_width` is the least width
    at which the figure can be read. Both are in CSS pixels, of which a printed page has 620 across.
    """

    title: str
    caption: str
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    height: int = 270
    min_width: int = 0

    @property
    def can_zoom(self) -> bool:
        return bool(self.x.zoom or self.y.zoom)

    @property
    def needs_zoom(self) -> bool:
        """Whether far results squeeze the others so much that print should add `zoom.zoomed`."""
        return any(
            abs(axis.limits[1] - axis.limits[0]) > 4 * (axis.zoom[1] - axis.zoom[0])
            for axis in (self.x, self.y)
            if axis.zoom
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self.title,
            "caption": self.caption,
            "x": self.x.to_dict(),
            "y": self.y.to_dict(),
            "layers": [layer.to_dict() for layer in self.layers],
            "height": self.height,
            "min_width": self.min_width,
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        return cls(
            title=stored["title"],
            caption=stored["caption"],
            x=Axis.from_dict(stored["x"]),
            y=Axis.from_dict(stored["y"]),
            layers=tuple(Layer.from_dict(layer) for layer in stored["layers"]),
            height=stored["height"],
            min_width=stored["min_width"],
        )
