"""What waits for the people of a participating institute."""

from collections.abc import Iterator

from django.urls import reverse

from comparisons import access, clock
from comparisons.actions.registration import why_not_register
from comparisons.actions.submissions import why_not_lock
from comparisons.agenda import Step
from comparisons.common.wording import listed
from comparisons.models import (
    AnomalyCheck,
    Bottle,
    Comparison,
    Occasion,
    Participant,
    Stage,
    Submission,
    User,
)
from comparisons.status.deadlines import deadline_of
from comparisons.status.visits import unreported_visits


def steps(user: User, comparison: Comparison) -> Iterator[Step]:
    own = access.roles(user, comparison).participant
    unregistered = own is None or own.state == Participant.State.INVITED
    if own is None and comparison.participants.filter(institute=user.institute_id).exists():
        return  # they wait for agreement to their view
    if user.institute and unregistered and not why_not_register(comparison, own):
        ends = comparison.registration_ends
        what = "samples" if comparison.has_bottles else "standards"
        yield Step(
            f"Register {user.institute}",
            reverse("register", args=[comparison.pk]),
            f"Read the protocol, then say what you will measure and where to send the {what}."
            if own
            else f"Optional: the call is open to {user.institute} too, if it wants to measure.",
            due=clock.end_of_day(ends, comparison.time_zone) if ends else None,
            rank=10 if own else 70,
        )
    if own and own.takes_part:
        if comparison.stage in (Stage.REGISTRATION, Stage.MEASUREMENT) and not own.locked_at:
            yield from _bottles(own)
            yield from _sending_in(own)
        if comparison.stage == Stage.MEASUREMENT and not own.locked_at:
            yield from filter(None, [_reporting(user, own)])
        if own.checks.filter(outcome=AnomalyCheck.Outcome.OPEN).exists():
            detail = "The coordinator asks you to confirm your result, or to correct it."
            yield Step("Check your result", own.get_absolute_url(), detail, rank=10)


def _bottles(own: Participant) -> Iterator[Step]:
    if coming := own.bottles.filter(state=Bottle.State.DISPATCHED):
        detail = f"On the way to you: bottle {listed(coming)}."
        yield Step("Confirm receipt", own.url("confirm_receipt"), detail, rank=11)
    protocol = own.comparison.protocol
    if protocol and protocol.bottles_are_weighed:
        received = own.bottles.filter(state=Bottle.State.RECEIVED)
        if unweighed := received.exclude(weighings__occasion=Occasion.ARRIVAL):
            detail = f"Weigh bottle {listed(unweighed)} in its bag, before you open it."
            yield Step("Enter a weighing", own.url("weigh_own_bottle"), detail, rank=12)


def _sending_in(own: Participant) -> Iterator[Step]:
    comparison = own.comparison
    if comparison.pattern == Comparison.Pattern.REFERENCE_FUNCTION and not own.submissions.exists():
        detail = "If you have not yet sent it in, the protocol's instructions say where to."
        yield Step("Send your standard", comparison.url("protocol"), detail, rank=14)


def _reporting(user: User, own: Participant) -> Step | None:
    deadline = deadline_of(own)
    due = deadline.at if deadline else None
    draft = access.draft(user, own)
    if draft and draft.content.results:
        detail = "You have a draft that has not been sent."
        return Step("Check and send your draft", own.url("review_draft"), detail, due, rank=13)
    if own.comparison.is_circulation:
        if left := unreported_visits(own):
            names = listed(dict.fromkeys(visit.artefact for visit in left))
            detail = f"Your results on {names} have not been sent. Type them in, or upload a file."
            return Step("Report your results", own.url("report"), detail, due, rank=13)
        if why_not_lock(own) or not own.submissions.exists():
            return None  # it waits for its slot
    if not own.submissions.filter(standing=Submission.Standing.ACCEPTED).exists():
        detail = f"The results of {own} have not been sent. Type them in, or upload a file."
        return Step("Report your results", own.url("report"), detail, due, rank=13)
    return Step(
        "Lock your results",
        own.url("lock_results"),
        "Your results have been received. Lock them when they are final, "
        "so that reporting can close.",
        blocked="Your results have been received, and the deadline has passed."
        if deadline and deadline.passed
        else "",
        rank=60,
    )
