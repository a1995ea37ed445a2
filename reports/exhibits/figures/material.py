"""Studies of the material."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from estimators import material
from estimators.rounding import format_fixed, format_uncertainty, format_value
from reports.exhibits.figures.by_name import Entry, Kind, Level, around, by_name
from reports.exhibits.figures.description import Figure, Layer
from reports.exhibits.figures.scale import Scale
from reports.exhibits.measurand import Measurand

# Measurements by bottle.
Bottles = Mapping[str, Sequence[float]]

_WEIGHING_MARKS = ("dot", "open-square", "open-diamond")


@dataclass(frozen=True)
class MassChange:
    bottle: str
    weighing: str  # such as "In its bag"
    change: float  # as a fraction of the mass before dispatch


def homogeneity_figure(bottles: Bottles, measurand: Measurand) -> Figure:
    mean = fmean(value for values in bottles.values() for value in values)
    order = "in which they were listed"
    if all(name.isdecimal() for name in bottles):
        order = "of their numbers"
        bottles = {name: bottles[name] for name in sorted(bottles, key=int)}
    unit = measurand.unit
    entries = []
    for name, values in bottles.items():
        average = fmean(values)
        if len(values) > 1:
            single = Kind("small-dot", "Measurement")
            entries += [Entry(name, at, single, f"{at:.12g} {unit}", place=name) for at in values]
        tooltip = f"{format_value(average, max(values) - min(values))} {unit}"
        entries.append(Entry(name, average, Kind("ring", "Bottle mean"), tooltip, place=name))
    return by_name(
        measurand.titled("homogeneity"),
        f"The measurements of each bottle, with the bottles in the order {order}.",
        entries,
        quantity=measurand.axis,
        unit=unit,
        levels=[Level(Kind("line", "Mean of all"), (mean,))],
        names_title="Bottle",
    )


def stability_figure(
    times: Sequence[float],
    values: Sequence[float],
    measurand: Measurand,
    *,
    time_unit: str = "days",
) -> Figure:
    unit = measurand.unit
    ends = min(times), max(times)
    line = []
    if len(values) > 2 and ends[0] < ends[1]:
        trend = material.stability(times, values)
        line = [trend.intercept + trend.slope * time for time in ends]
    across, up = Scale.of(times), Scale.of([*values, *line])
    tooltips = tuple(
        f"{time:g} {time_unit}\n{value:.12g} {unit}"
        for time, value in zip(times, values, strict=True)
    )
    layers = [
        Layer("dot", tuple(map(across, times)), tuple(map(up, values)), "Measurement", tooltips)
    ]
    if line:
        layers.insert(0, Layer("line", across.span(ends), tuple(map(up, line)), "Fitted line"))
    return Figure(
        measurand.titled("stability"),
        "Measurements against time. In a stable material they show no slope beyond their scatter.",
        across.axis("Time", time_unit),
        up.axis(measurand.axis, unit),
        tuple(layers),
        height=220,
    )


def moisture_figure(moistures: Mapping[str, tuple[float, float | None]]) -> Figure:
    """From each institute's moisture and its standard uncertainty, both in per cent."""
    entries = [
        Entry(
            name,
            value,
            Kind("dot"),
            f"{format_value(value, u)} %" + (f"\nu = {format_uncertainty(u)} %" if u else ""),
            ((Kind("bar"), around(value, u)),) if u else (),
        )
        for name, (value, u) in sorted(moistures.items(), key=lambda item: item[1][0])
    ]
    return by_name(
        "Moisture",
        "The mass fraction of moisture that each institute found, with its standard uncertainty.",
        entries,
        quantity="Mass fraction of moisture",
        unit="%",
    )


def mass_change_figure(changes: Sequence[MassChange], limit: float) -> Figure:
    """`limit` is the change, as a fraction, above which the coordinator is alerted."""
    weighings = dict.fromkeys(each.weighing for each in changes)
    kinds = {
        weighing: Kind(_WEIGHING_MARKS[index % len(_WEIGHING_MARKS)], weighing)
        for index, weighing in enumerate(weighings)
    }
    entries = [
        Entry(
            each.bottle,
            100 * each.change,
            kinds[each.weighing],
            f"{each.weighing}: {format_fixed(100 * each.change, 4)} %",
            place=each.bottle,
        )
        for each in changes
    ]
    return by_name(
        "Changes in bottle mass",
        "The change in each bottle's mass since it was weighed before dispatch.",
        entries,
        quantity="Change in mass",
        unit="%",
        levels=[
            Level(Kind("faint"), (0,)),
            Level(Kind("dashed", f"Limit, ± {100 * limit:g} %"), around(0, 100 * limit)),
        ],
    )
