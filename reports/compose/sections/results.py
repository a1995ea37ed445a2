"""The results as they were reported, and the place to discuss them."""

from collections.abc import Iterator

from reports.compose.facts import Facts
from reports.compose.sections.part import Part, Subject, keys, subjects
from reports.compose.sections.purity import impurities
from reports.compose.sections.reported import points, reported_table
from reports.document import Block, Figure
from reports.exhibits.figures.results import results_figure, techniques_figure
from reports.exhibits.figures.zoom import zoomed


def results(facts: Facts) -> Iterator[Part]:
    parts = [_as_reported(facts, subject) for subject in subjects(facts)]
    names = {each.name for each in facts.measurands}
    others = [
        pair for pair in facts.results("information") if pair[1].reported.measurand not in names
    ]
    caption = "Information values of other quantities"
    listing = reported_table("other-values-table", caption, others)
    parts.append(Part("other-values", caption, blocks=[listing]))
    text = (
        "The tables give the results in the digits in which they were reported. The value is *x*, "
        "its standard uncertainty *u*, and its expanded uncertainty *U*, with the coverage factor "
        "*k*."
    )
    yield Part("results", "Results", text if any(facts.results("nominated")) else "", parts=parts)
    yield from impurities(facts)
    yield Part("discussion", "Discussion")


def _as_reported(facts: Facts, subject: Subject) -> Part:
    name, unit, titled = subject.facts.name, subject.facts.unit, subject.shown.titled
    nominated = list(facts.results("nominated", of=name))
    information = list(facts.results("information", of=name))
    key, terms = subject.key("reported"), subject.shown.terms
    blocks: list[Block] = [
        reported_table(key, titled("results as reported"), nominated, unit, terms),
        reported_table(subject.key("information"), titled("information values"), information),
    ]
    text, spare = "", []
    if nominated:
        text = f"{subject.refer('reported')} lists the {subject.cite('results')} for "
        text += f"{subject.cite('quantity')}."
        blocks += [] if subject.evaluation else plotted_results(facts, subject)
    if by_technique := _by_technique(facts, subject):
        blocks.append(by_technique)
        if len(set(_techniques(facts, subject).values())) < 2:
            spare = keys([by_technique])
    more = Part(subject.key("as-reported"), "Remarks on the results")
    return Part(subject.key("results"), name, text, blocks, [more], spare=spare, required=[key])


def _techniques(facts: Facts, subject: Subject) -> dict[str, str]:
    """By institute. Names that differ only in case are the same."""
    spellings: dict[str, str] = {}
    return {
        each.acronym: spellings.setdefault(technique.casefold(), technique)
        for each, result in facts.results("nominated", of=subject.facts.name)
        for technique in [result.reported.technique.strip()]
    }


def _by_technique(facts: Facts, subject: Subject) -> Figure | None:
    if not any((techniques := _techniques(facts, subject)).values()):
        return None
    shown = points(facts.results("nominated", of=subject.facts.name))
    return subject.figure("techniques", techniques_figure(shown, techniques, subject.shown))


def plotted_results(facts: Facts, subject: Subject) -> Iterator[Figure]:
    """With the reference value, once there is one."""
    name, unit = subject.facts.name, subject.facts.unit
    information = facts.results("information", of=name)
    others = [pair for pair in information if pair[1].reported.unit in ("", unit)]
    if not subject.facts.adopted:
        others += facts.results("nominated", of=name)
    plot = results_figure(subject.facts.adopted, subject.shown, points(others))
    yield subject.figure("results", plot)
    if plot.needs_zoom:
        yield subject.figure("results-zoomed", zoomed(plot))
