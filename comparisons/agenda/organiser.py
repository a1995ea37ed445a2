"""What waits for coordinators and chairs."""

from collections.abc import Iterator

from comparisons import access
from comparisons.actions import protocols, stages
from comparisons.agenda import Step
from comparisons.common.wording import counted, listed
from comparisons.models import (
    BEFORE_CLOSING,
    RUNNING,
    Bottle,
    Comparison,
    Extension,
    Participant,
    Stage,
    User,
)


def steps(user: User, comparison: Comparison) -> Iterator[Step]:
    held = access.roles(user, comparison)
    if held.coordinator:
        yield from _preparation(comparison)
        yield from _material(comparison)
        yield from _next_stage(comparison)
        yield from _requests(user, comparison)
    if held.chair:
        yield from _chairing(user, comparison)


def _preparation(comparison: Comparison) -> Iterator[Step]:
    if comparison.stage not in (Stage.PLANNING, Stage.REGISTRATION):
        return
    if not comparison.measurands.exists():
        detail = "Say what is to be measured, and in which unit."
        yield Step("Add a measurand", comparison.url("add_measurand"), detail, rank=20)
    if not comparison.protocol:
        what = "material" if comparison.has_bottles else "standards"
        detail = f"Describe the {what} and what is asked, then publish it for the chair."
        yield Step("Write the protocol", comparison.url("edit_protocol"), detail, rank=21)
    if returned := protocols.returned(comparison):
        detail = f"{returned.returned_by} has returned it. Read why, and publish a new version."
        yield Step("Revise the protocol", comparison.url("edit_protocol"), detail, rank=21)
    if not (comparison.deadline or comparison.is_circulation):
        detail = "Results are due by this day."
        yield Step("Set the deadline", comparison.url("set_deadline"), detail, rank=22)
    if not comparison.participants.exists():
        detail = "They are told once the call has gone out."
        yield Step("Invite institutes", comparison.url("invite_institute"), detail, rank=23)


def _material(comparison: Comparison) -> Iterator[Step]:
    if comparison.stage != Stage.REGISTRATION or not comparison.has_bottles:
        return
    if comparison.pattern == Comparison.Pattern.ONE_VALUE and not comparison.bottles.exists():
        detail = "Optional: number them, to follow their dispatch and receipt."
        yield Step("Enter the bottles", comparison.url("bottles"), detail, rank=52)
    if unstudied := comparison.measurands.filter(studies=None):
        detail = (
            f"Optional: there is no homogeneity or stability study yet for {listed(unstudied)}."
        )
        yield Step("Describe the material", comparison.url("material"), detail, rank=53)


def _next_stage(comparison: Comparison) -> Iterator[Step]:
    onward = {
        Stage.PLANNING: ("Send the call for participation", "open_call", stages.why_not_call),
        Stage.REGISTRATION: ("Start the measurements", "start_measurement", stages.why_not_start),
        Stage.MEASUREMENT: ("Close reporting", "close_reporting", stages.why_not_close),
        Stage.CHECKING: ("Disclose the results", "disclose", stages.why_not_disclose),
    }.get(Stage(comparison.stage))
    if onward:
        title, name, why_not = onward
        yield Step(title, comparison.url(name), blocked=why_not(comparison))


def _requests(user: User, comparison: Comparison) -> Iterator[Step]:
    participants, board = access.participants(user, comparison), comparison.url("board")
    if comparison.stage in BEFORE_CLOSING:
        if waiting := participants.filter(state=Participant.State.REGISTERED):
            yield Step("Answer registrations", board, f"From {listed(waiting)}.", rank=25)
        for participant in participants.filter(extensions__state=Extension.State.ASKED):
            if participant.takes_part and not participant.locked_at:
                detail = f"{participant} asks for more time."
                yield Step("Answer the request", participant.get_absolute_url(), detail, rank=26)
        yield from _shipping(comparison)
    unaccepted = access.deviations(user, comparison).filter(accepted_by=None).count()
    if unaccepted and comparison.stage in RUNNING:
        detail = f"{counted(unaccepted, 'deviation')} from the protocol to annotate and accept."
        yield Step("Review deviations", comparison.url("deviations"), detail, rank=45)


def _shipping(comparison: Comparison) -> Iterator[Step]:
    bottles = comparison.bottles.filter(participant__state=Participant.State.ACCEPTED)
    url = comparison.url("bottles")
    spoilt = bottles.filter(state__in=(Bottle.State.DAMAGED, Bottle.State.LOST), replacement=None)
    if unreplaced := spoilt.filter(participant__submissions=None):
        yield Step("Replace bottles", url, f"Damaged or lost: {listed(unreplaced)}.", rank=27)
    if comparison.called_at and (ready := bottles.filter(state=Bottle.State.ALLOCATED).count()):
        detail = f"{counted(ready, 'bottle')} allocated and not yet sent."
        yield Step("Dispatch bottles", comparison.url("shipping"), detail, rank=28)


def _chairing(user: User, comparison: Comparison) -> Iterator[Step]:
    if not (protocols.why_not_authorise(comparison) or protocols.returned(comparison)):
        detail = "Read the protocol. The call cannot go out until you agree."
        yield Step("Authorise the comparison", comparison.url("authorise"), detail, rank=24)
    viewer = comparison.results_coordinator
    undecided = viewer and viewer != user and not comparison.early_view_allowed_by_id
    if undecided and comparison.stage in BEFORE_CLOSING:
        detail = f"{viewer} would see results as they arrive."
        yield Step("Consent to the early view", comparison.url("allow_early_view"), detail, rank=29)
