"""Which of a submission's details each pattern of comparison asks for, and under what name."""

from collections.abc import Iterable
from dataclasses import replace

from comparisons.intake.tables.layout import Column
from comparisons.intake.values.pattern_fields import (
    CIRCULATION,
    ONE_VALUE,
    OWN_REFERENCE,
    REFERENCE_FUNCTION,
)

_OF_VISITS = {"artefact", "visit", "shared", "shared_uncertainty"}
_OF_A_SAMPLE = {"impurities", "moisture", "sample_mass"}
_NOT_ASKED = {
    ONE_VALUE: _OF_VISITS,
    OWN_REFERENCE: {*_OF_VISITS, "impurities"},
    REFERENCE_FUNCTION: {*_OF_VISITS, *_OF_A_SAMPLE, "bottle"},
    CIRCULATION: {*_OF_A_SAMPLE, "bottle", "bottles", "calibrant", "sample_preparation"},
}
_LABELS = {
    OWN_REFERENCE: {"bottles": "Samples", "bottle": "Sample"},
    REFERENCE_FUNCTION: {"bottles": "Your standard", "sample_preparation": "Preparation"},
}
_FURTHER_HEADINGS = {
    OWN_REFERENCE: "samples?(no|nr|number|id|used)?",
    REFERENCE_FUNCTION: "(your|own)?standard(no|nr|number|id|name)?",
}


def applies(field: str, pattern: str) -> bool:
    return field not in _NOT_ASKED[pattern]


def label_of(field: str, pattern: str, usual: str) -> str:
    return _LABELS.get(pattern, {}).get(field, usual)


def columns_for(columns: Iterable[Column], pattern: str) -> tuple[Column, ...]:
    return tuple(_named(column, pattern) for column in columns if applies(column.field, pattern))


def _named(column: Column, pattern: str) -> Column:
    headings = column.headings
    if column.field in ("bottle", "bottles") and pattern in _FURTHER_HEADINGS:
        headings += f"|{_FURTHER_HEADINGS[pattern]}"
    return replace(column, label=label_of(column.field, pattern, column.label), headings=headings)
