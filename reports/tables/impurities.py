"""Reference values and verdicts for a table of impurities."""

from collections.abc import Mapping

from estimators.rounding import MISSING, format_uncertainty
from reports.document import Column, Note, Table, symbols
from reports.figures.impurities import institutes_in
from reports.figures.measurand import Evaluated, Measurand
from reports.tables.wording import reference_uncertainty, reference_value


def elements_table(elements: Mapping[str, Evaluated], measurand: Measurand) -> Table:
    """`elements` holds the `median-or-mean` evaluation of each element."""
    unit = measurand.unit
    return Table.of(
        "elements",
        measurand.titled("reference values of the impurities"),
        [
            Column.words("Element"),
            Column.numbers("Values"),
            Column.numbers("Limits"),
            Column.words("Estimator"),
            Column.numbers("Reference value", unit),
            Column.numbers(symbols("*u*"), unit),
            Column.numbers("Relative SD", "%"),
            Column.words("Not compatible"),
        ],
        (_element(element, evaluation) for element, evaluation in elements.items()),
        [Note.of("", "Limits (“less than”) never enter a reference value.")],
    )


def _element(element: str, evaluation: Evaluated) -> list[str]:
    details, rows = evaluation["details"], evaluation["results"]
    spread = details["relative_sd"]
    return [
        element,
        str(details["values"]),
        str(sum(row["less_than"] for row in rows)),
        "declined" if details["declined"] else details["estimator"] or "too few values",
        reference_value(evaluation),
        reference_uncertainty(evaluation),
        format_uncertainty(None if spread is None else 100 * spread),
        ", ".join(sorted(row["laboratory"] for row in rows if row["consistent"] is False)),
    ]


def compatibility_table(elements: Mapping[str, Evaluated], measurand: Measurand) -> Table:
    verdicts: dict[str, dict[str, bool | None]] = {name: {} for name in institutes_in(elements)}
    for element, evaluation in elements.items():
        for row in evaluation["results"]:
            verdicts[row["laboratory"]][element] = row["consistent"]
    return Table.of(
        "compatibility",
        measurand.titled("compatibility of each institute's impurities"),
        [
            Column.words("Institute"),
            Column.numbers("Elements reported"),
            Column.numbers("Compatible"),
            Column.words("Not compatible"),
        ],
        (
            [
                name,
                str(len(own)),
                str(sum(verdict is True for verdict in own.values())),
                ", ".join(element for element, verdict in own.items() if verdict is False)
                or MISSING,
            ]
            for name, own in verdicts.items()
        ),
    )
