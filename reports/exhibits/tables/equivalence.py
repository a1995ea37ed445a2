"""Degrees of equivalence, and the uncertainties that they support."""

from estimators.rounding import (
    MISSING,
    format_en,
    format_fixed,
    format_uncertainty,
    format_value,
    round_like,
    round_up,
    within,
)
from reports.document import Cell, Column, Note, Run, Table, Text, join, symbols
from reports.exhibits.figures.equivalence import (
    Equivalence,
    agrees_only_with_dark,
    is_starred,
    left_out,
    pairs_in_words,
    variant,
)
from reports.exhibits.measurand import Evaluated, Measurand, Row, in_rising_order
from reports.exhibits.tables.coverage import bottle_notes, doe_notes

_NO_CLAIM = "no claim"
# The extra uncertainty grows as 1/√(1 − 2w), and from a half on it is found with w = 0.
_HEAVY = 0.4
_X, _D, _U_D = symbols("*x*"), symbols("*d*"), symbols("*U*(*d*)")
_EN = symbols("*E*_{n}")
_VERDICTS = {True: join("yes"), False: join(Run("no", bold=True)), None: join(MISSING)}


class _Footnotes:
    """Gives each distinct remark on a result its own letter."""

    def __init__(self, measurand: Measurand) -> None:
        self._measurand = measurand
        self._marks: dict[str, str] = {}

    def name(self, row: Row, starred: bool = False, caution: str = "") -> Cell:
        marks = ["*"] if starred else []
        for remark in filter(None, (self._remark(row), caution)):
            number = len(self._marks)
            letter = chr(ord("a") + number % 26) * (1 + number // 26)
            marks.append(self._marks.setdefault(remark, letter))
        return Cell.of(row["laboratory"], *marks)

    def _remark(self, row: Row) -> str:
        if row["less_than"]:
            return "An upper limit, which does not enter the reference value."
        if not row["included"]:
            reason = self._measurand.as_reported(row).exclusion_reason
            return f"Excluded from the reference value{f': {reason}' if reason else '.'}"
        return "Outside the largest consistent subset." if row["in_subset"] is False else ""

    @property
    def notes(self) -> list[Note]:
        return [Note.of(mark, remark) for remark, mark in self._marks.items()]


def doe_table(
    evaluation: Evaluated,
    measurand: Measurand,
    *,
    relative: bool = False,
    dark: str = "",
    with_cmc: bool = False,
) -> Table:
    """`dark` is "ignoring" or "recognising" for that kind of U(d), in place of the standing one."""
    shown, unit = variant(evaluation, measurand, relative, dark), measurand.unit
    with_cmc = with_cmc and measurand.supports_cmc and not shown.dark
    from_outside = (evaluation["link"] or evaluation["method"] == "given") and not shown.dark
    footnotes = _Footnotes(measurand)
    rows: list[list[str | Text | Cell]] = [
        [
            footnotes.name(each.row, each.starred, _caution(each.row) if with_cmc else ""),
            *_doe_cells(each, measurand),
            format_fixed(each.row["normalised_deviation"]) if from_outside else "",
            _least_cmc(each.row, measurand) if with_cmc else "",
        ]
        for each in shown.equivalences
    ]
    notes = footnotes.notes
    if any(each.starred for each in shown.equivalences):
        star = "Inconsistent with its stated uncertainty alone, so *U*(*d*) includes *τ*."
        notes.append(Note.of("*", symbols(star)))
    general = (
        "*d* is the result *x* minus the reference value{per}, and *U*(*d*) its expanded "
        "uncertainty. A result is {verdict} if *E*_{n} = *d*/*U*(*d*) lies between −1 and 1. {dark}"
    )
    per = ", in per cent of that value" if shown.relative else ""
    verdict = "consistent" if measurand.supports_cmc else "compatible"
    notes.append(Note.of("", symbols(general, per=per, verdict=verdict, dark=shown.note)))
    made_of = [part for words in doe_notes(evaluation, measurand) for part in (" ", words)]
    notes.append(Note.of("", join(*made_of[1:])))
    if with_cmc:
        least = "Least CMC *U* is the smallest expanded uncertainty that the result supports."
        notes.append(Note.of("", symbols(least)))
    return Table.of(
        "-".join(filter(None, ["doe", "relative" if shown.relative else "", shown.dark])),
        measurand.titled(shown.subject),
        [
            Column.words("Institute"),
            Column.numbers(_X, unit),
            Column.numbers(symbols("*u*"), unit),
            Column.numbers(symbols("√(*u*² + *τ*²)"), unit),
            Column.numbers(_D, shown.unit),
            Column.numbers(_U_D, shown.unit),
            Column.numbers(_EN),
            Column.words(verdict.capitalize()),
            Column.numbers(symbols("*d*/*u*(*d*)")),
            Column.numbers(symbols("Least CMC *U*"), unit),
        ],
        rows,
        notes,
    ).without_empty_columns()


def _doe_cells(each: Equivalence, measurand: Measurand) -> list[str | Text]:
    reported = measurand.as_reported(each.row)
    return [
        reported.value,
        reported.standard_uncertainty,
        format_uncertainty(each.row["uncertainty_with_dark"]) if each.starred else "",
        format_value(each.doe, each.expanded),
        format_uncertainty(each.expanded),
        format_en(each.en),
        _VERDICTS[each.consistent],
    ]


def _least_cmc(row: Row, measurand: Measurand) -> str:
    least = row["minimum_cmc_expanded"]
    if least is None:
        return _NO_CLAIM
    if least == row["expanded_uncertainty"]:
        return measurand.as_reported(row).expanded_uncertainty
    reported = row["expanded_uncertainty"] or 2 * row["standard_uncertainty"]
    too_low = not within(reported, float(round_like(least, least)))
    return format_uncertainty(round_up(least) if too_low else least)


def _claims_in_words(evaluation: Evaluated) -> Text:
    otherwise = "2√(*u*² + extra²), with the extra uncertainty that brings *E*_{n} to ±1"
    if evaluation["options"]["doe"] == "as-needed":
        otherwise = "there is no claim"
    words = (
        "Least CMC *U* is the smallest expanded uncertainty that the result supports, never below "
        "the reported one. For a consistent result it is the reported *U*, or 2*u* if none was "
        f"reported; otherwise {otherwise}."
    )
    if any(map(is_starred, evaluation["results"])):
        words += " A result that is consistent only with *τ* supports 2√(*u*² + *τ*²)."
    return symbols(words)


def _caution(row: Row) -> str:
    """Where a least claim or an extra uncertainty should not be taken at face value."""
    if row["consistent"] is False and row["weight"] >= _HEAVY:
        return (
            "It has so much weight in the reference value that the uncertainty which it lacks "
            "cannot be found reliably. Evaluate again without it."
        )
    if agrees_only_with_dark(row) and not row["starred"]:
        return "Agrees only with the dark uncertainty, which the reported uncertainty leaves out."
    return ""


def cmc_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    """For a pilot study, which supports no claim, only the uncertainty that each result lacks."""
    unit, claims = measurand.unit, measurand.supports_cmc
    footnotes = _Footnotes(measurand)
    rows: list[list[str | Text | Cell]] = [
        [
            footnotes.name(row, caution=_caution(row)),
            measurand.as_reported(row).expanded_uncertainty,
            format_en(row["en"]),
            format_uncertainty(row["extra_uncertainty"] or None),
            _least_cmc(row, measurand) if claims else "",
            _relative_cmc(row) if claims else "",
        ]
        for row in in_rising_order(evaluation)
    ]
    extra = "Extra *u* is the least standard uncertainty which, added in quadrature, makes the "
    extra += "result consistent with the reference value as it stands."
    notes = [*footnotes.notes, Note.of("", symbols(extra))]
    if claims:
        notes.append(Note.of("", _claims_in_words(evaluation)))
    return Table.of(
        "cmc",
        measurand.titled(
            "least uncertainties that a CMC may claim" if claims else "extra uncertainties"
        ),
        [
            Column.words("Institute"),
            Column.numbers(symbols("Reported *U*"), unit),
            Column.numbers(_EN),
            Column.numbers(symbols("Extra *u*"), unit),
            Column.numbers(symbols("Least CMC *U*"), unit),
            Column.numbers(symbols("Least CMC *U*/*x*"), "%"),
        ],
        rows,
        notes,
    ).without_empty_columns()


def _relative_cmc(row: Row) -> str:
    least, value = row["minimum_cmc_expanded"], row["value"]
    return format_uncertainty(100 * least / abs(value)) if least and value else MISSING


def both_does_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    unit = measurand.unit
    footnotes = _Footnotes(measurand)
    rows: list[list[str | Text | Cell]] = []
    for row in in_rising_order(evaluation):
        without, wider = row["doe_expanded_ignoring_dark"], row["doe_expanded_recognising_dark"]
        rows.append(
            [
                footnotes.name(row),
                format_value(row["doe"], row["doe_expanded"]),
                format_uncertainty(without),
                "" if wider is None else format_uncertainty(wider),
            ]
        )
    return Table.of(
        "doe-both",
        measurand.titled("degrees of equivalence without and with dark uncertainty"),
        [
            Column.words("Institute"),
            Column.numbers(_D, unit),
            Column.numbers(symbols("*U*(*d*) without *τ*"), unit),
            Column.numbers(symbols("*U*(*d*) with *τ*"), unit),
        ],
        rows,
        footnotes.notes,
    ).without_empty_columns()


def bilateral_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    """Each pair once. Needs `evaluation["bilateral"]`."""
    bilateral, unit = evaluation["bilateral"], measurand.unit
    names = bilateral["laboratories"]
    rows = []
    for first, name in enumerate(names):
        for second in range(first + 1, len(names)):
            doe, expanded = (bilateral[key][first][second] for key in ("doe", "doe_expanded"))
            rows.append(
                [
                    f"{name} − {names[second]}",
                    format_value(doe, expanded),
                    format_uncertainty(expanded),
                    format_en(doe / expanded if expanded else None),
                ]
            )
    return Table.of(
        "bilateral",
        measurand.titled("bilateral degrees of equivalence"),
        [
            Column.words("Pair"),
            Column.numbers(_D, unit),
            Column.numbers(_U_D, unit),
            Column.numbers(symbols("*d*/*U*(*d*)")),
        ],
        rows,
        [
            Note.of("", pairs_in_words(evaluation)),
            *(Note.of("", words) for words in bottle_notes(evaluation, measurand)),
        ],
    )


def leave_one_out_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    unit = measurand.unit
    rows = []
    for row in left_out(evaluation):
        without = row["leave_one_out"]
        u, ignoring = without["standard_uncertainty"], without["doe_expanded_ignoring_dark"]
        recognising = without["doe_expanded_recognising_dark"]
        rows.append(
            [
                row["laboratory"],
                format_value(without["reference_value"], u),
                format_uncertainty(u),
                format_value(without["shift"], u),
                format_value(without["doe"], ignoring),
                format_uncertainty(ignoring),
                "" if recognising is None else format_uncertainty(recognising),
            ]
        )
    explained = (
        "The shift is the reference value with the result minus that without it. "
        "*d* is the result minus the reference value without it, and *U*(*d*) has *k* = 2."
    )
    return Table.of(
        "leave-one-out",
        measurand.titled("leaving one result out"),
        [
            Column.words("Without"),
            Column.numbers("Reference value", unit),
            Column.numbers(symbols("*u*"), unit),
            Column.numbers("Shift", unit),
            Column.numbers(_D, unit),
            Column.numbers(_U_D, unit),
            Column.numbers(symbols("*U*(*d*) with *τ*"), unit),
        ],
        rows,
        [Note.of("", symbols(explained))],
    ).without_empty_columns()
