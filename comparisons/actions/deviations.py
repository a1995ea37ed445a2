"""Deviations from the protocol: noticed from the facts, or added by a coordinator."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.access.circulation import revised_visits
from comparisons.actions.base import Refused, begin, record, require_stage, required
from comparisons.actions.reception import nominations
from comparisons.common.wording import counted, day, listed
from comparisons.intake.checks.visits import come_back, unreported
from comparisons.intake.content import Content, ReportedResult, Visit
from comparisons.intake.notation.names import in_study
from comparisons.models import (
    RUNNING,
    Comparison,
    Deviation,
    Participant,
    Protocol,
    Stage,
    Study,
    Submission,
    User,
    events,
)
from comparisons.status.visits import visits_by_participant, visits_of

Kind = Deviation.Kind


class Found(NamedTuple):
    kind: str
    description: str
    study: str = Study.KEY


def notice_reporting(
    comparison: Comparison, participants: Iterable[Participant], *, seen_by: User
) -> None:
    """Compare what was reported with the protocol.

    Until closing only lateness is noticed: the rest would tell a coordinator what was sent.
    """
    protocol = comparison.protocol if comparison.closed_at else None
    sent = access.current_submissions(seen_by, comparison) if protocol else []
    current = {submission.participant_id: submission for submission in sent}
    visits = visits_by_participant(comparison) if protocol else {}
    for participant in participants:
        found = list(_lateness(participant))
        if protocol and participant.takes_part:
            own = current.get(participant.pk), visits.get(participant.pk, [])
            found += dict.fromkeys(_departures(participant, *own, protocol))
        _reconcile(participant, set(Kind) - {Kind.BOTTLE, Kind.REVISED}, found)


def notice_revised_visits(submission: Submission) -> None:
    """By then the institute had seen the drift, and could reshape it. The note stays for good."""
    participant, comparison = submission.participant, submission.participant.comparison
    sent_on = submission.sent_at.astimezone(ZoneInfo(comparison.time_zone)).date()
    closed = come_back(visits_of(participant), sent_on.isoformat())
    revised = revised_visits(submission) if closed else set()
    for study in Study.values:
        if names := sorted(which for of, which in revised if of == study and which in closed):
            words = (
                f"Version {submission.version} changed or removed results of {'; '.join(names)}, "
                "after the artefact had come back."
            )
            _notice(participant, Found(Kind.REVISED, words, study))


def notice_bottles(participant: Participant) -> list[Deviation]:
    """Return the trouble that is new."""
    protocol = participant.comparison.protocol or Protocol()
    found: list[Found] = []
    for bottle in participant.bottles.prefetch_related("weighings"):
        if bottle.spoilt:
            found.append(Found(Kind.BOTTLE, f"Bottle {bottle} was {bottle.state}."))
        found += [
            Found(
                Kind.BOTTLE,
                f"The mass of bottle {bottle} {change.packing} changed by {change.percent:+.3f} %, "
                f"where the limit is {protocol.mass_change_limit} %.",
            )
            for change in bottle.mass_changes
            if change.exceeds(protocol.mass_change_limit)
        ]
    return _reconcile(participant, {Kind.BOTTLE}, found)


def _lateness(participant: Participant) -> Iterator[Found]:
    kept = (Submission.Standing.ACCEPTED, Submission.Standing.INFORMATION)
    late = participant.submissions.filter(late=True, standing__in=kept)
    arrived = late.values_list("arrived_at", flat=True).last()
    if arrived and participant.takes_part:
        local = arrived.astimezone(ZoneInfo(participant.comparison.time_zone))
        yield Found(Kind.LATE, f"Reported on {day(local)}, after its deadline.")


def _departures(
    participant: Participant, submission: Submission | None, visits: list[Visit], protocol: Protocol
) -> Iterator[Found]:
    counts = submission and submission.standing == Submission.Standing.ACCEPTED
    content = submission.content if submission and counts else Content()
    nominated = nominations(content)
    registered = list(participant.registrations.values_list("measurand__name", "study"))
    for study in Study.values:
        expected, sent = (
            [in_study(*e) for e in keys if e[1] == study] for keys in (registered, nominated)
        )
        if missing := listed(name for name in expected if name not in sent):
            yield Found(
                Kind.NOT_REPORTED, f"Registered for {missing}, but reported no result.", study
            )
        if extra := listed(name for name in sent if name not in expected):
            yield Found(Kind.NOT_REGISTERED, f"Reported {extra} without registering.", study)
        in_part = [each for each in registered if each[1] == study and each in nominated]
        for visit, names in unreported(content, in_part, visits):
            words = f"Reported no result for {listed(names)} on {visit.which}."
            yield Found(Kind.NOT_REPORTED, words, study)
    for place, result in content.nominated.items():
        yield from _shortfalls(in_study(place.measurand, place.study), result, protocol)


def _shortfalls(name: str, result: ReportedResult, protocol: Protocol) -> Iterator[Found]:
    count = len(result.replicates) or int(result.replicate_count or 0)
    if count < (protocol.minimum_replicates or 0):
        stated = counted(count, "replicate") if count else "no replicates stated"
        asked = f"the protocol asks for {protocol.minimum_replicates}"
        yield Found(Kind.FEW_REPLICATES, f"{name}: {stated}, where {asked}.", result.study)
    masses = [result.sample_mass, *(replicate.sample_mass for replicate in result.replicates)]
    smallest = min(filter(None, masses), key=Decimal, default=None)
    if smallest and Decimal(smallest) < Decimal(protocol.minimum_sample_mass or 0):
        asked = f"the protocol asks for {protocol.minimum_sample_mass} g"
        words = f"{name}: samples of {smallest} g, where {asked}."
        yield Found(Kind.SMALL_SAMPLE, words, result.study)


def _reconcile(participant: Participant, kinds: set[Kind], found: list[Found]) -> list[Deviation]:
    """Add what is new, and set aside what no longer holds, keeping its annotation."""
    comparison = participant.comparison
    standing = participant.deviations.filter(automatic=True, holds=True, kind__in=kinds)
    known = {Found(each.kind, each.description, each.study): each for each in standing}
    for key, deviation in known.items():
        if key not in found:
            deviation.holds = False
            deviation.save()
            text = f"No longer holds for {deviation}"
            record(comparison, events.DEVIATION_NOTICED, text, by=None, about=participant)
    return [_notice(participant, each) for each in found if each not in known]


def _notice(participant: Participant, found: Found) -> Deviation:
    deviation = participant.deviations.create(**found._asdict(), automatic=True)
    text = f"Noticed for {deviation}"
    record(participant.comparison, events.DEVIATION_NOTICED, text, by=None, about=participant)
    return deviation


@transaction.atomic
def add_deviation(
    participant: Participant,
    *,
    kind: str = Kind.OTHER,
    description: str,
    study: str = Study.KEY,
    by: User,
) -> Deviation:
    comparison = begin(participant.comparison)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *RUNNING, Stage.FINAL)
    description = required(description, "description")
    deviation = participant.deviations.create(kind=kind, description=description, study=study)
    record(comparison, events.DEVIATION_NOTICED, f"Noted for {deviation}", by=by, about=participant)
    return deviation


@transaction.atomic
def annotate_deviation(deviation: Deviation, *, annotation: str, accept: bool, by: User) -> None:
    comparison = begin(deviation.participant.comparison, deviation)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *RUNNING, Stage.FINAL)
    if not deviation.holds:
        raise Refused("This deviation no longer applies.")
    deviation.annotation = annotation.strip() if accept else required(annotation, "annotation")
    deviation.accepted_by = by if accept else None
    deviation.save()
    text = f"{'Accepted' if accept else 'Annotated'} the deviation of {deviation}"
    about = deviation.participant
    record(comparison, events.DEVIATION_ANNOTATED, text, by=by, about=about, reason=annotation)
