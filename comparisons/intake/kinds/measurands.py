"""A list of measurands, with their units and expected ranges."""

import re
from dataclasses import dataclass, replace

from comparisons.intake.faults import Answers, quoted
from comparisons.intake.files import Source
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables import layout
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.words.headings import parse_heading


@dataclass(frozen=True)
class ListedMeasurand:
    name: str
    unit: str
    expected_low: str = ""
    expected_high: str = ""
    nominal: str = ""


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


def unit_of(nominal_quantity: str) -> str:
    """The nm of "Wavelength (nm)"."""
    return parse_heading(nominal_quantity, "").unit


def _with_nominal(quantity: str) -> Layout:
    own = re.escape(parse_heading(quantity, "").words)
    column = Column("nominal", "Nominal value", f"nominal(value)?|(nominal)?{own}", "number")
    return replace(MEASURANDS, columns=(*MEASURANDS.columns, column))


def read_measurands(
    source: Source, *, answers: Answers | None = None, nominal_quantity: str = ""
) -> Reading[ListedMeasurand]:
    findings, nominal_unit = Findings(answers), unit_of(nominal_quantity)
    columns = _with_nominal(nominal_quantity) if nominal_quantity else MEASURANDS
    listed: dict[str, ListedMeasurand] = {}
    for row in read_table(source, columns, findings):
        row.require("measurand", "the measurand's name")
        row.require("unit", "its unit")
        name, unit = row.name("measurand"), row.name("unit")
        if name and name_key(name) in listed:
            row.fault("measurand", f"{quoted(name)} is in the table twice.")
        listed[name_key(name)] = ListedMeasurand(
            name,
            unit,
            row.number("low", unit),
            row.number("high", unit),
            row.number("nominal", nominal_unit),
        )
    return findings.reading(listed.values())
