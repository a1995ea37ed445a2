"""Reference values of earlier comparisons, beside those of this one."""

from collections.abc import Iterator

from estimators.rounding import format_difference
from reports.compose.facts import EarlierValue, Facts
from reports.compose.sections.part import Part, digits, table
from reports.document import Column, Note, symbols
from reports.exhibits.tables.wording import reference_uncertainty, reference_value

_IMPURITY_UNIT = "mg/kg"
_CAUTION = (
    "*u* is the standard uncertainty. The difference is the present value minus the earlier one. "
    "Its uncertainty is not stated, since the two values may be correlated."
)


def earlier_values(facts: Facts) -> Iterator[Part]:
    u = Column.numbers(symbols("*u*"))
    listing = table(
        "earlier-values-table",
        "Earlier reference values, and those of this comparison",
        [
            *("Quantity", "Unit", "Earlier comparison"),
            *(Column.numbers("Earlier value"), u, Column.numbers("Present value"), u),
            Column.numbers("Difference"),
        ],
        (row for each in facts.earlier_values for row in _row(each, facts)),
        [Note.of("", symbols(_CAUTION))],
    )
    text = "{{see: earlier-values-table}} sets earlier reference values beside the present ones."
    yield Part("earlier-values", "Earlier comparisons", text if listing.rows else "", [listing])


def _row(earlier: EarlierValue, facts: Facts) -> Iterator[list[str]]:
    for measurand in (each for each in facts.measurands if each.name == earlier.measurand):
        name, unit, evaluation = measurand.name, measurand.unit, measurand.adopted
        if earlier.element:
            name, unit = f"{earlier.element}, as an impurity", _IMPURITY_UNIT
            evaluation = (measurand.impurities or {}).get(earlier.element)
        present = ["", "", ""]
        if evaluation and (value := evaluation["reference"]["value"]) is not None:
            u = evaluation["reference"]["standard_uncertainty"]
            larger = max(u or 0, float(earlier.standard_uncertainty))
            difference, _ = format_difference(value - float(earlier.value), larger, larger)
            present = [reference_value(evaluation), reference_uncertainty(evaluation), difference]
        typed = map(digits, (earlier.value, earlier.standard_uncertainty))
        yield [name, unit, earlier.source, *typed, *present]
