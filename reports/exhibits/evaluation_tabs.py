"""One evaluation as the tabs of its page, the same in a comparison and in the calculator."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from reports.document import Table
from reports.exhibits.figures import diagnostics, equivalence, posteriors
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.linking import linked_figure
from reports.exhibits.figures.results import results_figure
from reports.exhibits.figures.tree import tree_figure
from reports.exhibits.measurand import Evaluated, Measurand
from reports.exhibits.tables import claims, computation, reference
from reports.exhibits.tables import diagnostics as diagnostic_tables
from reports.exhibits.tables import equivalence as equivalence_tables
from reports.exhibits.tables.linking import link_table, linking_laboratories_table
from reports.exhibits.tables.wording import method_in_words


@dataclass(frozen=True)
class Exhibit:
    """Plots with their tables. `narrow` tables have so few columns that they fit in a margin."""

    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    narrow: bool = False

    @property
    def layout(self) -> str:
        if not (self.figures and self.tables) or any(each.min_width > 600 for each in self.figures):
            return "stacked"
        return "margin" if self.narrow else "beside"


@dataclass(frozen=True)
class DoeChoice:
    """How the reader wants the degrees of equivalence."""

    relative: bool = False
    dark: str = ""

    @classmethod
    def from_query(cls, query: Mapping[str, Any]) -> Self:
        dark = query.get("dark", "")
        return cls(
            query.get("scale") == "relative", dark if dark in ("ignoring", "recognising") else ""
        )


def doe_exhibit(evaluation: Evaluated, measurand: Measurand, choice: DoeChoice) -> Exhibit:
    relative, dark = choice.relative, choice.dark
    figure = equivalence.doe_figure(evaluation, measurand, relative=relative, dark=dark)
    table = equivalence_tables.doe_table(
        evaluation, measurand, relative=relative, dark=dark, with_cmc=True
    )
    return Exhibit((figure,), (table,))


def _reference(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    tables = [reference.reference_table(evaluation, measurand)]
    if evaluation["method"] == "folded-power":
        tables.append(reference.scales_table(evaluation, measurand))
    yield Exhibit((results_figure(evaluation, measurand),), tuple(tables), narrow=True)


def link_exhibit(evaluation: Evaluated, measurand: Measurand) -> Exhibit:
    tables = link_table(evaluation, measurand), linking_laboratories_table(evaluation, measurand)
    return Exhibit((linked_figure(evaluation, measurand),), tables, narrow=True)


def _link(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    yield link_exhibit(evaluation, measurand)


def _diagnostics(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    statistics = diagnostic_tables.diagnostics_table(evaluation, measurand)
    if evaluation["bilateral"]:
        pairs = diagnostic_tables.inconsistent_pairs_table(evaluation, measurand)
        figure = diagnostics.consistency_figure(evaluation, measurand)
        yield Exhibit((figure,), (statistics,), narrow=True)
    else:
        yield Exhibit(tables=(statistics,))
    if any(row["msd"] is not None for row in evaluation["results"]):
        table = diagnostic_tables.msd_table(evaluation, measurand)
        yield Exhibit((diagnostics.msd_figure(evaluation, measurand),), (table,), narrow=True)
    if evaluation["bilateral"]:
        yield Exhibit(tables=(pairs,))


def _tree(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    table = diagnostic_tables.tree_table(evaluation, measurand)
    yield Exhibit((tree_figure(evaluation, measurand),), (table,))


def _claims(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    yield Exhibit(tables=(claims.cmc_table(evaluation, measurand),))


def _pairs(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    table = equivalence_tables.bilateral_table(evaluation, measurand)
    yield Exhibit((equivalence.bilateral_figure(evaluation, measurand),), (table,), narrow=True)


def _influence(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    table = equivalence_tables.leave_one_out_table(evaluation, measurand)
    yield Exhibit((equivalence.leave_one_out_figure(evaluation, measurand),), (table,))


def _posteriors(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    yield Exhibit(tables=(computation.posterior_table(evaluation, measurand),))
    for name in posteriors.parameters(evaluation):
        figures = [posteriors.posterior_figure(evaluation, measurand, name)]
        if posteriors.was_sampled(evaluation):
            figures.append(posteriors.trace_figure(evaluation, measurand, name))
        yield Exhibit(tuple(figures))


def _computation(evaluation: Evaluated, measurand: Measurand) -> Iterator[Exhibit]:
    yield Exhibit(tables=(computation.computation_table(evaluation, measurand),))


@dataclass(frozen=True)
class EvaluationTab:
    key: str
    title: str
    exhibits: Callable[[Evaluated, Measurand], Iterator[Exhibit]]
    applies: Callable[[Evaluated], object] = bool
    option: str = ""  # that has it computed, where by default it would take too long


_PARTS = (
    EvaluationTab("reference", "Reference value", _reference),
    EvaluationTab("link", "Link", _link, lambda found: found["link"]),
    EvaluationTab("diagnostics", "Diagnostics", _diagnostics),
    EvaluationTab("tree", "Decision tree", _tree, lambda found: found["decision_tree"]),
    EvaluationTab(
        "does", "Degrees of equivalence", _claims, lambda e: e["reference"]["value"] is not None
    ),
    EvaluationTab("pairs", "Bilateral", _pairs, lambda found: found["bilateral"], "bilateral"),
    EvaluationTab("influence", "Leave one out", _influence, equivalence.left_out, "leave_one_out"),
    EvaluationTab("posteriors", "Posteriors", _posteriors, posteriors.parameters),
    EvaluationTab("computation", "Computation", _computation),
)


def outcome_context(
    evaluation: Evaluated, measurand: Measurand, query: Mapping[str, Any]
) -> dict[str, Any]:
    """For `outcome.html`. Only the tab that was asked for is built."""
    unasked = [
        name
        for name, value in evaluation["options"].items()
        if value != "yes" and not evaluation["link"]
    ]
    titles = {"reference": measurand.terms.heading}
    if not measurand.supports_cmc:
        titles["does"] = "Compatibility"
    parts = [
        replace(part, title=titles.get(part.key, part.title))
        for part in _PARTS
        if part.applies(evaluation) or part.option in unasked
    ]
    part = next((each for each in parts if each.key == query.get("part")), parts[0])
    choice = DoeChoice.from_query(query)
    return {
        "outcome": evaluation,
        "parts": parts,
        "part": part,
        "exhibits": list(part.exhibits(evaluation, measurand)) if part.applies(evaluation) else [],
        "words": method_in_words(evaluation, measurand.terms),
        "terms": measurand.terms,
        "choice": choice,
        "has_relative": equivalence.has_relative_does(evaluation),
        "does": doe_exhibit(evaluation, measurand, choice) if part.key == "does" else None,
    }
