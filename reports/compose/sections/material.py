"""The material: its preparation, homogeneity and stability."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from estimators import material as statistics
from reports.compose.facts import Facts, Study
from reports.compose.pattern_words import words_for
from reports.compose.sections.circulation import circulation
from reports.compose.sections.part import Part, Subject, paragraphs, slug, subjects
from reports.document import Block, Heading, join
from reports.exhibits.figures.material import homogeneity_figure, stability_figure
from reports.exhibits.tables.material import homogeneity_table, stability_table


def material(facts: Facts) -> Iterator[Part]:
    described = facts.protocol.blocks(facts.protocol.material, "protocol-description")
    homogeneity = Part("homogeneity", "Homogeneity", blocks=_studies(facts, "homogeneity"))
    parts = [
        Part("preparation", "Description", blocks=described),
        *circulation(facts),
        *[homogeneity] * bool(homogeneity.blocks or not facts.pattern),
        Part("stability", "Stability", blocks=_studies(facts, "stability")),
    ]
    yield Part("material", words_for(facts.pattern).material, parts=parts)


def _studies(facts: Facts, kind: str) -> Iterator[Block]:
    for subject in subjects(facts):
        studies = [study for study in subject.facts.studies if study.kind == kind]
        for position, study in enumerate(studies):
            name = ", ".join(filter(None, [subject.facts.name, study.condition]))
            earlier = [each.condition for each in studies[:position]]
            own = replace(
                subject, shown=replace(subject.shown, name=name, quantity=subject.shown.axis)
            )
            if len(facts.measurands) > 1 or study.condition:
                yield Heading(join(name))
            yield from paragraphs(study.statement)
            if study.measurements:
                analysis = _homogeneity if kind == "homogeneity" else _stability
                yield from analysis(study, own, f"-{slug(study.condition, earlier)}")


def _homogeneity(study: Study, subject: Subject, suffix: str) -> Iterator[Block]:
    bottles: dict[str, list[float]] = {}
    for each in study.measurements:
        bottles.setdefault(each.bottle, []).append(float(each.value))
    means = [fmean(values) for values in bottles.values()]
    spread = statistics.sample_sd(means, float(study.factor)) if study.factor else None
    found = statistics.homogeneity(bottles)
    analysis = homogeneity_table(found, subject.shown, sample_sd=spread, factor=study.factor)
    yield subject.table(analysis, suffix)
    yield subject.figure(f"homogeneity{suffix}", homogeneity_figure(bottles, subject.shown))


def _stability(study: Study, subject: Subject, suffix: str) -> Iterator[Block]:
    times = [float(each.days) for each in study.measurements]
    values = [float(each.value) for each in study.measurements]
    yield subject.table(stability_table(statistics.stability(times, values), subject.shown), suffix)
    yield subject.figure(f"stability{suffix}", stability_figure(times, values, subject.shown))
