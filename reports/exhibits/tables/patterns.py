"""The reference values of travelling standards and of standards of one's own, and correlations."""

from collections.abc import Iterator, Sequence

from estimators import Pattern
from estimators.rounding import (
    MISSING,
    format_difference,
    format_en,
    format_fixed,
    format_uncertainty,
    format_value,
)
from reports.document import Column, Note, Run, Table, join, symbols
from reports.exhibits.figures.nominal import AtNominal, Point, points
from reports.exhibits.figures.patterns import when
from reports.exhibits.measurand import Evaluated, Measurand, Row, in_order, name_of, pattern_of
from reports.exhibits.tables.wording import exactly

VERDICTS = {True: join("yes"), False: join(Run("no", bold=True)), None: join(MISSING)}
_U_AND_U = "*u* is the standard uncertainty, and *U* the expanded one (*k* = 2)."


def pattern_tables(evaluation: Evaluated, measurand: Measurand) -> Iterator[Table]:
    """The first has the reference values."""
    if pattern_of(evaluation) == Pattern.CIRCULATION:
        yield _artefacts_table(evaluation, measurand)
        return
    yield _own_references_table(evaluation, measurand)
    if pattern_of(evaluation) == Pattern.REFERENCE_FUNCTION:
        yield _coefficients_table(evaluation, measurand)


def _artefacts_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    unit, artefacts = measurand.unit, evaluation["details"]["artefacts"]
    per_year = f"{unit} per year".strip()
    drifts, words = artefacts[0]["slope"] is not None, _U_AND_U
    if not drifts:
        words += " No drift was fitted."
    else:
        words += (
            " Each value holds for the time *t*_{0}, at which it is known best. At the time *t*, "
            "add *b*(*t* − *t*_{0}) to it, and *u*(*b*)(*t* − *t*_{0}) in quadrature to *u*."
        )
    return Table.of(
        "reference",
        measurand.titled(f"{measurand.terms.reference} of each artefact"),
        [
            Column.words("Artefact"),
            Column.numbers(measurand.terms.heading, unit),
            *(Column.numbers(symbols(symbol), unit) for symbol in ("*u*", "*U*")),
            Column.words(symbols("*t*_{0}")),
            Column.numbers(symbols("Drift, *b*"), per_year),
            Column.numbers(symbols("*u*(*b*)"), per_year),
        ],
        (
            [
                each["artefact"] or "",
                format_value(each["value"], each["standard_uncertainty"]),
                format_uncertainty(each["standard_uncertainty"]),
                format_uncertainty(2 * each["standard_uncertainty"]),
                when(each["time"]),
                format_value(each["slope"], each["slope_uncertainty"]) if drifts else "",
                format_uncertainty(each["slope_uncertainty"]) if drifts else "",
            ]
            for each in artefacts
        ),
        [Note.of("", symbols(words))],
    ).without_empty_columns()


def _own_references_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    unit = measurand.unit
    return Table.of(
        "reference",
        measurand.titled(f"{measurand.terms.reference} of each result"),
        [
            Column.words("Institute"),
            Column.numbers(symbols("Response, *y*")),
            Column.numbers(symbols("*u*(*y*)")),
            Column.numbers(measurand.terms.heading, unit),
            *(Column.numbers(symbols(symbol), unit) for symbol in ("*u*", "*U*")),
        ],
        (
            [
                name_of(row),
                *(
                    "" if row[key] is None else exactly(row[key])
                    for key in ("response", "response_uncertainty")
                ),
                format_value(row["reference_value"], row["reference_uncertainty"]),
                format_uncertainty(row["reference_uncertainty"]),
                format_uncertainty(2 * row["reference_uncertainty"]),
            ]
            for row in in_order(evaluation)
        ),
        [Note.of("", symbols(_U_AND_U))],
    ).without_empty_columns()


def _coefficients_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    details = evaluation["details"]
    count = len(details["coefficients"])
    terms = ["*b*_{0}", "*b*_{1}*y*", "*b*_{2}*y*²", "*b*_{3}*y*³"][:count]
    verdict = "fits" if details["fits"] else "does not fit"
    largest = format_fixed(details["largest_residual"])
    u = [each["standard_uncertainty"] for each in details["coefficients"]]
    return Table.of(
        "coefficients",
        measurand.titled("coefficients of the reference function"),
        [
            Column.words("Coefficient"),
            Column.numbers("Value"),
            Column.numbers(symbols("*u*")),
            *(Column.numbers(symbols(f"*r* with *b*_{{{j}}}")) for j in range(count - 1)),
        ],
        (
            [
                symbols(f"*b*_{{{i}}}"),
                format_value(each["value"], u[i]),
                format_uncertainty(u[i]),
                *(
                    format_fixed(details["covariance"][i][j] / u[i] / u[j], 4) * (j < i)
                    for j in range(count - 1)
                ),
            ]
            for i, each in enumerate(details["coefficients"])
        ),
        [
            Note.of(
                "",
                symbols(
                    f"The function is {' + '.join(terms)}, and *r* is a correlation "
                    f"coefficient. The largest residual is {largest} times its standard "
                    f"uncertainty. Against a limit of 2, the function {verdict}."
                ),
            )
        ],
    )


