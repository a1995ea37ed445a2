"""Each participant against what is expected of it, with the most pressing first."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from comparisons import access
from comparisons.access.shared_answers import until_written
from comparisons.intake.content import Visit
from comparisons.intake.notation.names import in_study
from comparisons.models import (
    AnomalyCheck,
    Bottle,
    Comparison,
    Deviation,
    Extension,
    Participant,
    Registration,
    Stage,
    Submission,
    User,
)
from comparisons.status.deadlines import Deadline, deadlines_in
from comparisons.status.schedule import Stay, stays_in
from comparisons.status.visits import visits_to_report


@dataclass(frozen=True)
class Row:
    participant: Participant
    deadline: Deadline | None
    receipts: list[access.Receipt]
    deviations: list[Deviation]
    registered: list[str]
    bottles: list[Bottle]
    asks_for_time: bool
    asked_to_check: bool
    has_people: bool
    stays: list[Stay]
    to_report: list[Visit]  # received, and with no result yet

    @property
    def silent(self) -> bool:
        return self.participant.takes_part and bool(self.to_report or not self.receipts)

    @property
    def overdue(self) -> bool:
        measuring = self.participant.comparison.stage == Stage.MEASUREMENT
        if self.stays and not any(stay.slot.received_on for stay in self.stays):
            return False  # the artefacts have not reached it
        return self.silent and measuring and self.deadline is not None and self.deadline.passed

    @cached_property
    def flags(self) -> list[str]:
        return list(self._flags())

    def _flags(self) -> Iterator[str]:
        participant = self.participant
        closed = participant.comparison.closed_at
        if participant.state == Participant.State.REGISTERED and not closed:
            yield "Registration to answer"
        if not participant.takes_part:
            return
        if participant.asks_to_withdraw:
            yield "Asks to withdraw"
        if participant.comparison.is_circulation and not (self.stays or closed):
            yield "No slot"
        if self.asks_for_time and not closed:
            yield "Asks for an extension"
        if self.receipts and not closed and any(each.on_its_way for each in self.bottles):
            yield "Receipt not confirmed"
        if any(receipt.standing == Submission.Standing.AWAITING for receipt in self.receipts):
            yield "Version to decide on"
        if self.asked_to_check:
            yield "Asked to check"


def past_deadline(user: User, comparison: Comparison) -> list[int]:
    """The participants' ids: all that the clock adds to the rows."""
    deadlines = until_written(
        user,
        comparison,
        ["deadlines"],
        lambda: deadlines_in(comparison, comparison.participants.all()),
    )
    return [key for key, own in deadlines.items() if own.passed]


def rows(user: User, comparison: Comparison) -> list[Row]:
    receipts, deviations = defaultdict(list), defaultdict(list)
    for receipt in access.receipts(user, comparison):
        receipts[receipt.participant_id].append(receipt)
    for deviation in access.deviations(user, comparison):
        deviations[deviation.participant_id].append(deviation)
    visible = access.participants(user, comparison)
    registered, bottles = defaultdict(list), defaultdict(list)
    chosen = Registration.objects.filter(participant__comparison=comparison)
    for participant_id, name, study in chosen.values_list(
        "participant", "measurand__name", "study"
    ):
        registered[participant_id].append(in_study(name, study))
    for bottle in comparison.bottles.exclude(participant=None):
        bottles[bottle.participant_id].append(bottle)
    stays = defaultdict(list)
    for stay in stays_in(comparison):
        stays[stay.slot.participant_id].append(stay)
    checks = access.anomaly_checks(user, comparison).filter(outcome=AnomalyCheck.Outcome.OPEN)
    asked = set(checks.values_list("participant", flat=True))
    staffed = set(visible.filter(institute__users__isnull=False).values_list("pk", flat=True))
    asking = set(
        visible.filter(extensions__state=Extension.State.ASKED).values_list("pk", flat=True)
    )
    deadlines, to_report = deadlines_in(comparison, visible), visits_to_report(comparison)
    found = [
        Row(
            each,
            deadlines.get(each.pk),
            receipts[each.pk],
            deviations[each.pk],
            registered[each.pk],
            bottles[each.pk],
            each.pk in asking,
            each.pk in asked,
            each.pk in staffed,
            stays[each.pk],
            to_report.get(each.pk, []),
        )
        for each in visible
    ]
    return sorted(found, key=lambda row: (not row.overdue, not row.flags, not row.silent))
