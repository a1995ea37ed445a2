"""Now `reports.drafts.working_copy`."""

from reports.drafts import number_changes
from reports.drafts.working_copy import *
from reports.drafts.working_copy import WorkingReport
from reports.models import Version


class Working(WorkingReport):
    def has_other_numbers_than(self, version: Version) -> bool:
        return number_changes.since(version, self)
