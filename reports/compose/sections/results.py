"""The results as they were reported, and the place to discuss them."""

from collections import Counter
from collections.abc import Iterator

from comparisons.common.wording import listed
from reports.compose.facts import Facts, Result
from reports.compose.sections.detail import with_detail
from reports.compose.sections.part import Part, Subject, keys, subjects
from reports.compose.sections.reported import date_of, points, reported_table
from reports.document import Block, Figure
from reports.exhibits.figures.results import results_figure, techniques_figure
from reports.exhibits.figures.zoom import has_far_results, zoomed

_SYMBOLS = {
    "value": "the value *x*",
    "standard_uncertainty": "the standard uncertainty *u*",
    "expanded_uncertainty": "the expanded uncertainty *U*",
    "shared_uncertainty": "the part of *u* that all of an institute’s results share",
    "coverage_factor": "the coverage factor *k*",
    "dof": "the degrees of freedom *ν*",
}


class _Techniques:
    """Of the whole comparison, so that each has the same mark in every plot."""

    def __init__(self, facts: Facts) -> None:
        self._spellings: dict[str, str] = {}
        counts = Counter(self.of(result) for _, result in facts.results("nominated"))
        self.ranked = [name for name, _ in counts.most_common() if name]

    def of(self, result: Result) -> str:
        """Names that differ only in case are the same."""
        name = result.reported.technique.strip()
        return self._spellings.setdefault(name.casefold(), name)


def results(facts: Facts) -> Iterator[Part]:
    techniques = _Techniques(facts)
    parts = [_as_reported(facts, subject, techniques) for subject in subjects(facts)]
    names = {each.name for each in facts.measurands}
    others = [
        pair for pair in facts.results("information") if pair[1].reported.measurand not in names
    ]
    caption = "Information values of other quantities"
    listing = reported_table("other-values-table", caption, others)
    text = _notation(facts) if any(facts.results("nominated")) else ""
    chapter = Part("results", "Results", text, parts=[Part("other-values", caption, "", [listing])])
    yield from with_detail(facts, chapter, parts, "Results as reported", before=1)
    yield Part("discussion", "Discussion")


def _notation(facts: Facts) -> str:
    """Of the columns that the tables have."""
    stated = [result.reported for _, result in facts.results("nominated", "information")]
    meanings = (
        said for field, said in _SYMBOLS.items() if any(getattr(each, field) for each in stated)
    )
    return (
        "The tables give the results in the digits in which they were reported. They list "
        f"{listed(meanings)}."
        + " The date is the middle of the period of measurement."
        * any(map(date_of, stated))
    )


def _as_reported(facts: Facts, subject: Subject, techniques: _Techniques) -> Part:
    name, unit, titled = subject.facts.name, subject.facts.unit, subject.shown.titled
    nominated = list(facts.results("nominated", of=name))
    information = list(facts.results("information", of=name))
    key, terms = subject.key("reported"), subject.shown.terms
    blocks: list[Block] = [
        reported_table(key, titled("results as reported"), nominated, unit, terms),
        reported_table(subject.key("information"), titled("information values"), information),
    ]
    text = ""
    spare: list[str] = []
    if nominated:
        text = f"{subject.refer('reported')} lists the {subject.cite('results')} for "
        text += f"{subject.cite('quantity')}."
    if nominated and not subject.evaluation:
        plots, spare = plotted_results(facts, subject)
        blocks += plots
    used = {each.label_of(result): techniques.of(result) for each, result in nominated}
    if any(used.values()) and not facts.pattern:  # whose values are not of one thing
        plot = techniques_figure(points(nominated), used, techniques.ranked, subject.shown)
        blocks.append(subject.figure("techniques", plot))
        spare += keys(blocks[-1:]) if len(set(used.values())) < 2 else []
    more = Part(subject.key("as-reported"), "Remarks on the results")
    return Part(subject.key("results"), name, text, blocks, [more], spare=spare, required=[key])


def plotted_results(facts: Facts, subject: Subject) -> tuple[list[Figure], list[str]]:
    """With the reference value, once there is one. Also gives the keys of those that are spare."""
    name, unit = subject.facts.name, subject.facts.unit
    information = facts.results("information", of=name)
    others = [pair for pair in information if pair[1].reported.unit in ("", unit)]
    if not subject.facts.adopted:
        others += facts.results("nominated", of=name)
    plot = results_figure(subject.facts.adopted, subject.shown, points(others))
    whole = subject.figure("results", plot)
    if not plot.needs_zoom:
        return [whole], []
    close = subject.figure("results-zoomed", zoomed(plot))
    return [whole, close], [] if has_far_results(plot) else [close.key]
