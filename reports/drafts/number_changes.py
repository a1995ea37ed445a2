"""Have the numbers changed since a version was issued? Pages, steps and actions all ask here.

The numbers are those that participants approve, as `Facts.numbers_digest` lists them. Whether one
evaluation still stands is another question, for `comparisons.status.runs`.
"""

from comparisons.models.events import (
    ADOPTED,
    CMC_LIMITED,
    EXCLUDED,
    INCLUDED,
    STAGE_CHANGED,
    SUBMISSION_DECIDED,
)
from reports.drafts.working_copy import WorkingReport
from reports.models import Version, events


def differ(version: Version, numbers_digest: str) -> bool:
    return version.numbers_digest != numbers_digest


def since(version: Version, working: WorkingReport) -> bool:
    # With the cache, the record's word that there has only been review will do.
    if working.is_cached and version.events_since() <= {*events.KEYS, STAGE_CHANGED.key}:
        return False
    return differ(version, working.numbers_digest())


def adopted_since(version: Version, working: WorkingReport) -> bool:
    """They have changed, and a reference value has been adopted anew or a CMC limited."""
    decided = {ADOPTED.key, CMC_LIMITED.key} & version.events_since()
    return bool(decided) and since(version, working)


def results_touched_since(version: Version) -> bool:
    """They may have changed: a correction or an exclusion has been decided. This is quick."""
    return bool({SUBMISSION_DECIDED.key, EXCLUDED.key, INCLUDED.key} & version.events_since())
