"""Issued versions and their files. Read these only through `reports.drafts.version_access`."""

from collections.abc import Container
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse

from comparisons import clock
from comparisons.models import Comparison, Job, User
from comparisons.models.fields import ExactJSONField, WrittenOnce
from reports.document import Document, stored
from reports.models.json_text import text_of


class VersionManager(models.Manager["Version"]):
    def get_queryset(self) -> models.QuerySet["Version"]:
        return super().get_queryset().defer(*Version.BULKY)


class Version(WrittenOnce):
    class Stage(models.TextChoices):
        A = "A", "Draft A"
        B = "B", "Draft B"
        FINAL = "F", "Final report"

    BULKY = ("facts", "written", "stored_document", "support")
    # With the label, what its digest covers: the field for each name in an archive.
    CONTENT = {"facts": "facts", "written": "written", "document": "stored_document"}

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="versions")
    stage = models.CharField(max_length=1, choices=Stage)
    number = models.PositiveIntegerField()
    note = models.TextField(blank=True)  # to its readers; for an erratum, what it corrects
    erratum = models.BooleanField(default=False)
    comments_due = models.DateField(null=True)
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(default=clock.now)

    # Approvals hold within a round. A new one begins whenever the numbers change.
    round = models.PositiveIntegerField()
    numbers_digest = models.CharField(max_length=64)
    record_length = models.PositiveIntegerField()  # of the comparison's record, when issued

    facts = ExactJSONField()
    written = ExactJSONField()
    stored_document = ExactJSONField()
    digest = models.CharField(max_length=64)  # of `content`
    support = ExactJSONField()  # the little that pages about several comparisons need

    objects = VersionManager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["comparison", "stage", "number"], name="one_version_a_label"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_stage_display()}, version {self.label}"

    def get_absolute_url(self) -> str:
        return self.url("final_report" if self.is_final else "draft")

    def url(self, route: str, *more: object) -> str:
        return reverse(route, args=[self.comparison_id, self.label, *more])

    @property
    def label(self) -> str:
        return f"{self.stage}{self.number}"

    @property
    def is_final(self) -> bool:
        return self.stage == self.Stage.FINAL

    @property
    def superseded_by(self) -> "Version | None":
        """The final version that stands, if this is an earlier one."""
        if not self.is_final:
            return None
        return self.comparison.versions.filter(stage=self.stage, number__gt=self.number).last()

    def events_since(self) -> set[str]:
        return set(self.comparison.entries.values_list("event", flat=True)[self.record_length :])

    @cached_property
    def document(self) -> Document:
        return stored.load(self.read("stored_document"))

    def to_read(self, only: Container[str] | None = None) -> Document:
        """As `stored.load_to_read` gives it, and without keeping it in memory."""
        return stored.load_to_read(self._document_text(), only)

    def layout(self) -> Document:
        """As `stored.load_layout` gives it: enough to say what stands where."""
        return stored.load_layout(self._document_text())

    def _document_text(self) -> str:
        texts = Version.objects.values_list(text_of("stored_document"), flat=True)
        text: str = texts.get(pk=self.pk)
        return text

    def read(self, field: str) -> Any:
        """A bulky field, without keeping it in memory."""
        return Version.objects.values_list(field, flat=True).get(pk=self.pk)

    @property
    def content(self) -> dict[str, Any]:
        parts = {name: getattr(self, field) for name, field in self.CONTENT.items()}
        return {"label": self.label, **parts}


class Rendering(models.Model):
    """A file of a version or, without one, of the working copy. The latest counts."""

    class Format(models.TextChoices):
        PDF = "pdf", "PDF"
        WORD = "docx", "Word"
        SLIDES = "pptx", "PowerPoint"
        WORKBOOK = "xlsx", "workbook"
        ARCHIVE = "archive", "archive"

    PRINTED = (Format.PDF, Format.WORD, Format.SLIDES)
    PACKED = (Format.WORKBOOK, Format.ARCHIVE)  # of versions only, and by a job only if large

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="renderings")
    version = models.ForeignKey(Version, models.CASCADE, null=True, related_name="renderings")
    format = models.CharField(max_length=8, choices=Format)
    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    # An archive differs from reader to reader: see `reports.archive.packing.audience`.
    audience = models.CharField(max_length=64, blank=True, default="")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_format_display()} of {self.version or 'the working copy'}"
