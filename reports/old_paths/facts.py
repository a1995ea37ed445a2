"""Now `reports.compose.facts`."""

from reports.compose.facts import *
