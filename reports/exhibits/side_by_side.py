"""Two evaluations of one measurand together: a trial, or a check, beside the run that stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from comparisons.common.wording import counted, listed
from estimators.rounding import MISSING, format_fixed
from reports.document import Column, Note, Run, Table, Text, join, symbols
from reports.exhibits.figures.by_name import Entry, Kind, Level, by_name
from reports.exhibits.figures.candidates import Candidate
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.equivalence import Equivalence, doe_entries, variant
from reports.exhibits.headline import Headline
from reports.exhibits.measurand import Evaluated, Measurand, in_rising_order
from reports.exhibits.tables.wording import chosen_options, setting_in_words

# The marks of an included result, of one that is left out, and of their bars.
_NEW, _STANDING = ("dot", "ring", "bar"), ("square", "open-square", "thin")
_APART = 0.16
_MOST_NAMED = 8
_VERDICTS = {True: "yes", False: "no", None: MISSING}


@dataclass(frozen=True)
class Side:
    name: str
    evaluation: Evaluated


@dataclass(frozen=True)
class SideBySide:
    references: Table
    figure: Figure | None  # None, like `does`, if neither has a reference value
    does: Table | None


def side_by_side(standing: Side | None, new: Side, measurand: Measurand) -> SideBySide:
    sides = [standing, new] if standing else [new]
    references = _references(sides, measurand)
    if all(side.evaluation["reference"]["value"] is None for side in sides):
        return SideBySide(references, None, None)
    return SideBySide(references, _figure(sides, measurand), _does(sides, measurand))


def _references(sides: Sequence[Side], measurand: Measurand) -> Table:
    labels = (
        measurand.terms.heading,
        symbols("Standard uncertainty, *u*"),
        symbols("Dark uncertainty, *τ*"),
        f"{measurand.verdict.capitalize()} results",
        *("Method", "Left out", "Settings"),
    )
    columns = [list(_summary(side.evaluation, measurand)) for side in sides]
    return Table.of(
        "side-by-side",
        measurand.titled(f"{measurand.terms.reference} and its uncertainty"),
        [Column.words("Quantity"), *(Column.words(side.name) for side in sides)],
        (
            [label, *(cell or MISSING for cell in cells)]
            for label, *cells in zip(labels, *columns, strict=True)
            if any(cells)
        ),
        _shift(sides, measurand),
    )


def _summary(evaluation: Evaluated, measurand: Measurand) -> Iterator[str]:
    headline, left_out = Headline.of(evaluation), Candidate(evaluation).left_out
    for figure in (headline.value, headline.uncertainty, headline.dark):
        yield figure and measurand.with_unit(figure)
    yield headline.consistent
    yield headline.method + ", by the decision tree" * bool(evaluation["decision_tree"])
    if len(left_out) > _MOST_NAMED:
        yield counted(len(left_out), "result")
    else:
        yield listed(left_out) or "none"
    yield "; ".join(
        setting_in_words(option, value)
        for option, value in chosen_options(evaluation, measurand)
        if option.group != "computation" and option.kind != "text"
    )


def _shift(sides: Sequence[Side], measurand: Measurand) -> Iterator[Note]:
    old, new = (side.evaluation["reference"] for side in (sides[0], sides[-1]))
    u = old["standard_uncertainty"]
    if len(sides) > 1 and u and new["value"] is not None:
        share = format_fixed(abs(new["value"] - old["value"]) / u)
        words = "The reference values are {share} *u* apart, with *u* from the first column."
        yield Note.of("", symbols(measurand.terms.say(words), share=share))


def _figure(sides: Sequence[Side], measurand: Measurand) -> Figure:
    *standing, new = sides
    entries = list(_entries(new, _NEW, _APART * len(standing), measurand))
    for side in standing:
        entries += _entries(side, _STANDING, -_APART, measurand)
    point = "DoE" if measurand.supports_cmc else "difference"
    return by_name(
        measurand.titled(f"{point}s, {' and '.join(side.name.lower() for side in sides)}"),
        f"Each point is a {point} d, and its bar the expanded uncertainty U(d). An open mark is a "
        f"result that is left out of the {measurand.terms.reference}.",
        entries,
        quantity="Degree of equivalence, d" if measurand.supports_cmc else "Difference, d",
        unit=measurand.unit,
        levels=[Level(Kind("thin"), (0,))],
    )


def _entries(
    side: Side, marks: tuple[str, str, str], aside: float, measurand: Measurand
) -> Iterator[Entry]:
    included, left_out, bar = marks
    shown = variant(side.evaluation, measurand, False, "")
    rows = [each.row for each in shown.equivalences if each.doe is not None]
    for row, entry in zip(rows, doe_entries(shown), strict=True):
        yield replace(
            entry,
            name=row["laboratory"],
            kind=Kind(included, side.name) if row["included"] else Kind(left_out),
            tooltip=f"{side.name}\n{entry.tooltip}",
            bars=tuple((Kind(bar), span) for _, span in entry.bars),
            place=row["laboratory"],
            aside=aside,
        )


def _does(sides: Sequence[Side], measurand: Measurand) -> Table:
    """A row for each result of the new evaluation. The other may be from before a correction."""
    unit, variants = measurand.unit, [variant(s.evaluation, measurand, False, "") for s in sides]
    found = [{each.row["laboratory"]: each for each in shown.equivalences} for shown in variants]
    columns = [Column.words("Institute"), Column.numbers(symbols("*x*"), unit)]
    for side in sides:
        columns += [
            Column.numbers(symbols("{side}: *d*", side=side.name), unit),
            Column.numbers(symbols("*U*(*d*)"), unit),
            Column.words(measurand.verdict.capitalize()),
        ]
    notes = [
        Note.of("", f"{side.name}: {shown.note}")
        for side, shown in zip(sides, variants, strict=True)
        if shown.note
    ]
    return Table.of(
        "does-side-by-side",
        measurand.titled(variants[0].name),
        columns,
        (
            [
                row["laboratory"],
                measurand.as_reported(row).value,
                *_cells([each.get(row["laboratory"]) for each in found]),
            ]
            for row in in_rising_order(sides[-1].evaluation)
        ),
        notes,
    )


def _cells(does: list[Equivalence | None]) -> Iterator[str | Text]:
    for each in does:
        if each is None:
            yield from (MISSING,) * 3
            continue
        changed = does[0] is not None and does[0].consistent != each.consistent
        verdict = _VERDICTS[each.consistent] + " *" * each.starred + " (changed)" * changed
        yield from (*each.digits, join(Run(verdict, bold=changed)))
