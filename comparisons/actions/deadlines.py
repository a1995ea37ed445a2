"""The common deadline, and extensions to it."""

from datetime import datetime

from django.db import transaction

from comparisons import access, clock
from comparisons.access import Permission
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    require_stage,
    require_taking_part,
    required,
)
from comparisons.actions.notices import tell_coordinators, tell_everyone, tell_participant
from comparisons.models import (
    BEFORE_CLOSING,
    Comparison,
    Extension,
    Participant,
    Stage,
    User,
    events,
)
from comparisons.status.deadlines import deadline_of


@transaction.atomic
def set_deadline(comparison: Comparison, until: datetime, *, reason: str = "", by: User) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    require_stage(comparison, *BEFORE_CLOSING)
    if until <= clock.now() and not comparison.is_trial:
        raise Refused("The deadline must be in the future.", "day")
    if until == comparison.deadline:
        raise Refused("That is the deadline already.", "day")
    if comparison.deadline and comparison.called_at:
        required(reason)
    verb = "Moved" if comparison.deadline else "Set"
    comparison.deadline = until
    comparison.save()
    when = clock.in_words(until, comparison.time_zone)
    text = f"{verb} the reporting deadline to {when}."
    record(comparison, events.DEADLINE_MOVED, text, by=by, reason=reason)
    own = "If your own slot gives you a later one, that counts." * comparison.is_circulation
    tell_everyone(comparison, f"The common reporting deadline is now {when}.", detail=own)


@transaction.atomic
def ask_for_extension(
    participant: Participant, until: datetime, *, reason: str, by: User
) -> Extension:
    comparison = begin(participant.comparison, participant)
    access.require_own(by, participant)
    when = _check(participant, until)
    if participant.extensions.filter(state=Extension.State.ASKED).exists():
        raise Refused("Your last request has not been answered yet.")
    extension = participant.extensions.create(until=until, reason=required(reason))
    text = f"{participant} asked for an extension until {when}."
    record(comparison, events.EXTENSION_ASKED, text, by=by, about=participant, reason=reason)
    detail = f"{by} asks for time until {when}. Please grant it, or decline."
    tell_coordinators(participant, f"{participant} asks for an extension.", detail=detail)
    return extension


@transaction.atomic
def grant_extension(
    participant: Participant, until: datetime, *, reason: str = "", by: User
) -> None:
    """Move one participant's deadline. This answers its request, if it made one."""
    comparison = begin(participant.comparison, participant)
    access.require(by, Permission.COORDINATE, comparison)
    when = _check(participant, until)
    extension = participant.extensions.filter(state=Extension.State.ASKED).first()
    extension = extension or Extension(participant=participant, reason=required(reason))
    extension.until, extension.state, extension.answer = until, Extension.State.GRANTED, reason
    extension.save()
    text = f"Extended the deadline of {participant} to {when}."
    record(comparison, events.EXTENSION_GRANTED, text, by=by, about=participant, reason=reason)
    tell_participant(participant, f"Your deadline has been extended to {when}.")


@transaction.atomic
def decline_extension(participant: Participant, *, reason: str, by: User) -> None:
    comparison = begin(participant.comparison, participant)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, Stage.MEASUREMENT)
    asked = participant.extensions.filter(state=Extension.State.ASKED)
    if not asked.update(state=Extension.State.DECLINED, answer=required(reason)):
        raise Refused(f"No request of {participant} waits for an answer.")
    text = f"Declined an extension for {participant}."
    record(comparison, events.EXTENSION_DECLINED, text, by=by, about=participant, reason=reason)
    tell_participant(participant, "Your request for an extension was declined.")


def _check(participant: Participant, until: datetime) -> str:
    comparison = participant.comparison
    require_stage(comparison, Stage.MEASUREMENT)
    require_taking_part(participant)
    if participant.locked_at:
        raise Refused(f"{participant} has locked its results.")
    deadline = deadline_of(participant)
    if deadline and until <= deadline.at:
        current = clock.in_words(deadline.at, comparison.time_zone)
        raise Refused(f"An extension must end after the current deadline, {current}.", "day")
    if until <= clock.now():
        raise Refused("An extension must end in the future.", "day")
    return clock.in_words(until, comparison.time_zone)
