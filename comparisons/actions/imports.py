"""Bringing in a comparison that ran elsewhere, from the table of its results."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction

from comparisons import access, clock
from comparisons.access.audit import seal_of_import
from comparisons.access.imports import require_importer
from comparisons.actions import directory, planning, stages, submissions
from comparisons.actions.base import Refused, record, required
from comparisons.actions.contents import why_too_large
from comparisons.actions.notices import notify, participants_people
from comparisons.actions.reception import Reception, counting
from comparisons.common.wording import counted, spaced
from comparisons.intake import LaboratoryResult, clean_name, name_key
from comparisons.intake.content import Content
from comparisons.intake.faults import quoted
from comparisons.intake.notation.units import same_unit
from comparisons.models import (
    Comparison,
    Institute,
    Measurand,
    Participant,
    Registration,
    Stage,
    Study,
    User,
    events,
    statements,
)
from comparisons.models.events import IMPORTED

MOST_INSTITUTES = MOST_MEASURANDS = 200
MOST_RESULTS, MOST_EXCLUSIONS = MOST_INSTITUTES * MOST_MEASURANDS, 1000
EXCLUSION = "Left out of the reference value in the source."
BOTTLES_ONLY = (
    "This is only for results on bottles of one material. A table of travelling standards, or of "
    "standards of one’s own, can be evaluated in the calculator."
)


def require_importable(pattern: str) -> None:
    """A table holds neither a schedule nor a coordinator's own measurements."""
    if pattern != Comparison.Pattern.ONE_VALUE:
        raise Refused(BOTTLES_ONLY)


@transaction.atomic
def import_comparison(
    details: planning.Details,
    rows: Sequence[LaboratoryResult],
    *,
    measurand: str = "",
    unit: str = "",
    by: User,
) -> Comparison:
    """The results are known already, so it starts at Draft A, with the importer as coordinator.

    `measurand` and `unit` stand in where the table names none.
    """
    require_importer(by, list(details.groups))
    require_importable(details.pattern)
    required(details.source, "source")
    comparison = planning.create_comparison(details, by=by)
    what = enter_results(comparison, rows, measurand, unit, by)
    comparison.participants.update(locked_at=clock.now())
    stages.fix_acronyms(comparison)
    comparison.stage = Stage.DRAFT_A
    comparison.called_at = comparison.closed_at = comparison.disclosed_at = clock.now()
    comparison.save()
    text = f"Imported {what}."
    record(
        comparison, IMPORTED, text, by=by, reason=details.source, seal=seal_of_import(comparison)
    )
    told = [*participants_people(comparison), *access.chairs(comparison)]
    notify(told, comparison, "The results of this earlier comparison have been imported.")
    return comparison


def enter_results(
    comparison: Comparison, rows: Sequence[LaboratoryResult], measurand: str, unit: str, by: User
) -> str:
    """Part of an action. Adds the measurands and institutes too, and says how many results."""
    require_importable(comparison.pattern)
    for row in rows:
        require_importable(Comparison.Pattern.CIRCULATION if row.result.artefact else row.pattern)
    if len(rows) > MOST_RESULTS or sum(not row.included for row in rows) > MOST_EXCLUSIONS:
        raise Refused(
            f"An import takes up to {spaced(MOST_RESULTS)} results, "
            f"of which up to {spaced(MOST_EXCLUSIONS)} can be left out of the reference values."
        )
    measurands = {name_key(each.name): each for each in comparison.measurands.all()}
    if not measurand and len(measurands) == 1:
        measurand = next(iter(measurands.values())).name
    rows = [_completed(row, clean_name(measurand), clean_name(unit), measurands) for row in rows]
    by_institute = defaultdict(list)
    for row in rows:
        by_institute[name_key(row.laboratory)].append(row)
    units = {row.result.measurand: row.result.unit for row in rows if not row.result.information}
    if not units:
        raise Refused("The table has no result but information values.")
    if not comparison.pilot_code and any(row.result.study == Study.PILOT for row in rows):
        raise Refused("The table has results of a pilot study. Give its code.", "pilot_code")
    if len(by_institute) > MOST_INSTITUTES or len(units) > MOST_MEASURANDS:
        raise Refused(
            f"An import takes up to {MOST_INSTITUTES} institutes, "
            f"and up to {MOST_MEASURANDS} measurands."
        )
    for name in [name for name in units if name_key(name) not in measurands]:
        new = Measurand(comparison=comparison)
        measurands[name_key(name)] = planning.save_measurand(
            new, name=name, unit=units[name], by=by
        )
    known = institutes_by_name()
    for key, own in by_institute.items():
        acronym = own[0].laboratory
        institute = known.get(key) or directory.save_institute(Institute(), acronym=acronym, by=by)
        _enter(comparison, institute, own, {each.name: each for each in measurands.values()}, by)
    return f"{counted(len(rows), 'result')} of {counted(len(by_institute), 'institute')}"


