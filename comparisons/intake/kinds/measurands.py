"""A list of measurands, with their units and expected ranges."""

from dataclasses import dataclass, replace

from comparisons.intake.faults import Answers, quoted
from comparisons.intake.files import Source
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables import layout
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table


@dataclass(frozen=True)
class ListedMeasurand:
    name: str
    unit: str
    expected_low: str = ""
    expected_high: str = ""


MEASURANDS = Layout(
    (
        replace(layout.MEASURAND, required=True, loose=f"{layout.MEASURAND.loose}|name"),
        replace(layout.UNIT, required=True),
        Column(
            "low", "Expected from", "(expected)?(from|low(er)?(end|limit)?|min(imum)?)", "number"
        ),
        Column(
            "high",
            "Expected up to",
            "(expected)?((up)?to|(high|upper)(end|limit)?|max(imum)?)",
            "number",
        ),
    ),
    summary="(?!)",
    free_form=False,
)


def read_measurands(source: Source, *, answers: Answers | None = None) -> Reading[ListedMeasurand]:
    findings = Findings(answers)
    listed: dict[str, ListedMeasurand] = {}
    for row in read_table(source, MEASURANDS, findings):
        row.require("measurand", "the measurand's name")
        row.require("unit", "its unit")
        name, unit = row.name("measurand"), row.name("unit")
        if name and name_key(name) in listed:
            row.fault("measurand", f"{quoted(name)} is in the table twice.")
        listed[name_key(name)] = ListedMeasurand(
            name, unit, row.number("low", unit), row.number("high", unit)
        )
    return findings.reading(listed.values())
