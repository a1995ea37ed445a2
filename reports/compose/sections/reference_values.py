"""The reference values: how they were found, what they are, and what else was considered."""

import re
from collections.abc import Iterator
from dataclasses import replace

from estimators import METHODS, Pattern
from reports.compose.facts import Facts
from reports.compose.sections import own_references
from reports.compose.sections.circulation import linking
from reports.compose.sections.correlations import correlations
from reports.compose.sections.detail import has_many, stacked, with_detail
from reports.compose.sections.formulas import reference_value
from reports.compose.sections.formulas.passage import Passage, passage, said_once, words
from reports.compose.sections.part import Part, Subject, cite, evaluated, keys, slug
from reports.compose.sections.results import plotted_results
from reports.document import Block, Paragraph, join
from reports.exhibits.figures.candidates import (
    Candidate,
    against_candidate_figure,
    by_set,
    candidates_figure,
)
from reports.exhibits.measurand import Evaluated
from reports.exhibits.tables.reference import (
    candidates_table,
    reference_table,
    reference_tables,
    references_table,
    scales_table,
)
from reports.exhibits.tables.wording import exactly, findings_in_words, is_consensus, share_included
from reports.exhibits.terms import capitalised

_MOST_CANDIDATES_PLOTTED = 3
_DRIFT = {"none": "as stable", "linear": "to drift linearly with time"}
# What a warning tells the coordinator to do next. It is stored with the finding, as one text.
_ADVICE = re.compile(
    r" (?:Check|Choose|Set a|If an outlier|Exclude a standard|Try a lower)\b[^.]*\."
)
# Warnings of what the report says in words of its own.
_SAID_ELSEWHERE = ("These artefacts are not linked", "This method takes the results as independent")
_OTHER_BRANCH = re.compile(
    r"The answer is not clear-cut: .* the other branch \((?P<method>.+)\)\. "
    r"That would give (?P<value>.+) with a standard uncertainty of (?P<u>.+)\.$"
)


def reference_values(facts: Facts) -> Iterator[Part]:
    if not (found := evaluated(facts)):
        return
    terms, several = found[0][1].shown.terms, len(found) > 1
    said = {subject.facts.name: _choice(e, subject, facts) for e, subject in found}
    formulas = {subject.facts.name: _formulas(e, subject) for e, subject in found}
    parts = [
        Part("choice", "Choice of the method", blocks=said_once(said)),
        Part("estimation", "Calculation", blocks=said_once(formulas)),
    ]
    warnings = _warnings(found)
    if facts.pattern:
        parts += _about_the_fits(facts, found, warnings if has_many(facts) else {})
    if has_many(facts):  # which must not hide them in an appendix
        warnings = {key: [] for key in warnings}
    summary = _summary(facts, found)
    printed = keys(summary) if several else []
    chapter = Part(
        "reference-values",
        capitalised(terms.defined(plural=several or bool(facts.pattern))),
        "".join(f"{cite(f'see: {key}')} gives the {terms.reference}s." for key in printed),
        summary,
        parts,
        spare=[] if several else keys(summary),
        required=keys(summary),
    )
    detail = (part for e, subject in found for part in _parts(e, subject, facts, warnings))
    yield from with_detail(facts, chapter, detail, f"{terms.heading}s of each measurand")


def _summary(facts: Facts, found: list[tuple[Evaluated, Subject]]) -> list[Block]:
    """All the reference values in one table, where one table can hold them."""
    patterns, units = {s.pattern for _, s in found}, {s.facts.unit for _, s in found}
    if patterns == {Pattern.ONE_VALUE}:
        return [references_table([(evaluation, subject.shown) for evaluation, subject in found])]
    if not (has_many(facts) and patterns == {Pattern.CIRCULATION} and len(units) == 1):
        return []
    tables = [(s.facts.name, reference_tables(e, s.shown)[0]) for e, s in found]
    caption = f"{capitalised(found[0][1].shown.terms.in_full)}s of the artefacts"
    return [stacked("reference-values-table", caption, tables)]


