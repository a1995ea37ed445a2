"""The state of a document's PDF, Word file and slides, for `reports/review/files.html`."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.urls import reverse

from comparisons.models import Comparison, Job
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
    printed: dict[str, File]

    @property
    def pending(self) -> bool:
        return any(each.job and each.job.pending for each in self.printed.values())


def files_of(version: Version) -> Files:
    return _files(version.url("report_files"), version.renderings.all())


def working_files_of(comparison: Comparison) -> Files:
    url = reverse("working_files", args=[comparison.pk])
    return _files(url, comparison.renderings.filter(version=None))


def _files(url: str, renderings: QuerySet[Rendering]) -> Files:
    jobs = {each.format: each.job for each in renderings.select_related("job").defer("job__input")}
    printed = {
        kind: File(kind, str(label), f"{url}{kind}/", jobs.get(kind))
        for kind, label in Rendering.Format.choices
    }
    return Files(url, printed)
