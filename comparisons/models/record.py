"""The append-only record: one chain of digests for each comparison, and one for the site."""

from datetime import UTC
from typing import Any

from django.db import models

from comparisons import clock
from comparisons.common.digests import digest
from comparisons.models.comparison import Comparison
from comparisons.models.fields import WrittenOnce
from comparisons.models.participant import Participant
from comparisons.models.people import User, new_token


class Chain(models.Model):
    """Holds the last digest, so that entries cut off the end show too."""

    SITE = "site"

    name = models.CharField(max_length=40, primary_key=True)  # "site", or a comparison's id
    head = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return self.name

    def intact(self) -> bool:
        previous = ""
        for entry in self.entries.iterator():
            if entry.digest != entry.digest_after(previous):
                return False
            previous = entry.digest
        return previous == self.head


class Entry(WrittenOnce):
    chain = models.ForeignKey(Chain, models.PROTECT, related_name="entries")
    comparison = models.ForeignKey(Comparison, models.PROTECT, null=True, related_name="entries")
    about = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="+")
    event = models.CharField(max_length=40)
    audience = models.CharField(max_length=16)
    text = models.TextField()
    reason = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    who = models.CharField(max_length=400)  # as they were called at the time
    at = models.DateTimeField(default=clock.now)
    seal = models.CharField(max_length=64, blank=True)  # a digest of what the text leaves unsaid
    salt = models.CharField(max_length=64, default=new_token)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["pk"]
        verbose_name = "record entry"

    def __str__(self) -> str:
        return self.text

    def facts(self) -> dict[str, Any]:
        return {
            "at": self.at.astimezone(UTC).isoformat(),
            "comparison": self.comparison_id,
            "about": self.about_id,
            "by": self.by_id,
            "who": self.who,
            "event": self.event,
            "audience": self.audience,
            "text": self.text,
            "reason": self.reason,
            "salt": self.salt,
            **({"seal": self.seal} if self.seal else {}),
        }

    def digest_after(self, previous: str) -> str:
        # Two steps, so that a reader can follow the chain past an entry hidden from them.
        return digest([previous, digest(self.facts())])
