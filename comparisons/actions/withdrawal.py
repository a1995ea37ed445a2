"""Leaving a comparison."""

from django.db import transaction

from comparisons import access, clock
from comparisons.actions.base import Refused, begin, record, require_stage, required
from comparisons.actions.corrections import settle_agreed
from comparisons.actions.deviations import notice_reporting
from comparisons.actions.notices import tell_arbiters, tell_coordinators, tell_participant
from comparisons.actions.slots import give_up_slots
from comparisons.models import RUNNING, Participant, User, events


def needs_ruling(participant: Participant, by: User) -> bool:
    """To take a result away after seeing how it compares is to change it."""
    comparison = participant.comparison
    informed = access.has_seen_others(participant) or access.sees_all_results(by, comparison)
    return bool(comparison.disclosed_at) or (informed and participant.submissions.exists())


@transaction.atomic
def withdraw(participant: Participant, *, reason: str, by: User) -> None:
    """Withdraw at once, or ask a chair where one must rule. A coordinator may pass on the wish."""
    comparison = begin(participant.comparison, participant)
    access.require_own_or_coordinator(by, participant)
    require_stage(comparison, *RUNNING)
    if participant.withdrawal_reason or participant.state == Participant.State.DECLINED:
        raise Refused(f"{participant} has already left, or asked to.")
    participant.withdrawal_reason = required(reason)
    if participant.takes_part and needs_ruling(participant, by):
        participant.save()
        text = f"Asked for the withdrawal of {participant}."
        record(comparison, events.WITHDRAWAL_ASKED, text, by=by, about=participant, reason=reason)
        tell_arbiters(participant, f"The withdrawal of {participant} needs your ruling.")
        tell_participant(participant, f"A chair will rule on the withdrawal of {participant}.")
    else:
        _leave(participant, by, reason)


@transaction.atomic
def rule_on_withdrawal(participant: Participant, *, allow: bool, reason: str, by: User) -> None:
    comparison = begin(participant.comparison, participant)
    access.require_arbiter(by, participant)
    require_stage(comparison, *RUNNING)
    if not participant.asks_to_withdraw:
        raise Refused(f"{participant} has not asked to withdraw.")
    required(reason)
    if allow:
        _leave(participant, by, f"{participant.withdrawal_reason}\nRuling: {reason}")
        return
    participant.withdrawal_reason = ""
    participant.save()
    text = f"Refused the withdrawal of {participant}."
    record(comparison, events.WITHDRAWAL_REFUSED, text, by=by, about=participant, reason=reason)
    tell_participant(participant, f"The withdrawal of {participant} was refused.")


def _leave(participant: Participant, by: User, reason: str) -> None:
    comparison = participant.comparison
    participant.left_after_disclosure = participant.takes_part and bool(comparison.disclosed_at)
    participant.state, participant.withdrawn_at = Participant.State.WITHDRAWN, clock.now()
    participant.save()
    text = f"{participant} withdrew."
    record(comparison, events.WITHDRAWN, text, by=by, about=participant, reason=reason)
    give_up_slots(participant, by)
    notice_reporting(comparison, [participant], seen_by=by)
    settle_agreed(comparison, by=by)
    tell_coordinators(participant, f"{participant} has withdrawn.")
    if comparison.called_at:
        tell_participant(participant, f"{participant} has withdrawn.")
