"""Have the numbers changed since a version was issued? Pages, steps and actions all ask here.

The numbers are those that participants approve, as `Facts.numbers_digest` lists them. A new run
that prints the same figures changes none. Whether one evaluation still stands is another question,
for `comparisons.status.runs`.
"""

from dataclasses import replace

from comparisons.common.page_cache import remember
from comparisons.models.events import (
    ADOPTED,
    CMC_LIMITED,
    EXCLUDED,
    INCLUDED,
    STAGE_CHANGED,
    SUBMISSION_DECIDED,
)
from reports.compose.facts import Facts
from reports.drafts.working_copy import WorkingReport
from reports.exhibits.same_figures import same_figures
from reports.models import Version, events


def differ(version: Version, facts: Facts) -> bool:
    return not _untouched(version, facts.numbers_digest()) and _differ(_facts_of(version), facts)


def since(version: Version, working: WorkingReport) -> bool:
    # With the cache, the record's word that there has only been review will do.
    if working.is_cached and version.events_since() <= {*events.KEYS, STAGE_CHANGED.key}:
        return False
    return not _untouched(version, working.numbers_digest()) and working.cache.until_results_change(
        f"differs from {version.digest}", lambda: _differ(_facts_of(version), working.live)
    )


def between(old: Version, new: Version) -> bool:
    return old.round != new.round and remember(
        ["numbers differ", old.digest, new.digest], lambda: _differ(_facts_of(old), _facts_of(new))
    )


def _untouched(version: Version, numbers_digest: str) -> bool:
    """This is quick. The digest alone would miss another method that gives the very same bits."""
    return version.numbers_digest == numbers_digest and ADOPTED.key not in version.events_since()


def _facts_of(version: Version) -> Facts:
    return Facts.from_dict(version.read("facts"))


def _differ(old: Facts, new: Facts) -> bool:
    if len(old.measurands) != len(new.measurands):
        return True
    as_before = []
    for then, now in zip(old.measurands, new.measurands, strict=True):
        if then.adopted and now.adopted:
            if not same_figures(then.adopted, now.adopted):
                return True
            now = replace(now, adopted=then.adopted)
        as_before.append(now)
    return old.numbers_digest() != replace(new, measurands=tuple(as_before)).numbers_digest()


def adopted_since(version: Version, working: WorkingReport) -> bool:
    """They have changed, and a reference value has been adopted anew or a CMC limited."""
    decided = {ADOPTED.key, CMC_LIMITED.key} & version.events_since()
    return bool(decided) and since(version, working)


def results_touched_since(version: Version) -> bool:
    """They may have changed: a correction or an exclusion has been decided. This is quick."""
    return bool({SUBMISSION_DECIDED.key, EXCLUDED.key, INCLUDED.key} & version.events_since())
