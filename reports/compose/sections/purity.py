"""The impurities behind a purity, and their reference values."""

from collections.abc import Iterator

from comparisons.common.wording import listed
from comparisons.intake.content import ReportedResult
from reports.compose.facts import Facts
from reports.compose.sections.formulas.passage import words
from reports.compose.sections.part import Part, Subject, keys, slug, subjects
from reports.document import Block, Paragraph, Table, join
from reports.exhibits.figures.impurities import described, overview_figure
from reports.exhibits.figures.results import results_figure
from reports.exhibits.tables.impurities import (
    by_difference_table,
    compatibility_table,
    elements_table,
    impurities_in_words,
    reported_impurities_table,
)
from reports.exhibits.terms import GENERAL

_MOST_ROWS_IN_THE_BODY = 40
_UNCERTAINTIES = (
    "For *m* values, the standard uncertainty of a median is 1.858 MAD/√(*m* − 1) [@muller], where "
    "MAD is their median absolute deviation. That of a mean is their standard deviation over √*m*."
)


def impurities(facts: Facts) -> Iterator[Part]:
    for subject in subjects(facts):
        stated = _stated(facts, subject)
        if not (listing := _listing(facts, subject)).rows:
            continue
        check = subject.table(by_difference_table(stated, subject.shown))
        short = [listing] * (len(listing.rows) <= _MOST_ROWS_IN_THE_BODY)
        parts = [
            Part(
                subject.key("impurities-reported"),
                "Reported impurities",
                blocks=short,
                required=keys(short),
            ),
            Part(subject.key("by-difference-check"), "Purity by difference", blocks=[check]),
        ]
        if subject.facts.impurities:
            parts += [
                _values(subject),
                Part(
                    subject.key("impurity-plots"),
                    "Results for each element",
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
        title = "Impurities" + f": {subject.facts.name}" * (len(facts.measurands) > 1)
        yield Part(subject.key("impurities"), title, parts=parts)


def reported_impurities(facts: Facts) -> Iterator[Part]:
    """The lists that are too long for the body."""
    listings = [_listing(facts, subject) for subject in subjects(facts)]
    if long := [each for each in listings if len(each.rows) > _MOST_ROWS_IN_THE_BODY]:
        yield Part(
            "reported-impurities",
            "Reported impurities",
            blocks=long,
            numbering="appendix",
            required=keys(long),
        )


def _stated(facts: Facts, subject: Subject) -> dict[str, ReportedResult]:
    nominated = facts.results("nominated", of=subject.facts.name)
    return {each.acronym: result.reported for each, result in nominated}


def _listing(facts: Facts, subject: Subject) -> Table:
    return subject.table(reported_impurities_table(_stated(facts, subject), subject.shown))


def _values(subject: Subject) -> Part:
    elements, shown = subject.facts.impurities or {}, described(subject.facts.name, {})
    blocks: list[Block] = [Paragraph(join(impurities_in_words(elements)))]
    if assigned := any(each["details"]["estimator"] for each in elements.values()):
        blocks.append(words(_UNCERTAINTIES, GENERAL))
    if declined := [name for name, each in elements.items() if each["details"]["declined"]]:
        said = f"For {listed(declined)}, the coordinator decided to assign no reference value."
        blocks.append(Paragraph(join(said)))
    if reason := subject.facts.impurities_reason:
        blocks.append(Paragraph(join(f"The coordinator’s remark: {reason}")))
    verdicts: list[Block] = [
        subject.figure("impurity-overview", overview_figure(elements, shown)),
        subject.table(compatibility_table(elements, shown)),
    ]
    values = subject.table(elements_table(elements, shown))
    blocks += [values, *verdicts]
    title, spare = "Reference values of the impurities", [] if assigned else keys(verdicts)
    key = subject.key("impurity-values")
    return Part(key, title, blocks=blocks, spare=spare, required=[values.key])
