"""Comments, the participants' approvals and the chairs' decisions."""

from urllib.parse import quote

from django.db import models

from comparisons import clock
from comparisons.models import Participant, User, WorkingGroup
from comparisons.models.fields import WrittenOnce
from reports.models.version import Version


class Thread(models.Model):
    """It stays with those who can read the version on which it was opened."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="threads")
    key = models.CharField(max_length=200)  # of a section, table or figure
    place = models.CharField(max_length=200)  # as that version names it
    resolved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The latest version when it was resolved: it carries over to none after that.
    resolved_in = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.place

    def url_in(self, version: Version) -> str:
        return f"{version.get_absolute_url()}?at={quote(self.key)}#thread-{self.pk}"


class Comment(WrittenOnce):
    thread = models.ForeignKey(Thread, models.PROTECT, related_name="comments")
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Comment by {self.by}"


class Verdict(WrittenOnce):
    """A participant's approval of Draft A, or its objection. Its latest in a round counts."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="verdicts")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    approves = models.BooleanField()
    reason = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.participant} {'approved' if self.approves else 'objected to'} {self.version}"


class Ruling(WrittenOnce):
    """A chair's decision, for one working group."""

    class Kind(models.TextChoices):
        GO_ON = "go_on", "Decided to go on without every approval"
        APPROVED = "approved"
        RETURNED = "returned"

    version = models.ForeignKey(Version, models.PROTECT, related_name="rulings")
    group = models.ForeignKey(WorkingGroup, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=16, choices=Kind)
    reason = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.version}"
