"""Elements against institutes. Each element's own plot is `results.results_figure`."""

from collections.abc import Mapping

from comparisons.intake import pretty_unit
from comparisons.intake.content import ReportedResult
from reports.exhibits.figures.by_name import Kind
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.grid import Crossing, grid
from reports.exhibits.measurand import Evaluated, Measurand, Reported

UNIT = pretty_unit("mg/kg")
_VERDICTS = {
    True: Kind("pale-cell", "Compatible"),
    False: Kind("mid-cell", "Not compatible"),
}
_VALUE, _LIMIT = Kind("small-dot", "Value"), Kind("small-limit", "Less than")


def described(name: str, stated: Mapping[str, ReportedResult]) -> Measurand:
    """An element, with the digits of each institute's purity result in `stated`."""
    digits = {
        institute: Reported(each.value, each.standard_uncertainty)
        for institute, result in stated.items()
        for each in result.impurities
        if each.element == name
    }
    return Measurand(name, UNIT, digits, supports_cmc=False)


def institutes_in(elements: Mapping[str, Evaluated]) -> list[str]:
    return sorted({row["laboratory"] for each in elements.values() for row in each["results"]})


def overview_figure(elements: Mapping[str, Evaluated], measurand: Measurand) -> Figure:
    """`elements` holds the evaluation of each element, in the order to show."""
    institutes = institutes_in(elements)
    crossings = []
    for line, (element, evaluation) in enumerate(elements.items()):
        for row in evaluation["results"]:
            column = institutes.index(row["laboratory"])
            value = Measurand(element).as_reported(row).value
            tooltip = f"{row['laboratory']}, {element}\n{measurand.with_unit(value)}"
            crossings.append(
                Crossing(line, column, _LIMIT if row["less_than"] else _VALUE, tooltip)
            )
            if row["consistent"] is not None:
                crossings.append(Crossing(line, column, _VERDICTS[row["consistent"]], tooltip))
    return grid(
        measurand.titled("impurities by element and institute"),
        "The shade tells whether a result is compatible with the element's reference value. "
        "A row without shading has no reference value.",
        list(elements),
        institutes,
        crossings,
        (*_VERDICTS.values(), _VALUE, _LIMIT),
    )
