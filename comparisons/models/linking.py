"""How a follow-up is tied to the reference value of its parent."""

from django.db import models

from comparisons import clock
from comparisons.models.comparison import Measurand
from comparisons.models.fields import ExactJSONField, WrittenOnce
from comparisons.models.people import User


class Publication(WrittenOnce):
    """A reference value and its results, as a final report made them public.

    A link takes nothing else from a parent on this site, and so can disclose nothing.
    """

    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="publications")
    version = models.CharField(max_length=16)  # of the report
    figures = ExactJSONField()  # see `links.published_figures`

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.measurand} in version {self.version}"


class Link(WrittenOnce):
    """The latest for a measurand counts. Its parent is on this site, or entered from a report."""

    measurand = models.ForeignKey(Measurand, models.CASCADE, related_name="links")
    parent = models.ForeignKey(Measurand, models.PROTECT, null=True, related_name="follow_ups")
    parent_code = models.CharField(max_length=40)
    source = models.TextField(blank=True)
    entered = ExactJSONField(null=True)  # a `links.Entered`, with its digits
    correlations = ExactJSONField()  # by linking laboratory
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Link of {self.measurand} to {self.parent_code}"