def mean_in_digits(mean: Row, evaluation: Evaluated) -> tuple[str, str]:
    """Its d and U(d). For an institute with one result, they are the digits of that."""
    own = (row for row in evaluation["results"] if row["laboratory"] == mean["laboratory"])
    u = min(row["reference_uncertainty"] for row in own)
    return format_difference(mean["doe"], mean["doe_expanded"], u)


def laboratories_table(evaluation: Evaluated, measurand: Measurand) -> Table:
    """Needs a circulation."""
    words = (
        "*d* is the plain mean over all of an institute’s results, excluded ones too. *U*(*d*) has "
        "*k* = 2, and allows for their covariances."
    )
    return Table.of(
        "doe-laboratories",
        measurand.titled(f"{measurand.doe} of each institute"),
        [
            Column.words("Institute"),
            Column.numbers("Results"),
            *(Column.numbers(symbols(symbol), measurand.unit) for symbol in ("*d*", "*U*(*d*)")),
            Column.numbers(symbols("*E*_{n}")),
            Column.words(measurand.verdict.capitalize()),
            Column.numbers(f"In{measurand.verdict} results"),
        ],
        (
            [
                each["laboratory"],
                str(each["results"]),
                *mean_in_digits(each, evaluation),
                format_en(each["en"]),
                VERDICTS[each["consistent"]],
                str(each["inconsistent_results"]) if each["results"] > 1 else "",
            ]
            for each in evaluation["details"]["laboratories"]
        ),
        [Note.of("", symbols(words))],
    ).without_empty_columns()


def correlations_table(evaluation: Evaluated, measurand: Measurand) -> Table | None:
    """What was stated: by pair, and by shared source."""
    options = evaluation["options"]
    rows = [[f"{a} and {b}", exactly(r), "", ""] for a, b, r in options.get("correlations") or ()]
    rows += [
        [name, "", source, exactly(s)] for source, name, s in options.get("shared_sources") or ()
    ]
    if not rows:
        return None
    words = (
        "The covariance of a pair is *r* times their two standard uncertainties."
        * bool(options.get("correlations"))
        + " A source adds the product of its two contributions *s* to the covariance of a pair."
        * bool(options.get("shared_sources"))
    )
    return Table.of(
        "correlations",
        measurand.titled("stated correlations"),
        [
            Column.words("Institutes"),
            Column.numbers(symbols("*r*")),
            Column.words("Shared source"),
            Column.numbers(symbols("*s*"), measurand.unit),
        ],
        rows,
        [Note.of("", symbols(words.strip()))],
    ).without_empty_columns()


def nominal_table(
    evaluated: Sequence[AtNominal], quantity: str, laboratory: str | None = None
) -> Table:
    """The figures of `nominal_figure`."""
    measurand, found = evaluated[0].measurand, points(evaluated)
    names = [laboratory] if laboratory else sorted({p.laboratory for p in found}, key=str.casefold)
    cells: dict[tuple[float, str], dict[str, Point]] = {}
    for point in found:
        cells.setdefault((point.nominal, point.measurand), {})[point.laboratory] = point
    symbols_of = (symbols("*d*"), symbols("*U*(*d*)"))
    headings = symbols_of if laboratory else names

    def row(own: dict[str, Point]) -> list[str]:
        pairs = [
            format_difference(own[n].doe, own[n].expanded) if n in own else None for n in names
        ]
        if laboratory:
            return list(pairs[0] or (MISSING, MISSING))
        return [pair[0] if pair else MISSING for pair in pairs]

    return Table.of(
        "doe-nominal",
        f"{measurand.doe.capitalize()} of {laboratory or 'each institute'}, by measurand",
        [
            Column.words("Measurand"),
            Column.numbers(quantity or "Nominal value"),
            *(Column.numbers(heading, measurand.unit) for heading in headings),
        ],
        ([name, exactly(nominal), *row(own)] for (nominal, name), own in cells.items()),
    )
