"""Results that do not share one reference value: of travelling standards, or of one's own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import hypot
from typing import Any

from estimators import Pattern
from estimators.rounding import format_difference, format_en, format_uncertainty, format_value
from estimators.years import as_date
from reports.exhibits.figures.by_name import Entry, Kind, Level, around, by_name, pieces
from reports.exhibits.figures.description import Figure, Layer
from reports.exhibits.figures.results import KINDS, result_entry, results_figure
from reports.exhibits.figures.scale import Scale
from reports.exhibits.measurand import Evaluated, Measurand, Row, in_order, pattern_of

_POINTS_OF_A_BAND = 25
_BAR = Kind("bar", "± u")
_REPEATED = Kind("square", "One of several by an institute")
_MOST_NAMED_POINTS = 24


def reference_figures(evaluation: Evaluated, measurand: Measurand) -> Iterator[Figure]:
    """The results with what they are compared with, in any pattern."""
    match pattern_of(evaluation):
        case Pattern.CIRCULATION:
            for artefact in evaluation["details"]["artefacts"]:
                yield _artefact_figure(artefact, evaluation, measurand)
        case Pattern.OWN_REFERENCE:
            yield _own_references_figure(evaluation, measurand)
        case Pattern.REFERENCE_FUNCTION:
            yield _function_figure(evaluation, measurand)
            yield _residuals_figure(evaluation, measurand)
        case _:
            yield results_figure(evaluation, measurand)


def of_artefact(name: str | None) -> str:
    return f" for {name}" if name else ""


def when(time: float | None) -> str:
    if time is None:
        return ""
    day = as_date(time)
    return day.isoformat() if day else f"{time:.4g}".replace("-", "−")


def _artefact_figure(
    artefact: Mapping[str, Any], evaluation: Evaluated, measurand: Measurand
) -> Figure:
    rows = [row for row in in_order(evaluation) if row["artefact"] == artefact["artefact"]]
    name, value, u = measurand.terms.reference, artefact["value"], artefact["standard_uncertainty"]
    title = measurand.titled(f"results and the {name}{of_artefact(artefact['artefact'])}")
    drifts = ", which drifts" * (artefact["slope"] is not None)
    caption = (
        f"Bars show the standard uncertainty u of each result. The line is the {name}{drifts}, "
        "and the band its standard uncertainty."
    )
    times = {row["time"] for row in rows}
    if None in times or len(times) < 2:
        band, line = _reference_kinds(measurand)
        return by_name(
            title,
            caption,
            [result_entry(row, measurand) for row in rows],
            quantity=measurand.axis,
            unit=measurand.unit,
            levels=[Level(band, around(value, u)), Level(line, (value,))],
        )
    first, step = min(times), (max(times) - min(times)) / (_POINTS_OF_A_BAND - 1)
    curve = []
    for time in (first + step * number for number in range(_POINTS_OF_A_BAND)):
        since = time - (artefact["time"] or 0)
        drift, of_drift = (since * (artefact[key] or 0) for key in ("slope", "slope_uncertainty"))
        curve.append((time, value + drift, hypot(u, of_drift)))
    figure = _against(title, caption, rows, "time", curve, measurand)
    axis = "Year" if as_date(first) else "Time (years)"
    return replace(figure, x=replace(figure.x, title=figure.x.title.replace("Time", axis)))


def _function_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    curve = evaluation["details"]["curve"]
    return _against(
        measurand.titled("values against responses, and the reference function"),
        "Bars show the standard uncertainties of each value and each response. The line is the "
        "reference function, and the band its standard uncertainty.",
        in_order(evaluation),
        "response",
        list(zip(curve["response"], curve["value"], curve["standard_uncertainty"], strict=True)),
        measurand,
    )


def _residuals_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    curve = evaluation["details"]["curve"]
    return _against(
        measurand.titled("values less the reference function"),
        "The same, with the function taken off each value, so that the uncertainties can be seen.",
        in_order(evaluation),
        "response",
        [
            (at, 0, u)
            for at, u in zip(curve["response"], curve["standard_uncertainty"], strict=True)
        ],
        replace(measurand, quantity="Value less the function"),
        as_residuals=True,
    )


def _reference_kinds(measurand: Measurand) -> tuple[Kind, Kind]:
    return Kind("band", f"± u({measurand.terms.reference})"), Kind("line", measurand.terms.heading)


def _against(
    title: str,
    caption: str,
    rows: Sequence[Row],
    key: str,
    curve: Sequence[tuple[float, float, float]],
    measurand: Measurand,
    *,
    as_residuals: bool = False,
) -> Figure:
    """The values against a number of each row, before a curve of (that number, value, u)."""
    tooltips = [result_entry(row, measurand).tooltip for row in rows]
    if as_residuals:
        moved = [
            {"value": row["value"] - row["reference_value"], "reference_value": 0} for row in rows
        ]
        rows = [{**row, **own} for row, own in zip(rows, moved, strict=True)]
    entries = [
        (row[key], replace(result_entry(row, measurand), tooltip=tooltip))
        for row, tooltip in zip(rows, tooltips, strict=True)
    ]
    upright = [[(at, end) for end in span] for at, each in entries for _, span in each.bars]
    level = [
        [(end, row["value"]) for end in around(row[key], u)]
        for row in rows
        if (u := row.get(f"{key}_uncertainty"))
    ]
    outline = [(at, y - u) for at, y, u in curve] + [(at, y + u) for at, y, u in curve[::-1]]
    places = [(at, each.value) for at, each in entries]
    everything = [point for line in (*upright, *level, outline, places) for point in line]
    across, up = (Scale.of(numbers) for numbers in zip(*everything, strict=True))

    def drawn(kind: Kind, lines: Sequence[Sequence[tuple[float, float]]]) -> Layer:
        return pieces(kind, ([(across(x), up(y)) for x, y in line] for line in lines))

    band, line = _reference_kinds(measurand)
    layers = [drawn(band, [outline]), drawn(line, [[(at, y) for at, y, _ in curve]])]
    layers += [drawn(_BAR, upright + level), *_points(rows, key, entries, across, up)]
    x, y = across.axis(key.capitalize()), up.axis(measurand.axis, measurand.unit)
    if len(rows) <= _MOST_NAMED_POINTS:
        room = 0.06 * (y.limits[1] - y.limits[0])
        layers.append(_names(rows, key, across, up, room))
        wider = 0.02 * (x.limits[1] - x.limits[0])
        x = replace(x, limits=(x.limits[0] - wider, x.limits[1] + wider))
        y = replace(y, limits=(y.limits[0] - room, y.limits[1] + room))
    return Figure(title, caption, x, y, tuple(layers), height=300)


def _points(
    rows: Sequence[Row], key: str, entries: Sequence[tuple[float, Entry]], across: Scale, up: Scale
) -> Iterator[Layer]:
    names = [row["laboratory"] for row in rows]
    groups: dict[Kind, list[tuple[float, float, str]]] = {}
    for row, (at, entry) in zip(rows, entries, strict=True):
        again = entry.kind == KINDS["included"] and names.count(row["laboratory"]) > 1
        place = when(at) if key == "time" else f"Response {at:.12g}"
        point = across(at), up(entry.value), f"{entry.name}\n{entry.tooltip}\n{place}"
        groups.setdefault(_REPEATED if again else entry.kind, []).append(point)
    for kind, points in groups.items():
        x, y, texts = zip(*points, strict=True)
        yield Layer(kind.mark, x, y, kind.label, texts)


def _names(rows: Sequence[Row], key: str, across: Scale, up: Scale, room: float) -> Layer:
    """At the end of each bar that is away from the line."""
    sides = [1 if row["value"] >= row["reference_value"] else -1 for row in rows]
    return Layer(
        "small-text",
        tuple(across(row[key]) for row in rows),
        tuple(
            up(row["value"] + side * (row["standard_uncertainty"] or 0)) + side * 0.7 * room
            for row, side in zip(rows, sides, strict=True)
        ),
        texts=tuple(row["laboratory"][:14] for row in rows),
    )


def _own_references_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    entries, kind = [], Kind("open-square", f"Its {measurand.terms.reference}")
    for row in in_order(evaluation):
        entry, value, u = result_entry(row, measurand), *_reference_of(row)
        tooltip = (
            f"{measurand.with_unit(format_value(value, u))}\n"
            f"u = {measurand.with_unit(format_uncertainty(u))}"
        )
        bars = ((Kind("thin"), around(value, u)),)
        entries += [
            replace(entry, place=entry.name, aside=-0.14),
            Entry(entry.name, value, kind, tooltip, bars, entry.name, 0.14),
        ]
    return by_name(
        measurand.titled(f"results and their {measurand.terms.reference}s"),
        f"Each result stands beside the {measurand.terms.reference} of the sample that its "
        "institute measured. Bars show the standard uncertainties.",
        entries,
        quantity=measurand.axis,
        unit=measurand.unit,
    )


def _reference_of(row: Row) -> tuple[float, float]:
    return row["reference_value"], row["reference_uncertainty"]


def laboratories_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    """Needs a circulation."""
    entries = []
    for each in evaluation["details"]["laboratories"]:
        d, expanded = map(measurand.with_unit, format_difference(each["doe"], each["doe_expanded"]))
        tooltip = f"d = {d}\nU(d) = {expanded}\nEₙ = {format_en(each['en'])}"
        bars = ((Kind("bar", "± U(d)"), around(each["doe"], each["doe_expanded"])),)
        entries.append(Entry(each["laboratory"], each["doe"], Kind("dot"), tooltip, bars))
    return by_name(
        measurand.titled(f"{measurand.doe} of each institute"),
        "Each point is the plain mean of an institute's values of d, and its bar the expanded "
        "uncertainty of that mean, with k = 2.",
        entries,
        quantity=f"{measurand.doe.capitalize()}, d",
        unit=measurand.unit,
        levels=[Level(Kind("thin"), (0,))],
    )
