"""What the coordinators work on between versions."""

from typing import Any

from django.db import models

from comparisons import clock
from comparisons.models import Comparison, Measurand, User
from comparisons.models.fields import ExactJSONField, WrittenOnce


class WorkingCopy(models.Model):
    """The facts as a coordinator last accepted them, so that a later change cannot slip in."""

    comparison = models.OneToOneField(Comparison, models.CASCADE, related_name="+")
    inputs_digest = models.CharField(max_length=64)
    facts = ExactJSONField()

    def __str__(self) -> str:
        return f"Working copy of {self.comparison}"

    def read_facts(self) -> Any:
        """Without keeping them in memory."""
        return WorkingCopy.objects.values_list("facts", flat=True).get(pk=self.pk)


class Passage(WrittenOnce):
    """One revision of a section's prose, a caption or a list. The latest counts."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="passages")
    key = models.CharField(max_length=200)
    revision = models.PositiveIntegerField()
    text = models.TextField(blank=True)
    starting_text = models.BooleanField(default=False)  # follow the data again, and ignore `text`
    replaces = models.CharField(max_length=64, blank=True)  # the digest of what was generated
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["comparison", "key", "revision"], name="one_passage_a_revision"
            )
        ]

    def __str__(self) -> str:
        return f"{self.key}, revision {self.revision}"


class SavedArrangement(models.Model):
    comparison = models.OneToOneField(Comparison, models.CASCADE, related_name="+")
    choices = ExactJSONField()  # of a `reports.compose.arrangement.Arrangement`

    def __str__(self) -> str:
        return f"Arrangement of the report of {self.comparison}"


class UploadedPicture(models.Model):
    """A version holds its own copy of each picture that it prints."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="pictures")
    name = models.CharField(max_length=60)
    media_type = models.CharField(max_length=20)
    data = models.TextField()  # base64
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "name"], name="one_picture_a_name")
        ]

    def __str__(self) -> str:
        return self.name


class Claim(models.Model):
    """How far the light shines: one kind of CMC that the comparison supports."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="claims")
    analyte_group = models.CharField(max_length=120)
    matrix_type = models.CharField(max_length=120)
    scope = models.TextField(blank=True)
    # The code of a comparison from outside the site, if the claim is one that it supports.
    other_comparison = models.CharField(max_length=60, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        other = f" ({self.other_comparison})" if self.other_comparison else ""
        link = "of" if self.comparison.is_circulation else "in"
        return f"{self.analyte_group} {link} {self.matrix_type}{other}"


class EarlierValue(models.Model):
    """A published reference value that the report sets beside its own."""

    measurand = models.ForeignKey(Measurand, models.CASCADE, related_name="earlier_values")
    element = models.CharField(max_length=3, blank=True)  # of an impurity, which is in mg/kg
    source = models.CharField(max_length=120)
    value = models.CharField(max_length=60)
    standard_uncertainty = models.CharField(max_length=60)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.element or self.measurand} from {self.source}"
