"""What every change to a circulation's artefacts or slots must respect, and whom it tells."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, timedelta

from django.db.models import Model

from comparisons import access
from comparisons.access import Permission
from comparisons.access.circulation import reported_visits
from comparisons.actions.base import Refused, begin, require_stage
from comparisons.actions.notices import tell_participant
from comparisons.common.wording import day, listed
from comparisons.models import BEFORE_CLOSING, Comparison, Participant, Slot, User
from comparisons.status.schedule import Stay, stays_in

MOST_SLOTS = 500
YEARS = range(1950, 2201)


def begin_planning(comparison: Comparison, by: User, *rows: Model) -> Comparison:
    access.require(by, Permission.COORDINATE, begin(comparison, *rows))
    for row in rows:  # reading a row afresh has dropped its way to the comparison
        if loop := getattr(row, "loop", None):
            loop.comparison = comparison
    if not comparison.is_circulation:
        raise Refused(f"{comparison} has no travelling standards.")
    require_stage(comparison, *BEFORE_CLOSING)
    return comparison


@contextmanager
def rescheduling(comparison: Comparison, leaving: Participant | None = None) -> Iterator[None]:
    """Part of an action. The schedule that the block leaves behind is checked as a whole."""
    before = stays_in(comparison)
    yield
    after = stays_in(comparison)
    if len(after) > MOST_SLOTS:
        raise Refused(f"A comparison can have {MOST_SLOTS} slots.")
    for stay in after:
        _require_in_order(stay)
    staying = (
        [stay for stay in each if stay.slot.participant != leaving] for each in (before, after)
    )
    _require_same_visits(comparison, *map(_visits, staying))
    if comparison.called_at:
        _tell(before, after)


def move(slots: Iterable[Slot], days: int) -> None:
    moved = list(slots)
    for slot in moved:
        slot.starts_on += timedelta(days)
        slot.ends_on += timedelta(days)
    Slot.objects.bulk_update(moved, ["starts_on", "ends_on"])


def require_plausible(*days: date) -> None:
    if odd := [each for each in days if each.year not in YEARS]:
        raise Refused(f"Please check the year of {day(odd[0])}.")


def _require_in_order(stay: Stay) -> None:
    slot, previous = stay.slot, stay.previous
    require_plausible(slot.starts_on, slot.ends_on)
    if slot.ends_on < slot.starts_on:
        raise Refused(f"The slot of {slot.in_words} would end before it starts.")
    if previous is None:
        return
    if slot.received_on and not previous.received_on:
        raise Refused(
            f"The slot of {previous.in_words} would come before that of {slot.in_words}, "
            "which has begun."
        )
    # One institute may hand over to the next on the same day.
    free_on = min(previous.ends_on, previous.dispatched_on or date.max)
    if slot.starts_on == previous.starts_on or (slot.starts_on < free_on and not slot.received_on):
        raise Refused(
            f"In {slot.loop}, the slot of {slot.in_words} would overlap that of "
            f"{previous.in_words}."
        )


Visits = dict[tuple[Participant, str, int], int]  # the slot's id, by artefact and visit number


def _visits(stays: list[Stay]) -> Visits:
    found, counts = {}, Counter[tuple[Participant, str]]()
    for stay in stays:
        for artefact in stay.artefacts:
            key = stay.slot.participant, artefact.name
            counts[key] += 1
            found[*key, counts[key]] = stay.slot.pk
    return found


def _require_same_visits(comparison: Comparison, before: Visits, after: Visits) -> None:
    """A result names its artefact and visit, and a lock says that nothing more will come."""
    if locked := sorted({str(who) for who, *_ in after.keys() - before.keys() if who.locked_at}):
        raise Refused(f"{listed(locked)} has locked its results, so it can measure nothing more.")
    changed = [key for key, slot in before.items() if after.get(key) != slot]
    reported = reported_visits(comparison) if changed else {}
    for participant, artefact, number in changed:
        if (artefact, number) in reported.get(participant.pk, ()):
            raise Refused(
                f"{participant} has reported its visit {number} of {artefact}, so that must stay "
                "as it is. A result that should not count can be excluded in the evaluation."
            )


def _plans(stays: list[Stay]) -> dict[Participant, list[str]]:
    """What each institute has been told of the slots that are not over."""
    plans = defaultdict(list)
    for stay in stays:
        slot = stay.slot
        if stay.state != "done":
            onward = stay.following if stay.holds else None
            then = f", and then send them to {onward.participant}" if onward else ""
            plans[slot.participant].append(f"{slot.loop}: {slot.period}{then}")
    return plans


def _tell(before: list[Stay], after: list[Stay]) -> None:
    old, new = _plans(before), _plans(after)
    gone = (Participant.State.DECLINED, Participant.State.WITHDRAWN)
    for participant in dict.fromkeys(stay.slot.participant for stay in [*after, *before]):
        plan = new[participant]
        if plan != old[participant] and participant.state not in gone:
            detail = "\n".join(["Your slots are now:", *plan])
            tell_participant(
                participant,
                f"The schedule has changed for {participant}.",
                detail=detail if plan else "You have no slot to come.",
            )