def institutes_by_name() -> dict[str, Institute]:
    return {name_key(institute.acronym): institute for institute in Institute.objects.all()}


def _completed(
    row: LaboratoryResult, measurand: str, unit: str, known: dict[str, Measurand]
) -> LaboratoryResult:
    measurand, unit = row.result.measurand or measurand, row.result.unit or unit
    if (ours := known.get(name_key(measurand))) and not row.result.information:
        if unit and not same_unit(unit, ours.unit):
            raise Refused(
                f"The table gives {ours} in {unit}. This comparison has it in {ours.unit}."
            )
        measurand, unit = ours.name, ours.unit
    if not measurand:
        raise Refused("The table does not name its measurand. Give it here.", "measurand")
    if not unit:
        raise Refused(f"The table gives no unit for {measurand}. Give it here.", "unit")
    for text, most in ((row.laboratory, 40), (measurand, 120), (unit, 40)):
        if len(text) > most:
            raise Refused(f"{quoted(text)} is longer than {most} characters. Shorten it.")
    if (measurand, unit) == (row.result.measurand, row.result.unit):
        return row
    return replace(row, result=replace(row.result, measurand=measurand, unit=unit))


def _enter(
    comparison: Comparison,
    institute: Institute,
    rows: list[LaboratoryResult],
    measurands: dict[str, Measurand],
    by: User,
) -> None:
    participant, _ = comparison.participants.get_or_create(institute=institute)
    if participant.state == Participant.State.WITHDRAWN:
        raise Refused(f"{institute} has withdrawn. Invite it again, or leave its rows out.")
    participant.state = Participant.State.ACCEPTED
    participant.save()
    earlier = counting(participant, by) if participant.submissions.exists() else Content()
    named = {row.result.measurand for row in rows}
    kept = [each for each in earlier.results if each.measurand not in named]
    content = replace(earlier, results=(*kept, *(row.result for row in rows)))
    if reason := why_too_large(content):
        raise Refused(f"{institute}: {reason}")
    if set(map(repr, content.results)) != set(map(repr, earlier.results)):
        submissions.store(participant, content, Reception(), [], by=by)
    entered = [row for row in rows if not row.result.information]
    participant.registrations.filter(
        measurand__name__in={r.result.measurand for r in entered}
    ).delete()
    Registration.objects.bulk_create(
        Registration(
            participant=participant,
            measurand=measurands[row.result.measurand],
            study=row.result.study,
        )
        for row in entered
    )
    excluded = set(participant.exclusions.values_list("measurand", flat=True))
    for row in entered:
        measurand = measurands[row.result.measurand]
        if not row.included and row.result.study == Study.KEY and measurand.pk not in excluded:
            participant.exclusions.create(measurand=measurand, reason=EXCLUSION)
            text = statements.exclusion(participant, measurand)
            record(comparison, events.EXCLUDED, text, by=by, about=participant, reason=EXCLUSION)
