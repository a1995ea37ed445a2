"""Checking a whole database against its digests and its record. It reads everything."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from comparisons.access.audit import as_far_as_readable, mismatches
from comparisons.models import Chain, Comparison, StoredFile
from reports.drafts import version_audit


def faults() -> Iterator[str]:
    """Each names a place, and never a value."""
    comparisons = list(Comparison.objects.order_by("pk"))
    for chain in Chain.objects.exclude(name__in=[str(each.pk) for each in comparisons]):
        if chain.name != Chain.SITE:
            yield f"The record “{chain}” belongs to a comparison that is gone."
        elif not _site_record_is_intact():
            yield f"The record “{chain}” does not match its digests."
    for comparison in comparisons:
        with _at_one_moment(comparison):
            found = mismatches(comparison, outcomes=True)
            found += as_far_as_readable(version_audit.mismatches(comparison))
        yield from (f"{comparison}: {fault}" for fault in found)
    for file in StoredFile.objects.iterator(1):
        if hashlib.sha256(file.read()).hexdigest() != file.sha256:
            yield f"The file {file} does not match its digest."


@transaction.atomic
def _site_record_is_intact() -> bool:
    return Chain.objects.select_for_update(no_key=True).get(name=Chain.SITE).intact()


@contextmanager
def _at_one_moment(comparison: Comparison) -> Iterator[None]:
    """On a live site, an action between two queries would look like a fault."""
    with transaction.atomic():
        comparison.refresh_from_db(from_queryset=Comparison.objects.select_for_update(no_key=True))
        yield
