"""Background work. The row is the truth; a broker's message only points to it."""

import uuid

from django.db import models

from comparisons import clock
from comparisons.models.fields import ExactJSONField
from comparisons.models.people import User


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    PENDING = (State.QUEUED, State.RUNNING)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    kind = models.CharField(max_length=40)
    input = ExactJSONField()  # frozen when the job is made, with any seed
    output = ExactJSONField(null=True)
    error = models.TextField(blank=True)  # may quote the input, and is as secret
    owner = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")  # whose share
    personal = models.BooleanField(default=False)  # the calculator's, and no comparison's

    state = models.CharField(max_length=16, choices=State, default=State.QUEUED)
    cancelled = models.BooleanField(default=False)  # it has failed because somebody stopped it
    progress = models.FloatField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    lease_ends = models.DateTimeField(null=True)
    created_at = models.DateTimeField(default=clock.now)
    sent_at = models.DateTimeField(null=True)  # to the broker
    started_at = models.DateTimeField(null=True, db_index=True)  # its last attempt
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["created_at"]
        indexes = [models.Index(fields=["state", "created_at"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def pending(self) -> bool:
        return self.state in self.PENDING
