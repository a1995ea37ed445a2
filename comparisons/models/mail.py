"""Mail is a row before it is sent. The same rows are a person's notifications on the site."""

from django.db import models

from comparisons import clock
from comparisons.models.people import User


class Mail(models.Model):
    address = models.EmailField()
    # Empty for mail with a secret link, which no page shows and which is wiped once sent.
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="notifications")
    subject = models.CharField(max_length=300)
    body = models.TextField()
    path = models.CharField(max_length=200, blank=True)
    once = models.CharField(max_length=200, blank=True)  # a key for mail that must not repeat
    created_at = models.DateTimeField(default=clock.now)
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=clock.now)
    sent_at = models.DateTimeField(null=True)
    caused_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    fault = models.CharField(max_length=300, blank=True)  # why the last attempt failed
    given_up_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["sent_at", "due_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["once", "address"], condition=~models.Q(once=""), name="mailed_once"
            )
        ]

    def __str__(self) -> str:
        return self.subject
