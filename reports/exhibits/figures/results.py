"""The results in rising order, with the reference value and its band."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from estimators.rounding import format_uncertainty, format_value
from reports.exhibits.figures.by_name import Entry, Kind, Level, around, by_name
from reports.exhibits.figures.description import Figure, Span
from reports.exhibits.measurand import Evaluated, Measurand, Row, name_of

KINDS = {
    "included": Kind("dot", "Result"),
    "excluded": Kind("ring", "Excluded result"),
    "pilot": Kind("open-square", "Pilot study"),
    "information": Kind("open-diamond", "For information"),
    "limit": Kind("limit", "Less than"),
}
STANDARD = Kind("thick", "± u")
_WITH_DARK = Kind("thin", "± √(u² + τ²)")
_TECHNIQUE_MARKS = ("ring", "square", "open-diamond", "cross", "open-square", "dot", "diamond")


@dataclass(frozen=True)
class Shown:
    """A result that is not in the evaluation. `kind` is a key of `KINDS`."""

    laboratory: str
    value: float
    standard_uncertainty: float | None
    kind: str = "included"


def results_figure(
    evaluation: Evaluated | None, measurand: Measurand, others: Sequence[Shown] = ()
) -> Figure:
    rows = evaluation["results"] if evaluation else []
    entries = [result_entry(row, measurand) for row in rows]
    entries += [_other_entry(other, measurand) for other in others]
    entries.sort(key=lambda entry: (entry.value, entry.name))
    caption = "Bars show the standard uncertainty u of each result."
    if any(kind == _WITH_DARK for entry in entries for kind, _ in entry.bars):
        bottles = evaluation and evaluation["options"]["sample_sd"]
        also = " and the spread between bottles" if bottles else ""
        caption = f"Thick {caption.lower()} Thin bars add the dark uncertainty τ{also}."
    levels = reference_levels(evaluation, measurand) if evaluation else []
    if levels:
        name = measurand.terms.reference
        caption += f" The line is the {name}, and the band its standard uncertainty."
    return by_name(
        measurand.titled(f"results and the {measurand.terms.reference}" if levels else "results"),
        caption,
        entries,
        quantity=measurand.axis,
        unit=measurand.unit,
        levels=levels,
        zoom=_zoom(levels[0], entries) if levels else None,
    )


def techniques_figure(
    results: Sequence[Shown],
    techniques: Mapping[str, str],
    ranked: Sequence[str],
    measurand: Measurand,
) -> Figure:
    """`techniques` is by laboratory. Those at the end of `ranked` share a mark if marks run out."""
    kinds = {name: Kind(mark, name) for name, mark in zip(ranked, _TECHNIQUE_MARKS, strict=False)}
    rest = Kind("open-triangle", "Other, or not stated")
    entries = []
    for each in sorted(results, key=lambda each: (each.value, each.laboratory)):
        entry, kind = _other_entry(each, measurand), kinds.get(techniques[each.laboratory], rest)
        bars = tuple((Kind("thin", "± u"), span) for _, span in entry.bars)  # which hide no mark
        entries.append(entry if each.kind == "limit" else replace(entry, kind=kind, bars=bars))
    return by_name(
        measurand.titled("results by technique"),
        "Bars show the standard uncertainty u of each result.",
        entries,
        quantity=measurand.axis,
        unit=measurand.unit,
    )


def reference_levels(evaluation: Evaluated, measurand: Measurand) -> list[Level]:
    """The band and the line; nothing for an impurity that has no reference value."""
    reference = evaluation["reference"]
    value, u = reference["value"], reference["standard_uncertainty"]
    if value is None:
        return []
    below, above = (reference[f"{side}_uncertainty"] or u or 0 for side in ("lower", "upper"))
    return [
        Level(Kind("band", f"± u({measurand.terms.reference})"), (value - below, value + above)),
        Level(Kind("line", measurand.terms.heading), (value,)),
    ]


def result_entry(row: Row, measurand: Measurand) -> Entry:
    value, u, wider = row["value"], row["standard_uncertainty"], row["uncertainty_with_dark"]
    reported = measurand.as_reported(row)
    lines = [measurand.with_unit(reported.value)]
    bars = []
    if u:
        lines.append(f"u = {measurand.with_unit(reported.standard_uncertainty)}")
    if u and not row["less_than"]:
        bars.append((STANDARD, around(value, u)))
        if wider and wider > 1.0001 * row["effective_uncertainty"]:
            bars.append((_WITH_DARK, around(value, wider)))
            lines.append(f"√(u² + τ²) = {measurand.with_unit(format_uncertainty(wider))}")
    return Entry(name_of(row), value, kind_of(row), "\n".join(lines), tuple(bars))


def kind_of(row: Row) -> Kind:
    if row["less_than"]:
        return KINDS["limit"]
    return KINDS["included" if row["included"] else "excluded"]


def _other_entry(other: Shown, measurand: Measurand) -> Entry:
    value, u, kind = other.value, other.standard_uncertainty, KINDS[other.kind]
    tooltip = measurand.with_unit(format_value(value, u))
    if other.kind == "limit":
        return Entry(other.laboratory, value, kind, f"< {tooltip}")
    if not u:
        return Entry(other.laboratory, value, kind, tooltip)
    tooltip += f"\nu = {measurand.with_unit(format_uncertainty(u))}"
    return Entry(other.laboratory, value, kind, tooltip, ((STANDARD, around(value, u)),))


def _zoom(band: Level, entries: Sequence[Entry]) -> Span | None:
    """Five times the band, or less where the whole figure is hardly wider than that."""
    low, high = band.values
    middle, half = (low + high) / 2, (high - low) / 2
    if not half:
        return None
    furthest = max((abs(entry.value - middle) for entry in entries), default=0)
    return around(middle, max(1.5 * half, min(5 * half, furthest / 2)))
