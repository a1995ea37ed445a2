"""The degrees of equivalence, and the least uncertainties that they support."""

from collections.abc import Iterator

from estimators import Pattern
from reports.compose.facts import Facts
from reports.compose.sections import nominal
from reports.compose.sections.detail import has_many, with_detail
from reports.compose.sections.formulas import equivalence as doe_formulas
from reports.compose.sections.formulas import least_cmc
from reports.compose.sections.formulas.passage import passage, said_once, words
from reports.compose.sections.institutes import CMC_RULE, institutes_cmc_table
from reports.compose.sections.own_references import artefact_slugs
from reports.compose.sections.part import Part, Subject, evaluated, keys
from reports.document import Block, Paragraph
from reports.exhibits.figures.equivalence import doe_figure, doe_figures, has_relative_does
from reports.exhibits.figures.patterns import laboratories_figure
from reports.exhibits.measurand import Evaluated
from reports.exhibits.tables.claims import cmc_table, extra_in_words
from reports.exhibits.tables.equivalence import doe_table
from reports.exhibits.tables.patterns import laboratories_table


def equivalence(facts: Facts) -> Iterator[Part]:
    if not (found := evaluated(facts)):
        return
    formulas = {
        subject.facts.name: [
            passage(draft, subject.shown.terms) for draft in doe_formulas.formulas(e, subject.shown)
        ]
        for e, subject in found
    }
    parts = [
        Part("doe-calculation", "Calculation", blocks=said_once(formulas)),
        *nominal.overview(facts),
        _least(facts),
    ]
    title = "Degrees of equivalence (DoEs)" if facts.supports_cmc else "Compatibility"
    detail = (
        _of_a_circulation(evaluation, subject, has_many(facts))
        if subject.pattern == Pattern.CIRCULATION
        else _of_measurand(evaluation, subject, len(found) > 1)
        for evaluation, subject in found
    )
    chapter, in_detail = (
        Part("equivalence", title, parts=parts),
        f"{title.partition(' (')[0]} for each measurand",
    )
    yield from with_detail(facts, chapter, detail, in_detail, before=1)


def _of_a_circulation(evaluation: Evaluated, subject: Subject, many: bool) -> Part:
    shown = subject.shown
    text = (
        f"{subject.refer('doe')} gives the {shown.doe} of each result for "
        f"{subject.cite('quantity')}, and {subject.refer('doe-laboratories')} that of each "
        f"institute. {subject.cite('count')}"
    )
    of_results = subject.table(doe_table(evaluation, shown, for_report=True))
    of_institutes = subject.table(laboratories_table(evaluation, shown))
    names = (f"doe-{each}" for each in artefact_slugs(evaluation))
    plots = list(map(subject.figure, names, doe_figures(evaluation, shown)))
    means = subject.figure("doe-laboratories", laboratories_figure(evaluation, shown))
    relative: list[Block] = []
    if has_relative_does(evaluation):
        relative.append(subject.table(doe_table(evaluation, shown, relative=True)))
    return Part(
        subject.key("equivalence"),
        shown.name,
        text,
        [of_results, *relative, *plots, of_institutes, means],
        spare=keys(relative + [*plots, means] * many),
        required=keys([of_results, of_institutes]),
    )


def _of_measurand(evaluation: Evaluated, subject: Subject, several: bool) -> Part:
    shown, own = subject.shown, subject.key("equivalence")
    what = "DoEs" if shown.supports_cmc else "differences"
    text = (
        f"{subject.refer('doe')} and {subject.refer('doe-plot')} give the {what} for "
        f"{subject.cite('quantity')}. {subject.cite('count')}"
    )
    table = subject.table(doe_table(evaluation, shown, for_report=True))
    relative: list[Block] = []
    if has_relative_does(evaluation):
        relative = [
            subject.table(doe_table(evaluation, shown, relative=True)),
            subject.figure("doe-relative", doe_figure(evaluation, shown, relative=True)),
        ]
    blocks = [table, subject.figure("doe", doe_figure(evaluation, shown)), *relative]
    spare = keys(relative if several else relative[:1])
    return Part(own, shown.name, text, blocks, spare=spare, required=[table.key])


def _least(facts: Facts) -> Part:
    """The tables of several measurands would fill pages, and go to an appendix."""
    found = evaluated(facts)
    shown = found[0][1].shown
    blocks: list[Block] = []
    if facts.supports_cmc:
        blocks += said_once(
            {
                subject.facts.name: [passage(draft, shown.terms) for draft in least_cmc.formulas(e)]
                for e, subject in found
            }
        )
        if any(subject.pattern == Pattern.CIRCULATION for _, subject in found):
            blocks.append(words(CMC_RULE, shown.terms))
    if len(found) > 1:
        blocks.append(
            words("[#least-uncertainties] gives the figures for each result.", shown.terms)
        )
        return Part("least-cmc", _title(facts), blocks=blocks)
    (evaluation, subject), *_ = found
    blocks += [Paragraph(extra_in_words(shown)), *_tabulated(evaluation, subject).blocks]
    return Part(subject.key("support"), _title(facts), blocks=blocks)


def least_uncertainties(facts: Facts) -> Iterator[Part]:
    if len(found := evaluated(facts)) > 1:
        explained = [Paragraph(extra_in_words(found[0][1].shown))]
        parts = [_tabulated(evaluation, subject) for evaluation, subject in found]
        yield Part("least-uncertainties", _title(facts), "", explained, parts, "appendix")


def _title(facts: Facts) -> str:
    return "Least uncertainties for CMCs" if facts.supports_cmc else "Extra uncertainties"


def _tabulated(evaluation: Evaluated, subject: Subject) -> Part:
    tables = [cmc_table(evaluation, subject.shown, explained=False)]
    if subject.pattern == Pattern.CIRCULATION and subject.shown.supports_cmc:
        tables.append(institutes_cmc_table(evaluation, subject.shown))
    return Part(subject.key("support"), subject.facts.name, blocks=map(subject.table, tables))
