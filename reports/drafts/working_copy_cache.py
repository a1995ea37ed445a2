"""Slow answers about the working copy, remembered for pages. Nothing is issued on them.

Each answer is kept under the state of the record that it was made from. Every change adds to the
record, so none can be out of date.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from comparisons.common.page_cache import remember
from comparisons.models import Chain, Comparison, Entry, Evaluation, ImpurityEvaluation, Job, User
from reports.compose.facts import Facts
from reports.drafts.kept_facts import KeptFacts, facts_at
from reports.models import EarlierValue, Ruling, Version, events

T = TypeVar("T")


def beside_the_record(comparison: Comparison) -> list[object]:
    """What can change its results and evaluations with no entry in its own record."""
    runs = Evaluation.objects.filter(measurand__comparison=comparison)
    impurities = ImpurityEvaluation.objects.filter(measurand__comparison=comparison)
    return [
        Chain.objects.filter(name=Chain.SITE).values_list("head", flat=True).first(),
        runs.filter(job__state=Job.State.DONE).count(),
        list(impurities.order_by("pk").values_list("job__state", flat=True)),
    ]


@dataclass(frozen=True)
class WorkingCopyCache:
    comparison: Comparison
    user: User

    def until_results_change(self, name: str, compute: Callable[[], T]) -> T:
        """For what rests on the results and evaluations, and not on the prose."""
        return remember([name, *self._results_state], compute)

    def until_document_changes(
        self, name: str, compute: Callable[[], T], *, large: bool = False
    ) -> T:
        return remember([name, *self._document_state], compute, large=large)

    def facts(self, gather: Callable[[], Facts]) -> KeptFacts:
        """They outlast a change of the prose or the arrangement."""
        comparison = self.comparison
        state = [
            *self._results_state,
            *self._state_but_for(events.WRITTEN.key, events.REFRESHED.key),
            # The record does not tell these from prose.
            list(comparison.claims.values_list()),
            list(EarlierValue.objects.filter(measurand__comparison=comparison).values_list()),
        ]
        return facts_at(state, comparison, gather)

    @cached_property
    def _results_state(self) -> list[object]:
        return [self.user.pk, self._last_entry(*events.KEYS), *beside_the_record(self.comparison)]

    @cached_property
    def _document_state(self) -> list[object]:
        return [*self._results_state, *self._state_but_for(), str(self.comparison.today)]

    def _state_but_for(self, *ignoring: str) -> list[object]:
        """Other final reports count too: they fill the capability matrix."""
        reviews = [events.COMMENTED.key, events.REMINDED.key]
        # The report tells of the answers only once a chair has gone on without them all.
        if not Ruling.objects.filter(version__comparison=self.comparison, kind=Ruling.Kind.GO_ON):
            reviews += [events.VERDICT_GIVEN.key, events.CHAIR_RULED.key]
        finished = Version.objects.filter(stage=Version.Stage.FINAL).count()
        return [self._last_entry(*reviews, *ignoring), finished]

    def _last_entry(self, *ignoring: str) -> str | None:
        entries = Entry.objects.filter(comparison=self.comparison).exclude(event__in=ignoring)
        return entries.values_list("digest", flat=True).last()


@dataclass(frozen=True)
class NoCache:
    """Works every answer out afresh."""

    def facts(self, gather: Callable[[], Facts]) -> KeptFacts:
        return KeptFacts(gather())

    def until_results_change(self, name: str, compute: Callable[[], T]) -> T:
        return compute()

    def until_document_changes(
        self, name: str, compute: Callable[[], T], *, large: bool = False
    ) -> T:
        return compute()
