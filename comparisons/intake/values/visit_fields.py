"""What one institute's row says in a circulation: of which visit it is, and what part is shared."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from comparisons.intake.content import ReportedResult, Visit
from comparisons.intake.faults import Fault, quoted, shortlist
from comparisons.intake.notation.dates import middle_of
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables.findings import key_for
from comparisons.intake.tables.layout import Column
from comparisons.intake.tables.row import Row
from comparisons.intake.values.pattern_fields import ARTEFACT, SHARED, standard_of

VISIT = Column("visit", "Visit", "(visit|stay)(no|nr|number)?")
COLUMNS = (ARTEFACT, VISIT, SHARED)
NO_DATE = "Give the date of the measurement."


def visit_in(row: Row, visits: Sequence[Visit]) -> Visit | None:
    """One that the institute has received. None after a fault."""
    artefact = _artefact(row, visits)
    own = [visit for visit in visits if visit.artefact == artefact]
    if not own:
        return None
    visit = _numbered(row, own) if row.has("visit") else _dated(row, own)
    if visit and not visit.received:
        message = f"The receipt of {visit.which}, has not been confirmed. Confirm it first"
        advice = "." if row.has("visit") or len(own) == 1 else ", or give the number of the visit."
        row.fault("visit", message + advice)
        return None
    return visit


def _artefact(row: Row, visits: Sequence[Visit]) -> str:
    typed = row.name("artefact")
    if known := [each.artefact for each in visits if name_key(each.artefact) == name_key(typed)]:
        return known[0]
    had = list(dict.fromkeys(visit.artefact for visit in visits if visit.received))
    if not had:
        row.fault("artefact", "Your institute has not confirmed the receipt of any artefact.")
        return ""
    if not typed and len(had) == 1:
        return had[0]
    if typed:
        message = f"{quoted(typed)} is not among your artefacts: {shortlist(had)}."
        choices = tuple((name, f"{quoted(typed)} is {name}") for name in had)
    else:
        message = f"Say which artefact this is: you have had {shortlist(had)}."
        choices = tuple((name, f"Every row that names no artefact is of {name}") for name in had)
    return row.ask("artefact", Fault(message, key=key_for("artefact", typed), choices=choices))


def _numbered(row: Row, own: list[Visit]) -> Visit | None:
    typed = row.name("visit")
    found = re.fullmatch(r"(?:visit ?)?0*([0-9]{1,3})(?:[.,]0*)?", name_key(typed))
    for visit in own:
        if found and int(found[1]) == visit.number:
            return visit
    numbers = shortlist(visit.number for visit in own)
    row.fault("visit", f"{quoted(typed)} is not among your visits of {own[0].artefact}: {numbers}.")
    return None


def _dated(row: Row, own: list[Visit]) -> Visit | None:
    first, last = row.period("measured_from")
    day = middle_of(first, row.day("measured_to") or last)
    during = [visit for visit in own if visit.first_day <= day <= visit.last_day]
    received = [visit for visit in own if visit.received]
    if len(during) == 1:
        return during[0]
    if len(received) < 2:
        return (received or own)[0]
    if not row.faulty.isdisjoint(("measured_from", "measured_to")):
        return None
    artefact = own[0].artefact
    what = f"{artefact} on {day}" if day else f"{artefact} with no date"
    question = Fault(
        f"Say which visit this is, or give its number. That does not follow for {what}.",
        key=key_for("visit", f"{artefact}-{day}"),
        choices=tuple(
            (str(each.number), f"{what} is visit {each.number} ({each.days})") for each in received
        ),
    )
    answer = row.ask("visit", question)
    return next((visit for visit in received if str(visit.number) == answer), None)


def with_visit(row: Row, result: ReportedResult, artefact: str, visit: str) -> ReportedResult:
    """It gains the row's shared uncertainty too, and must have a date."""
    dated = row.has("measured_from") or row.has("measured_to")
    if artefact and not (dated or result.information):
        row.fault("measured_from", NO_DATE)
    shared, as_typed = _shared(row, result)
    return replace(
        result,
        artefact=artefact,
        visit=visit,
        shared_uncertainty=shared,
        as_typed=result.as_typed | as_typed,
    )


def _shared(row: Row, result: ReportedResult) -> tuple[str, dict[str, str]]:
    """With what was typed, if that had to be converted."""
    found = row.quantity("shared")
    value = row.quantity("value") if found and result.value else None
    if not (found and value):
        return "", {}
    stated = found.unit or row.heading("shared").unit
    if not stated and Decimal(found.value) and _u_has_own_scale(result):
        message = "The uncertainty is relative, or in another unit than the value. "
        row.fault("shared", message + "So give the shared part its unit too, or a % sign.")
        return "", {}
    shared = standard_of(row, "shared", result.value, result.unit, value.unit)
    if not shared:
        return "", {}
    u = result.u
    if u is None and not row.faulty:
        row.fault("shared", "A shared part needs the uncertainty of which it is a part.")
    elif u and float(shared) > u * (1 + 1e-9):
        row.fault("shared", f"The shared part, {shared}, cannot be larger than u, {u:.6g}.")
    if shared == found.value:
        return shared, {}
    return shared, {"shared_uncertainty": f"{found.value} {stated or value.unit}".strip()}


def _u_has_own_scale(result: ReportedResult) -> bool:
    typed = result.as_typed
    u = typed.get("standard_uncertainty") or typed.get("expanded_uncertainty")
    return bool(u and ("value" not in typed or ("%" in u) != ("%" in typed["value"])))
