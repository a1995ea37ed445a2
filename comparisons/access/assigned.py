"""Reference values of samples, and responses to standards. They are as secret as results.

Until closing, each is seen by the coordinator who entered it, and by no results coordinator.
Organisers then see all. Disclosure covers only those that belong to a disclosed result.
"""

from collections.abc import Container, Iterable
from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet, Subquery

from comparisons.access.blinding import Sight, sight
from comparisons.access.people import Viewer, roles
from comparisons.access.samples import Sample, Samples
from comparisons.intake.content import ReportedResult
from comparisons.models import (
    ASSIGNED,
    AssignedValue,
    Bottle,
    Comparison,
    NamedSample,
    Participant,
    events,
)

Key = tuple[int, int | None]  # as `AssignedValue.key`


class Pairing(NamedTuple):
    """What one result is compared with."""

    value: AssignedValue | None = None
    sample: Bottle | None = None
    doubt: str = ""  # why the sample is not known
    named: bool = False  # a coordinator said which sample it is

    @property
    def keywords(self) -> dict[str, str]:
        """Of `estimators.Result`."""
        if self.value is None:
            return {}
        value, u = self.value.value, self.value.uncertainty
        if self.sample:
            return {"reference_value": value, "reference_uncertainty": u}
        return {"response": value, "response_uncertainty": u}


class Presence(NamedTuple):
    """That a value is there, with nothing of what it is."""

    pk: int
    unit: str
    who: str
    at: datetime

    @classmethod
    def of(cls, row: AssignedValue) -> "Presence":
        return cls(row.pk, row.unit, row.entry.who, row.entry.at)


def _entered(comparison: Comparison) -> QuerySet[AssignedValue]:
    return AssignedValue.objects.filter(measurand__comparison=comparison)


def _standing(comparison: Comparison) -> dict[Key, AssignedValue]:
    latest = {row.key: row for row in _entered(comparison).prefetch_related("entry")}
    return {key: row for key, row in latest.items() if row.value}


def sees_all_assigned(user: Viewer, comparison: Comparison) -> bool:
    is_open = comparison.closed_at or comparison.is_trial
    return bool(is_open) and sight(user, comparison) == Sight.ALL


def assigned_in_full(user: Viewer, comparison: Comparison) -> QuerySet[AssignedValue]:
    """Every version that the user reads as an organiser, whether or not a result goes with it."""
    if comparison.pattern not in ASSIGNED:
        return AssignedValue.objects.none()
    if sees_all_assigned(user, comparison):
        return _entered(comparison)
    if roles(user, comparison).coordinator:
        return _entered(comparison).filter(entry__by=user.pk)
    return AssignedValue.objects.none()


def assigned_presence(user: Viewer, comparison: Comparison) -> dict[Key, Presence]:
    """For organisers, of the values that count."""
    if not roles(user, comparison).organiser:
        return {}
    return {key: Presence.of(row) for key, row in _standing(comparison).items()}


def changes(
    user: Viewer, comparison: Comparison, keys: Container[Key]
) -> list[AssignedValue | NamedSample]:
    """The rows that were given a reason. `keys` are those of the results that the user reads.

    A participant gets only those since disclosure: an earlier reason may quote anything.
    """
    values = assigned_in_full(user, comparison)
    named = NamedSample.objects.filter(measurand__comparison=comparison)
    everything = sight(user, comparison) != Sight.DISCLOSED
    if not everything:
        disclosure = comparison.entries.filter(event=events.DISCLOSED.key).values("pk")[:1]
        values = _entered(comparison).filter(entry__gt=Subquery(disclosure))
        named = named.filter(entry__gt=Subquery(disclosure))
    elif not sees_all_assigned(user, comparison):
        named = named.none()
    related = ("entry", "measurand", "bottle", "participant__institute")
    found: list[AssignedValue | NamedSample] = list(named.select_related(*related))
    found += [
        row
        for row in values.exclude(reason="").select_related(*related)
        if everything or row.key in keys
    ]
    return sorted(found, key=lambda row: row.entry_id)


def pairings(
    user: Viewer, comparison: Comparison, results: Iterable[tuple[Participant, ReportedResult]]
) -> list[Pairing]:
    """For current results that the user may read."""
    standing = _standing(comparison)
    seen = sight(user, comparison)
    if not (seen == Sight.DISCLOSED or sees_all_assigned(user, comparison)):
        own = set(assigned_in_full(user, comparison).values_list("pk", flat=True))
        standing = {key: row for key, row in standing.items() if row.pk in own}
    measurands = dict(comparison.measurands.values_list("name", "pk"))
    of_samples = comparison.pattern == Comparison.Pattern.OWN_REFERENCE
    samples = Samples(comparison) if of_samples else None

    def pairing(participant: Participant, result: ReportedResult) -> Pairing:
        if result.information:
            return Pairing()
        bottle, doubt, named = samples.of(participant, result) if samples else Sample(None)
        if doubt:
            return Pairing(doubt=doubt)
        key = measurands.get(result.measurand, 0), (bottle or participant).pk
        return Pairing(standing.get(key), bottle, named=named)

    return [pairing(*each) for each in results]
