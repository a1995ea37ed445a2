"""The reference value, alone and beside other candidates."""

from collections.abc import Iterator, Sequence

from estimators import Pattern
from estimators.equivalence import is_clear_of_zero
from estimators.rounding import MISSING, format_fixed, format_uncertainty, format_value
from reports.document import Cell, Column, Note, Table, Text, symbols
from reports.exhibits.figures.candidates import Candidate, by_set
from reports.exhibits.measurand import Evaluated, Measurand, pattern_of
from reports.exhibits.tables.coverage import has_two_uncertainties, reference_notes
from reports.exhibits.tables.patterns import pattern_tables
from reports.exhibits.tables.wording import (
    chosen_options,
    is_consensus,
    reference_uncertainty,
    reference_value,
    setting_in_words,
    several_references,
    share_that_agrees,
)
from reports.exhibits.terms import capitalised

Line = tuple[str | Text, str, str]


def reference_tables(evaluation: Evaluated, measurand: Measurand) -> list[Table]:
    """In any pattern. The first has the reference value, or each of them."""
    if pattern_of(evaluation) != Pattern.ONE_VALUE:
        return list(pattern_tables(evaluation, measurand))
    tables = [reference_table(evaluation, measurand)]
    if evaluation["method"] == "folded-power":
        tables.append(scales_table(evaluation, measurand))
    return tables


def reference_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    return Table.of(
        "reference",
        measurand.titled(f"{measurand.terms.reference} and its uncertainty"),
        [Column.words("Quantity"), Column.words("Value"), Column.words("Unit")],
        (line for line in _lines(evaluation, measurand) if line[1] != MISSING),
        [Note.of("", words) for words in reference_notes(evaluation)],
    ).without_empty_columns()


def _lines(evaluation: Evaluated, measurand: Measurand) -> Iterator[Line]:
    reference, unit = evaluation["reference"], measurand.unit
    value, u = reference["value"], reference["standard_uncertainty"]
    if value is None:
        yield measurand.terms.heading, "none", ""
        return
    yield measurand.terms.heading, reference_value(evaluation), unit
    yield symbols("Standard uncertainty, *u*"), reference_uncertainty(evaluation), unit
    yield symbols("Expanded uncertainty, *U* (*k* = 2)"), reference_uncertainty(evaluation, 2), unit
    yield "Relative standard uncertainty", _relative_uncertainty(evaluation), "%"
    yield "95 % interval", interval(reference["interval"], u), unit
    if has_two_uncertainties(evaluation):
        bootstrap = format_uncertainty(reference["bootstrap_uncertainty"])
        yield "Standard uncertainty by bootstrap, for comparison", bootstrap, unit
    rest = format_uncertainty(reference.get("uncertainty_without_rejected"))
    yield "Standard uncertainty without the rejected results, for comparison", rest, unit
    raised = format_uncertainty(reference["compatibility_uncertainty"])
    yield "Standard uncertainty used for compatibility", raised, unit
    details = evaluation["details"] or {}
    yield symbols("Cut-off of *u*"), format_uncertainty(details.get("cut_off")), unit
    yield symbols("Power, *α*"), format_fixed(details.get("power"), 3), ""
    yield symbols("Excess spread, *s*"), format_uncertainty(details.get("excess_sd")), unit
    if dark := evaluation["dark_uncertainty"]:
        yield symbols("Dark uncertainty, *τ*"), format_uncertainty(dark["value"]), unit
        place = dark["value"] or (dark["interval"] or [None])[-1]
        yield symbols("95 % interval of *τ*"), interval(dark["interval"], place), unit


def _relative_uncertainty(evaluation: Evaluated) -> str:
    value, u = (evaluation["reference"][key] for key in ("value", "standard_uncertainty"))
    if u and is_clear_of_zero(value, u):
        return reference_uncertainty(evaluation, 100 / abs(value))
    return MISSING


