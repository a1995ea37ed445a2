"""Which measurand, study and visit each row of one institute's table speaks of."""

import hashlib
import re
from collections.abc import Mapping
from typing import NamedTuple

from comparisons.intake.content import Asked, AskedMeasurand, ReportedResult, which_of
from comparisons.intake.faults import quoted
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables.layout import Column
from comparisons.intake.tables.row import Row
from comparisons.intake.values.one_result import result_in
from comparisons.intake.values.submission_size import check_counts
from comparisons.intake.values.visit_fields import visit_in, with_visit

STUDY = Column("study", "Study", "study|kindofresult")
_STUDIES = dict.fromkeys(("", "comparison", "key", "key comparison", "kc"), "key")
_STUDIES |= dict.fromkeys(("pilot", "pilot study"), "pilot")
_ANOTHER = "information"


class Slot(NamedTuple):
    """The place of one result in a submission."""

    measurand: str
    study: str = "key"
    information: int = 0  # counts a measurand's information values from 1
    artefact: str = ""
    visit: str = ""

    @property
    def name(self) -> str:
        which = which_of(self.artefact, self.visit)
        return f"{self.measurand} ({which})" if which else self.measurand

    @property
    def study_label(self) -> str:
        if not self.information:
            return "pilot study" if self.study == "pilot" else "comparison"
        number = f" {self.information}" if self.information > 1 else ""
        return f"{'pilot ' * (self.study == 'pilot')}information{number}"


def find_measurand(name: str, asked: Asked) -> AskedMeasurand | None:
    exact = [measurand for measurand in asked.measurands if measurand.name == name]
    alike = [m for m in asked.measurands if name_key(m.name) == name_key(name)]
    return next(iter(exact or alike), None)


def named_slot(row: Row, name: str, codes: Mapping[str, str] | None = None) -> Slot | None:
    """As the row's cell "Study" says. `codes` holds further names for the two studies."""
    study = name_key(row.name("study"))
    if found := re.fullmatch(r"(pilot )?info(?:rmation)?(?: value)? ?([1-9][0-9]?)?", study):
        return Slot(name, "pilot" if found[1] else "key", int(found[2] or 1))
    if known := (_STUDIES | dict(codes or {})).get(study):
        return Slot(name, known)
    row.fault("study", f"{quoted(study)} is not one of: comparison, pilot study, information.")
    return None


def slot_of(row: Row, name: str, asked: Asked) -> Slot | None:
    """None after a fault."""
    measurand, answer = find_measurand(name, asked), ""
    if measurand is None and (answer := row.findings.answers.get(_question_key(name), "")):
        measurand = find_measurand(answer, asked)
        if measurand:
            row.findings.note(f"As you said, {quoted(name)} was read as {measurand.name}.")
    studies = measurand.studies if measurand else ()
    codes = {name_key(asked.comparison): "key", name_key(asked.pilot_code): "pilot"}
    codes[""] = "pilot" if studies == ("pilot",) else "key"
    slot = named_slot(row, measurand.name if measurand else name, codes)
    if slot is None:
        return None
    if measurand is None and not slot.information:
        if answer != _ANOTHER:
            _ask_which(row, name, asked)
            return None
        slot = slot._replace(information=1)
    if slot.study == "pilot" and not asked.pilot_code:
        row.fault("study", f"{asked.comparison} has no parallel pilot study.")
        return None
    if slot.study == "pilot" and measurand and not (measurand.in_pilot or slot.information):
        row.fault("study", f"The pilot study {asked.pilot_code} does not include {measurand.name}.")
        return None
    if len(studies) > 1 and not row.has("study"):
        row.findings.note("Rows that name no study were not taken for the pilot study.")
    if not asked.circulates or (slot.information and not (row.has("artefact") or row.has("visit"))):
        return slot
    visit = visit_in(row, asked.visits)
    return slot._replace(artefact=visit.artefact, visit=str(visit.number)) if visit else None


def _question_key(name: str) -> str:
    """A digest, since a browser would not send back every name as the name of a field."""
    return f"measurand-{hashlib.sha256(name_key(name).encode()).hexdigest()[:8]}"


def _ask_which(row: Row, name: str, asked: Asked) -> None:
    choices = (
        *((measurand.name, measurand.name) for measurand in asked.measurands),
        (_ANOTHER, "Another quantity, as an information value"),
    )
    message = f"{quoted(name)} is not a measurand of {asked.comparison}. Say which is meant."
    row.fault("measurand", message, _question_key(name), choices)


class Nominations:
    """The results of one table, each in its slot."""

    def __init__(self, asked: Asked) -> None:
        self.asked = asked
        self.results: dict[Slot, ReportedResult] = {}
        self._rows: dict[Slot, Row] = {}
        self._information = 0

    def add(self, row: Row, name: str) -> None:
        slot = slot_of(row, name, self.asked)
        if slot is None:
            return
        while slot.information and slot in self.results:
            slot = slot._replace(information=slot.information + 1)
            if slot.information > 99:
                row.fault("study", "There are too many information values.")
                return
        if (first := self._rows.setdefault(slot, row)) is not row:
            message = f"{slot.name} has a result for the {slot.study_label} already, in "
            advice = "Nominate one, and give “information” as the other's study."
            row.fault("value", f"{message}{first.where}. {advice}")
        measurand = find_measurand(slot.measurand, self.asked)
        result = result_in(
            row,
            slot.measurand,
            measurand.unit if measurand else "",
            uncertainty_required=not slot.information,
            study=slot.study,
            information=bool(slot.information),
        )
        if self.asked.circulates:
            result = with_visit(row, result, slot.artefact, slot.visit)
        self.results[slot] = result
        self._information += result.information
        check_counts(len(self.results), self._information)
