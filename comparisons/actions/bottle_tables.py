"""A whole table of bottles or weighings at once. Every refused row is named, and nothing stored.

What is on record already is passed over, so a list that grows can be uploaded again.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import bottles, weighings
from comparisons.actions.base import Refused, begin, refusal_noted
from comparisons.intake import BottleWeighing, Fault, ListedBottle, name_key
from comparisons.intake.faults import quoted
from comparisons.intake.tables.findings import Findings
from comparisons.models import Bottle, Comparison, Occasion, Participant, User

MOST_WEIGHINGS = 1000
MOST_MOVED, MOST_PARCELS, MOST_BATCHES = 1000, 250, 100  # of what is not on record yet


@transaction.atomic
def enter_bottles(comparison: Comparison, rows: Sequence[ListedBottle], *, by: User) -> None:
    """Add the new bottles, then allocate, dispatch and receive as far as each row says."""
    access.require(by, Permission.COORDINATE, begin(comparison))
    known = _stock(comparison)
    _require_batches(rows, known)
    batches = defaultdict(list)
    for row in rows:
        if _key(row.batch, row.number) not in known:
            batches[row.batch].append(row.number)
    if len(batches) > MOST_BATCHES:
        raise Refused(f"One table can add bottles to {MOST_BATCHES} batches. Upload it in parts.")
    for batch, numbers in batches.items():
        bottles.create_bottles(comparison, numbers, batch=batch, by=by)

    stock, findings = _stock(comparison), Findings()
    participants = {name_key(str(each)): each for each in access.participants(by, comparison)}
    parcels = defaultdict(list)  # one entry in the record, and one e-mail, for each
    for row in rows:
        if _is_news(row, stock[_key(row.batch, row.number)]):
            parcels[row.institute, row.dispatched, row.tracking, row.received].append(row)
    if len(parcels) > MOST_PARCELS or sum(map(len, parcels.values())) > MOST_MOVED:
        raise Refused(
            f"One table can allocate, dispatch or receive {MOST_MOVED} bottles, "
            f"in {MOST_PARCELS} parcels. Upload it in parts."
        )
    for parcel in parcels.values():
        with refusal_noted(parcel[0].row, findings):
            chosen = [stock[_key(row.batch, row.number)] for row in parcel]
            _move(chosen, parcel[0], participants, by)
    findings.check()


def _require_batches(rows: Sequence[ListedBottle], known: dict[tuple[str, str], Bottle]) -> None:
    """Or a row that leaves out its batch would add the same bottle a second time."""
    named = {_key("", name): each for each in known.values() for name in (each.number, str(each))}
    findings = Findings()
    for row in rows:
        key = _key(row.batch, row.number)
        if key not in known and (bottle := named.get(key)):
            advice = f"Give {bottle.number} as its number, and {bottle.batch} in a column “Batch”."
            findings.add(Fault(f"There is a bottle {bottle} already. {advice}", row.row))
    findings.check()


def _is_news(row: ListedBottle, bottle: Bottle) -> bool:
    said = (name_key(row.institute), row.dispatched, row.tracking, row.received)
    holder = name_key(str(bottle.participant or ""))
    known = (holder, bottle.dispatched_on, bottle.tracking, bottle.received_on)
    return any(new and new != str(old) for new, old in zip(said, known, strict=True))


def _move(
    chosen: list[Bottle], row: ListedBottle, participants: dict[str, Participant], by: User
) -> None:
    if row.institute:
        participant = participants.get(name_key(row.institute))
        if participant is None:
            raise Refused(f"{quoted(row.institute)} is not a participant of this comparison.")
        if due := [bottle for bottle in chosen if bottle.participant != participant]:
            bottles.allocate(due, participant, by=by)
    if len(row.tracking) > 120:
        raise Refused("A tracking number has at most 120 characters.")
    if row.tracking and not row.dispatched:
        raise Refused("A tracking number needs the day of dispatch too.")
    if row.dispatched:
        day = date.fromisoformat(row.dispatched)
        if due := [
            bottle
            for bottle in chosen
            if bottle.dispatched_on != day or row.tracking not in ("", bottle.tracking)
        ]:
            bottles.dispatch(due, on=day, tracking=row.tracking, by=by)
    if row.received:
        day = date.fromisoformat(row.received)
        for holder in dict.fromkeys(bottle.participant for bottle in chosen):
            if due := [b for b in chosen if b.participant == holder and b.received_on != day]:
                bottles.confirm_receipt(due, on=day, by=by)


@transaction.atomic
def enter_weighings(comparison: Comparison, rows: Sequence[BottleWeighing], *, by: User) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    _weigh_all(rows, _stock(comparison), by)


@transaction.atomic
def enter_own_weighings(
    participant: Participant, rows: Sequence[BottleWeighing], *, by: User
) -> None:
    """A participant's, on arrival and before use."""
    comparison = begin(participant.comparison, participant)
    access.require_own_or_coordinator(by, participant)
    if any(row.occasion not in (Occasion.ARRIVAL, Occasion.USE) for row in rows):
        raise Refused("The coordinator enters the weighings from before dispatch. Leave them out.")
    _weigh_all(rows, _by_number(comparison.bottles.filter(participant=participant)), by)


def _weigh_all(
    rows: Sequence[BottleWeighing], stock: dict[tuple[str, str], Bottle], by: User
) -> None:
    if len(rows) > MOST_WEIGHINGS:
        raise Refused(f"One table can have {MOST_WEIGHINGS} weighings.")
    findings = Findings()
    seen, weighed = set(), []
    for row in rows:
        with refusal_noted(row.row, findings):
            bottle = _find(stock, row)
            if (bottle, row.occasion) in seen:
                raise Refused(f"Bottle {bottle} is in the table twice for this occasion.")
            seen.add((bottle, row.occasion))
            air = {name: getattr(row, name) for name in ("pressure", "temperature", "humidity")}
            weighings.weigh(bottle, row.occasion, row.reading, **air, alarm=False, by=by)
            weighed.append(bottle)
    findings.check()
    weighings.raise_alarms(weighed)


def _key(batch: str, number: str) -> tuple[str, str]:
    """A spreadsheet turns bottle 007 into 7."""
    return name_key(batch), name_key(number).lstrip("0")


def _stock(comparison: Comparison) -> dict[tuple[str, str], Bottle]:
    return _by_number(comparison.bottles.select_related("participant"))


def _by_number(found: Iterable[Bottle]) -> dict[tuple[str, str], Bottle]:
    stock: dict[tuple[str, str], Bottle] = {}
    for bottle in found:
        other = stock.setdefault(_key(bottle.batch, bottle.number), bottle)
        if other != bottle:
            raise Refused(f"A table cannot tell bottle {bottle} from bottle {other}. Remove one.")
    return stock


def _find(stock: dict[tuple[str, str], Bottle], row: BottleWeighing) -> Bottle:
    batch, number = _key(row.batch, row.bottle)
    if (batch, number) in stock:
        return stock[batch, number]
    alike = [
        bottle
        for (_, its_number), bottle in stock.items()
        if not batch and number in (its_number, name_key(str(bottle)))
    ]
    if len(alike) > 1:
        raise Refused(f"Several batches have a bottle {row.bottle}. Add a column “Batch”.")
    if not alike:
        raise Refused(f"There is no bottle {quoted(row.bottle)}.")
    return alike[0]
