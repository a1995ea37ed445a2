"""Versions that are on their way."""

import uuid

from django.db import models

from comparisons.models import Comparison, Job


class Issuing(models.Model):
    """A large report's next version, which a job composes and then issues."""

    class Step(models.TextChoices):
        DRAFT_A = "issue_draft_a", "Draft A"
        DRAFT_B = "issue_draft_b", "Draft B"
        ERRATUM = "propose_erratum", "the erratum"
        APPROVAL = "rule_on_draft_b", "the approval of Draft B"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="issuings")
    step = models.CharField(max_length=20, choices=Step)  # the name of its action, and its route
    job = models.OneToOneField(Job, models.CASCADE, related_name="+")

    class Meta:
        ordering = ["job__created_at"]

    def __str__(self) -> str:
        return self.get_step_display()

    def get_absolute_url(self) -> str:
        return self.comparison.url("issuing", self.pk)
