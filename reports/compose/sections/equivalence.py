"""The degrees of equivalence, and the least uncertainties that they support."""

from collections.abc import Iterator

from reports.compose.facts import Facts
from reports.compose.sections.formulas import equivalence as doe_formulas
from reports.compose.sections.formulas import least_cmc
from reports.compose.sections.formulas.passage import passage, said_once, words
from reports.compose.sections.part import Part, Subject, evaluated, keys
from reports.document import Block, Paragraph
from reports.exhibits.figures.equivalence import doe_figure, has_relative_does
from reports.exhibits.measurand import Evaluated
from reports.exhibits.tables.claims import cmc_table, extra_in_words
from reports.exhibits.tables.equivalence import doe_table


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
        *(_of_measurand(evaluation, subject, len(found) > 1) for evaluation, subject in found),
        _least(facts),
    ]
    title = "Degrees of equivalence (DoEs)" if facts.supports_cmc else "Compatibility"
    yield Part("equivalence", title, parts=parts)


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
    table = subject.table(cmc_table(evaluation, subject.shown, explained=False))
    return Part(subject.key("support"), subject.facts.name, blocks=[table])
