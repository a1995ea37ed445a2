"""A comparison that began elsewhere, with what is known of its history."""

from django.db import models

from comparisons.models.comparison import Comparison, Stage
from comparisons.models.fields import ExactJSONField


class Takeover(models.Model):
    """While `Comparison.is_trial`, the coordinators can still change all this."""

    STAGES = (Stage.REGISTRATION, Stage.MEASUREMENT, Stage.CHECKING, Stage.DRAFT_A)

    comparison = models.OneToOneField(Comparison, models.CASCADE, related_name="takeover")
    stage = models.CharField(max_length=16, choices=Stage)  # at which it goes on here
    offered_at = models.DateTimeField(null=True)  # from then on the chairs can open it
    ended_at = models.DateTimeField(null=True)  # a chair authorised it

    authorised_on = models.DateField(null=True)
    called_on = models.DateField(null=True)
    closed_on = models.DateField(null=True)
    disclosed_on = models.DateField(null=True)
    reported_on = ExactJSONField(default=dict)  # ISO dates, by the participant's id

    def __str__(self) -> str:
        return f"Takeover of {self.comparison}"

    def has_reached(self, stage: Stage) -> bool:
        return self.STAGES.index(Stage(self.stage)) >= self.STAGES.index(stage)
