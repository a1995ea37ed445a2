"""What the coordinator gives each sample or standard. Read these only through `access`."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django.db import models

from comparisons.common.digests import digest
from comparisons.models.bottle import Bottle
from comparisons.models.comparison import Comparison, Measurand
from comparisons.models.fields import WrittenOnce
from comparisons.models.participant import Participant
from comparisons.models.people import new_token
from comparisons.models.record import Entry

# What such a value is called, in the patterns that have them.
ASSIGNED: dict[str, str] = {
    Comparison.Pattern.OWN_REFERENCE: "reference value",
    Comparison.Pattern.REFERENCE_FUNCTION: "response",
}


class Sealed(WrittenOnce):
    """One entry of the record seals all the rows that came with it, and says by whom and when."""

    SEALED: ClassVar[tuple[str, ...]] = ("salt", "measurand_id", "bottle_id", "participant_id")

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)  # not on the record, since it may quote values
    salt = models.CharField(max_length=64, default=new_token)

    class Meta:
        abstract = True

    @property
    def facts(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self.SEALED)


def seal_of(facts: Iterable[tuple[Any, ...]]) -> str:
    return digest(sorted(facts, key=lambda each: each[0]))


class AssignedValue(Sealed):
    """The reference value of a bottle, or the response to an institute's standard.

    The latest for a measurand and a bottle or institute is the one that counts.
    """

    SEALED = (*Sealed.SEALED, "value", "uncertainty", "unit", "reason")

    bottle = models.ForeignKey(Bottle, models.PROTECT, null=True, related_name="+")
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="+")
    value = models.CharField(max_length=60, blank=True)  # empty: it withdraws the one before
    uncertainty = models.CharField(max_length=60, blank=True)  # standard
    unit = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["entry_id", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(bottle=None) ^ models.Q(participant=None),
                name="assigned_to_a_bottle_or_an_institute",
            )
        ]

    def __str__(self) -> str:
        return f"{self.measurand} of {self.subject}"

    @property
    def subject(self) -> str:
        return f"sample {self.bottle}" if self.bottle_id else f"the standard of {self.participant}"

    @property
    def key(self) -> tuple[int, int | None]:
        return self.measurand_id, self.bottle_id or self.participant_id


class NamedSample(Sealed):
    """A coordinator's word on which sample a result is of, where the result leaves that open."""

    SEALED = (*Sealed.SEALED, "reason")

    bottle = models.ForeignKey(Bottle, models.PROTECT, related_name="+")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["entry_id", "pk"]

    def __str__(self) -> str:
        return f"{self.participant} measured {self.measurand} in sample {self.bottle}"
