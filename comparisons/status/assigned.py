"""What is still needed of the reference values or responses, and who was not blind to them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from comparisons import access
from comparisons.access.assigned import Presence
from comparisons.access.assigned import changes as changed_rows
from comparisons.access.people import ever_in
from comparisons.common.wording import listed
from comparisons.intake.content import ReportedResult
from comparisons.models import (
    ASSIGNED,
    AssignedValue,
    Bottle,
    Comparison,
    Entry,
    Measurand,
    NamedSample,
    Participant,
    Registration,
    Study,
    Submission,
    User,
    events,
)

_MOST_NAMED = 8


@dataclass(frozen=True)
class Line:
    """One value that is there, or is needed."""

    measurand: Measurand
    participant: Participant | None
    sample: Bottle | None = None
    present: Presence | None = None
    value: AssignedValue | None = None  # if the reader may see it
    needed: bool = False
    doubt: str = ""  # why the sample is not known
    result: ReportedResult | None = None

    def __str__(self) -> str:
        whose = [self.participant, self.sample and f"sample {self.sample}"]
        return f"{self.measurand}: {', '.join(str(each) for each in whose if each)}"

    @property
    def lacking(self) -> bool:
        return self.needed and not self.present


class Change(NamedTuple):
    entry: Entry
    reason: str
    steps: list[str]


def is_shown(user: User, comparison: Comparison) -> bool:
    """Whether this user has a list of them at all."""
    return comparison.pattern in ASSIGNED and (
        access.roles(user, comparison).organiser or access.sees_all_results(user, comparison)
    )


def lines(user: User, comparison: Comparison) -> list[Line]:
    """Until closing, what is needed follows from the registrations, and then from the results."""
    measurands = {each.pk: each for each in comparison.measurands.all()}
    present = access.assigned_presence(user, comparison)
    readable = {row.pk: row for row in access.assigned_in_full(user, comparison)}
    participants = {each.pk: each for each in access.participants(user, comparison)}
    of_samples = comparison.pattern == Comparison.Pattern.OWN_REFERENCE
    bottles = {each.pk: each for each in access.bottles(user, comparison)} if of_samples else {}

    def line(of: int, whose: Participant | None, sample: Bottle | None, needed: bool) -> Line:
        there = present.get((of, getattr(sample if of_samples else whose, "pk", None)))
        value = readable.get(there.pk) if there else None
        return Line(measurands[of], whose, sample, there, value, needed)

    found = []
    if (comparison.closed_at or comparison.is_trial) and access.sees_all_results(user, comparison):
        found = _of_results(user, comparison, measurands.values())
    elif access.roles(user, comparison).organiser:
        usable: dict[int | None, list[Bottle]] = defaultdict(list)
        for bottle in bottles.values():
            usable[bottle.participant_id] += [] if bottle.spoilt else [bottle]
        for whose, of in _registered(comparison):
            if of_samples and not usable[whose]:
                doubt = "No sample is allocated to it."
                found.append(Line(measurands[of], participants[whose], needed=True, doubt=doubt))
            for sample in usable[whose] if of_samples else [None]:
                found.append(line(of, participants[whose], sample, True))
    listed_already = {each.present.pk for each in found if each.present}
    for (of, subject), there in present.items():
        if there.pk in listed_already:
            continue
        sample = bottles.get(subject or 0)
        holder = participants.get((sample.participant_id if sample else subject) or 0)
        if sample if of_samples else holder:
            found.append(line(of, holder, sample, False))
    return sorted(found, key=_order)


def _of_results(user: User, comparison: Comparison, known: Iterable[Measurand]) -> list[Line]:
    measurands, found = {each.name: each for each in known}, []
    for each in access.results(user, comparison):
        value, sample, doubt, _ = each.pairing
        if each.nominated or value:
            there = Presence.of(value) if value else None
            measurand = measurands[each.reported.measurand]
            found.append(
                Line(
                    measurand,
                    each.participant,
                    sample,
                    there,
                    value,
                    each.nominated,
                    doubt,
                    each.reported,
                )
            )
    return found


def _registered(comparison: Comparison) -> Iterable[tuple[int, int]]:
    return Registration.objects.filter(
        measurand__comparison=comparison,
        participant__state=Participant.State.ACCEPTED,
        study=Study.KEY,
    ).values_list("participant", "measurand")


def _order(line: Line) -> tuple[int, bool, str, int]:
    name, filled = str(line.participant).casefold(), line.sample.pk if line.sample else 0
    return line.measurand.pk, line.participant is None, name, filled


def changes(user: User, comparison: Comparison, shown: list[Line]) -> list[Change]:
    """The latest first."""
    subjects = (
        (line, line.sample if comparison.has_bottles else line.participant) for line in shown
    )
    keys = {(line.measurand.pk, subject.pk) for line, subject in subjects if subject}
    found = []
    for entry, alike in groupby(changed_rows(user, comparison, keys), lambda row: row.entry):
        rows = list(alike)
        found.append(Change(entry, rows[0].reason, [_step(row) for row in rows]))
    return found[::-1]


def _step(row: AssignedValue | NamedSample) -> str:
    if isinstance(row, NamedSample):
        return f"{row}."
    return f"{row}: {row.value}, with u = {row.uncertainty}." if row.value else f"{row}: withdrawn."


def why_not_compare(comparison: Comparison, nominated: Iterable[access.CurrentResult]) -> str:
    """A sentence if one of these results has nothing to be compared with yet, or else ""."""
    what = ASSIGNED.get(comparison.pattern)
    lacking = [each for each in nominated if not each.assigned] if what else []
    if not lacking:
        return ""
    said = []
    if unknown := [each for each in lacking if each.pairing.doubt]:
        said.append(f"It is not known which sample was measured by {_named(unknown)}.")
    if unvalued := [each for each in lacking if not each.pairing.doubt]:
        said.append(f"The {what} is missing for {_named(unvalued)}.")
    return f"{' '.join(said)} A coordinator can mend this under “{tab_title(comparison)}”."


def _named(results: list[access.CurrentResult]) -> str:
    names = [f"{each.participant} ({each.reported.measurand})" for each in results]
    more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return listed(names[:_MOST_NAMED] + more)


def tab_title(comparison: Comparison) -> str:
    of_samples = comparison.pattern == Comparison.Pattern.OWN_REFERENCE
    return "Samples’ values" if of_samples else "Responses"


def not_blind(comparison: Comparison) -> list[Participant]:
    """The institutes of which somebody entered values, however late: to have them is to know."""
    if comparison.pattern not in ASSIGNED:
        return []
    entries = comparison.entries.filter(event=events.VALUES_ASSIGNED.key)
    people = User.objects.filter(pk__in=entries.values("by"))
    found = {each.pk for user in people for each in ever_in(user, comparison)}
    taking_part = comparison.participants.filter(pk__in=found, state=Participant.State.ACCEPTED)
    return list(taking_part.select_related("institute"))


def without_sample(comparison: Comparison) -> list[Participant]:
    """Those that have reported, though no sample was ever allocated to them."""
    if comparison.pattern != Comparison.Pattern.OWN_REFERENCE:
        return []
    reported = comparison.participants.filter(
        state=Participant.State.ACCEPTED,
        submissions__standing=Submission.Standing.ACCEPTED,
        bottles=None,
    )
    return list(reported.select_related("institute").distinct())
