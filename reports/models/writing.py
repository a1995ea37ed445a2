"""What the coordinators work on between versions."""

from django.db import models

from comparisons import clock
from comparisons.models import Comparison, User
from comparisons.models.fields import ExactJSONField, WrittenOnce


class WorkingCopy(models.Model):
    """The facts as a coordinator last accepted them, so that a later change cannot slip in."""

    comparison = models.OneToOneField(Comparison, models.CASCADE, related_name="+")
    inputs_digest = models.CharField(max_length=64)
    facts = ExactJSONField()

    def __str__(self) -> str:
        return f"Working copy of {self.comparison}"


class Passage(WrittenOnce):
    """One revision of one section's prose. The latest counts."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="passages")
    key = models.CharField(max_length=200)
    revision = models.PositiveIntegerField()
    text = models.TextField(blank=True)
    starting_text = models.BooleanField(default=False)  # follow the data again, and ignore `text`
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


class Claim(models.Model):
    """How far the light shines: one kind of CMC that the comparison supports."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="claims")
    analyte_group = models.CharField(max_length=120)
    matrix_type = models.CharField(max_length=120)
    scope = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.analyte_group} in {self.matrix_type}"
