"""The impurities behind a purity, and their reference values."""

from collections.abc import Iterator

from reports.compose.facts import Facts
from reports.compose.sections.part import Part, Subject, slug, subjects
from reports.document import Block, Paragraph, join
from reports.exhibits.figures.impurities import described, overview_figure
from reports.exhibits.figures.results import results_figure
from reports.exhibits.tables.impurities import (
    by_difference_table,
    compatibility_table,
    elements_table,
    impurities_in_words,
)


def impurities(facts: Facts) -> Iterator[Part]:
    for subject in subjects(facts):
        nominated = facts.results("nominated", of=subject.facts.name)
        stated = {each.acronym: result.reported for each, result in nominated}
        if not any(result.impurities for result in stated.values()):
            continue
        check = subject.table(by_difference_table(stated, subject.shown))
        parts = [Part(subject.key("by-difference-check"), "Purity by difference", blocks=[check])]
        if subject.facts.impurities:
            parts += [
                Part(subject.key("impurity-values"), "Reference values", blocks=_values(subject)),
                Part(
                    subject.key("impurity-plots"),
                    "Each element",
                    "There is a plot for each element of which three or more values were reported.",
                    [
                        subject.figure(
                            f"element-{slug(element)}",
                            results_figure(evaluation, described(element, stated)),
                        )
                        for element, evaluation in subject.facts.impurities.items()
                        if evaluation["details"]["values"] >= 3
                    ],
                ),
            ]
        yield Part(subject.key("impurities"), f"Impurities for {subject.facts.name}", parts=parts)


def _values(subject: Subject) -> Iterator[Block]:
    elements, shown = subject.facts.impurities or {}, described(subject.facts.name, {})
    yield Paragraph(join(impurities_in_words(elements)))
    if reason := subject.facts.impurities_reason:
        yield Paragraph(join(f"The coordinator's remark: {reason}"))
    yield subject.table(elements_table(elements, shown))
    yield subject.figure("impurity-overview", overview_figure(elements, shown))
    yield subject.table(compatibility_table(elements, shown))
