"""Checking a whole database against its own digests. For the operator: it reads everything."""

import hashlib
from collections.abc import Iterator

from comparisons.common.digests import digest
from comparisons.models import Chain, StoredFile, Submission
from reports.models import Version


def faults() -> Iterator[str]:
    """Each names a place, and never a value."""
    for chain in Chain.objects.all():
        if not chain.intact():
            yield f"The record “{chain}” does not match its digests."
    for submission in Submission.objects.prefetch_related("attachments").iterator(200):
        if not submission.intact:
            yield f"{submission.participant.comparison}, {submission} does not match its receipt."
    for file in StoredFile.objects.iterator(1):
        if hashlib.sha256(file.read()).hexdigest() != file.sha256:
            yield f"The file {file} does not match its digest."
    for version in Version.objects.defer(None).iterator(1):
        if digest(version.content) != version.digest:
            yield f"{version.comparison}, {version} does not match its digest."
