"""The facts of each participant, without its addresses and its private correspondence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import pairwise
from typing import Self
from zoneinfo import ZoneInfo

from comparisons import access
from comparisons.intake import pretty_unit
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import (
    AnomalyCheck,
    Bottle,
    Comparison,
    Extension,
    Participant,
    Study,
    Submission,
    User,
)
from comparisons.status.assigned import not_blind
from reports.compose import facts
from reports.compose.sections.part import day
from reports.drafts.gathering.earlier_history import EarlierHistory

_COUNTING = (Submission.Standing.ACCEPTED, Submission.Standing.INFORMATION)


@dataclass(frozen=True)
class _Entered:
    """The measurands that an institute entered in each study. An information value enters none."""

    key: frozenset[str]
    pilot: frozenset[str]

    @classmethod
    def by(cls, participant: Participant, content: Content) -> Self:
        entries = [(each.measurand.name, each.study) for each in participant.registrations.all()]
        entries += [
            (each.measurand, each.study) for each in content.results if not each.information
        ]
        key = frozenset(name for name, study in entries if study == Study.KEY)
        return cls(key, frozenset(name for name, study in entries if study == Study.PILOT))

    @property
    def pilot_only(self) -> bool:
        return bool(self.pilot) and not self.key

    def in_pilot(self, result: ReportedResult) -> bool:
        beside_pilot = self.pilot_only or result.measurand in self.pilot - self.key
        return result.study == Study.PILOT or (result.information and beside_pilot)


def local_date(moment: datetime, comparison: Comparison) -> str:
    return moment.astimezone(ZoneInfo(comparison.time_zone)).date().isoformat()


def participants(
    user: User, comparison: Comparison, current: list[access.CurrentResult], earlier: EarlierHistory
) -> Iterator[facts.Participant]:
    sent: dict[int, list[Submission]] = defaultdict(list)
    for submission in access.submissions(user, comparison).filter(standing__in=_COUNTING):
        sent[submission.participant_id].append(submission)
    results: dict[int, list[access.CurrentResult]] = defaultdict(list)
    for each in current:
        results[each.participant.pk].append(each)
    deviations: dict[int, list[facts.Deviation]] = defaultdict(list)
    for noticed in access.deviations(user, comparison):
        deviation = facts.Deviation(
            noticed.description, noticed.annotation, noticed.study == Study.PILOT
        )
        deviations[noticed.participant_id].append(deviation)
    checks: dict[int, list[AnomalyCheck]] = defaultdict(list)
    for check in access.anomaly_checks(user, comparison):
        checks[check.participant_id].append(check)

    informed = not_blind(comparison)
    taking_part = comparison.participants.filter(state=Participant.State.ACCEPTED)
    related = ("institute", "registrations__measurand", "extensions", "bottles__weighings")
    # The digests cover this order, so it must not depend on the database or on a later name.
    for participant in sorted(
        taking_part.prefetch_related(*related), key=lambda p: str(p).casefold()
    ):
        institute, own = participant.institute, sent[participant.pk]
        content = own[-1].content if own else Content()
        arrivals = [e.arrived_at for e in own if not (e.correction or earlier.covers(e.sent_at))]
        stated = earlier.reported_on.get(str(participant.pk), "")
        entered = _Entered.by(participant, content)
        yield facts.Participant(
            institute=institute.pk,
            acronym=str(participant),
            name=institute.name,
            country=institute.country,
            status=participant.get_status_display(),
            pilot_only=entered.pilot_only,
            reported_on=local_date(arrivals[-1], comparison) if arrivals else stated,
            receipt=own[-1].digest if own else "",
            results=tuple(
                _result(each, entered, comparison, participant in informed)
                for each in results[participant.pk]
            ),
            moisture=content.moisture,
            answers=content.answers,
            bottles=tuple(_bottle(each) for each in participant.bottles.all()),
            deviations=tuple(deviations[participant.pk]),
            exchanges=tuple(_exchanges(participant, checks[participant.pk], comparison)),
            corrections=tuple(_corrections(own, participant, comparison)),
        )


def withdrawals(comparison: Comparison) -> Iterator[facts.Withdrawal]:
    """An institute that had reported may quote its result in its reason, which is then left out."""
    withdrawn = comparison.participants.filter(state=Participant.State.WITHDRAWN)
    silent = set(withdrawn.filter(submissions=None))
    for each in withdrawn.prefetch_related("institute", "registrations__measurand"):
        on = local_date(each.withdrawn_at, comparison) if each.withdrawn_at else ""
        reason = each.withdrawal_reason if each in silent else ""
        yield facts.Withdrawal(str(each), on, reason, _Entered.by(each, Content()).pilot_only)


def _result(
    current: access.CurrentResult, entered: _Entered, comparison: Comparison, informed: bool
) -> facts.Result:
    late = current.submission.standing == Submission.Standing.INFORMATION
    reported = facts.for_report(current.reported)
    label = "" if current.label == str(current.participant) else current.label
    result = facts.Result(reported, current.exclusion, late, entered.in_pilot(reported), label)
    if not (given := current.pairing.value):
        return result
    closed, sample = comparison.closed_at, current.pairing.sample
    return replace(
        result,
        assigned=dict(current.assigned),
        assigned_late=bool(given.reason and closed and given.entry.at > closed),
        sample=str(sample or ""),
        sample_named=current.pairing.named,
        response_unit="" if sample else pretty_unit(given.unit),
        not_blind=informed,
    )


def _bottle(bottle: Bottle) -> facts.Bottle:
    return facts.Bottle(
        number=str(bottle),
        dispatched_on=iso(bottle.dispatched_on),
        received_on=iso(bottle.received_on),
        trouble=bottle.get_state_display() if bottle.spoilt else "",
        mass_changes=tuple(
            facts.MassChange(each.packing, each.before, each.after) for each in bottle.mass_changes
        ),
    )


def iso(when: date | None) -> str:
    return when.isoformat() if when else ""


def _exchanges(
    participant: Participant, checks: list[AnomalyCheck], comparison: Comparison
) -> Iterator[facts.Exchange]:
    for extension in participant.extensions.all():
        if extension.state != Extension.State.ASKED:
            yield facts.Exchange(
                local_date(extension.asked_at, comparison),
                f"Extension of the deadline to {day(local_date(extension.until, comparison))}",
                extension.get_state_display(),
            )
    for check in checks:
        yield facts.Exchange(
            local_date(check.asked_at, comparison),
            facts.request_to_check(check.measurand.name if check.measurand else ""),
            check.get_outcome_display(),
        )


def _corrections(
    sent: Sequence[Submission], participant: Participant, comparison: Comparison
) -> Iterator[facts.Correction]:
    for earlier, later in pairwise(sent):
        if not later.correction:
            continue
        before, after = _by_subject(earlier), _by_subject(later)
        # A correction may take a whole measurand out of the pilot study, or move it there later.
        entered = [_Entered.by(participant, each.content) for each in (earlier, later, sent[-1])]
        late = comparison.disclosed_at is not None and later.sent_at > comparison.disclosed_at
        for subject in after | before:
            was, now = before.get(subject), after.get(subject)
            if not (was and now and facts.stated(was) == facts.stated(now)):
                on = local_date(later.sent_at, comparison)
                in_pilot = any(by.in_pilot(each) for by in entered for each in (was, now) if each)
                yield facts.Correction(on, later.reason, was, now, late, in_pilot)


def _by_subject(submission: Submission) -> dict[tuple[object, ...], ReportedResult]:
    """With only their stated figures: the report shows nothing else of a replaced version."""
    found: dict[tuple[object, ...], ReportedResult] = {}
    for result in submission.content.results:
        subject = (result.measurand, result.study, result.information, result.which)
        found[*subject, sum(key[:-1] == subject for key in found)] = facts.figures_only(result)
    return found
