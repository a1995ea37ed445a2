"""A follow-up beside its parent. This reveals the parent's results as well as its own."""

from dataclasses import replace

from estimators.rounding import format_value
from reports.figures.by_name import Entry, Kind, Level, around, by_name
from reports.figures.description import Figure
from reports.figures.equivalence import doe_entries, variant
from reports.figures.measurand import Evaluated, Measurand


def linked_figure(
    evaluation: Evaluated,
    measurand: Measurand,
    *,
    parent: Evaluated | None = None,
    parent_code: str = "Parent",
    code: str = "Follow-up",
) -> Figure:
    """`parent` is the parent's own evaluation. Without it, only what the link used is shown."""
    linking = {each["laboratory"] for each in evaluation["link"]["laboratories"]}
    caption = (
        "Degrees of equivalence with the parent's reference value, with their expanded "
        "uncertainties. Filled marks are the linking laboratories."
    )
    if parent:
        earlier = doe_entries(variant(parent, measurand, False, ""))
    else:
        earlier = _from_link(evaluation, measurand)
        caption += " The parent's bars are twice the standard uncertainty of its results."
    later = doe_entries(variant(evaluation, measurand, False, ""))
    return by_name(
        measurand.titled("degrees of equivalence of parent and follow-up"),
        caption,
        [
            *_marked(earlier, linking, parent_code, "ring", "dot"),
            *_marked(later, linking, code, "open-square", "square"),
        ],
        quantity="Degree of equivalence, d",
        unit=measurand.unit,
        levels=[Level(Kind("thin"), (0,))],
        divide_after=len(earlier),
    )


def _from_link(evaluation: Evaluated, measurand: Measurand) -> list[Entry]:
    parent = evaluation["link"]["parent"]
    entries = []
    for row in sorted(parent["results"], key=lambda row: row["value"]):
        if row["standard_uncertainty"] and not row["less_than"]:
            doe, expanded = row["value"] - parent["value"], 2 * row["standard_uncertainty"]
            tooltip = f"d = {measurand.with_unit(format_value(doe, expanded))}"
            bars = ((Kind("thin", "± 2u"), around(doe, expanded)),)
            entries.append(Entry(row["laboratory"], doe, Kind("dot"), tooltip, bars))
    return entries


def _marked(
    entries: list[Entry], linking: set[str], code: str, mark: str, linking_mark: str
) -> list[Entry]:
    kinds = {False: Kind(mark, code), True: Kind(linking_mark, f"{code}, linking")}
    return [replace(each, kind=kinds[each.name.removesuffix("*") in linking]) for each in entries]
