"""Each participant's procedure, the diagnostics, the computation, and a parallel pilot study."""

from collections.abc import Iterator
from dataclasses import replace

from comparisons.intake.content import ReportedResult
from reports.compose.facts import Facts, Participant
from reports.compose.pattern_words import words_for
from reports.compose.sections.detail import has_many
from reports.compose.sections.formulas.passage import words
from reports.compose.sections.methods import by_institute
from reports.compose.sections.other_formulas import other_formulas
from reports.compose.sections.part import (
    Part,
    Subject,
    day,
    digits,
    evaluated,
    keys,
    subjects,
    table,
)
from reports.compose.sections.reported import points, reported_table
from reports.document import Block, Column, Table, symbols
from reports.exhibits.figures.diagnostics import MSD_LIMITS, consistency_figure, msd_figure
from reports.exhibits.figures.equivalence import bilateral_figure
from reports.exhibits.figures.posteriors import parameters, posterior_figure
from reports.exhibits.figures.results import results_figure
from reports.exhibits.figures.tree import tree_figure
from reports.exhibits.measurand import Evaluated
from reports.exhibits.tables.computation import computation_table, posterior_table
from reports.exhibits.tables.diagnostics import (
    all_diagnostics_table,
    diagnostics_table,
    tree_table,
)
from reports.exhibits.tables.equivalence import both_does_table
from reports.exhibits.terms import terms_for


def procedures(facts: Facts) -> Iterator[Part]:
    details = by_institute(
        facts,
        "procedures-table",
        "Samples and their treatment",
        bottles=f"{words_for(facts.pattern).item.capitalize()} no.",
        sample_mass="Least sample mass (g)",
        sample_preparation="Sample preparation",
    )
    parts = [_procedure(each, words_for(facts.pattern).item) for each in facts.participants]
    yield Part("procedures", "Procedures of the participants", "", [details], parts, "appendix")


def _procedure(participant: Participant, item: str) -> Part:
    key = f"procedure-{participant.institute}"
    results = [each for each in participant.results if each.kind != "pilot"]
    replicates: list[Block] = []
    budgets: list[Block] = []
    for number, result in enumerate(results, 1):
        title = f"{participant.acronym}, {result.reported.measurand}"
        title += f", {result.reported.which}" if result.reported.which else ""
        title += " (for information)" * (result.kind == "information")
        replicates.append(_replicates(f"{key}-{number}", title, result.reported, item))
        budgets.append(_budget(f"{key}-{number}", title, result.reported))
    return Part(key, participant.acronym, blocks=replicates + budgets, spare=keys(replicates))


def _replicates(key: str, title: str, result: ReportedResult, item: str) -> Table:
    value, mass = Column.numbers("Value", result.unit), Column.numbers("Sample mass", "g")
    return table(
        f"{key}-replicates",
        f"{title}: replicates",
        ["Replicate", value, item.capitalize(), "Date", mass],
        (
            [str(number), digits(each.value), each.bottle, day(each.date), each.sample_mass]
            for number, each in enumerate(result.replicates, 1)
        ),
    )


def _budget(key: str, title: str, result: ReportedResult) -> Table:
    size, dof = Column.numbers("Contribution", result.unit), Column.numbers(symbols("*ν*"))
    return table(
        f"{key}-budget",
        f"{title}: uncertainty budget",
        ["Source", "Type", size, dof],
        (
            [each.source, each.evaluation_type, digits(each.contribution), digits(each.dof)]
            for each in result.budget
        ),
    )


def diagnostics(facts: Facts) -> Iterator[Part]:
    found = evaluated(facts)
    tested = [(e, each.shown) for e, each in found if e["diagnostics"]["chi_squared"] is not None]
    blocks: list[Block] = []
    if any(row["msd"] is not None for e, _ in found for row in e["results"]):
        said = "Median scaled differences [@ellison] show which results stand apart from the rest."
        blocks.append(words(f"{said} {MSD_LIMITS}", terms_for(facts.kind)))
    if len(found) > 1:
        blocks.append(all_diagnostics_table(tested))
    parts = [_agreement(evaluation, subject, len(found) > 1) for evaluation, subject in found]
    if has_many(facts):
        parts = [replace(part, spare=keys(part.blocks)) for part in parts]
    yield Part("diagnostics", "Agreement among the results", "", blocks, parts, "appendix")


def _agreement(evaluation: Evaluated, subject: Subject, several: bool) -> Part:
    shown = subject.shown
    tests: list[Block] = []
    plots: list[Block] = []
    if evaluation["diagnostics"]["chi_squared"] is not None:
        tests.append(subject.table(diagnostics_table(evaluation, shown)))
        if evaluation["bilateral"]:
            plots.append(subject.figure("consistency", consistency_figure(evaluation, shown)))
    if any(row["msd"] is not None for row in evaluation["results"]):
        plots.append(subject.figure("msd", msd_figure(evaluation, shown)))
    if evaluation["decision_tree"]:
        tests.append(subject.table(tree_table(evaluation, shown)))
        tests.append(subject.figure("tree", tree_figure(evaluation, shown)))
    spare = keys(tests) if several else []
    return Part(subject.key("agreement"), shown.name, blocks=tests + plots, spare=spare)


def computation(facts: Facts) -> Iterator[Part]:
    parts = [_computed(evaluation, subject) for evaluation, subject in evaluated(facts)]
    text = (
        "The figures were computed with KeyComp. The archive of this report holds every input and "
        "setting, and the command `keycomp verify` computes them again from it."
    )
    if parts:
        parts.append(other_formulas(facts))
    yield Part("computation", "The computation", text if parts else "", (), parts, "appendix")


def _computed(evaluation: Evaluated, subject: Subject) -> Part:
    shown = subject.shown
    settings = subject.table(computation_table(evaluation, shown))
    more: list[Block] = []
    if evaluation["posterior"]:
        more.append(subject.table(posterior_table(evaluation, shown)))
        more += [
            subject.figure(f"posterior-{name}", posterior_figure(evaluation, shown, name))
            for name in parameters(evaluation)
        ]
    if evaluation["dark_uncertainty"]:
        more.append(subject.table(both_does_table(evaluation, shown)))
    if evaluation["bilateral"]:
        more.append(subject.figure("bilateral", bilateral_figure(evaluation, shown)))
    # The text has every setting of a method in closed form.
    spare = keys(more if evaluation["convergence"] else [settings, *more])
    return Part(subject.key("computed"), shown.name, blocks=[settings, *more], spare=spare)


def pilot_study(facts: Facts) -> Iterator[Part]:
    if not (results := list(facts.results("pilot"))):
        return
    blocks: list[Block] = [reported_table("pilot-table", "Results of the pilot study", results)]
    for subject in () if facts.pattern else subjects(facts):  # whose values are not of one thing
        if shown := points(facts.results("pilot", of=subject.facts.name)):
            plot = results_figure(subject.facts.adopted, subject.shown, shown)
            blocks.append(subject.figure("pilot", plot))
    text = (
        f"These results do not enter the {terms_for(facts.kind).reference}, and get no degree of "
        "equivalence. This appendix is in Draft A only."
    )
    title = f"The pilot study {facts.pilot_code}".strip()
    yield Part("pilot-study", title, text, blocks, numbering="appendix")
