"""Degrees of equivalence: with the reference value, between pairs, and leaving one out."""

import math
from dataclasses import dataclass, replace

from estimators import Pattern
from estimators.equivalence import is_clear_of_zero
from estimators.rounding import (
    format_difference,
    format_en,
    format_fixed,
    format_value,
    within,
)
from reports.exhibits.figures.by_name import Entry, Kind, Level, around, by_name
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.grid import Crossing, grid
from reports.exhibits.figures.results import kind_of, reference_levels
from reports.exhibits.measurand import (
    Evaluated,
    Measurand,
    Row,
    in_order,
    name_of,
    pattern_of,
    reference_of,
)

_DARK_IN_WORDS = {
    "ignoring": "Dark uncertainty is ignored.",
    "recognising": "Dark uncertainty is recognised for all results.",
    "as-needed": "Dark uncertainty is recognised only for the results marked *.",
}
_SHADES = (
    Kind("pale-cell", "|d| ≤ U(d)"),
    Kind("mid-cell", "U(d) < |d| ≤ 2U(d)"),
    Kind("dark-cell", "|d| > 2U(d)"),
)
_ON_PALE, _ON_DARK = Kind("text"), Kind("white-text")


def is_starred(row: Row) -> bool:
    """Only if that widens U(d). In a bootstrap it does, even where τ comes out as zero."""
    stated, standing = row["doe_expanded_ignoring_dark"], row["doe_expanded"]
    return bool(row["starred"]) and not math.isclose(stated, standing, rel_tol=1e-12)


def agrees_only_with_dark(row: Row) -> bool:
    ignoring = row["doe_expanded_ignoring_dark"]
    return bool(row["consistent"]) and ignoring is not None and not within(row["doe"], ignoring)


def has_relative_does(evaluation: Evaluated) -> bool:
    return all(is_clear_of_zero(*reference_of(row, evaluation)) for row in evaluation["results"])


@dataclass(frozen=True)
class Equivalence:
    row: Row
    doe: float | None
    expanded: float | None
    en: float | None
    consistent: bool | None
    starred: bool
    reference_uncertainty: float | None

    @property
    def digits(self) -> tuple[str, str]:
        """Of d and U(d)."""
        return format_difference(self.doe, self.expanded, self.reference_uncertainty)


@dataclass(frozen=True)
class Variant:
    """One way to state the DoEs of an evaluation. Its figure and its table both come from here."""

    relative: bool
    dark: str  # "ignoring", "recognising", or "" for the kind that stands
    unit: str
    note: str
    equivalences: list[Equivalence]
    name: str  # A pilot study has no degrees of equivalence.

    @property
    def subject(self) -> str:
        subject = f"{'relative ' if self.relative else ''}{self.name}"
        return f"{subject}, {self.dark} dark uncertainty" if self.dark else subject


def variant(evaluation: Evaluated, measurand: Measurand, relative: bool, dark: str) -> Variant:
    """What does not apply is dropped: a reference value near zero, or a method without τ."""
    relative = relative and has_relative_does(evaluation)
    standing = evaluation["options"].get("doe")
    has_dark = evaluation["dark_uncertainty"] is not None
    dark = dark if has_dark and dark != standing else ""
    rows = [(row, *reference_of(row, evaluation)) for row in in_order(evaluation)]
    equivalences = [
        _equivalence(row, 100 / value if relative else 1, dark, u) for row, value, u in rows
    ]
    note = _DARK_IN_WORDS.get(dark or standing, "") if has_dark else ""
    if (
        has_dark
        and (dark or standing) == "as-needed"
        and not any(each.starred for each in equivalences)
    ):
        note = "No result needs dark uncertainty."
    bootstrapped = evaluation["reference"]["bootstrap_uncertainty"] is not None
    if has_dark and (dark or standing) == "ignoring" and not bootstrapped:
        note = "Dark uncertainty is ignored, except in the uncertainty of the reference value."
    if relative and (negative := [value < 0 for _, value, _ in rows]) and any(negative):
        sign = "The reference value is negative, so" if all(negative) else "Where it is negative,"
        note = f"{note} {sign} the sign of d is reversed.".strip()
    name = "degrees of equivalence"
    if not measurand.supports_cmc:
        name = "differences from the reference value"
    unit = "%" if relative else measurand.unit
    return Variant(relative, dark, unit, measurand.terms.say(note), equivalences, name)


def _equivalence(row: Row, factor: float, dark: str, u: float | None) -> Equivalence:
    doe, expanded = row["doe"], row[f"doe_expanded_{dark}_dark" if dark else "doe_expanded"]
    en, consistent = row["en"], row["consistent"]
    if dark and doe is not None and expanded:
        en, consistent = doe / expanded, within(doe, expanded)
    return Equivalence(
        row,
        doe=None if doe is None else doe * factor,
        expanded=None if expanded is None else expanded * abs(factor),
        en=en,
        consistent=consistent,
        starred=is_starred(row) and not dark,
        reference_uncertainty=u and u * abs(factor),
    )


def doe_figures(
    evaluation: Evaluated, measurand: Measurand, *, relative: bool = False, dark: str = ""
) -> list[Figure]:
    """One for each artefact of a circulation, and otherwise one."""
    artefacts = (evaluation["details"] or {}).get("artefacts") or [{"artefact": None}]
    return [
        doe_figure(evaluation, measurand, relative=relative, dark=dark, artefact=each["artefact"])
        for each in artefacts
    ]


