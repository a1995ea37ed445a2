"""A submission before it is sent. A draft is its institute's own affair, and not on the record."""

from collections.abc import Collection, Sequence
from uuid import UUID

from django.db import transaction

from comparisons import access, clock
from comparisons.actions.attachments import Upload, attach, delete_unused, require_few_enough
from comparisons.actions.base import Refused, begin, refuse_if
from comparisons.actions.contents import why_too_large
from comparisons.actions.reception import require_open
from comparisons.intake import figures_lost
from comparisons.intake.content import Content
from comparisons.models import Participant, Submission, SubmissionDraft, User
from comparisons.models.people import new_token


def starting_point(user: User, participant: Participant) -> SubmissionDraft | Submission | None:
    """What the next version starts from."""
    return access.draft(user, participant) or access.latest_submission(user, participant)


@transaction.atomic
def save_draft(
    participant: Participant,
    content: Content,
    *,
    by: User,
    add: Sequence[Upload] = (),
    remove: Collection[UUID] = (),
    revision: str | None = None,
) -> SubmissionDraft:
    """`revision` is that of the draft which the user was shown, or empty if there was none."""
    begin(participant.comparison, participant)
    access.require_own_or_coordinator(by, participant)
    require_open(participant, by)
    refuse_if(why_too_large(content))
    start = starting_point(by, participant)
    if isinstance(start, SubmissionDraft):
        draft = start
        if revision not in (None, draft.revision):
            raise Refused(
                "This draft was changed in another window or by a colleague after you opened it. "
                "Save again to replace that with what you see here.",
                "revision",
            )
    else:
        coordinator = None if access.belongs_to(by, participant) else by
        draft = SubmissionDraft(participant=participant, coordinator=coordinator)
    changed = start is not None and figures_lost(start.content, content)
    kept = [
        attachment
        for attachment in (start.attachments.all() if start else ())
        # An original file stays only with the numbers that were read from it.
        if attachment.pk not in remove
        and not (attachment.original and (changed or any(upload.original for upload in add)))
    ]
    require_few_enough(len(kept) + len(add), "submission")
    draft.stored_content, draft.content = content.to_dict(), content
    draft.revision, draft.saved_at = new_token(), clock.now()
    draft.save()
    before = list(draft.attachments.all())
    draft.attachments.set([*kept, *map(attach, add)])
    delete_unused(before)
    return draft


@transaction.atomic
def discard_draft(participant: Participant, *, by: User) -> None:
    begin(participant.comparison)
    draft = access.draft(by, participant)
    if draft is None:
        raise Refused("There is no draft.")
    attached = list(draft.attachments.all())
    draft.delete()
    delete_unused(attached)
