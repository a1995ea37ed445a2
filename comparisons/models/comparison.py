"""A comparison and what it measures."""

from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from comparisons import clock
from comparisons.models.people import Institute, User, WorkingGroup
from comparisons.models.prepared import prepared
from comparisons.models.protocol import Protocol


class Stage(models.TextChoices):
    PLANNING = "planning"
    REGISTRATION = "registration"
    MEASUREMENT = "measurement"
    CHECKING = "checking"
    DRAFT_A = "draft_a", "Draft A"
    DRAFT_B = "draft_b", "Draft B"
    FINAL = "final"
    ABANDONED = "abandoned"


BEFORE_CLOSING = (Stage.PLANNING, Stage.REGISTRATION, Stage.MEASUREMENT)
AFTER_DISCLOSURE = (Stage.DRAFT_A, Stage.DRAFT_B, Stage.FINAL)
RUNNING = (*BEFORE_CLOSING, Stage.CHECKING, Stage.DRAFT_A, Stage.DRAFT_B)


class Comparison(models.Model):
    class Kind(models.TextChoices):
        KEY = "key", "Key comparison"
        SUPPLEMENTARY = "supplementary", "Supplementary comparison"
        PILOT = "pilot", "Pilot study"
        FOLLOW_UP = "follow_up", "Follow-up comparison"

    class Pattern(models.TextChoices):
        """The values are those of `estimators.Pattern`."""

        ONE_VALUE = "one-value", "Bottles of one material"
        CIRCULATION = "circulation", "Travelling standards"
        OWN_REFERENCE = "own-reference", "Samples that each have their own reference value"
        REFERENCE_FUNCTION = "reference-function", "Standards that the institutes send in"

    code = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    kind = models.CharField(max_length=16, choices=Kind, default=Kind.KEY)
    pattern = models.CharField(max_length=24, choices=Pattern, default=Pattern.ONE_VALUE)
    # Of a circulation: the institute to which the artefacts return.
    pilot_laboratory = models.ForeignKey(Institute, models.PROTECT, null=True, related_name="+")
    nominal_quantity = models.CharField(max_length=80, blank=True)  # such as "Wavelength (nm)"
    pilot_code = models.CharField(max_length=40, blank=True)  # of a parallel pilot study
    # With none, the pilot study has every measurand.
    pilot_limited_to: "models.ManyToManyField[Measurand, Any]" = models.ManyToManyField(
        "Measurand", related_name="+"
    )
    source = models.TextField(blank=True)  # the credit, for a comparison that ran elsewhere
    groups = models.ManyToManyField(WorkingGroup, related_name="comparisons")
    coordinating_institutes = models.ManyToManyField(Institute, blank=True, related_name="+")
    coordinators = models.ManyToManyField(User, related_name="coordinated")

    time_zone = models.CharField(max_length=64, default="UTC")
    registration_ends = models.DateField(null=True, blank=True)
    dispatch_planned = models.DateField(null=True, blank=True)
    deadline = models.DateTimeField(null=True, blank=True)
    draft_a_planned = models.DateField(null=True, blank=True)

    stage = models.CharField(max_length=16, choices=Stage, default=Stage.PLANNING)
    # It began elsewhere, and no chair has authorised it. Until then it stays at Planning, and its
    # coordinators can do whatever comes before disclosure.
    is_trial = models.BooleanField(default=False)
    registration_open = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=clock.now)
    authorised_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    called_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)
    disclosed_at = models.DateTimeField(null=True)
    abandoned_because = models.TextField(blank=True)

    results_coordinator = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    early_view_allowed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-created_at", "code"]
        constraints = [models.UniqueConstraint(Lower("code"), name="one_comparison_a_code")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return self.url("comparison")

    def url(self, route: str, *more: object) -> str:
        return reverse(route, args=[self.pk, *more])

    @property
    def protocol(self) -> Protocol | None:
        """The published version that is in force."""
        for protocol in _in_force(self.pk):
            protocol.comparison = self
            return protocol
        return None

    @property
    def is_circulation(self) -> bool:
        return self.pattern == self.Pattern.CIRCULATION

    @property
    def has_bottles(self) -> bool:
        """And so a material, which can be studied, weighed and dried."""
        return self.pattern in (self.Pattern.ONE_VALUE, self.Pattern.OWN_REFERENCE)

    @property
    def pilot_measurands(self) -> list["Measurand"]:
        """Those that the parallel pilot study offers."""
        if not self.pilot_code:
            return []
        return list(self.pilot_limited_to.all() or self.measurands.all())

    @property
    def today(self) -> date:
        return clock.now().astimezone(ZoneInfo(self.time_zone)).date()


@prepared
def _in_force(comparison: int) -> models.QuerySet[Protocol]:
    published = Protocol.objects.filter(comparison=comparison).exclude(published_at=None)
    return published.order_by("-version")[:1]


class Measurand(models.Model):
    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="measurands")
    name = models.CharField(max_length=120)
    unit = models.CharField(max_length=40)
    expected_low = models.CharField(max_length=60, blank=True)
    expected_high = models.CharField(max_length=60, blank=True)
    nominal = models.CharField(max_length=60, blank=True)  # of the comparison's nominal quantity

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint("comparison", Lower("name"), name="one_measurand_a_name")
        ]

    def __str__(self) -> str:
        return self.name


@prepared
def measurands_of(comparison: int) -> models.QuerySet[Measurand]:
    return Measurand.objects.filter(comparison=comparison)
