"""The state of a document's files, for `reports/review/files.html`."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet
from django.urls import reverse

from comparisons.access import Viewer
from comparisons.models import Comparison, Job
from reports.actions import packing
from reports.drafts.report_size import is_large
from reports.models import Rendering, Version


@dataclass(frozen=True)
class File:
    kind: str
    label: str
    url: str
    job: Job | None


@dataclass(frozen=True)
class Files:
    url: str  # of this list, which also takes the request to make a file
    made: dict[str, File]  # those that need a job

    @property
    def pending(self) -> bool:
        return any(each.job and each.job.pending for each in self.made.values())


def files_of(version: Version, reader: Viewer) -> Files:
    url = version.url("report_files")
    if not is_large(version.comparison):
        return _files(url, Rendering.PRINTED, version.renderings.all())
    return _files(url, Rendering.Format, packing.renderings_for(reader, version))


def working_files_of(comparison: Comparison) -> Files:
    url = reverse("working_files", args=[comparison.pk])
    return _files(url, Rendering.PRINTED, comparison.renderings.filter(version=None))


def _files(url: str, kinds: Iterable[Rendering.Format], renderings: QuerySet[Rendering]) -> Files:
    jobs = {each.format: each.job for each in renderings.select_related("job").defer("job__input")}
    files = (File(k.value, str(k.label), f"{url}{k.value}/", jobs.get(k.value)) for k in kinds)
    return Files(url, {each.kind: each for each in files})
