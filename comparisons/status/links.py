"""What a link stands on: its terms, and the parent's published figures in the follow-up's unit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from comparisons.intake import LaboratoryResult, convert
from comparisons.intake.content import ReportedResult
from comparisons.models import Comparison, Link, Publication
from estimators.linking import Parent

# {"parent": the fields of a `Parent`, "does": the published DoEs, or None}
Figures = dict[str, Any]

_LEVELS = ("value",)
_SPREADS = (
    *("standard_uncertainty", "expanded_uncertainty", "sample_sd", "dark_uncertainty"),
    *("doe", "doe_expanded"),
)


@dataclass(frozen=True)
class Entered:
    """A parent as its published report prints it. Numbers are text."""

    unit: str
    value: str
    standard_uncertainty: str
    results: tuple[LaboratoryResult, ...]
    sample_sd: str = ""
    complete: bool = False  # every result behind the reference value is listed

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        rows = tuple(
            LaboratoryResult(**row | {"result": ReportedResult.from_dict(row["result"])})
            for row in stored["results"]
        )
        return cls(**{**stored, "results": rows})

    def figures(self) -> Figures:
        parent = Parent(
            float(self.value),
            float(self.standard_uncertainty),
            [row.to_result() for row in self.results],
            sample_sd=float(self.sample_sd or 0),
            complete=self.complete,
        )
        return {"parent": parent.to_dict(), "does": None}


def published_figures(outcome: Mapping[str, Any]) -> Figures:
    kept = ("laboratory", "doe", "doe_expanded")
    does = [{name: row[name] for name in kept} for row in outcome["results"] if row["doe_expanded"]]
    return {"parent": Parent.from_evaluation(outcome).to_dict(), "does": does}


@dataclass(frozen=True)
class Basis:
    link: Link
    publication: Publication | None  # the latest, of a parent on this site

    @property
    def key(self) -> list[int | None]:
        """An evaluation that was made on another basis is out of date."""
        return [self.link.pk, self.publication.pk if self.publication else None]

    @property
    def ready(self) -> bool:
        return bool(self.publication or self.link.entered)

    def frozen(self) -> dict[str, Any]:
        """For a job's input."""
        link = self.link
        if self.publication:
            figures, unit = self.publication.figures, self.publication.measurand.unit
        else:
            entered = Entered.from_dict(link.entered)
            figures, unit = entered.figures(), entered.unit
        return _converted(figures, unit, link.measurand.unit) | {
            "basis": self.key,
            "code": link.parent_code,
            "version": self.publication.version if self.publication else "",
            "source": link.source,
            "correlations": link.correlations,
        }


def _converted(part: Any, unit: str, to: str, name: str = "") -> Any:
    if isinstance(part, dict) and name != "weights":
        return {key: _converted(value, unit, to, key) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [_converted(each, unit, to) for each in part]
    if part is None or name not in (*_LEVELS, *_SPREADS):
        return part
    return float(convert(f"{part:.16e}", unit, to, difference=name in _SPREADS))


def bases(comparison: Comparison) -> dict[int, Basis]:
    """By the measurand's id."""
    if comparison.kind != Comparison.Kind.FOLLOW_UP:
        return {}
    named = Link.objects.filter(measurand__comparison=comparison)
    latest = {each.measurand_id: each for each in named.select_related("measurand", "parent")}
    parents = [link.parent_id for link in latest.values() if link.parent_id]
    published = Publication.objects.filter(measurand__in=parents).select_related("measurand")
    standing: dict[int | None, Publication] = {each.measurand_id: each for each in published}
    return {key: Basis(link, standing.get(link.parent_id)) for key, link in latest.items()}