def _about_the_fits(
    facts: Facts, found: list[tuple[Evaluated, Subject]], warnings: dict[str, list[Block]]
) -> Iterator[Part]:
    if circulated := [(e, s) for e, s in found if s.pattern == Pattern.CIRCULATION]:
        links = {s.facts.name: linking(e, facts, s.shown.terms) for e, s in circulated}
        what = "loops" if len(facts.loops) > 1 else "artefacts"
        yield Part("loops", f"Linking of the {what}", blocks=said_once(links))
    if warnings:
        remarks = {s.facts.name: [(each,) for each in warnings[s.slug]] for _, s in found}
        yield Part("cautions", "Remarks on the evaluations", blocks=said_once(remarks))


def _choice(evaluation: Evaluated, subject: Subject, facts: Facts) -> Iterator[Passage]:
    terms, planned = subject.shown.terms, facts.protocol.planned_method
    if tree := evaluation["decision_tree"]:
        path = (
            "The method was chosen with the NIST decision tree [@decision-tree], from the tests in "
            "[#diagnostics]. It treats the results as {findings}, which leads to the method "
            "“{method}”."
        )
        findings = findings_in_words(evaluation)
        yield (words(path, terms, findings=findings, method=evaluation["title"]),)
        if any(step["overruled"] for step in tree["steps"]):
            yield (Paragraph(join(f"A test was overruled, for this reason: {tree['reason']}")),)
    if planned in METHODS and planned not in (evaluation["requested_method"], evaluation["method"]):
        other = f"The protocol had planned another method, “{METHODS[planned].title}”."
        yield (Paragraph(join(other)),)
    adopted = "The coordinator adopted the method “{method}”" if not tree else "It was adopted"
    if subject.pattern != Pattern.ONE_VALUE:
        adopted = "The method follows from the pattern of the comparison. The coordinator adopted "
        adopted += "this evaluation"
    given = f"{adopted} for this reason: {{reason}}"
    yield (words(given, terms, method=evaluation["title"], reason=subject.facts.reason),)


def _formulas(evaluation: Evaluated, subject: Subject) -> Iterator[Passage]:
    notation = "Institute *i* has the value *x*_{i} and the standard uncertainty *u*_{i}. The "
    notation += "reference value is written *x*_{ref}."
    notation += " It is computed from the *m* included results." * is_consensus(evaluation)
    if subject.pattern != Pattern.ONE_VALUE:
        notation = "Result *i* has the value *x*_{i} and the standard uncertainty *u*_{i}. Its own "
        notation += "reference value is written *x*_{ref}."
    yield passage((notation,), subject.shown.terms)
    for draft in reference_value.formulas(evaluation):
        yield passage(draft, subject.shown.terms)


def _warnings(found: list[tuple[Evaluated, Subject]]) -> dict[str, list[Block]]:
    """By measurand. What a warning adds to its finding is said only the first time."""
    printed: dict[str, list[Block]] = {}
    said: set[str] = set()
    for evaluation, subject in found:
        own = printed[subject.slug] = []
        for warning in (w for w in evaluation["warnings"] if not w.startswith(_SAID_ELSEWHERE)):
            finding = _with_units(_ADVICE.sub("", warning), subject)
            sentences = re.split(r"(?<=\.) (?=[A-Z])", finding)
            while len(sentences) > 1 and sentences[-1] in said:
                sentences.pop()
            said.update(sentences)
            own.append(Paragraph(join(subject.shown.terms.say(" ".join(sentences)))))
    return printed


def _with_units(warning: str, subject: Subject) -> str:
    """The estimators know no units, and speak of the tree's branches."""

    def said(found: re.Match[str]) -> str:
        value, u = (subject.shown.with_unit(found[name]) for name in ("value", "u"))
        return (
            f"Slightly different values could lead to the method “{found['method']}”, which gives "
            f"{value} with a standard uncertainty of {u}."
        )

    return _OTHER_BRANCH.sub(said, warning)


