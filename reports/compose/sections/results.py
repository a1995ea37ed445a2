"""For each measurand: the results, the reference value and the degrees of equivalence."""

from collections.abc import Iterator

from estimators import METHODS
from reports.compose.facts import Facts
from reports.compose.sections.opening import has_reference
from reports.compose.sections.part import Part, Subject, subjects
from reports.compose.sections.reported import points, reported_table
from reports.document import Block, Paragraph, join
from reports.exhibits.figures.candidates import Candidate, candidates_figure
from reports.exhibits.figures.diagnostics import consistency_figure, msd_figure
from reports.exhibits.figures.equivalence import doe_figure, has_relative_does
from reports.exhibits.figures.results import results_figure
from reports.exhibits.figures.tree import tree_figure
from reports.exhibits.measurand import Evaluated
from reports.exhibits.tables.claims import cmc_table
from reports.exhibits.tables.diagnostics import diagnostics_table, tree_table
from reports.exhibits.tables.equivalence import doe_table
from reports.exhibits.tables.reference import candidates_table, reference_table, scales_table
from reports.exhibits.tables.wording import method_in_words


def results(facts: Facts) -> Iterator[Part]:
    for subject in subjects(facts):
        parts = [_as_reported(facts, subject)]
        if (evaluation := subject.facts.adopted) and has_reference(subject):
            parts += [
                Part(subject.key("agreement"), "Agreement", blocks=_agreement(evaluation, subject)),
                Part(
                    subject.key("estimators"),
                    "Candidate estimators",
                    blocks=_candidates(evaluation, subject),
                ),
                _reference(evaluation, subject, facts.protocol.planned_method),
                _equivalence(evaluation, subject),
                _support(evaluation, subject),
            ]
        yield Part(subject.key("results"), f"Results for {subject.facts.name}", parts=parts)
    names = {each.name for each in facts.measurands}
    others = [
        pair for pair in facts.results("information") if pair[1].reported.measurand not in names
    ]
    caption = "Information values of other quantities"
    yield Part(
        "other-values", caption, blocks=[reported_table("other-values-table", caption, others)]
    )


def _as_reported(facts: Facts, subject: Subject) -> Part:
    name, unit, titled = subject.facts.name, subject.facts.unit, subject.shown.titled
    nominated = list(facts.results("nominated", of=name))
    information = list(facts.results("information", of=name))
    blocks: list[Block] = [
        reported_table(subject.key("reported"), titled("results as reported"), nominated, unit),
        reported_table(subject.key("information"), titled("information values"), information),
    ]
    others = [pair for pair in information if pair[1].reported.unit in ("", unit)]
    if not subject.facts.adopted:
        others += nominated
    text = ""
    if nominated:
        plot = results_figure(subject.facts.adopted, subject.shown, points(others))
        blocks.append(subject.figure("results", plot))
        if plot.needs_zoom:
            blocks.append(subject.figure("results-zoomed", plot.zoomed()))
        text = (
            f"{subject.refer('reported')} and {subject.refer('results-plot')} show the "
            f"{subject.cite('results')} for {subject.cite('name')}. Here *x* is the value, *u* and "
            "*U* are its standard and expanded uncertainties, and *k* is the coverage factor."
        )
    return Part(subject.key("as-reported"), "Results as reported", text, blocks)


def _agreement(evaluation: Evaluated, subject: Subject) -> Iterator[Block]:
    if evaluation["diagnostics"]["chi_squared"] is not None:
        yield subject.table(diagnostics_table(evaluation, subject.shown))
        if evaluation["bilateral"]:
            yield subject.figure("consistency", consistency_figure(evaluation, subject.shown))
    if any(row["msd"] is not None for row in evaluation["results"]):
        yield subject.figure("msd", msd_figure(evaluation, subject.shown))


def _candidates(evaluation: Evaluated, subject: Subject) -> Iterator[Block]:
    if others := subject.facts.other_candidates:
        candidates = [*map(Candidate, others), Candidate(evaluation, adopted=True)]
        yield subject.table(candidates_table(candidates, subject.shown))
        yield subject.figure("candidates", candidates_figure(candidates, subject.shown))
    if "scales" in (evaluation["details"] or {}):
        yield subject.table(scales_table(evaluation, subject.shown))


def _reference(evaluation: Evaluated, subject: Subject, planned: str) -> Part:
    text = (
        f"The reference value for {subject.cite('name')} is {subject.cite('KCRV')}, with a "
        f"standard uncertainty of {subject.cite('u')} ({subject.refer('reference')})."
    )
    said = [f"Reason for the choice: {subject.facts.reason}", *method_in_words(evaluation)]
    if planned in METHODS and planned not in (evaluation["requested_method"], evaluation["method"]):
        said.append(f"The protocol had planned another method: {METHODS[planned].title}.")
    blocks: list[Block] = [Paragraph(join(words)) for words in (*said, *evaluation["warnings"])]
    blocks.append(subject.table(reference_table(evaluation, subject.shown)))
    if evaluation["decision_tree"]:
        blocks.append(subject.table(tree_table(evaluation, subject.shown)))
        blocks.append(subject.figure("tree", tree_figure(evaluation, subject.shown)))
    return Part(subject.key("reference-value"), "Reference value", text, blocks)


def _equivalence(evaluation: Evaluated, subject: Subject) -> Part:
    shown = subject.shown
    text = (
        f"{subject.refer('doe')} and {subject.refer('doe-plot')} show how far each result lies "
        f"from the reference value. {subject.cite('agreement')}"
    )
    blocks: list[Block] = [
        subject.table(doe_table(evaluation, shown)),
        subject.figure("doe", doe_figure(evaluation, shown)),
    ]
    if has_relative_does(evaluation):
        blocks.append(subject.table(doe_table(evaluation, shown, relative=True)))
    title = "Degrees of equivalence" if shown.supports_cmc else "Compatibility"
    return Part(subject.key("equivalence"), title, text, blocks)


def _support(evaluation: Evaluated, subject: Subject) -> Part:
    title = "Least supported CMC" if subject.shown.supports_cmc else "Extra uncertainties"
    blocks = [subject.table(cmc_table(evaluation, subject.shown))]
    return Part(subject.key("support"), title, blocks=blocks)
