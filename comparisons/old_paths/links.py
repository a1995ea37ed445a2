"""Now `comparisons.status.links`."""

from comparisons.status.links import *
