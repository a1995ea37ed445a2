"""What institutes send, and the decisions about it. Read these only through `access`."""

import uuid
from datetime import UTC
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse

from comparisons import clock
from comparisons.common.digests import digest
from comparisons.intake.content import Content
from comparisons.models.comparison import Measurand
from comparisons.models.fields import ExactJSONField, WrittenOnce
from comparisons.models.files import StoredFile
from comparisons.models.participant import Participant
from comparisons.models.people import Institute, User, new_token
from comparisons.models.prepared import prepared


class Attachment(WrittenOnce):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    original = models.BooleanField(default=False)  # the results were read from this file

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class HoldsContent(models.Model):
    stored_content = ExactJSONField()

    class Meta:
        abstract = True

    @cached_property
    def content(self) -> Content:
        return Content.from_dict(self.stored_content)


class SubmissionDraft(HoldsContent):
    """Not yet sent. An institute shares one; a coordinator who types for it has their own."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="drafts")
    coordinator = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    attachments = models.ManyToManyField(Attachment, related_name="drafts")
    revision = models.CharField(max_length=64, default=new_token)  # new at each saving
    saved_at = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["participant", "coordinator"], name="one_draft_each"),
            models.UniqueConstraint(
                fields=["participant"], condition=models.Q(coordinator=None), name="one_own_draft"
            ),
        ]

    def __str__(self) -> str:
        return f"Draft of {self.participant}"

    @property
    def attached(self) -> list[Attachment]:
        return _attached_to_draft(self.pk)


class Approval(models.TextChoices):
    ADMISSION = "admission", "admission by a coordinator"
    CONSENT = "consent", "the consent of a chair from another institute"
    AGREEMENT = "agreement", "every participant's agreement, or a working group decision"


class Submission(HoldsContent, WrittenOnce):
    """One version. Only its standing ever changes; the latest accepted version counts."""

    class Standing(models.TextChoices):
        ACCEPTED = "accepted"
        AWAITING = "awaiting", "Waiting for a decision"
        DECLINED = "declined", "Not admitted"
        REPLACED = "replaced", "Replaced before a decision"
        INFORMATION = "information", "For information only"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="submissions")
    version = models.PositiveIntegerField()
    attachments = models.ManyToManyField(Attachment, related_name="submissions")
    reason = models.TextField(blank=True)  # for the change; it may quote values
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(default=clock.now)
    by_coordinator = models.BooleanField(default=False)
    arrived_at = models.DateTimeField(default=clock.now)  # earlier if it came by e-mail
    late = models.BooleanField(default=False)
    correction = models.BooleanField(default=False)  # replaces a version, after closing
    standing = models.CharField(max_length=16, choices=Standing, default=Standing.ACCEPTED)
    needs = ExactJSONField(default=list)  # the approvals without which it does not count
    request_key = models.CharField(max_length=64, default=new_token)  # a retry is not doubled
    salt = models.CharField(max_length=64, default=new_token)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["participant_id", "version"]
        constraints = [
            models.UniqueConstraint(fields=["participant", "version"], name="one_of_each_version"),
            models.UniqueConstraint(fields=["participant", "request_key"], name="sent_once"),
        ]

    def __str__(self) -> str:
        return f"{self.participant}, version {self.version}"

    def get_absolute_url(self) -> str:
        where = [self.participant.comparison_id, self.participant_id, self.version]
        return reverse("submission", args=where)

    def receipt_facts(self, attachments: list[Attachment]) -> dict[str, Any]:
        """What the digest covers. The salt stops anyone from finding a value by trying digits."""
        return self.facts_with(self.stored_content, attachments)

    def facts_with(self, content: Any, attachments: list[Attachment]) -> dict[str, Any]:
        return {
            "salt": self.salt,
            "version": self.version,
            "sent_at": self.sent_at.astimezone(UTC).isoformat(),
            "content": content,
            "attachments": sorted([each.name, each.file_id] for each in attachments),
        }

    @property
    def seal(self) -> str:
        """For the record: the circumstances, which its receipt does not cover."""
        sender = [self.participant.institute_id, self.sent_by_id, self.by_coordinator]
        arrival = [self.arrived_at.astimezone(UTC).isoformat(), self.late]
        return digest([self.salt, sender, arrival, self.correction, self.reason, self.needs])

    @property
    def attached(self) -> list[Attachment]:
        return _attached_to_version(self.pk)

    @property
    def intact(self) -> bool:
        return self.is_intact_with(list(self.attachments.all()))

    def is_intact_with(self, attachments: list[Attachment]) -> bool:
        return digest(self.receipt_facts(attachments)) == self.digest


@prepared
def _attached_to_draft(draft: int) -> models.QuerySet[Attachment]:
    return Attachment.objects.filter(drafts=draft)


@prepared
def _attached_to_version(submission: int) -> models.QuerySet[Attachment]:
    return Attachment.objects.filter(submissions=submission)


@prepared
def standings(participant: int) -> models.QuerySet[Submission, str]:
    """Of each version that it has sent, the first first."""
    return Submission.objects.filter(participant=participant).values_list("standing", flat=True)


class Decision(WrittenOnce):
    """One answer to a submission that waits. An agreement with no institute is the group's."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="decisions")
    approval = models.CharField(max_length=16, choices=Approval)
    institute = models.ForeignKey(Institute, models.PROTECT, null=True, related_name="+")
    granted = models.BooleanField()
    reason = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        if self.approval == Approval.AGREEMENT:
            who = self.institute or "The working group"
            return f"{who} {'agreed' if self.granted else 'did not agree'}"
        return f"{self.approval.capitalize()} {'given' if self.granted else 'refused'}"


class AnomalyCheck(models.Model):
    """A request to look for errors. It has no free text, which could hint at size or sign."""

    WORDING = (
        "Please check your result for numerical and transcription errors. Then confirm it, or send "
        "a correction with the reason. This request always has the same wording, and says nothing "
        "about how your result compares with others."
    )

    class Outcome(models.TextChoices):
        OPEN = "open", "Not yet answered"
        CONFIRMED = "confirmed"
        CORRECTED = "corrected"
        LAPSED = "lapsed", "Not answered before disclosure"

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="checks")
    measurand = models.ForeignKey(Measurand, models.PROTECT, null=True, related_name="+")
    asked_at = models.DateTimeField(default=clock.now)
    outcome = models.CharField(max_length=16, choices=Outcome, default=Outcome.OPEN)
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Check of {self.measurand or 'all results'}"
