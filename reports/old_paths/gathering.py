"""Now `reports.drafts.gathering`."""

from reports.drafts.gathering import *
