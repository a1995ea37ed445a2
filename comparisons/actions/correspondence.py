"""Letters between the coordinators and each participant."""

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record, required
from comparisons.actions.notices import tell_coordinators, tell_participant
from comparisons.actions.quotations import quoted, values_of
from comparisons.models import Comparison, Message, Participant, User, events


@transaction.atomic
def write(participant: Participant, text: str, *, by: User) -> Message:
    comparison = begin(participant.comparison)
    own = access.belongs_to(by, participant)
    if not own:
        access.require(by, Permission.ORGANISE, comparison)
    if not comparison.called_at:
        raise Refused("Institutes can read messages once the call has gone out.")
    _require_discreet(required(text, "text"), participant, by)
    return _post(participant, text, by, from_participant=own)


@transaction.atomic
def write_to_all(comparison: Comparison, text: str, *, by: User) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    addressed = comparison.participants.filter(state=Participant.State.ACCEPTED)
    if not comparison.called_at or not addressed:
        raise Refused("There is nobody to write to until institutes have been called and accepted.")
    _require_discreet(required(text, "text"), addressed[0], by, to_all=True)
    for participant in addressed:
        _post(participant, text, by, from_participant=False)


def _post(participant: Participant, text: str, by: User, *, from_participant: bool) -> Message:
    message = participant.messages.create(
        author=by, from_participant=from_participant, text=text.strip()
    )
    note = f"Wrote to {'the coordinators' if from_participant else participant}."
    record(participant.comparison, events.MESSAGE_SENT, note, by=by, about=participant)
    if from_participant:
        tell_coordinators(participant, f"There is a message from {participant}.")
    else:
        tell_participant(participant, "There is a message from the organisers.")
    return message


def _require_discreet(text: str, participant: Participant, by: User, to_all: bool = False) -> None:
    """Catch the slip of quoting a value that a reader may not see yet."""
    comparison = participant.comparison
    if participant in access.disclosed_to(comparison):
        return
    open_to_both = comparison.closed_at and not to_all
    sent = access.submissions(by, comparison)
    secret = sent.exclude(participant=participant) if open_to_both else sent
    if number := quoted(text, values_of(secret)):
        raise Refused(
            f"{number} is a reported value, which the readers of this message may not see yet. "
            "Please leave it out.",
            "text",
        )
