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
from reports.models import Ruling, Version, WorkingCopy, events

T = TypeVar("T")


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

    @cached_property
    def _results_state(self) -> list[object]:
        runs = Evaluation.objects.filter(measurand__comparison=self.comparison)
        impurities = ImpurityEvaluation.objects.filter(measurand__comparison=self.comparison)
        accepted = WorkingCopy.objects.filter(comparison=self.comparison)
        return [
            self.user.pk,
            self._last_entry(*events.KEYS),
            Chain.objects.filter(name=Chain.SITE).values_list("head", flat=True).first(),
            runs.filter(job__state=Job.State.DONE).count(),  # a job ends without an entry
            list(impurities.order_by("pk").values_list("job__state", flat=True)),
            accepted.values_list("inputs_digest", flat=True).first(),
        ]

    @cached_property
    def _document_state(self) -> list[object]:
        """Other final reports count too: they fill the capability matrix."""
        reviews = [events.COMMENTED.key]
        # The report tells of the answers only once a chair has gone on without them all.
        if not Ruling.objects.filter(version__comparison=self.comparison, kind=Ruling.Kind.GO_ON):
            reviews += [events.VERDICT_GIVEN.key, events.CHAIR_RULED.key]
        finished = Version.objects.filter(stage=Version.Stage.FINAL).count()
        today = str(self.comparison.today)
        return [*self._results_state, self._last_entry(*reviews), finished, today]

    def _last_entry(self, *ignoring: str) -> str | None:
        entries = Entry.objects.filter(comparison=self.comparison).exclude(event__in=ignoring)
        return entries.values_list("digest", flat=True).last()


@dataclass(frozen=True)
class NoCache:
    """Works every answer out afresh."""

    def until_results_change(self, name: str, compute: Callable[[], T]) -> T:
        return compute()

    def until_document_changes(
        self, name: str, compute: Callable[[], T], *, large: bool = False
    ) -> T:
        return compute()
