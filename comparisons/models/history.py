"""What people have been to a comparison, and the views that they do not have yet."""

from django.db import models

from comparisons import clock
from comparisons.models.comparison import Comparison
from comparisons.models.participant import Participant
from comparisons.models.people import Institute, User


class Insight(models.Model):
    """This person could see results before disclosure. Losing a role does not undo it."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="insights")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    institute = models.ForeignKey(Institute, models.PROTECT, null=True, related_name="+")  # theirs
    # Whose results, or None for everybody's.
    about = models.ForeignKey(Participant, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.user} in {self.comparison}"


class FormerPost(models.Model):
    """For a comparison that had begun by then, this person still counts as of this institute."""

    user = models.ForeignKey(User, models.PROTECT, related_name="former_posts")
    institute = models.ForeignKey(Institute, models.PROTECT, related_name="former_posts")
    left_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return f"{self.user}, once of {self.institute}"


class WaitingView(models.Model):
    """A role that was gained while a comparison ran, and to which nobody there has agreed.

    Agreement deletes the row.
    """

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="waiting_views")
    user = models.ForeignKey(User, models.PROTECT, related_name="waiting_views")
    # The institute that they joined, or None for a chair or coordinator.
    participant = models.ForeignKey(Participant, models.CASCADE, null=True, related_name="+")
    granted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    refused = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.user} waits to see {self.what}"

    @property
    def role(self) -> str:
        return f"one of the people of {self.participant}" if self.participant else "an organiser"

    @property
    def what(self) -> str:
        whose = f"of {self.participant}" if self.participant else "that have not been disclosed"
        return f"the results {whose}"
