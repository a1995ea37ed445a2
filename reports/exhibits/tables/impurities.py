"""Reference values and verdicts for a table of impurities."""

from collections.abc import Mapping

from comparisons.intake import standard_uncertainty
from comparisons.intake.checks.purity import by_difference
from comparisons.intake.content import Impurity, ReportedResult
from estimators import EvaluationError
from estimators.rounding import MISSING, format_uncertainty, format_value
from reports.document import Column, Note, Table, symbols
from reports.exhibits.figures.impurities import UNIT, institutes_in
from reports.exhibits.measurand import Evaluated, Measurand, typeset
from reports.exhibits.tables.wording import (
    reference_uncertainty,
    reference_value,
    share_that_agrees,
)

_REPORTED = (
    Column.words("Institute"),
    Column.numbers(symbols("*x*"), UNIT),
    Column.numbers(symbols("*u*"), UNIT),
    *map(Column.words, ("Basis", "Technique", "Subcontracted")),
)


def impurities_in_words(elements: Mapping[str, Evaluated]) -> str:
    floor = next(iter(elements.values()))["options"]["relative_floor"]
    return (
        "An element's reference value is the median of five or more values, or the mean of three "
        "or four. With fewer values there is none. To judge compatibility, its standard "
        f"uncertainty is raised to at least {100 * floor:g} % of it. A limit with an uncertainty "
        "is then treated as a value. One without is compatible if it is above the reference value "
        "minus twice that uncertainty."
    )


def by_difference_table(stated: Mapping[str, ReportedResult], measurand: Measurand) -> Table:
    unit = measurand.unit
    explained = (
        "*w* is one minus the sum of the listed impurities, where a limit *L* counts as "
        "*L*/2 ± *L*/2. It agrees with the reported purity *x* if the two differ by no more than "
        "the larger standard uncertainty. A partial list, as beside a direct assay, need not agree."
    )
    return Table.of(
        "by-difference",
        measurand.titled("reported purity, and purity by difference"),
        [
            Column.words("Institute"),
            Column.numbers(symbols("Reported, *x*"), unit),
            Column.numbers(symbols("*u*(*x*)"), unit),
            Column.numbers("Elements listed"),
            Column.numbers(symbols("By difference, *w*"), unit),
            Column.numbers(symbols("*u*(*w*)"), unit),
            Column.words("Agreement"),
        ],
        (_by_difference(name, result) for name, result in stated.items()),
        [Note.of("", symbols(explained))],
    )


def _by_difference(name: str, result: ReportedResult) -> list[str]:
    u = result.standard_uncertainty or format_uncertainty(standard_uncertainty(result))
    stated = [name, typeset(result.value), typeset(u), str(len(result.impurities))]
    try:
        found = by_difference(result)
    except EvaluationError as error:
        return [*stated, MISSING, MISSING, str(error)]
    if found is None:
        return [*stated, MISSING, MISSING, MISSING]
    value, spread = found.value, found.standard_uncertainty
    figures = format_value(value, spread), format_uncertainty(spread)
    return [*stated, *figures, "yes" if found.agrees else "no"]


def element_table(element: str, stated: Mapping[str, ReportedResult]) -> Table:
    rows = (_reported(name, each) for name, each in _listed(stated) if each.element == element)
    caption = f"{element}: results as reported"
    return Table.of("element", caption, _REPORTED, rows).without_empty_columns()


def reported_impurities_table(stated: Mapping[str, ReportedResult], measurand: Measurand) -> Table:
    by_element = sorted(_listed(stated), key=lambda pair: pair[1].element)
    return Table.of(
        "reported-impurities",
        measurand.titled("mass fractions of the impurities, as reported"),
        [Column.words("Element"), *_REPORTED],
        ([each.element, *_reported(name, each)] for name, each in by_element),
    ).without_empty_columns()


def _listed(stated: Mapping[str, ReportedResult]) -> list[tuple[str, Impurity]]:
    pairs = ((name, each) for name, result in stated.items() for each in result.impurities)
    return sorted(pairs, key=lambda pair: float(pair[1].value))


def _reported(institute: str, impurity: Impurity) -> list[str]:
    return [
        institute,
        typeset(f"< {impurity.value}" if impurity.basis == "limit" else impurity.value),
        typeset(impurity.standard_uncertainty) or MISSING,
        impurity.basis,
        impurity.technique,
        "yes" if impurity.subcontracted else "",
    ]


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
        "none assigned" if details["declined"] else details["estimator"] or "too few values",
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
                share_that_agrees(own.values()),
                ", ".join(element for element, verdict in own.items() if verdict is False)
                or MISSING,
            ]
            for name, own in verdicts.items()
        ),
        [Note.of("", "Only elements with a reference value are judged.")],
    )
