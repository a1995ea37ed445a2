"""Where the review stands: who has approved what, and what can happen next."""

from dataclasses import dataclass
from functools import cached_property

from comparisons.common.wording import listed
from comparisons.models import Comparison, Participant, Stage, WorkingGroup
from reports.models import Ruling, Verdict, Version


@dataclass(frozen=True)
class ReviewStatus:
    """Verdicts and rulings are for those who can read Draft A."""

    comparison: Comparison

    @cached_property
    def versions(self) -> list[Version]:
        return list(self.comparison.versions.all())

    @property
    def latest(self) -> Version | None:
        return self.versions[-1] if self.versions else None

    def last(self, stage: Version.Stage) -> Version | None:
        return next((each for each in reversed(self.versions) if each.stage == stage), None)

    def under_review(self, stage: Version.Stage) -> Version | None:
        running = self.comparison.stage != Stage.ABANDONED
        return self.latest if running and self.latest and self.latest.stage == stage else None

    @cached_property
    def _given(self) -> dict[int, Verdict]:
        draft = self.last(Version.Stage.A)
        given = Verdict.objects.filter(
            version__comparison=self.comparison, version__round=draft.round if draft else 0
        )
        return {each.participant_id: each for each in given.select_related("by")}

    @cached_property
    def verdicts(self) -> dict[Participant, Verdict | None]:
        """On the numbers of the latest Draft A."""
        taking_part = self.comparison.participants.filter(state=Participant.State.ACCEPTED)
        return {each: self.verdict_of(each) for each in taking_part.select_related("institute")}

    def verdict_of(self, participant: Participant) -> Verdict | None:
        return self._given.get(participant.pk)

    @property
    def not_approving(self) -> list[Participant]:
        return [each for each, given in self.verdicts.items() if not (given and given.approves)]

    @property
    def objections(self) -> list[Verdict]:
        if all(given.approves for given in self._given.values()):
            return []  # without loading every participant
        return [given for given in self.verdicts.values() if given and not given.approves]

    @cached_property
    def going_on(self) -> Ruling | None:
        draft = self.last(Version.Stage.A)
        return Ruling.objects.filter(
            version__comparison=self.comparison,
            version__round=draft.round if draft else 0,
            kind=Ruling.Kind.GO_ON,
        ).last()

    @cached_property
    def rulings(self) -> dict[WorkingGroup, Ruling | None]:
        """On the latest Draft B."""
        given = Ruling.objects.filter(version=self.last(Version.Stage.B)).select_related("by")
        latest = {each.group_id: each for each in given}
        return {group: latest.get(group.pk) for group in self.comparison.groups.all()}

    @property
    def groups_not_approving(self) -> list[WorkingGroup]:
        return [
            group
            for group, ruling in self.rulings.items()
            if not ruling or ruling.kind != Ruling.Kind.APPROVED
        ]

    @property
    def returns(self) -> list[Ruling]:
        return [
            each for each in self.rulings.values() if each and each.kind == Ruling.Kind.RETURNED
        ]

    @property
    def returned(self) -> bool:
        return bool(self.returns)

    def why_not_agreed(self) -> str:
        if not self.latest:
            return "Draft A comes first."
        if self.not_approving and not self.going_on:
            return (
                "Draft B needs every participant's approval, or a chair's decision to go on. "
                f"Not approved by: {listed(self.not_approving)}."
            )
        return ""
