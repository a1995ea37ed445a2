"""The DoEs of all measurands together, against their nominal values."""

from collections.abc import Iterator

from reports.compose.facts import Facts
from reports.compose.sections.detail import has_many
from reports.compose.sections.institutes import overview_table
from reports.compose.sections.part import Part, evaluated, figure
from reports.document import Block
from reports.exhibits.figures.nominal import AtNominal, nominal_figure, points


def at_nominal(facts: Facts) -> list[AtNominal]:
    """Those that one plot can hold, if there are several."""
    found = [
        AtNominal(float(subject.facts.nominal), evaluation, subject.shown)
        for evaluation, subject in evaluated(facts)
        if subject.facts.nominal
    ]
    several, units = len({e.nominal for e in found}) > 1, {e.measurand.unit for e in found}
    return found if several and len(units) == 1 and points(found) else []


def overview(facts: Facts) -> Iterator[Part]:
    said: list[str] = []
    blocks: list[Block] = []
    if has_many(facts) and (table := overview_table(evaluated(facts))).rows:
        said.append("{{consistency}} {{see: institutes-table}} counts them for each institute.")
        blocks.append(table)
    if found := at_nominal(facts):
        said.append(
            "{{see: nominal-plot}} shows all institutes against the nominal value, and "
            "{{see: by-institute}} shows each with its uncertainties."
        )
        blocks.append(figure("nominal-plot", nominal_figure(found, facts.nominal_quantity)))
    if blocks:
        yield Part("overview", "All measurands", " ".join(said), blocks)


def by_institute(facts: Facts) -> Iterator[Part]:
    if not (found := at_nominal(facts)):
        return
    plotted = {point.laboratory for point in points(found)}
    plots = (
        figure(
            f"nominal-{each.institute}-plot",
            nominal_figure(found, facts.nominal_quantity, each.acronym),
        )
        for each in facts.participants
        if each.acronym in plotted
    )
    what = "DoEs" if facts.supports_cmc else "Differences"
    yield Part("by-institute", f"{what} of each institute", blocks=plots, numbering="appendix")
