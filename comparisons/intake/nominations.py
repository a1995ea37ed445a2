"""Which measurand and study each row of one institute's table speaks of."""

import re
from typing import NamedTuple

from comparisons.intake.content import Asked, AskedMeasurand, ReportedResult
from comparisons.intake.faults import quoted, shortlist
from comparisons.intake.layout import Column
from comparisons.intake.names import name_key
from comparisons.intake.result import result_in
from comparisons.intake.row import Row

STUDY = Column("study", "Study", "study|kindofresult")


class Slot(NamedTuple):
    """The place of one result in a submission."""

    measurand: str
    study: str = "key"
    information: int = 0  # counts a measurand's information values from 1

    @property
    def study_label(self) -> str:
        if not self.information:
            return "pilot study" if self.study == "pilot" else "key comparison"
        number = f" {self.information}" if self.information > 1 else ""
        return f"{'pilot ' * (self.study == 'pilot')}information{number}"


def find_measurand(name: str, asked: Asked) -> AskedMeasurand | None:
    exact = [measurand for measurand in asked.measurands if measurand.name == name]
    alike = [m for m in asked.measurands if name_key(m.name) == name_key(name)]
    return next(iter(exact or alike), None)


def slot_of(row: Row, name: str, asked: Asked) -> Slot | None:
    """None after a fault."""
    measurand = find_measurand(name, asked)
    study = name_key(row.name("study"))
    usual = "pilot" if measurand and measurand.studies == ("pilot",) else "key"
    if found := re.fullmatch(r"(pilot )?info(?:rmation)?(?: value)? ?([1-9][0-9]?)?", study):
        name = measurand.name if measurand else name
        return Slot(name, "pilot" if found[1] else "key", int(found[2] or 1))
    if measurand is None:
        known = shortlist(measurand.name for measurand in asked.measurands)
        message = f"{quoted(name)} is not a measurand of {asked.comparison}, which has {known}. "
        row.fault("measurand", message + "For another quantity, give “information” as its study.")
    elif not study or study == name_key(asked.comparison):
        if not study and len(measurand.studies) > 1:
            row.findings.note("Rows that name no study were taken for the key comparison.")
        return Slot(measurand.name, usual)
    elif study in ("key", "key comparison", "kc"):
        return Slot(measurand.name)
    elif study not in ("pilot", "pilot study", name_key(asked.pilot_code)):
        row.fault(
            "study", f"{quoted(study)} is not one of: key comparison, pilot study, information."
        )
    elif asked.pilot_code or "pilot" in measurand.studies:
        return Slot(measurand.name, "pilot")
    else:
        row.fault("study", f"{asked.comparison} has no pilot study.")
    return None


def nominate(row: Row, name: str, asked: Asked, results: dict[Slot, ReportedResult]) -> None:
    """Add the row's result."""
    slot = slot_of(row, name, asked)
    if slot is None:
        return
    while slot.information and slot in results:
        slot = slot._replace(information=slot.information + 1)
        if slot.information > 99:
            row.fault("study", "There are too many information values.")
            return
    if slot in results:
        message = f"{slot.measurand} has a result for the {slot.study_label} already. "
        row.fault("value", message + "Nominate one, and give “information” as the other's study.")
    measurand = find_measurand(slot.measurand, asked)
    unit = measurand.unit if measurand else ""
    results[slot] = result_in(
        row,
        slot.measurand,
        unit,
        uncertainty_required=not slot.information,
        study=slot.study,
        information=bool(slot.information),
    )