def references_table(evaluated: Sequence[tuple[Evaluated, Measurand]]) -> Table:
    """A row for each measurand. A unit that they share goes in the headings."""
    terms, units = evaluated[0][1].terms, {measurand.unit for _, measurand in evaluated}
    unit = units.pop() if len(units) == 1 else ""
    explained = "*u* is the standard uncertainty, and *U* the expanded one (*k* = 2)."
    if any(is_consensus(evaluation) for evaluation, _ in evaluated):
        explained += " *m* is the number of included results."
    if any(evaluation["dark_uncertainty"] for evaluation, _ in evaluated):
        explained += " *τ* is the dark uncertainty."
    return Table.of(
        "reference-values-table",
        f"{capitalised(terms.in_full)}s and their uncertainties",
        [
            *map(Column.words, ("Measurand", "Method")),
            Column.numbers(symbols("*m*")),
            Column.numbers(terms.heading, unit),
            *(Column.numbers(symbols(symbol), unit) for symbol in ("*u*", "*U*", "*τ*")),
            Column.words("Unit"),
            Column.numbers(symbols("*u*_{rel}"), "%"),
        ],
        (
            [
                measurand.name,
                evaluation["title"],
                str(evaluation["diagnostics"]["included_results"]) * is_consensus(evaluation),
                reference_value(evaluation),
                reference_uncertainty(evaluation),
                reference_uncertainty(evaluation, 2),
                format_uncertainty(dark["value"])
                if (dark := evaluation["dark_uncertainty"])
                else "",
                "" if unit else measurand.unit,
                _relative_uncertainty(evaluation),
            ]
            for evaluation, measurand in evaluated
        ),
        [Note.of("", symbols(explained))],
    ).without_empty_columns()


def interval(ends: Sequence[float] | None, u: float | None) -> str:
    return " to ".join(format_value(end, u) for end in ends) if ends else MISSING


def candidates_table(candidates: Sequence[Candidate], measurand: Measurand) -> Table:
    listed = by_set(candidates)
    sets = {name: candidate.set_in_words for name, candidate in listed}
    unit = measurand.unit
    notes = [Note.of("", f"{name}: {words}.") for name, words in sets.items() if len(sets) > 1]
    if any(candidate.adopted for candidate in candidates):
        notes.insert(0, Note.of("a", f"Adopted as the {measurand.terms.reference}."))
    return Table.of(
        "candidates",
        measurand.titled(f"candidate {measurand.terms.reference}s"),
        [
            Column.words("Method"),
            Column.words("Results"),
            Column.numbers(symbols("*m*")),
            Column.numbers("Value", unit),
            Column.numbers(symbols("*u*"), unit),
            Column.numbers(symbols("*τ*"), unit),
            Column.numbers(symbols("*χ*²")),
            Column.numbers(measurand.verdict.capitalize()),
            Column.words("Settings"),
        ],
        (_candidate(each, name if len(sets) > 1 else "", measurand) for name, each in listed),
        [*notes, Note.of("", symbols("*m* is the number of included results."))],
    ).without_empty_columns()


def _candidate(candidate: Candidate, set_name: str, measurand: Measurand) -> list[str | Cell]:
    evaluation = candidate.evaluation
    dark, several = evaluation["dark_uncertainty"], several_references(evaluation)
    settings = [
        setting_in_words(option, value)
        for option, value in chosen_options(evaluation, measurand)
        if option.group != "computation" and option.kind != "text"
    ]
    if evaluation["decision_tree"]:
        settings.insert(0, "By the decision tree")
    return [
        Cell.of(candidate.name, *(["a"] if candidate.adopted else [])),
        set_name,
        str(sum(row["included"] for row in evaluation["results"])),
        "" if several else reference_value(evaluation),
        "" if several else reference_uncertainty(evaluation),
        format_uncertainty(dark["value"]) if dark else "",
        format_fixed(evaluation["diagnostics"]["chi_squared"]) if several else "",
        share_that_agrees(row["consistent"] for row in evaluation["results"]),
        "; ".join(settings),
    ]


def scales_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    """Needs the `details` of the method `folded-power`."""
    return Table.of(
        "scales",
        measurand.titled("shape of the results on each scale"),
        [Column.words("Scale"), Column.numbers("Skewness"), Column.numbers("Kurtosis")],
        (
            (scale["title"], format_fixed(scale["skewness"]), format_fixed(scale["kurtosis"]))
            for scale in evaluation["details"]["scales"]
        ),
        [Note.of("", "A mean suits the scale on which the skewness is nearest to zero.")],
    )
