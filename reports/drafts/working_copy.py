"""The working copy: the prose so far, on the facts that a coordinator last accepted."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Self, TypeVar

from comparisons.access.evaluated import impurity_evaluations
from comparisons.actions.impurities import unevaluated
from comparisons.common.wording import day, listed
from comparisons.models import Comparison, Job, User
from comparisons.status.runs import can_be_evaluated, still_counts
from reports.compose.composition import ARRANGEMENT, Composition
from reports.compose.editor_outline import Outline
from reports.compose.facts import Claim, Facts
from reports.compose.generated import Generated
from reports.document import Document, Picture
from reports.document.difference import Change, differences
from reports.drafts.gathering import gather
from reports.drafts.kept_facts import KeptFacts
from reports.drafts.working_copy_cache import NoCache, WorkingCopyCache
from reports.evaluations.measurand_state import states
from reports.models import Passage, SavedArrangement, WorkingCopy, events
from reports.models.json_text import as_text

T = TypeVar("T")
OUT_OF_DATE = "The working copy is out of date: a result or an evaluation has changed. Refresh it."
_ACCEPTING = (events.REFRESHED.key, events.DRAFT_ISSUED.key)


@dataclass(frozen=True)
class WorkingReport:
    """As an action needs it, from the database. A page takes `cached`."""

    comparison: Comparison
    user: User
    cache: WorkingCopyCache | NoCache = field(default_factory=NoCache)

    @classmethod
    def cached(cls, comparison: Comparison, user: User) -> Self:
        return cls(comparison, user, WorkingCopyCache(comparison, user))

    @property
    def is_cached(self) -> bool:
        return isinstance(self.cache, WorkingCopyCache)

    @cached_property
    def _kept(self) -> KeptFacts:
        return self.cache.facts(lambda: gather(self.user, self.comparison))

    @property
    def live(self) -> Facts:
        return self._kept.facts

    @cached_property
    def _inputs_digest(self) -> str:
        return self.cache.until_results_change(
            "inputs", lambda: self._kept.made("inputs", None, self.live.inputs_digest)
        )

    @cached_property
    def _outdated(self) -> WorkingCopy | None:
        accepted = WorkingCopy.objects.filter(comparison=self.comparison).defer("facts").first()
        return accepted if accepted and accepted.inputs_digest != self._inputs_digest else None

    @property
    def out_of_date(self) -> bool:
        """Whether a result or an evaluation has changed since its facts were accepted."""
        return self._outdated is not None

    @cached_property
    def passages(self) -> dict[str, Passage]:
        return {each.key: each for each in self.comparison.passages.select_related("by")}

    @cached_property
    def _last_edit(self) -> object:
        edit = self._last_of(events.WRITTEN.key, *_ACCEPTING)
        return edit, self.out_of_date, self.comparison.today

    def _last_of(self, *kinds: str) -> str | None:
        entries = self.comparison.entries.filter(event__in=kinds)
        return entries.values_list("digest", flat=True).last()

    def until_edited(self, name: str, make: Callable[[], T], *depends_on: object) -> T:
        """For what is made from the whole composition. It is shared, and must not be changed."""
        return self._kept.made(name, (self._last_edit, *depends_on), make)

    def _on_live(self) -> Composition:
        generated = self._kept.made("generated", None, lambda: Generated(self.live))
        return replace(self.on(self.live), reusing=generated)

    @cached_property
    def composition(self) -> Composition:
        return self.until_edited("composition", self._compose)

    def _compose(self) -> Composition:
        outdated = self._outdated
        accepted = self._kept.made(
            "accepted",
            outdated and (outdated.inputs_digest, self._last_of(*_ACCEPTING)),
            lambda: Generated(Facts.from_dict(outdated.read_facts())) if outdated else None,
        )
        return replace(self.on(accepted.facts), reusing=accepted) if accepted else self._on_live()

    @cached_property
    def outline(self) -> Outline:
        return self.until_edited("outline", lambda: Outline(self.composition))

    def claims(self) -> list[Claim]:
        """Of the working groups' finished comparisons, and then its own."""
        return self.live.all_claims

    def on(self, facts: Facts) -> Composition:
        latest = {each.key: each for each in self.comparison.passages.all()}
        written: dict[str, Any] = {
            key: each.text for key, each in latest.items() if not each.starting_text
        }
        saved = SavedArrangement.objects.filter(comparison=self.comparison).first()
        written[ARRANGEMENT] = saved.choices if saved else {}
        return Composition(facts, written, partial(_picture, self.comparison))

    def picture(self, name: str) -> Picture | None:
        return _picture(self.comparison, name)

    def overtaken(self) -> dict[str, str]:
        """The titles, by key, of passages that replaced something other than is generated now."""
        return {
            key: self.outline.titles[key]
            for key, each in self.passages.items()
            if each.replaces
            and not each.starting_text
            and key in self.outline.titles
            and each.replaces != self.outline.fingerprint(key)
        }

    def document(self, composition: Composition | None = None) -> Document:
        return (composition or self.composition).document(*self._edition)

    def to_read(self) -> Document:
        return self.composition.to_read(*self._edition)

    @property
    def _edition(self) -> tuple[str, str, str, str]:
        return "Working copy", "not issued", day(self.comparison.today), "Confidential: not issued"

    def changes(self) -> list[Change]:
        """What refreshing would bring in."""
        return self.cache.until_document_changes("changes", self._changes, large=True)

    def _changes(self) -> list[Change]:
        if not self.out_of_date:
            return []
        return differences(self.to_read(), self._on_live().to_read(*self._edition))

    def live_as_accepted(self) -> dict[str, Any]:
        """The fields of a `WorkingCopy`. They are slow to make, so ask before the lock."""
        return {"facts": as_text(self.live.to_dict()), "inputs_digest": self._inputs_digest}

    def accept_live_facts(self, fields: dict[str, Any] | None = None) -> None:
        """`fields` are those of `live_as_accepted`."""
        fields = fields or self.live_as_accepted()
        if not WorkingCopy.objects.filter(comparison=self.comparison).update(**fields):
            WorkingCopy.objects.create(comparison=self.comparison, **fields)

    def numbers_digest(self) -> str:
        return self.cache.until_results_change("numbers", lambda: self.live.numbers_digest())

    def why_not_ready(self) -> str:
        """Why its numbers cannot be issued."""
        return self.why_not_evaluated() or (OUT_OF_DATE if self.out_of_date else "")

    def why_not_evaluated(self) -> str:
        """Whether every evaluation that a report needs is there, and on what now stands."""
        return self.cache.until_results_change("evaluated", self._why_not_evaluated)

    def _why_not_evaluated(self) -> str:
        comparison = self.comparison
        found = states(self.user, comparison, comparison.measurands.all())
        adopted = [s for s in found if s.adoption and still_counts(s.adoption, s.nominated)]
        lacking = [s.measurand for s in found if can_be_evaluated(s.nominated) and not s.adoption]
        if lacking or not adopted:
            return f"Adopt a reference value for {listed(lacking) or 'a measurand'} first."
        if old := [each.measurand for each in adopted if not each.settled]:
            link = ", or their link," if comparison.kind == Comparison.Kind.FOLLOW_UP else ""
            return (
                f"The results for {listed(old)}{link} have changed since the reference value was "
                "adopted. Evaluate them again, and adopt the new value."
            )
        running = (Job.State.QUEUED, Job.State.RUNNING)
        if impurity_evaluations(self.user, comparison).filter(job__state__in=running).exists():
            return "The impurities are being evaluated. Wait until that has ended."
        results = (result for each in found for result in each.results)
        if purities := unevaluated(self.user, comparison, results):
            return f"Evaluate the impurities for {listed(purities)}, as they now stand, first."
        return ""


def _picture(comparison: Comparison, name: str) -> Picture | None:
    if not (found := comparison.pictures.filter(name=name).first()):
        return None
    return Picture("", (), found.media_type, found.data, found.width, found.height)
