"""Now `comparisons.models.events`."""

from comparisons.models.events import *