def doe_figure(
    evaluation: Evaluated,
    measurand: Measurand,
    *,
    relative: bool = False,
    dark: str = "",
    artefact: str | None = None,
) -> Figure:
    shown = variant(evaluation, measurand, relative, dark)
    if artefact:
        own = [each for each in shown.equivalences if each.row["artefact"] == artefact]
        shown = replace(shown, equivalences=own, name=f"{shown.name} for {artefact}")
    quantity = "Degree of equivalence, d" if measurand.supports_cmc else "Difference, d"
    if shown.relative:
        quantity = "Relative DoE" if measurand.supports_cmc else "Relative difference"
    coverage = "for 95 % coverage" if evaluation["convergence"] else "with k = 2"
    name, point = measurand.terms.reference, "DoE" if measurand.supports_cmc else "difference"
    return by_name(
        measurand.titled(shown.subject),
        f"Each point is a {point} d{f', in per cent of the {name}' if shown.relative else ''}, "
        f"and its bar the expanded uncertainty U(d), {coverage}. A result is {measurand.verdict} "
        f"with the {name} if its bar reaches zero. {shown.note}".strip(),
        doe_entries(shown),
        quantity=quantity,
        unit=shown.unit,
        levels=[Level(Kind("thin"), (0,))],
    )


def doe_entries(shown: Variant) -> list[Entry]:
    return [
        _doe_entry(each, each.doe, shown.unit)
        for each in shown.equivalences
        if each.doe is not None
    ]


def _doe_entry(each: Equivalence, doe: float, unit: str) -> Entry:
    d, expanded = each.digits
    lines = [f"d = {d} {unit}"]
    bars = []
    if each.expanded is not None:
        lines.append(f"U(d) = {expanded} {unit}")
        lines.append(f"Eₙ = {format_en(each.en)}")
        bars.append((Kind("bar", "± U(d)"), around(doe, each.expanded)))
    name = name_of(each.row) + ("*" if each.starred else "")
    return Entry(name, doe, kind_of(each.row), "\n".join(lines), tuple(bars))


def pairs_title(measurand: Measurand) -> str:
    return f"bilateral {'degrees of equivalence' if measurand.supports_cmc else 'differences'}"


def pairs_in_words(evaluation: Evaluated) -> str:
    """What a bilateral U(d) is made of."""
    words = "U(d) has the coverage factor k = 2."
    if pattern_of(evaluation) != Pattern.ONE_VALUE:
        words = f"Each result is first taken relative to its own reference value. {words}"
    if not evaluation["dark_uncertainty"]:
        return words
    if (doe := evaluation["options"]["doe"]) != "as-needed":
        return f"{words} {_DARK_IN_WORDS[doe]}"
    starred = [name_of(row) for row in in_order(evaluation) if is_starred(row)]
    if not starred:
        return f"{words} {_DARK_IN_WORDS['ignoring']}"
    return f"{words} Dark uncertainty is recognised only for {', '.join(starred)}."


def bilateral_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    """Needs `evaluation["bilateral"]`."""
    bilateral = evaluation["bilateral"]
    names, u = bilateral["laboratories"], evaluation["reference"]["standard_uncertainty"]
    with_numbers = len(names) <= 14
    crossings = []
    for row, first in enumerate(names):
        for column, second in enumerate(names):
            doe, expanded = bilateral["doe"][row][column], bilateral["doe_expanded"][row][column]
            if not expanded:
                continue
            ratio = doe / expanded
            shade = (not within(ratio, 1)) + (not within(ratio, 2))
            d, of_d = map(measurand.with_unit, format_difference(doe, expanded, u))
            tooltip = f"{first} − {second}\nd = {d}\nU(d) = {of_d}"
            crossings.append(Crossing(row, column, _SHADES[shade], tooltip))
            if with_numbers:
                number = format_fixed(ratio, 1 if abs(ratio) < 10 else 0)
                ink = _ON_DARK if shade == 2 else _ON_PALE
                crossings.append(Crossing(row, column, ink, number if abs(ratio) < 1e3 else ""))
    return grid(
        measurand.titled(pairs_title(measurand)),
        "Each cell compares d, the result of its row minus that of its column, with U(d). "
        + ("The number is d/U(d). " if with_numbers else "")
        + pairs_in_words(evaluation),
        names,
        names,
        crossings,
        (*_SHADES, _ON_PALE, _ON_DARK),
        column_width=36 if with_numbers else 15,
    )


def left_out(evaluation: Evaluated) -> list[Row]:
    """The results for which the evaluation was repeated without them."""
    return [
        row
        for row in in_order(evaluation)
        if row["leave_one_out"] and row["leave_one_out"]["reference_value"] is not None
    ]


def leave_one_out_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    """Needs one reference value for all."""
    entries = []
    for row in left_out(evaluation):
        value, u = (
            row["leave_one_out"][key] for key in ("reference_value", "standard_uncertainty")
        )
        entries.append(
            Entry(
                name_of(row),
                value,
                Kind("square", "Without this result"),
                f"Without it: {measurand.with_unit(format_value(value, u))}",
                ((Kind("bar", "± u"), around(value, u or 0)),),
            )
        )
    return by_name(
        measurand.titled("leaving one result out"),
        measurand.terms.say(
            "Each square is what the reference value would be without that institute's result. "
            "The line and the band are the reference value from all included results."
        ),
        entries,
        quantity=measurand.axis,
        unit=measurand.unit,
        levels=reference_levels(evaluation, measurand),
    )
