"""Issued versions, held against their digests and the record."""

from collections.abc import Iterator

from django.db.models import QuerySet

from comparisons.common.digests import digest
from comparisons.models import Comparison, Entry
from reports.models import Version, events


def seal_of(version: Version) -> str:
    """Of what counts for a version, and is not in its digest."""
    return digest([version.support, version.erratum, version.round, version.numbers_digest])


def mismatches(comparison: Comparison) -> Iterator[str]:
    for version in comparison.versions.defer(None).iterator(1):
        yield from filter(None, [mismatch_of(version)])
    if comparison.versions.count() < _issues(comparison).count():
        yield "A version of the report is on the record, but is gone."


def mismatch_of(version: Version) -> str:
    if digest(version.content) != version.digest:
        return f"{version} does not match its digest."
    entry = _issues(version.comparison).filter(text__endswith=f" {version.digest}.").first()
    if not entry or entry.seal not in ("", seal_of(version)):
        return f"{version} is not the one on the record."
    return ""


def _issues(comparison: Comparison) -> QuerySet[Entry]:
    return comparison.entries.filter(event__in=(events.DRAFT_ISSUED.key, events.PUBLISHED.key))
