"""An institute's part in one comparison."""

from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from comparisons import clock
from comparisons.intake.notation.names import in_study
from comparisons.models.comparison import Comparison, Measurand
from comparisons.models.people import Institute, User
from comparisons.models.prepared import prepared

if TYPE_CHECKING:
    from comparisons.models.submission import Attachment


class Study(models.TextChoices):
    KEY = "key", "Comparison"
    PILOT = "pilot", "Parallel pilot study"


class Participant(models.Model):
    class State(models.TextChoices):
        INVITED = "invited"
        REGISTERED = "registered", "Registered, not yet accepted"
        ACCEPTED = "accepted", "Taking part"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    class Status(models.TextChoices):
        NATIONAL = "national", "National metrology institute"
        DESIGNATED = "designated", "Designated institute"
        GUEST = "guest", "Guest laboratory"

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="participants")
    institute = models.ForeignKey(Institute, models.PROTECT, related_name="participations")
    # From disclosure on: evaluations and reports know it by this, even if the institute is renamed.
    acronym = models.CharField(max_length=40, blank=True)
    state = models.CharField(max_length=16, choices=State, default=State.INVITED)
    status = models.CharField(max_length=16, choices=Status, blank=True)
    contact = models.CharField(max_length=300, blank=True)
    address = models.TextField(blank=True)
    bottles_wanted = models.PositiveSmallIntegerField(default=1)
    customs = models.TextField(blank=True)

    locked_at = models.DateTimeField(null=True)
    withdrawal_reason = models.TextField(blank=True)  # set while a chair has yet to rule, too
    withdrawn_at = models.DateTimeField(null=True)
    left_after_disclosure = models.BooleanField(default=False)

    class Meta:
        # Never by anything reported: the order of a list can give a value away.
        ordering = [Lower("institute__acronym")]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "institute"], name="one_part_each")
        ]

    def __str__(self) -> str:
        return self.acronym or self.institute.acronym

    def get_absolute_url(self) -> str:
        return self.url("participant")

    def url(self, name: str, *args: object) -> str:
        return reverse(name, args=[self.comparison_id, self.pk, *args])

    @property
    def takes_part(self) -> bool:
        return self.state == self.State.ACCEPTED

    @property
    def asks_to_withdraw(self) -> bool:
        return self.takes_part and bool(self.withdrawal_reason)


class Registration(models.Model):
    participant = models.ForeignKey(Participant, models.CASCADE, related_name="registrations")
    measurand = models.ForeignKey(Measurand, models.CASCADE, related_name="registrations")
    study = models.CharField(max_length=8, choices=Study, default=Study.KEY)

    class Meta:
        ordering = ["measurand_id", "study"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "measurand", "study"], name="registered_once"
            )
        ]

    def __str__(self) -> str:
        return in_study(self.measurand.name, self.study)


@prepared
def registered_by(participant: int) -> models.QuerySet[Registration, tuple[str, str]]:
    """The name of each measurand, and the study."""
    registered = Registration.objects.filter(participant=participant)
    return registered.values_list("measurand__name", "study")


class Extension(models.Model):
    class State(models.TextChoices):
        ASKED = "asked"
        GRANTED = "granted"
        DECLINED = "declined"

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="extensions")
    until = models.DateTimeField()
    reason = models.TextField()
    state = models.CharField(max_length=16, choices=State, default=State.ASKED)
    answer = models.TextField(blank=True)
    asked_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Extension for {self.participant}"


class Deviation(models.Model):
    class Kind(models.TextChoices):
        LATE = "late", "Reported late"
        NOT_REPORTED = "not_reported", "Registered but not reported"
        NOT_REGISTERED = "not_registered", "Reported but not registered"
        FEW_REPLICATES = "few_replicates", "Too few replicates"
        SMALL_SAMPLE = "small_sample", "Sample too small"
        BOTTLE = "bottle", "Bottle trouble"
        REVISED = "revised", "Earlier visit changed"
        OTHER = "other"

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="deviations")
    kind = models.CharField(max_length=16, choices=Kind)
    description = models.TextField()
    study = models.CharField(max_length=8, choices=Study, default=Study.KEY)
    automatic = models.BooleanField(default=False)
    holds = models.BooleanField(default=True)  # false once the facts behind it have changed
    noticed_at = models.DateTimeField(default=clock.now)
    annotation = models.TextField(blank=True)
    accepted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = [Lower("participant__institute__acronym"), "pk"]

    def __str__(self) -> str:
        return f"{self.participant}: {self.description}"


class Message(models.Model):
    """Correspondence between the coordinators and one participant."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="messages")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    from_participant = models.BooleanField()
    text = models.TextField()
    attachments: "models.ManyToManyField[Attachment, Any]" = models.ManyToManyField(
        "Attachment", related_name="messages"
    )
    sent_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Message from {self.author}"
