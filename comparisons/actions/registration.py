"""Who takes part, in what."""

from collections.abc import Collection
from dataclasses import asdict, dataclass

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record, refuse_if, require_stage, why_not_in
from comparisons.actions.notices import tell_coordinators, tell_everyone, tell_participant
from comparisons.actions.slots import give_up_slots
from comparisons.actions.stages import about_the_call
from comparisons.common.wording import listed
from comparisons.models import (
    BEFORE_CLOSING,
    Comparison,
    Institute,
    Measurand,
    Participant,
    Registration,
    Stage,
    Study,
    User,
    events,
)

State = Participant.State
Choices = Collection[tuple[Measurand, str]]  # each measurand with its study


@dataclass(frozen=True)
class Shipping:
    status: str = ""
    contact: str = ""
    address: str = ""
    bottles_wanted: int = 1
    customs: str = ""


@transaction.atomic
def invite_institute(
    comparison: Comparison, institute: Institute, *, agreed: bool = False, by: User
) -> Participant:
    """Ask an institute to register or, if it has already agreed, enter it for every measurand."""
    access.require(by, Permission.COORDINATE, begin(comparison))
    require_stage(comparison, *BEFORE_CLOSING)
    participant, new = comparison.participants.get_or_create(institute=institute)
    if not new and participant.state not in (State.DECLINED, State.WITHDRAWN):
        raise Refused(f"{institute} is already on the list.")
    if participant.submissions.exists() and access.has_seen_others(participant):
        raise Refused(f"{institute} cannot come back: its people could see others' results.")
    if comparison.called_at and not comparison.registration_open and not agreed:
        raise Refused("Registration is closed. Reopen it, or enter the institute yourself.")
    participant.state = State.ACCEPTED if agreed else State.INVITED
    participant.withdrawn_at, participant.withdrawal_reason = None, ""
    participant.save()
    if agreed and not participant.registrations.exists():
        _choose(participant, [(measurand, Study.KEY) for measurand in comparison.measurands.all()])
    text = f"Entered {institute} as a participant." if agreed else f"Invited {institute}."
    record(comparison, events.INVITED, text, by=by, about=participant)
    if comparison.called_at:
        news = "has been entered as a participant" if agreed else "is invited to register"
        tell_participant(participant, f"{institute} {news}.", detail=about_the_call(comparison, by))
    return participant


def why_not_register(comparison: Comparison, participant: Participant | None) -> str:
    if reason := why_not_in(comparison, Stage.REGISTRATION, Stage.MEASUREMENT):
        return reason
    if participant and participant.state in (State.DECLINED, State.WITHDRAWN):
        return "Your institute has withdrawn or been declined. A coordinator can invite it again."
    if not comparison.registration_open and not (participant and participant.takes_part):
        return "Registration is closed. A coordinator can reopen it."
    return ""


@transaction.atomic
def register(
    comparison: Comparison, choices: Choices, shipping: Shipping, *, by: User
) -> Participant:
    """Register the user's institute, or change its registration."""
    begin(comparison)
    if by.institute is None or not access.comparisons(by).filter(pk=comparison.pk).exists():
        raise PermissionDenied("Only the people of an institute that was called can register it.")
    refuse_if(why_not_register(comparison, access.roles(by, comparison).participant))
    participant = comparison.participants.get_or_create(institute=by.institute)[0]
    access.require_own(by, participant)
    if not comparison.registration_open and _differs(participant, choices):
        raise Refused("Registration is closed, so only a coordinator can change your measurands.")
    if participant.state == State.INVITED:
        participant.state = State.REGISTERED
    _amend(participant, choices, shipping, by)
    tell_coordinators(participant, f"{participant} has sent its registration.")
    return participant


@transaction.atomic
def register_for(
    participant: Participant, choices: Choices, shipping: Shipping, *, by: User
) -> None:
    """A coordinator enters or changes a registration that came another way."""
    comparison = begin(participant.comparison, participant)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *BEFORE_CLOSING)
    if participant.state == State.INVITED:
        participant.state = State.ACCEPTED
    _amend(participant, choices, shipping, by)
    if comparison.called_at:
        tell_participant(participant, "The coordinator has changed your registration.")


def _amend(participant: Participant, choices: Choices, shipping: Shipping, by: User) -> None:
    if _differs(participant, choices) and participant.submissions.exists():
        raise Refused("Measurands and studies are chosen before reporting, and cannot change now.")
    _choose(participant, choices)
    for name, value in asdict(shipping).items():
        setattr(participant, name, value)
    participant.save()
    text = f"Registered {participant} for {listed(participant.registrations.all())}."
    record(participant.comparison, events.REGISTERED, text, by=by, about=participant)


def _differs(participant: Participant, choices: Choices) -> bool:
    chosen = {(measurand.pk, study) for measurand, study in choices}
    return chosen != set(participant.registrations.values_list("measurand", "study"))


def _choose(participant: Participant, choices: Choices) -> None:
    comparison = participant.comparison
    if not choices:
        raise Refused("A registration needs at least one measurand.")
    in_pilot = comparison.pilot_measurands
    for measurand, study in choices:
        if measurand.comparison_id != comparison.pk or study not in Study.values:
            raise Refused(f"{comparison} does not offer {measurand} in that study.")
        if study == Study.PILOT and not comparison.pilot_code:
            raise Refused(f"{comparison} has no parallel pilot study.")
        if study == Study.PILOT and measurand not in in_pilot:
            raise Refused(f"The pilot study {comparison.pilot_code} does not include {measurand}.")
    participant.registrations.all().delete()
    Registration.objects.bulk_create(
        Registration(participant=participant, measurand=measurand, study=study)
        for measurand, study in dict.fromkeys(choices)
    )


def unanswered(user: User, comparison: Comparison) -> QuerySet[Participant]:
    return access.participants(user, comparison).filter(state=State.REGISTERED)


@transaction.atomic
def decide_registration(
    participant: Participant, *, accept: bool, reason: str = "", by: User
) -> None:
    comparison = begin(participant.comparison, participant)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *BEFORE_CLOSING)
    if participant.state != State.REGISTERED and (accept or participant.state != State.INVITED):
        raise Refused(f"No registration of {participant} waits for an answer.")
    if not accept and not reason.strip():
        raise Refused("Please say why the registration is declined.", "reason")
    participant.state = State.ACCEPTED if accept else State.DECLINED
    participant.save()
    verb = "Accepted" if accept else "Declined"
    text = f"{verb} the registration of {participant}."
    record(comparison, events.REGISTRATION_DECIDED, text, by=by, about=participant, reason=reason)
    if not accept:
        give_up_slots(participant, by)
    if comparison.called_at:
        tell_participant(participant, f"The registration of {participant} was {verb.lower()}.")


@transaction.atomic
def set_registration_open(comparison: Comparison, *, is_open: bool, by: User) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    require_stage(comparison, Stage.REGISTRATION, Stage.MEASUREMENT)
    if comparison.registration_open == is_open:
        raise Refused(f"Registration is already {'open' if is_open else 'closed'}.")
    comparison.registration_open = is_open
    comparison.save()
    text = "Reopened registration." if is_open else "Closed registration."
    record(comparison, events.REGISTRATION_TOGGLED, text, by=by)
    if is_open:
        tell_everyone(comparison, "Registration has been reopened.")
