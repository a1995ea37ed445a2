"""Bottles: from the shelf to the participant, and replacing those that come to grief."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import date, timedelta

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    require_stage,
    require_taking_part,
    required,
)
from comparisons.actions.deviations import notice_bottles
from comparisons.actions.notices import tell_coordinators, tell_participant
from comparisons.actions.patterns import require_bottles
from comparisons.common.wording import counted, day, listed
from comparisons.intake import clean_name
from comparisons.models import (
    BEFORE_CLOSING,
    AssignedValue,
    Bottle,
    Comparison,
    Participant,
    Stage,
    User,
    events,
)

State = Bottle.State
MOST_BOTTLES = 5000
SHIPPING = (Stage.REGISTRATION, Stage.MEASUREMENT)


@transaction.atomic
def create_bottles(
    comparison: Comparison, numbers: Sequence[str], *, batch: str = "", by: User
) -> list[Bottle]:
    """Give the numbers in filling order."""
    _begin(comparison, by)
    batch, numbers = clean_name(batch), [clean_name(number) for number in numbers]
    if not numbers or comparison.bottles.count() + len(numbers) > MOST_BOTTLES:
        raise Refused(f"A comparison can have from 1 to {MOST_BOTTLES} bottles.")
    taken = set(comparison.bottles.filter(batch=batch).values_list("number", flat=True))
    for number in numbers:
        if not 0 < len(number) <= 40 or len(batch) > 40:
            raise Refused("A bottle's number and its batch have at most 40 characters each.")
        if number in taken:
            raise Refused(f"There is already a bottle {Bottle(batch=batch, number=number)}.")
        taken.add(number)
    bottles = Bottle.objects.bulk_create(
        Bottle(comparison=comparison, batch=batch, number=number) for number in numbers
    )
    text = f"Added {counted(len(bottles), 'bottle')}, {bottles[0]} to {bottles[-1]}."
    record(comparison, events.BOTTLES_CHANGED, text, by=by)
    return bottles


@transaction.atomic
def set_aside(bottles: Sequence[Bottle], use: str, *, by: User) -> None:
    """Keep bottles for homogeneity or stability, or put them back in stock."""
    comparison = _begin_with(bottles, by)
    if use not in (State.IN_STOCK, State.HOMOGENEITY, State.STABILITY):
        raise Refused("Bottles can be kept in stock, or for homogeneity or stability.")
    returnable = (State.HOMOGENEITY, State.STABILITY, State.ALLOCATED)
    _require_state(bottles, *(returnable if use == State.IN_STOCK else [State.IN_STOCK]))
    _update(bottles, state=use, participant=None)
    comparison.bottles.filter(replacement__in=bottles).update(replacement=None)
    text = f"Now {State(use).label.lower()}: {_named(bottles)}."
    record(comparison, events.BOTTLES_CHANGED, text, by=by)


def take_for_study(comparison: Comparison, names: Collection[str], study: str, by: User) -> None:
    """Part of an action. A number that several batches have names no bottle."""
    every = list(comparison.bottles.all())
    counts = Counter(bottle.number for bottle in every)
    used = [b for b in every if str(b) in names or (b.number in names and counts[b.number] == 1)]
    if used := [bottle for bottle in used if bottle.state == State.IN_STOCK]:
        _update(used, state=study)
        text = f"Now {State(study).label.lower()}: {_named(used)}."
        record(comparison, events.BOTTLES_CHANGED, text, by=by)


@transaction.atomic
def remove_bottles(bottles: Sequence[Bottle], *, by: User) -> None:
    """For bottles that were entered by mistake."""
    comparison = _begin_with(bottles, by)
    _require_state(bottles, State.IN_STOCK)
    if weighed := [bottle for bottle in bottles if bottle.weighings.exists()]:
        raise Refused(f"There are weighings of {_named(weighed)}.")
    valued = set(AssignedValue.objects.filter(bottle__in=bottles).values_list("bottle", flat=True))
    if kept := [bottle for bottle in bottles if bottle.pk in valued]:
        raise Refused(f"A reference value has been entered for {_named(kept)}.")
    record(comparison, events.BOTTLES_CHANGED, f"Removed {_named(bottles)}.", by=by)
    comparison.bottles.filter(pk__in=[bottle.pk for bottle in bottles]).delete()


@transaction.atomic
def allocate(bottles: Sequence[Bottle], participant: Participant, *, by: User) -> None:
    comparison = _begin_with(bottles, by)
    participant.refresh_from_db()
    if participant.comparison != comparison:
        raise Refused(f"{participant} is not in {comparison}.")
    require_taking_part(participant)
    _require_state(bottles, State.IN_STOCK)
    _update(bottles, state=State.ALLOCATED, participant=participant)
    text = f"Allocated {_named(bottles)} to {participant}."
    record(comparison, events.BOTTLES_CHANGED, text, by=by, about=participant)


@transaction.atomic
def allocate_to_all(comparison: Comparison, *, by: User) -> int:
    """Give each participant what it still lacks of each batch, spread over the filling order."""
    _begin(comparison, by)
    participants = comparison.participants.filter(state=Participant.State.ACCEPTED)
    studies = access.studies(by, comparison)
    studied = {measured["bottle"] for study in studies for measured in study.measurements}
    allocated = 0
    for batch in sorted(set(comparison.bottles.values_list("batch", flat=True))):
        bottles = list(comparison.bottles.filter(batch=batch))
        held = [bottle.participant_id for bottle in bottles if not bottle.spoilt]
        lacking = {each: each.bottles_wanted - held.count(each.pk) for each in participants}
        # Round by round, so that one institute's bottles lie far apart.
        rounds = range(max(lacking.values(), default=0))
        turns = [each for turn in rounds for each in lacking if lacking[each] > turn]
        unused = [bottle for bottle in bottles if not {bottle.number, str(bottle)} & studied]
        stock = [bottle for bottle in unused if bottle.state == State.IN_STOCK]
        if len(stock) < len(turns):
            where = f" of batch {batch}" if batch else ""
            raise Refused(f"{len(turns)} bottles{where} are needed, and {len(stock)} are in stock.")
        shares = defaultdict(list)
        for place, participant in enumerate(turns):
            shares[participant].append(stock[place * len(stock) // len(turns)])
        for participant, share in shares.items():
            allocate(share, participant, by=by)
        allocated += len(turns)
    if not allocated:
        raise Refused("There is nothing to allocate: no bottles, or no participant that lacks one.")
    return allocated


@transaction.atomic
def dispatch(bottles: Sequence[Bottle], *, on: date, tracking: str = "", by: User) -> None:
    comparison = _begin_with(bottles, by)
    require_stage(comparison, *SHIPPING)
    _require_state(bottles, State.ALLOCATED)
    _require_past(on, comparison)
    _update(bottles, state=State.DISPATCHED, dispatched_on=on, tracking=tracking)
    for participant in dict.fromkeys(bottle.participant for bottle in bottles):
        assert participant is not None
        require_taking_part(participant)
        parcel = _named([bottle for bottle in bottles if bottle.participant == participant])
        text = f"Dispatched {parcel} to {participant} on {day(on)}."
        record(comparison, events.BOTTLE_DISPATCHED, text, by=by, about=participant)
        detail = (
            f"{by} dispatched it on {day(on)}."
            + f" The tracking number is {tracking}." * bool(tracking)
        )
        sentence = f"On its way: {parcel}. Please confirm when it arrives."
        tell_participant(participant, sentence, detail=detail)


@transaction.atomic
def confirm_receipt(bottles: Sequence[Bottle], *, on: date, condition: str = "", by: User) -> None:
    """Also for bottles that were handed over, and so never dispatched."""
    participant = _begin_at_participant(bottles, by)
    comparison = participant.comparison
    _require_state(bottles, State.ALLOCATED, State.DISPATCHED)
    _require_past(on, comparison)
    for bottle in bottles:
        if bottle.dispatched_on and on < bottle.dispatched_on:
            raise Refused(f"Bottle {bottle} was dispatched on {day(bottle.dispatched_on)}.", "on")
    _update(bottles, state=State.RECEIVED, received_on=on, condition=condition)
    text = f"{participant} received {_named(bottles)} on {day(on)}."
    record(comparison, events.BOTTLE_RECEIVED, text, by=by, about=participant, reason=condition)
    tell_coordinators(participant, text)


@transaction.atomic
def report_trouble(bottles: Sequence[Bottle], *, lost: bool, condition: str, by: User) -> None:
    participant = _begin_at_participant(bottles, by)
    _require_state(bottles, State.ALLOCATED, State.DISPATCHED, State.RECEIVED)
    state = State.LOST if lost else State.DAMAGED
    _update(bottles, state=state, condition=required(condition, "condition"))
    comparison, text = participant.comparison, f"{state.label}: {_named(bottles)} of {participant}."
    record(comparison, events.BOTTLE_TROUBLE, text, by=by, about=participant, reason=condition)
    notice_bottles(participant)
    tell_coordinators(participant, text)


@transaction.atomic
def replace(bottle: Bottle, replacement: Bottle, *, by: User) -> None:
    comparison = _begin_with([bottle, replacement], by)
    _require_state([bottle], State.DAMAGED, State.LOST)
    if bottle.replacement:
        raise Refused(f"Bottle {bottle} has been replaced by {bottle.replacement}.")
    assert bottle.participant is not None
    allocate([replacement], bottle.participant, by=by)
    _update([bottle], replacement=replacement)
    text = f"Replaced bottle {bottle} by {replacement}."
    record(comparison, events.BOTTLE_TROUBLE, text, by=by, about=bottle.participant)
    tell_participant(bottle.participant, f"Bottle {replacement} will replace bottle {bottle}.")


def _begin(comparison: Comparison, by: User, *bottles: Bottle) -> Comparison:
    access.require(by, Permission.COORDINATE, begin(comparison, *bottles))
    require_bottles(comparison)
    require_stage(comparison, *BEFORE_CLOSING)
    return comparison


def _begin_with(bottles: Sequence[Bottle], by: User) -> Comparison:
    if len({bottle.comparison_id for bottle in bottles}) != 1:
        raise Refused("Choose at least one bottle, all from one comparison.", "bottles")
    return _begin(bottles[0].comparison, by, *bottles)


def _begin_at_participant(bottles: Sequence[Bottle], by: User) -> Participant:
    if not bottles:
        raise Refused("Choose at least one bottle.", "bottles")
    comparison = begin(bottles[0].comparison, *bottles)
    participant = bottles[0].participant
    if participant is None or any(bottle.participant != participant for bottle in bottles):
        raise Refused("Choose bottles that were allocated to one participant.", "bottles")
    access.require_own_or_coordinator(by, participant)
    require_stage(comparison, *SHIPPING, Stage.CHECKING)
    return participant


def _require_state(bottles: Sequence[Bottle], *states: Bottle.State) -> None:
    for bottle in bottles:
        if bottle.state not in states:
            possible = " or ".join(state.label.lower() for state in states)
            now = bottle.get_state_display().lower()
            raise Refused(f"Bottle {bottle} is {now}. Choose bottles that are {possible}.")


def _require_past(on: date, comparison: Comparison) -> None:
    # A day's grace, since it may already be tomorrow where the user is.
    if on > comparison.today + timedelta(days=1):
        raise Refused("That day is in the future.", "on")


def _update(bottles: Sequence[Bottle], **changes: object) -> None:
    for bottle in bottles:
        for name, value in changes.items():
            setattr(bottle, name, value)
    Bottle.objects.filter(pk__in=[bottle.pk for bottle in bottles]).update(**changes)


def _named(bottles: Sequence[Bottle]) -> str:
    return f"{'bottle' if len(bottles) == 1 else 'bottles'} {listed(bottles)}"
