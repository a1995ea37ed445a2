"""Letters between the coordinators and each participant."""

from collections.abc import Sequence

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.attachments import Upload, attach, require_few_enough
from comparisons.actions.base import Refused, begin, record, required
from comparisons.actions.notices import tell_coordinators, tell_participant
from comparisons.actions.quotations import quoted, unseen_assigned, values_of
from comparisons.models import ASSIGNED, Attachment, Comparison, Message, Participant, User, events


@transaction.atomic
def write(
    participant: Participant, text: str, *, by: User, attachments: Sequence[Upload] = ()
) -> Message:
    comparison = begin(participant.comparison)
    own = access.belongs_to(by, participant)
    if not own:
        access.require(by, Permission.ORGANISE, comparison)
    if not comparison.called_at:
        raise Refused("Institutes can read messages once the call has gone out.")
    _require_discreet(required(text, "text"), attachments, participant, by)
    return _post(participant, text, _attached(attachments), by, from_participant=own)


@transaction.atomic
def write_to_all(
    comparison: Comparison, text: str, *, by: User, attachments: Sequence[Upload] = ()
) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    addressed = comparison.participants.filter(state=Participant.State.ACCEPTED)
    if not comparison.called_at or not addressed:
        raise Refused("There is nobody to write to until institutes have been called and accepted.")
    _require_discreet(required(text, "text"), attachments, addressed[0], by, to_all=True)
    attached = _attached(attachments)
    for participant in addressed:
        _post(participant, text, attached, by, from_participant=False)


def _attached(uploads: Sequence[Upload]) -> list[Attachment]:
    require_few_enough(len(uploads), "message")
    return [attach(upload) for upload in uploads]


def _post(
    participant: Participant,
    text: str,
    attached: list[Attachment],
    by: User,
    *,
    from_participant: bool,
) -> Message:
    message = participant.messages.create(
        author=by, from_participant=from_participant, text=text.strip()
    )
    message.attachments.set(attached)
    note = f"Wrote to {'the coordinators' if from_participant else participant}."
    record(participant.comparison, events.MESSAGE_SENT, note, by=by, about=participant)
    if from_participant:
        tell_coordinators(participant, f"There is a message from {participant}.")
    else:
        tell_participant(participant, "There is a message from the organisers.")
    return message


def _require_discreet(
    text: str, uploads: Sequence[Upload], participant: Participant, by: User, to_all: bool = False
) -> None:
    """Catch the slip of quoting a value that a reader may not see yet."""
    comparison = participant.comparison
    secrets = {ASSIGNED.get(comparison.pattern, ""): unseen_assigned(comparison, by)}
    if participant not in access.disclosed_to(comparison):
        open_to_both = comparison.closed_at and not to_all
        sent = access.submissions(by, comparison)
        secret = sent.exclude(participant=participant) if open_to_both else sent
        secrets["reported value"] = values_of(secret)
    for what, values in secrets.items():
        unseen = f"is a {what}, which the readers of this message may not see yet"
        if number := quoted(text, values):
            raise Refused(f"{number} {unseen}. Please leave it out.", "text")
        if number := quoted(" ".join(upload.name for upload in uploads), values):
            raise Refused(f"{number}, in the name of a file, {unseen}.", "attachments")
