"""The technical protocol, in numbered versions."""

from datetime import date
from typing import TYPE_CHECKING, Any

from dateutil.relativedelta import relativedelta
from django.db import models

from comparisons.common.plain_text import as_markdown
from comparisons.common.wording import counted
from comparisons.intake.content import Question
from comparisons.models.fields import ExactJSONField

if TYPE_CHECKING:
    from comparisons.models.submission import Attachment


class Protocol(models.Model):
    class PeriodUnit(models.TextChoices):
        DAYS = "days", "days"
        WEEKS = "weeks", "weeks"
        MONTHS = "months", "months"

    comparison = models.ForeignKey("Comparison", models.CASCADE, related_name="protocols")
    version = models.PositiveIntegerField()
    published_at = models.DateTimeField(null=True)
    amendment = models.TextField(blank=True)  # what changed since the version before
    returned_by = models.ForeignKey("User", models.PROTECT, null=True, related_name="+")  # a chair
    returned_because = models.TextField(blank=True)
    attachments: "models.ManyToManyField[Attachment, Any]" = models.ManyToManyField(
        "Attachment", related_name="protocols"
    )
    pdf_job = models.OneToOneField("Job", models.SET_NULL, null=True, related_name="+")

    in_markdown = models.BooleanField(default=True)  # release 0.1.0 stored plain text
    material = models.TextField(blank=True)
    instructions = models.TextField(blank=True)
    minimum_replicates = models.PositiveSmallIntegerField(null=True, blank=True)
    minimum_sample_mass = models.CharField(max_length=60, blank=True)  # g
    dry_mass_procedure = models.TextField(blank=True)
    planned_method = models.CharField(max_length=40, default="decision-tree")
    measuring_period = models.PositiveSmallIntegerField(null=True, blank=True)
    measuring_period_unit = models.CharField(max_length=8, choices=PeriodUnit, default="months")
    bottles_are_weighed = models.BooleanField(default=False)
    density = models.CharField(max_length=60, default="1000")  # kg/m³
    mass_change_limit = models.CharField(max_length=60, default="0.02")  # %
    questions = ExactJSONField(default=list, blank=True)

    TEXTS = ("material", "instructions", "dry_mass_procedure")
    TERMS = (
        "material",
        "instructions",
        "minimum_replicates",
        "minimum_sample_mass",
        "dry_mass_procedure",
        "planned_method",
        "measuring_period",
        "measuring_period_unit",
        "bottles_are_weighed",
        "density",
        "mass_change_limit",
        "questions",
    )
    TERMS_OF_BOTTLES = (
        "minimum_sample_mass",
        "dry_mass_procedure",
        "bottles_are_weighed",
        "density",
        "mass_change_limit",
    )

    class Meta:
        ordering = ["version"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "version"], name="one_protocol_a_version")
        ]

    def __str__(self) -> str:
        return f"Protocol, version {self.version}"

    @property
    def terms(self) -> dict[str, object]:
        """As another version would take them over, so always in Markdown."""
        terms = {name: getattr(self, name) for name in self.TERMS}
        if self.in_markdown:
            return terms
        return terms | {name: as_markdown(terms[name]) for name in self.TEXTS}

    def fit_to_pattern(self) -> None:
        """Drop the terms that its comparison's pattern does not have."""
        comparison, usual = self.comparison, Protocol()
        if not comparison.has_bottles:
            for name in self.TERMS_OF_BOTTLES:
                setattr(self, name, getattr(usual, name))
        if comparison.pattern != comparison.Pattern.ONE_VALUE:
            self.planned_method = comparison.pattern  # which is also the name of its one method
        elif self.planned_method in comparison.Pattern.values:
            self.planned_method = usual.planned_method

    @property
    def asked_questions(self) -> tuple[Question, ...]:
        return tuple(
            Question(**(question | {"choices": tuple(question.get("choices", ()))}))
            for question in self.questions
        )

    @property
    def period(self) -> str:
        return counted(self.measuring_period or 0, self.measuring_period_unit[:-1])

    def period_ends(self, received: date) -> date | None:
        if not self.measuring_period:
            return None
        return received + relativedelta(**{self.measuring_period_unit: self.measuring_period})  # type: ignore[arg-type]
