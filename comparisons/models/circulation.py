"""Travelling standards: the artefacts of each loop, and who has them when."""

from django.db import models

from comparisons.common.wording import day
from comparisons.models.comparison import Comparison
from comparisons.models.participant import Participant


class Loop(models.Model):
    """Its artefacts travel together."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="loops")
    name = models.CharField(max_length=40)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "name"], name="one_loop_a_name")
        ]

    def __str__(self) -> str:
        return self.name


class Slot(models.Model):
    """One stay of a loop's artefacts at one institute."""

    loop = models.ForeignKey(Loop, models.CASCADE, related_name="slots")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="slots")
    starts_on = models.DateField()
    ends_on = models.DateField()
    received_on = models.DateField(null=True)
    condition = models.TextField(blank=True)
    dispatched_on = models.DateField(null=True)
    tracking = models.CharField(max_length=120, blank=True)

    class Meta:
        ordering = ["loop_id", "starts_on", "pk"]

    def __str__(self) -> str:
        return f"{self.participant} in {self.loop}"

    def url(self, name: str) -> str:
        return self.loop.comparison.url(name, self.pk)

    @property
    def period(self) -> str:
        return f"{day(self.starts_on)} to {day(self.ends_on)}"

    @property
    def in_words(self) -> str:
        return f"{self.participant} ({self.period})"


class Artefact(models.Model):
    """One standard, or one set. Each measurand is measured on each artefact."""

    loop = models.ForeignKey(Loop, models.CASCADE, related_name="artefacts")
    name = models.CharField(max_length=40)  # results name it, so no other has it in the comparison
    description = models.TextField(blank=True)
    # With none, it travels from the loop's start, or to its end.
    first_slot = models.ForeignKey(Slot, models.RESTRICT, null=True, related_name="+")
    last_slot = models.ForeignKey(Slot, models.RESTRICT, null=True, related_name="+")
    replaces = models.OneToOneField("self", models.RESTRICT, null=True, related_name="replacement")
    withdrawn_because = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
