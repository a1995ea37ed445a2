"""Now `comparisons.status.asked`."""

from comparisons.status.asked import *
