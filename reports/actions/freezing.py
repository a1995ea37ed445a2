"""A version with its number, its title block and its digest, ready to be saved in a moment."""

from dataclasses import dataclass
from typing import Any, Self

from comparisons.common.digests import digest
from comparisons.common.wording import day
from reports.actions.rendering import render_all
from reports.drafts.version_audit import seal_of
from reports.models import Version
from reports.models.json_text import as_text

_NOTICES = {
    Version.Stage.A: "Confidential: for the participants only",
    Version.Stage.B: "Confidential: for the participants and the working group only",
}


@dataclass(frozen=True)
class Frozen:
    version: Version  # not saved, and with its bulky fields as text
    seal: str

    @classmethod
    def of(cls, version: Version, stored_document: dict[str, Any]) -> Self:
        comparison = version.comparison
        version.number = comparison.versions.filter(stage=version.stage).count() + 1
        version.stored_document = {
            name: part for name, part in stored_document.items() if name != "notice"
        } | {
            "stage": version.get_stage_display(),
            "version": f"version {version.label}",
            "date": day(comparison.today),
        }
        if notice := _NOTICES.get(Version.Stage(version.stage)):
            version.stored_document["notice"] = notice
        version.digest, seal = digest(version.content), seal_of(version)
        for field in Version.BULKY:
            setattr(version, field, as_text(getattr(version, field)))
        return cls(version, seal)

    def save(self) -> Version:
        self.version.record_length = self.version.comparison.entries.count()
        self.version.save()
        saved = self.version.comparison.versions.get(pk=self.version.pk)
        render_all(saved)
        return saved
