"""Now `reports.drafts.working_copy`."""

from reports.drafts.working_copy import WorkingReport

Working = WorkingReport
