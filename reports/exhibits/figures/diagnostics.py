"""How well the results agree with each other, before any reference value is chosen."""

from estimators.rounding import format_fixed, p_equals
from reports.exhibits.figures.by_name import Entry, Kind, Level, by_name
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.grid import Crossing, grid
from reports.exhibits.measurand import Evaluated, Measurand, in_order, name_of

_SHADES = (
    Kind("pale-cell", "No significant difference"),
    Kind("mid-cell", "p < 0.05"),
    Kind("dark-cell", "p < 0.01"),
)
MSD_LIMITS = (
    "The plotted quantiles hold for one result chosen beforehand, so among many results chance "
    "alone can put one beyond them. The consistency map is the stricter test, since it allows for "
    "the number of pairs, and it may show no difference for that result."
)


def consistency_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    """Needs `evaluation["bilateral"]`."""
    names = evaluation["bilateral"]["laboratories"]
    crossings = [
        Crossing(
            row,
            column,
            _SHADES[(p < 0.05) + (p < 0.01)],
            f"{names[row]} and {names[column]}\n{p_equals(p)}",
        )
        for row, p_values in enumerate(evaluation["bilateral"]["consistency_p"])
        for column, p in enumerate(p_values)
        if p is not None
    ]
    return grid(
        measurand.titled("consistency map"),
        "Each cell tests whether two results differ by more than their stated uncertainties "
        "explain. The p-values are adjusted for the number of pairs by Holm's method.",
        names,
        names,
        crossings,
        _SHADES,
    )


def msd_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    entries = [
        Entry(
            name_of(row),
            row["msd"],
            Kind("dot"),
            f"MSD = {format_fixed(row['msd'])}",
            ((Kind("bar"), (0, row["msd"])),),
        )
        for row in in_order(evaluation)
        if row["msd"] is not None
    ]
    levels = [
        Level(Kind(mark, f"{percent} % quantile"), (limit,))
        for mark, percent in (("dashed", 95), ("dotted", 99))
        if (limit := evaluation["diagnostics"][f"msd_{percent}"]) is not None
    ]
    return by_name(
        measurand.titled("median scaled differences"),
        "The median of a result's differences from the other included results, each divided by "
        "its standard uncertainty.",
        entries,
        quantity="Median scaled difference",
        levels=levels,
    )
