"""The DoEs of many measurands in one plot, against their nominal values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from estimators.rounding import format_difference
from reports.exhibits.figures.by_name import Kind, pieces
from reports.exhibits.figures.description import Figure, Layer, Span
from reports.exhibits.figures.scale import Scale
from reports.exhibits.measurand import Evaluated, Measurand

_MARKS = (
    "dot",
    "open-square",
    "diamond",
    "ring",
    "square",
    "open-diamond",
    "open-triangle",
    "cross",
)
_ROOM_FOR_NAMES, _NAMES_IN_THE_FRAME = 0.1, 26


@dataclass(frozen=True)
class AtNominal:
    nominal: float
    evaluation: Evaluated
    measurand: Measurand


@dataclass(frozen=True)
class Point:
    laboratory: str
    nominal: float
    measurand: str
    doe: float
    expanded: float


def points(evaluated: Sequence[AtNominal]) -> list[Point]:
    """One for each institute and measurand, in rising order of the nominal value."""
    return [point for each in sorted(evaluated, key=lambda e: e.nominal) for point in _of(each)]


def _of(each: AtNominal) -> Iterator[Point]:
    means = (each.evaluation["details"] or {}).get("laboratories")
    for row in means or each.evaluation["results"]:
        if row["consistent"] is not None and row["doe_expanded"]:
            figures = row["doe"], row["doe_expanded"]
            yield Point(row["laboratory"], each.nominal, each.measurand.name, *figures)


def nominal_figure(
    evaluated: Sequence[AtNominal], quantity: str, laboratory: str | None = None
) -> Figure:
    """Of all institutes, or of one with its uncertainties. The measurands must share a unit."""
    measurand, everybody = evaluated[0].measurand, points(evaluated)
    own = [point for point in everybody if point.laboratory == laboratory]
    ends = [point.doe + side * point.expanded for point in own for side in (-1, 1)]
    across = Scale.of(each.nominal for each in evaluated)
    up = Scale.of([0, *ends, *(point.doe for point in own or everybody)])
    x = across.axis(quantity or "Nominal value")
    layers = [pieces(Kind("thin"), [[(end, up(0)) for end in x.limits]])]

    def marked(kind: Kind, shown: Sequence[Point]) -> Layer:
        at, d = zip(*((across(point.nominal), up(point.doe)) for point in shown), strict=True)
        texts = tuple(_tooltip(point, measurand) for point in shown)
        return Layer(kind.mark, at, d, kind.label, texts)

    if own:
        bars = ([(across(p.nominal), up(p.doe + s * p.expanded)) for s in (-1, 1)] for p in own)
        layers += [pieces(Kind("bar", "± U(d)"), bars), marked(Kind("dot"), own)]
    else:
        names = sorted({point.laboratory for point in everybody}, key=str.casefold)
        series = [[point for point in everybody if point.laboratory == name] for name in names]
        lines = ([(across(point.nominal), up(point.doe)) for point in each] for each in series)
        layers.append(pieces(Kind("faint"), lines))
        if len(names) <= len(_MARKS):
            layers += map(marked, map(Kind, _MARKS, names), series)
        else:  # too many for a mark each
            right = x.limits[1] + _ROOM_FOR_NAMES * (x.limits[1] - x.limits[0])
            last = {each[-1].laboratory: up(each[-1].doe) for each in series}
            layers.append(marked(Kind("small-dot"), everybody))
            layers.append(_names(last, (x.limits[1] + right) / 2, up.axis("").limits))
            x = replace(x, limits=(x.limits[0], right))
    whose = f"{laboratory}: {measurand.doe}" if own else measurand.doe.capitalize()
    return Figure(
        f"{whose} against the nominal value",
        "Each point is d for one measurand, and its bar the expanded uncertainty U(d)."
        if own
        else "Each line joins one institute’s values of d. The uncertainties are left out.",
        x,
        up.axis(f"{measurand.doe.capitalize()}, d", measurand.unit),
        tuple(layers),
        height=220 if own else 300,
    )


def _names(heights: dict[str, float], at: float, frame: Span) -> Layer:
    """In the order of their lines' ends, and as near to them as leaves each name readable."""
    low, high = frame
    gap = (high - low) / max(len(heights) + 1, _NAMES_IN_THE_FRAME)
    names, places = sorted(heights, key=heights.__getitem__), [low]
    for index, name in enumerate(names):
        places.append(min(max(heights[name], places[-1] + gap), high - gap * (len(names) - index)))
    return Layer(
        "small-text", (at,) * len(names), tuple(places[1:]), texts=tuple(n[:12] for n in names)
    )


def _tooltip(point: Point, measurand: Measurand) -> str:
    d, expanded = map(measurand.with_unit, format_difference(point.doe, point.expanded))
    return f"{point.laboratory}, {point.measurand}\nd = {d}\nU(d) = {expanded}"
