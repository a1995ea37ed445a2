"""The working copy from kept answers, for pages. Nothing is issued or published on them.

Each answer is kept under the state of the record that it was made from. Every change adds to the
record, so none can be out of date.
"""

from functools import cached_property

from comparisons.common.page_cache import remember
from comparisons.models import Chain, Entry, Evaluation, ImpurityEvaluation, Job
from comparisons.models.events import STAGE_CHANGED
from reports.compose.editor_outline import Outline
from reports.compose.facts import Claim
from reports.document.difference import Change
from reports.drafts.working_copy import WorkingReport
from reports.models import Version, WorkingCopy, events


class Glance(WorkingReport):
    """The working copy for a page that only looks at it."""

    def _last_entry(self, *ignoring: str) -> str | None:
        entries = Entry.objects.filter(comparison=self.comparison).exclude(event__in=ignoring)
        return entries.values_list("digest", flat=True).last()

    @cached_property
    def _state(self) -> list[object]:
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
    def text_state(self) -> list[object]:
        """All that its document depends on. Other final reports fill the capability matrix."""
        reviews = (events.COMMENTED.key, events.VERDICT_GIVEN.key, events.CHAIR_RULED.key)
        finished = Version.objects.filter(stage=Version.Stage.FINAL).count()
        return [*self._state, self._last_entry(*reviews), finished, str(self.comparison.today)]

    @property
    def out_of_date(self) -> bool:
        return remember(["out of date", *self._state], lambda: super(Glance, self).out_of_date)

    @cached_property
    def outline(self) -> Outline:
        key = ["outline", *self.text_state]
        return remember(key, lambda: Outline.of(self.composition), large=True)

    def claims(self) -> list[Claim]:
        return remember(["claims", *self.text_state], super().claims)

    def changes(self) -> list[Change]:
        return remember(["changes", *self.text_state], super().changes, large=True)

    def why_not_ready(self) -> str:
        return remember(["ready", *self._state], super().why_not_ready)

    def has_other_numbers_than(self, version: Version) -> bool:
        only_review = version.events_since() <= {*events.KEYS, STAGE_CHANGED.key}
        return not only_review and super().has_other_numbers_than(version)

    def numbers_digest(self) -> str:
        return remember(["numbers", *self._state], super().numbers_digest)
