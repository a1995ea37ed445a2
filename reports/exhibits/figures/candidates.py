"""Candidate reference values side by side, from one or several sets of included results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from comparisons.common.wording import listed as in_a_list
from estimators.evaluation import rows_set_aside
from estimators.rounding import format_uncertainty, format_value
from reports.exhibits.figures.by_name import Entry, Kind, Level, by_name
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.results import STANDARD, reference_levels, results_figure
from reports.exhibits.measurand import Evaluated, Measurand, name_of
from reports.exhibits.terms import GENERAL

_SET_MARKS = ("dot", "open-square", "diamond", "ring", "square", "open-diamond")


@dataclass(frozen=True)
class Candidate:
    evaluation: Evaluated
    number: int | None = None  # of the run, as the record has it
    adopted: bool = False

    @property
    def name(self) -> str:
        title = self.evaluation["title"]
        return title if self.number is None else f"{self.number}. {title}"

    @property
    def left_out(self) -> tuple[str, ...]:
        rows = self.evaluation["results"]
        names = (name_of(row) for row in rows if not row["included"] and not row["less_than"])
        return tuple(sorted([*names, *map(name_of, rows_set_aside(self.evaluation))]))

    @property
    def set_in_words(self) -> str:
        return f"without {in_a_list(self.left_out)}" if self.left_out else "all results"


def by_set(candidates: Sequence[Candidate]) -> list[tuple[str, Candidate]]:
    """Candidates with the name of their set of results, "Set 1" and so on; the largest first."""
    sets = sorted({each.left_out for each in candidates}, key=lambda names: (len(names), names))
    return [
        (f"Set {number}", candidate)
        for number, left_out in enumerate(sets, 1)
        for candidate in candidates
        if candidate.left_out == left_out
    ]


def candidates_figure(candidates: Sequence[Candidate], measurand: Measurand) -> Figure:
    listed = by_set([c for c in candidates if c.evaluation["reference"]["value"] is not None])
    sets = {name: candidate.set_in_words for name, candidate in listed}
    kinds = {
        name: Kind(_SET_MARKS[index % len(_SET_MARKS)], name if len(sets) > 1 else "")
        for index, name in enumerate(sets)
    }
    caption = "Thick bars show the standard uncertainty, and thin bars the 95 % interval."
    if len(sets) > 1:
        caption += "".join(f" {name}: {words}." for name, words in sets.items())
    return by_name(
        measurand.titled(f"candidate {measurand.terms.reference}s"),
        caption,
        [_entry(candidate, kinds[name], measurand) for name, candidate in listed],
        quantity=measurand.axis,
        unit=measurand.unit,
        levels=[
            Level(Kind("dashed", "Adopted"), (candidate.evaluation["reference"]["value"],))
            for _, candidate in listed
            if candidate.adopted
        ],
    )


def against_candidate_figure(candidate: Candidate, measurand: Measurand) -> Figure:
    """The results as they would stand if this candidate were adopted."""
    named = replace(measurand, terms=replace(GENERAL, reference="candidate"))
    plot = results_figure(candidate.evaluation, named)
    which = ", ".join([candidate.name, *[candidate.set_in_words] * bool(candidate.left_out)])
    return replace(plot, title=measurand.titled(f"results against a candidate ({which})"))


def _entry(candidate: Candidate, kind: Kind, measurand: Measurand) -> Entry:
    reference = candidate.evaluation["reference"]
    value, u = reference["value"], reference["standard_uncertainty"]
    low, high = reference_levels(candidate.evaluation, measurand)[0].values
    bars = [(STANDARD, (low, high))]
    if reference["interval"]:
        bars.append((Kind("thin", "95 % interval"), tuple(reference["interval"])))
    tooltip = (
        f"{measurand.with_unit(format_value(value, u))}\n"
        f"u = {measurand.with_unit(format_uncertainty(u))}"
    )
    return Entry(candidate.name, value, kind, tooltip, tuple(bars))
