"""From results to a reference value. Read these only through `access`."""

import uuid
from typing import Any

from django.db import models
from django.urls import reverse

from comparisons import clock
from comparisons.common.digests import digest
from comparisons.models.comparison import Measurand
from comparisons.models.fields import ExactJSONField, WrittenOnce
from comparisons.models.job import Job
from comparisons.models.participant import Participant
from comparisons.models.people import User
from comparisons.models.submission import Submission


class Exclusion(models.Model):
    """A person's decision to leave one result out of the reference value."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="exclusions")
    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="exclusions")
    which = models.CharField(max_length=60, blank=True)  # in a circulation: `ReportedResult.which`
    reason = models.TextField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "measurand", "which"], name="excluded_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.whose} left out of {self.measurand}"

    @property
    def whose(self) -> str:
        return f"{self.participant} ({self.which})" if self.which else str(self.participant)


class CmcLimit(models.Model):
    """A decision that one result supports no CMC or, without a participant, a floor for all."""

    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="cmc_limits")
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="+")
    floor = models.TextField(blank=True)  # an expanded uncertainty, in the measurand's unit
    reason = models.TextField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["measurand", "participant"], name="one_denial_a_result"
            ),
            models.UniqueConstraint(
                fields=["measurand"],
                condition=models.Q(participant=None),
                name="one_floor_a_measurand",
            ),
        ]

    def __str__(self) -> str:
        if self.participant:
            return f"no claim for {self.participant} in {self.measurand}"
        return f"the floor for {self.measurand}"


class Evaluation(WrittenOnce):
    """One run of one method. Its job holds the frozen input and the outcome."""

    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="evaluations")
    number = models.PositiveIntegerField()  # counts the measurand's runs
    method = models.CharField(max_length=40)  # as asked for
    submissions = models.ManyToManyField(Submission, related_name="evaluations")
    job = models.OneToOneField(Job, models.PROTECT, related_name="evaluation")
    reason = models.TextField(blank=True)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["measurand", "number"], name="one_evaluation_a_number")
        ]

    def __str__(self) -> str:
        return f"{self.measurand}, evaluation {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("evaluation", args=[self.measurand.comparison_id, self.pk])

    @property
    def outcome(self) -> dict[str, Any] | None:
        """The engine's `to_dict()`, once the job is done."""
        return self.job.output

    @property
    def seal(self) -> str:
        """For the record of its adoption."""
        return digest(self.sealed(self.job.input, self.job.output))

    @staticmethod
    def sealed(asked: Any, outcome: Any) -> list[Any]:
        return [asked, outcome]


class Adoption(WrittenOnce):
    """The latest for a measurand names its reference value."""

    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="adoptions")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Adoption of {self.evaluation}"


class ImpurityEvaluation(WrittenOnce):
    """One run over all the impurities of a purity. The latest that ended well stands."""

    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="impurity_evaluations")
    submissions = models.ManyToManyField(Submission, related_name="impurity_evaluations")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Impurities for {self.measurand}"


class Calculation(models.Model):
    """A table that somebody gave to the calculator. It is theirs alone, and on no record."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.ForeignKey(User, models.CASCADE, related_name="calculations")
    title = models.CharField(max_length=120)
    unit = models.CharField(max_length=40, blank=True)
    rows = ExactJSONField()  # each with `laboratory`, `included`, and its `result` as typed
    jobs = models.ManyToManyField(Job, related_name="+")
    created_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("calculation", args=[self.pk])
