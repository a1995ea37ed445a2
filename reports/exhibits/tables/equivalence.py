"""Degrees of equivalence: with the reference value, between pairs, and leaving one out."""

from estimators import Pattern
from estimators.rounding import (
    format_difference,
    format_en,
    format_fixed,
    format_uncertainty,
    format_value,
)
from reports.document import Cell, Column, Note, Table, Text, join, symbols
from reports.exhibits.figures.equivalence import (
    Equivalence,
    left_out,
    pairs_in_words,
    pairs_title,
    variant,
)
from reports.exhibits.figures.patterns import when
from reports.exhibits.measurand import Evaluated, Measurand, in_order, name_of, pattern_of
from reports.exhibits.tables.claims import floor_notes, least_cmc
from reports.exhibits.tables.coverage import bottle_notes, doe_notes
from reports.exhibits.tables.footnotes import Footnotes, weak_agreement, why_left_out
from reports.exhibits.tables.patterns import VERDICTS

_X, _D, _U_D = symbols("*x*"), symbols("*d*"), symbols("*U*(*d*)")
_EN = symbols("*E*_{n}")


def doe_table(
    evaluation: Evaluated,
    measurand: Measurand,
    *,
    relative: bool = False,
    dark: str = "",
    with_cmc: bool = False,
    for_report: bool = False,
) -> Table:
    """`dark` is "ignoring" or "recognising" for that kind of U(d), in place of the standing one.

    A report has the relative figures beside the absolute ones, and defines them in its text.
    """
    shown, unit = variant(evaluation, measurand, relative, dark), measurand.unit
    with_cmc = with_cmc and measurand.supports_cmc and not shown.dark
    from_outside = (evaluation["link"] or evaluation["method"] == "given") and not shown.dark
    own_references = pattern_of(evaluation) != Pattern.ONE_VALUE
    footnotes = Footnotes()
    rows: list[list[str | Text | Cell]] = []
    in_per_cent = variant(evaluation, measurand, True, dark) if for_report else shown
    # A page has no room for these beside the artefacts, and a report's results have the dates.
    circulated = for_report and pattern_of(evaluation) == Pattern.CIRCULATION
    beside = in_per_cent.relative and not shown.relative and not circulated
    for each, relative_one in zip(shown.equivalences, in_per_cent.equivalences, strict=True):
        row, least = each.row, least_cmc(each.row, measurand)
        remarks = [
            why_left_out(row, measurand),
            "" if shown.dark else weak_agreement(row, measurand),
        ]
        remarks.append(least.remark if with_cmc else "")
        rows.append(
            [
                footnotes.on(name_of(row), remarks, starred=each.starred),
                row["artefact"] or "" if own_references else "",
                when(row["time"]) if own_references and not circulated else "",
                *_doe_cells(each, measurand, own_references),
                *(relative_one.digits if beside else ("", "")),
                format_en(each.en),
                VERDICTS[each.consistent],
                format_fixed(row["normalised_deviation"]) if from_outside else "",
                least.text if with_cmc else "",
            ]
        )
    notes = footnotes.notes
    if any(each.starred for each in shown.equivalences):
        star = f"In{measurand.verdict} with its stated uncertainty alone, so *U*(*d*) includes *τ*."
        notes.append(Note.of("*", symbols(star)))
    general = (
        "*d* is the result *x* minus the reference value{per}, and *U*(*d*) its expanded "
        "uncertainty. A result is {verdict} if *E*_{n} = *d*/*U*(*d*) lies between −1 and 1. {dark}"
    )
    per = ", in per cent of that value" if shown.relative else ""
    verdict, made_of = measurand.verdict, list(doe_notes(evaluation, measurand))
    if not for_report:
        general = measurand.terms.say(general)
        notes.append(Note.of("", symbols(general, per=per, verdict=verdict, dark=shown.note)))
    elif shown.note:
        made_of.append(join(shown.note))
    notes.append(Note.of("", join(*[part for words in made_of for part in (" ", words)][1:])))
    if with_cmc:
        words = "Least CMC *U* is the smallest expanded uncertainty that the result supports."
        notes += [Note.of("", symbols(words)), *floor_notes(measurand)]
    return Table.of(
        "-".join(filter(None, ["doe", "relative" if shown.relative else "", shown.dark])),
        measurand.titled(shown.subject),
        [
            Column.words("Institute"),
            *map(Column.words, ("Artefact", "Time")),
            Column.numbers(_X, unit),
            Column.numbers(symbols("*u*"), unit),
            Column.numbers(symbols("√(*u*² + *τ*²)"), unit),
            Column.numbers(symbols("*x*_{ref}"), unit),
            Column.numbers(symbols("*u*(*x*_{ref})"), unit),
            Column.numbers(_D, shown.unit),
            Column.numbers(_U_D, shown.unit),
            Column.numbers(symbols("*d*/*x*_{ref}"), "%"),
            Column.numbers(symbols("*U*(*d*)/*x*_{ref}"), "%"),
            Column.numbers(_EN),
            Column.words(verdict.capitalize()),
            Column.numbers(symbols("*d*/*u*(*d*)")),
            Column.numbers(symbols("Least CMC *U*"), unit),
        ],
        rows,
        notes,
    ).without_empty_columns()


