"""Degrees of equivalence, and the uncertainties that they support."""

from estimators.rounding import MISSING, format_fixed, format_uncertainty, format_value
from reports.document import Cell, Column, Note, Run, Table, Text, join, symbols
from reports.figures.equivalence import Equivalence, left_out, variant
from reports.figures.measurand import Evaluated, Measurand, Row, in_rising_order

_NO_CLAIM = "no claim"
_X, _D, _U_D = symbols("*x*"), symbols("*d*"), symbols("*U*(*d*)")
_EN = symbols("*E*_{n}")
_VERDICTS = {True: join("yes"), False: join(Run("no", bold=True)), None: join(MISSING)}


class _Footnotes:
    """Gives each distinct remark on a result its own letter."""

    def __init__(self, measurand: Measurand) -> None:
        self._measurand = measurand
        self._marks: dict[str, str] = {}

    def name(self, row: Row, starred: bool = False) -> Cell:
        marks = ["*"] if starred else []
        if remark := self._remark(row):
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
            footnotes.name(each.row, each.starred),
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
        format_fixed(each.en),
        _VERDICTS[each.consistent],
    ]


def _least_cmc(row: Row, measurand: Measurand) -> str:
    least = row["minimum_cmc_expanded"]
    if least is None:
        return _NO_CLAIM
    if least == row["expanded_uncertainty"]:
        return measurand.as_reported(row).expanded_uncertainty
    return format_uncertainty(least)


def cmc_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    """For a pilot study, which supports no claim, only the uncertainty that each result lacks."""
    unit, claims = measurand.unit, measurand.supports_cmc
    footnotes = _Footnotes(measurand)
    rows: list[list[str | Text | Cell]] = [
        [
            footnotes.name(row),
            measurand.as_reported(row).expanded_uncertainty,
            format_fixed(row["en"]),
            format_uncertainty(row["extra_uncertainty"] or None),
            _least_cmc(row, measurand) if claims else "",
            _relative_cmc(row) if claims else "",
        ]
        for row in in_rising_order(evaluation)
    ]
    extra = "Extra *u* is the least standard uncertainty which, added in quadrature, makes the "
    extra += "result consistent with the reference value."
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
        [*footnotes.notes, Note.of("", symbols(extra))],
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
                    format_fixed(doe / expanded if expanded else None),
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
        "*d* is the result minus the reference value without it."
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
