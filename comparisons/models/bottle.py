"""Bottles, their weighings, and the studies of the material in them."""

from dataclasses import dataclass

from django.db import models

from comparisons import clock
from comparisons.models.comparison import Comparison, Measurand
from comparisons.models.fields import ExactJSONField, WrittenOnce
from comparisons.models.participant import Participant
from comparisons.models.people import User
from comparisons.models.prepared import prepared


class Occasion(models.TextChoices):
    DISPATCH_UNBAGGED = "dispatch_unbagged", "Before dispatch, without its bag"
    DISPATCH_BAGGED = "dispatch_bagged", "Before dispatch, in its bag"
    ARRIVAL = "arrival", "On arrival, in its bag"
    USE = "use", "Before use, without its bag"


@dataclass(frozen=True)
class MassChange:
    packing: str  # "in its bag" or "without its bag"
    before: float
    after: float

    @property
    def percent(self) -> float:
        return 100 * (self.after - self.before) / self.before

    def exceeds(self, limit_percent: str) -> bool:
        return round(abs(self.percent), 9) > float(limit_percent)


class Bottle(models.Model):
    class State(models.TextChoices):
        IN_STOCK = "in_stock", "In stock"
        HOMOGENEITY = "homogeneity", "Used for homogeneity"
        STABILITY = "stability", "Used for stability"
        ALLOCATED = "allocated"
        DISPATCHED = "dispatched"
        RECEIVED = "received"
        DAMAGED = "damaged"
        LOST = "lost"

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="bottles")
    batch = models.CharField(max_length=40, blank=True)
    number = models.CharField(max_length=40)  # text, so that 007 stays 007
    state = models.CharField(max_length=16, choices=State, default=State.IN_STOCK)
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="bottles")
    dispatched_on = models.DateField(null=True)
    tracking = models.CharField(max_length=120, blank=True)
    received_on = models.DateField(null=True)
    condition = models.TextField(blank=True)
    replacement = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaces")

    class Meta:
        ordering = ["batch", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["comparison", "batch", "number"], name="one_bottle_a_number"
            )
        ]

    def __str__(self) -> str:
        return f"{self.batch}-{self.number}" if self.batch else self.number

    @property
    def on_its_way(self) -> bool:
        return self.state in (self.State.ALLOCATED, self.State.DISPATCHED)

    @property
    def spoilt(self) -> bool:
        return self.state in (self.State.DAMAGED, self.State.LOST)

    @property
    def mass_changes(self) -> list[MassChange]:
        """From the latest weighing on each occasion."""
        mass = {weighing.occasion: weighing.mass for weighing in self.weighings.all()}
        pairs = (
            ("in its bag", Occasion.DISPATCH_BAGGED, Occasion.ARRIVAL),
            ("without its bag", Occasion.DISPATCH_UNBAGGED, Occasion.USE),
        )
        return [
            MassChange(packing, mass[before], mass[after])
            for packing, before, after in pairs
            if before in mass and after in mass
        ]


@prepared
def bottles_of(participant: int) -> models.QuerySet[Bottle]:
    return Bottle.objects.filter(participant=participant)


class Weighing(WrittenOnce):
    bottle = models.ForeignKey(Bottle, models.CASCADE, related_name="weighings")
    occasion = models.CharField(max_length=20, choices=Occasion)
    reading = models.CharField(max_length=60)  # g
    pressure = models.CharField(max_length=60, blank=True)  # hPa; empty if already corrected
    temperature = models.CharField(max_length=60, blank=True)  # °C
    humidity = models.CharField(max_length=60, blank=True)  # %
    mass = models.FloatField()  # g, corrected for air buoyancy
    entered_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Bottle {self.bottle}, {self.get_occasion_display().lower()}"


class MaterialStudy(WrittenOnce):
    """The latest for a measurand, kind and condition is the one that counts."""

    class Kind(models.TextChoices):
        HOMOGENEITY = "homogeneity"
        STABILITY = "stability"

    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="studies")
    kind = models.CharField(max_length=16, choices=Kind)
    condition = models.CharField(max_length=80, blank=True)  # such as a storage temperature
    statement = models.TextField(blank=True)  # open to participants; or why there was no study
    measurements = ExactJSONField(default=list)  # as secret as results
    analysis = ExactJSONField(null=True)  # as secret as results
    withdrawn = models.BooleanField(default=False)  # this row only withdraws the one before it
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        condition = f", {self.condition}" if self.condition else ""
        return f"{self.get_kind_display()} of {self.measurand}{condition}"