def _parts(
    evaluation: Evaluated, subject: Subject, facts: Facts, warnings: dict[str, list[Block]]
) -> Iterator[Part]:
    several = len(warnings) > 1
    name, terms, own = subject.facts.name, subject.shown.terms, subject.key("reference-value")
    candidates = _candidates(evaluation, subject)
    single = subject.pattern == Pattern.ONE_VALUE
    title = f"Candidate {terms.reference}s" if single else "Other evaluations"
    if not several:
        yield replace(candidates, title=title)
    if single:
        tables = [subject.table(reference_table(evaluation, subject.shown))]
        text = (
            f"The {terms.reference} for {subject.cite('quantity')} is {subject.cite('KCRV')}, with "
            f"a standard uncertainty of {subject.cite('u')}. {subject.refer('results-plot')} "
            "compares the results with it."
        )
        plots, spare = plotted_results(facts, subject)
        spare += keys(tables) * several
    else:
        tables = list(map(subject.table, reference_tables(evaluation, subject.shown)))
        text = own_references.text(evaluation, subject)
        plots, spare = list(own_references.plots(evaluation, subject)), []
    units = own_references.response_units(facts, subject)
    blocks = [*_settings(evaluation, subject), *units, *warnings[subject.slug]]
    stated = list(correlations(evaluation, subject))
    yield Part(
        own,
        name if several else f"The adopted {terms.reference}{'s' * (not single)}",
        text,
        [*blocks, *tables, *plots, *stated],
        [replace(candidates, title=title)] * several,
        spare=spare,
        required=keys([*tables, *stated]),
    )


def _settings(evaluation: Evaluated, subject: Subject) -> Iterator[Paragraph]:
    """The values that the formulas' symbols had."""
    options, shown = evaluation["options"], subject.shown
    said, values = [], {}
    if is_consensus(evaluation):
        said.append(f"The evaluation includes {share_included(evaluation)}.")
    if evaluation["method"] == "largest-consistent-subset":
        said.append(f"The largest consistent subset has {evaluation['details']['size']} of them.")
    if evaluation["method"] == "folded-power":
        said.append(f"The exponent is *p* = {exactly(options['power'])}.")
    if evaluation["method"] == "median-or-mean":
        said.append(f"The fraction is *f* = {exactly(options['relative_floor'])}.")
    if subject.pattern == Pattern.CIRCULATION:
        said.append(f"The artefacts are taken {_DRIFT[options['drift']]}.")
    if transport := options.get("transport_uncertainty"):
        values["transport"] = shown.with_unit(exactly(transport))
        said.append("The standard uncertainty from transport is {transport}.")
    if options["sample_sd"]:
        values["spread"] = shown.with_unit(exactly(options["sample_sd"]))
        said.append(
            "Each *u*_{i} is the reported standard uncertainty combined in quadrature with the "
            "standard deviation between bottles, *s*_{b} = {spread}."
        )
    if said:
        yield words(" ".join(said), shown.terms, **values)


def _candidates(evaluation: Evaluated, subject: Subject) -> Part:
    blocks: list[Block] = []
    plots: list[Block] = []
    if others := subject.facts.other_candidates:
        candidates = [*map(Candidate, others), Candidate(evaluation, adopted=True)]
        blocks.append(subject.table(candidates_table(candidates, subject.shown)))
    if others and subject.pattern == Pattern.ONE_VALUE:
        blocks.append(subject.figure("candidates", candidates_figure(candidates, subject.shown)))
        methods: list[str] = []
        for _, each in by_set(candidates):
            if not each.adopted and each.evaluation["reference"]["value"] is not None:
                name = f"candidate-{slug(each.evaluation['method'], methods)}"
                plots.append(subject.figure(name, against_candidate_figure(each, subject.shown)))
                methods.append(each.evaluation["method"])
    what = "estimates" if subject.pattern == Pattern.ONE_VALUE else "evaluations"
    text = f"{subject.refer('candidates')} compares the {what} that were considered."
    if "scales" in (evaluation["details"] or {}):
        blocks.append(subject.table(scales_table(evaluation, subject.shown)))
    spare = keys(plots) if len(plots) > _MOST_CANDIDATES_PLOTTED else []
    return Part(subject.key("estimators"), "", text if others else "", blocks + plots, spare=spare)
