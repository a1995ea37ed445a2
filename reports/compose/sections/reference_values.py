"""The reference values: how they were found, what they are, and what else was considered."""

import re
from collections.abc import Iterator
from dataclasses import replace

from estimators import METHODS
from reports.compose.facts import Facts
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
    references_table,
    scales_table,
)
from reports.exhibits.tables.wording import exactly, findings_in_words, is_consensus, share_included
from reports.exhibits.terms import capitalised

_MOST_CANDIDATES_PLOTTED = 3
# What a warning tells the coordinator to do next. It is stored with the finding, as one text.
_ADVICE = re.compile(r" (?:Check|Choose|Set a|If an outlier)\b[^.]*\.")
_OTHER_BRANCH = re.compile(
    r"The answer is not clear-cut: .* the other branch \((?P<method>.+)\)\. "
    r"That would give (?P<value>.+) with a standard uncertainty of (?P<u>.+)\.$"
)


def reference_values(facts: Facts) -> Iterator[Part]:
    if not (found := evaluated(facts)):
        return
    terms, several = found[0][1].shown.terms, len(found) > 1
    summary = references_table([(evaluation, subject.shown) for evaluation, subject in found])
    said = {subject.facts.name: _choice(e, subject, facts) for e, subject in found}
    formulas = {subject.facts.name: _formulas(e, subject) for e, subject in found}
    warnings = _warnings(found)
    parts = [
        Part("choice", "Choice of the method", blocks=said_once(said)),
        Part("estimation", "Calculation", blocks=said_once(formulas)),
        *(part for e, subject in found for part in _parts(e, subject, facts, warnings)),
    ]
    yield Part(
        "reference-values",
        capitalised(terms.defined(plural=several)),
        f"{cite(f'see: {summary.key}')} gives the {terms.reference}s." if several else "",
        [summary],
        parts,
        spare=[] if several else [summary.key],
        required=[summary.key],
    )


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
    given = f"{adopted} for this reason: {{reason}}"
    yield (words(given, terms, method=evaluation["title"], reason=subject.facts.reason),)


def _formulas(evaluation: Evaluated, subject: Subject) -> Iterator[Passage]:
    notation = "Institute *i* has the value *x*_{i} and the standard uncertainty *u*_{i}. The "
    notation += "reference value is written *x*_{ref}."
    notation += " It is computed from the *m* included results." * is_consensus(evaluation)
    yield passage((notation,), subject.shown.terms)
    for draft in reference_value.formulas(evaluation):
        yield passage(draft, subject.shown.terms)


def _warnings(found: list[tuple[Evaluated, Subject]]) -> dict[str, list[Block]]:
    """By measurand. What a warning adds to its finding is said only the first time."""
    printed: dict[str, list[Block]] = {}
    said: set[str] = set()
    for evaluation, subject in found:
        own = printed[subject.slug] = []
        for warning in evaluation["warnings"]:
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
    title = f"Candidate {terms.reference}s"
    if not several:
        yield replace(candidates, title=title)
    table = subject.table(reference_table(evaluation, subject.shown))
    text = (
        f"The {terms.reference} for {subject.cite('quantity')} is {subject.cite('KCRV')}, with a "
        f"standard uncertainty of {subject.cite('u')}. {subject.refer('results-plot')} compares "
        "the results with it."
    )
    plots, spare = plotted_results(facts, subject)
    blocks = [*_settings(evaluation, subject), *warnings[subject.slug]]
    yield Part(
        own,
        name if several else f"The adopted {terms.reference}",
        text,
        [*blocks, table, *plots],
        [replace(candidates, title=title)] * several,
        spare=spare + [table.key] * several,
        required=[table.key],
    )


def _settings(evaluation: Evaluated, subject: Subject) -> Iterator[Paragraph]:
    """The values that the formulas' symbols had."""
    options, shown, rows = evaluation["options"], subject.shown, evaluation["results"]
    said, values = [], {}
    if is_consensus(evaluation):
        said.append(f"The evaluation includes {share_included(rows)}.")
    if evaluation["method"] == "largest-consistent-subset":
        said.append(f"The largest consistent subset has {evaluation['details']['size']} of them.")
    if evaluation["method"] == "folded-power":
        said.append(f"The exponent is *p* = {exactly(options['power'])}.")
    if evaluation["method"] == "median-or-mean":
        said.append(f"The fraction is *f* = {exactly(options['relative_floor'])}.")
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
        blocks.append(subject.figure("candidates", candidates_figure(candidates, subject.shown)))
        methods: list[str] = []
        for _, each in by_set(candidates):
            if not each.adopted and each.evaluation["reference"]["value"] is not None:
                name = f"candidate-{slug(each.evaluation['method'], methods)}"
                plots.append(subject.figure(name, against_candidate_figure(each, subject.shown)))
                methods.append(each.evaluation["method"])
    text = f"{subject.refer('candidates')} compares the estimates that were considered."
    if "scales" in (evaluation["details"] or {}):
        blocks.append(subject.table(scales_table(evaluation, subject.shown)))
    spare = keys(plots) if len(plots) > _MOST_CANDIDATES_PLOTTED else []
    return Part(subject.key("estimators"), "", text if others else "", blocks + plots, spare=spare)
