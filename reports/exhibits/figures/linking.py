"""A follow-up beside its parent. This reveals the parent's results as well as its own."""

from dataclasses import replace

from estimators.rounding import format_value
from reports.exhibits.figures.by_name import Entry, Kind, Level, around, by_name
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.equivalence import doe_entries, variant
from reports.exhibits.measurand import Evaluated, Measurand


def linked_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    """Without the parent's published DoEs in `measurand.parent`, it shows what the link used."""
    parent = measurand.parent or {}
    linking = {each["laboratory"] for each in evaluation["link"]["laboratories"]}
    caption = (
        "Degrees of equivalence with the parent's reference value, with their expanded "
        "uncertainties: the parent first, then the follow-up. Filled marks are the linking "
        "laboratories."
    )
    if parent.get("does"):
        does = [(row["laboratory"], row["doe"], row["doe_expanded"]) for row in parent["does"]]
        earlier = _entries(does, Kind("bar", "± U(d)"), measurand)
    else:
        used = evaluation["link"]["parent"]
        does = [
            (row["laboratory"], row["value"] - used["value"], 2 * row["standard_uncertainty"])
            for row in used["results"]
            if row["standard_uncertainty"] and not row["less_than"]
        ]
        earlier = _entries(does, Kind("thin", "± 2u"), measurand)
        caption += " The parent's bars are twice the standard uncertainty of its results."
    later = doe_entries(variant(evaluation, measurand, False, ""))
    return by_name(
        measurand.titled("degrees of equivalence of parent and follow-up"),
        caption,
        [
            *_marked(earlier, linking, parent.get("code", "Parent"), "ring", "dot"),
            *_marked(later, linking, "Follow-up", "open-square", "square"),
        ],
        quantity="Degree of equivalence, d",
        unit=measurand.unit,
        levels=[Level(Kind("thin"), (0,))],
        divide_after=len(earlier),
    )


def _entries(does: list[tuple[str, float, float]], bar: Kind, measurand: Measurand) -> list[Entry]:
    return [
        Entry(
            name,
            doe,
            Kind("dot"),
            f"d = {measurand.with_unit(format_value(doe, expanded))}",
            ((bar, around(doe, expanded)),),
        )
        for name, doe, expanded in sorted(does, key=lambda each: each[1])
    ]


def _marked(
    entries: list[Entry], linking: set[str], code: str, mark: str, linking_mark: str
) -> list[Entry]:
    kinds = {False: Kind(mark, code), True: Kind(linking_mark, f"{code}, linking")}
    return [replace(each, kind=kinds[each.name.removesuffix("*") in linking]) for each in entries]