def _doe_cells(each: Equivalence, measurand: Measurand, own_reference: bool) -> list[str | Text]:
    reported, reference = measurand.as_reported(each.row), ("", "")
    if own_reference:
        u = each.row["reference_uncertainty"]
        reference = format_value(each.row["reference_value"], u), format_uncertainty(u)
    return [
        reported.value,
        reported.standard_uncertainty,
        format_uncertainty(each.row["uncertainty_with_dark"]) if each.starred else "",
        *reference,
        *each.digits,
    ]


def both_does_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    unit = measurand.unit
    footnotes, u = Footnotes(), evaluation["reference"]["standard_uncertainty"]
    rows: list[list[str | Text | Cell]] = []
    for row in in_order(evaluation):
        without, wider = row["doe_expanded_ignoring_dark"], row["doe_expanded_recognising_dark"]
        rows.append(
            [
                footnotes.on(name_of(row), [why_left_out(row, measurand)]),
                format_difference(row["doe"], row["doe_expanded"], u)[0],
                format_difference(row["doe"], without, u)[1],
                "" if wider is None else format_difference(row["doe"], wider, u)[1],
            ]
        )
    name = "degrees of equivalence" if measurand.supports_cmc else "differences"
    return Table.of(
        "doe-both",
        measurand.titled(f"{name} without and with dark uncertainty"),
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
    names, u = bilateral["laboratories"], evaluation["reference"]["standard_uncertainty"]
    rows = []
    for first, name in enumerate(names):
        for second in range(first + 1, len(names)):
            doe, expanded = (bilateral[key][first][second] for key in ("doe", "doe_expanded"))
            rows.append(
                [
                    f"{name} − {names[second]}",
                    *format_difference(doe, expanded, u),
                    format_en(doe / expanded if expanded else None),
                ]
            )
    return Table.of(
        "bilateral",
        measurand.titled(pairs_title(measurand)),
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
                name_of(row),
                format_value(without["reference_value"], u),
                format_uncertainty(u),
                format_value(without["shift"], u),
                *format_difference(without["doe"], ignoring, u),
                "" if recognising is None else format_difference(without["doe"], recognising, u)[1],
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
            Column.numbers(measurand.terms.heading, unit),
            Column.numbers(symbols("*u*"), unit),
            Column.numbers("Shift", unit),
            Column.numbers(_D, unit),
            Column.numbers(_U_D, unit),
            Column.numbers(symbols("*U*(*d*) with *τ*"), unit),
        ],
        rows,
        [Note.of("", symbols(measurand.terms.say(explained)))],
    ).without_empty_columns()
