"""A comparison's rows, held against its record in both directions.

This reads every result, and gives out only the places that do not match.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import zip_longest

from django.db.models import QuerySet

from comparisons.access.blinding import Sight, sight
from comparisons.access.people import Viewer
from comparisons.access.reported import submissions
from comparisons.models import (
    Adoption,
    Chain,
    CmcLimit,
    Comparison,
    Entry,
    Evaluation,
    Exclusion,
    Measurand,
    Participant,
    Submission,
    events,
    statements,
)

WARNING = (
    "What is stored does not match the record. Something has been changed outside KeyComp, so "
    "nothing can be evaluated, disclosed or issued. Tell the site's operator."
)

Standing = Submission.Standing
_Wording = Callable[[str, Measurand], str]
_AUDITED = [
    *(events.SUBMITTED, events.SUBMISSION_DECIDED, events.INVITED, events.WITHDRAWN),
    *(events.REPORTING_CLOSED, events.DISCLOSED, events.IMPORTED),
    *(events.EXCLUDED, events.INCLUDED, events.ADOPTED, events.CMC_LIMITED),
]


def mismatches(comparison: Comparison, *, outcomes: bool = False) -> list[str]:
    """With `outcomes`, also the figures of each adopted evaluation, which are large."""
    sent = Submission.objects.filter(participant__comparison=comparison)
    return [*_Audit(comparison).of_rows(outcomes), *_of_digests(comparison, sent)]


def mismatches_for(user: Viewer, comparison: Comparison, *, digests: bool = False) -> list[str]:
    """For a page. The blind learn that something is wrong, and not where."""
    found = list(_Audit(comparison).of_rows(outcomes=False))
    if found and sight(user, comparison) < Sight.ALL:
        found = [""]
    if digests:
        found += _of_digests(comparison, submissions(user, comparison))
    return found


def _of_digests(comparison: Comparison, sent: QuerySet[Submission]) -> Iterator[str]:
    chain = Chain.objects.filter(name=comparison.pk).first()
    if not (chain and chain.intact() and chain.entries.count() == comparison.entries.count()):
        yield "The record does not match its chain of digests."
    for submission in sent.prefetch_related("attachments").iterator(50):
        if not submission.intact:
            yield f"{submission} does not match its receipt."


class _Audit:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.entries = list(comparison.entries.filter(event__in=[each.key for each in _AUDITED]))
        self.about: dict[int | None, list[Entry]] = defaultdict(list)
        for entry in self.entries:
            self.about[entry.about_id].append(entry)
        self.participants = {p.pk: p for p in comparison.participants.select_related("institute")}
        self.measurands = list(comparison.measurands.all())
        disclosure = self._said(None, events.DISCLOSED, events.IMPORTED)
        self.disclosed_from = disclosure[0].pk if disclosure else None

    def _said(self, about: int | None, *kinds: events.Event) -> list[Entry]:
        keys = {kind.key for kind in kinds}
        return [entry for entry in self.about[about] if entry.event in keys]

    def of_rows(self, outcomes: bool) -> Iterator[str]:
        yield from self._stages()
        sent: dict[int, list[Submission]] = defaultdict(list)
        stored = Submission.objects.filter(participant__comparison=self.comparison)
        for submission in stored.defer("stored_content"):
            submission.participant = self.participants[submission.participant_id]
            sent[submission.participant_id].append(submission)
        for key in sorted(self.about.keys() - self.participants.keys() - {None}, key=str):
            yield f"The record speaks of a participant (number {key}) that is gone."
        for participant in self.participants.values():
            yield from self._versions(participant, sent[participant.pk])
            if sent[participant.pk] and not self._state_holds(participant):
                yield f"Whether {participant} takes part is not as the record says."
        yield from self._decisions()
        yield from self._adoptions(outcomes)

    def _stages(self) -> Iterator[str]:
        closed = bool(self._said(None, events.REPORTING_CLOSED, events.IMPORTED))
        recorded = closed, self.disclosed_from is not None
        if recorded != (bool(self.comparison.closed_at), bool(self.comparison.disclosed_at)):
            yield "The closing or the disclosure is not as the record says."

    def _state_holds(self, participant: Participant) -> bool:
        steps = [
            each.event for each in self._said(participant.pk, events.INVITED, events.WITHDRAWN)
        ]
        if events.WITHDRAWN.key not in steps:
            return participant.takes_part
        withdrawn = participant.state == Participant.State.WITHDRAWN
        return withdrawn == (steps[-1] == events.WITHDRAWN.key)

    def _versions(self, participant: Participant, sent: list[Submission]) -> Iterator[str]:
        receipts = dict(enumerate(self._said(participant.pk, events.SUBMITTED), start=1))
        for version in sorted(receipts.keys() - {each.version for each in sent}):
            yield f"{participant}, version {version} is on the record, but is gone."
        for submission in sent:
            entry = receipts.get(submission.version)
            if not (entry and entry.text.endswith(statements.receipt(submission))):
                yield f"{submission} is not the one on the record."
            elif entry.seal not in ("", submission.seal):
                yield f"{submission}: its sender, time or reason is not as the record says."
            elif submission.standing != self._standing(submission, entry, len(receipts)):
                yield f"{submission}: its standing is not as the record says."

    def _standing(self, submission: Submission, receipt: Entry, versions: int) -> str:
        decided = self._said(submission.participant_id, events.SUBMISSION_DECIDED)
        for entry in decided:
            if entry.by_id is None and entry.text.startswith(f"Version {submission.version} "):
                return next(s for s in Standing if entry.text.endswith(statements.settlement(s)))
        if submission.needs:
            return Standing.AWAITING if submission.version == versions else Standing.REPLACED
        too_late = self.disclosed_from is not None and receipt.pk > self.disclosed_from
        return Standing.INFORMATION if too_late else Standing.ACCEPTED

    def _decisions(self) -> Iterator[str]:
        exclusions = Exclusion.objects.filter(measurand__comparison=self.comparison)
        limits = list(CmcLimit.objects.filter(measurand__comparison=self.comparison))
        denials = [each for each in limits if each.participant_id]
        for what, rows, made, undone in (
            ("The exclusion of", list(exclusions), statements.exclusion, statements.inclusion),
            ("The decision on the CMC of", denials, statements.denial, statements.allowance),
        ):
            stored = {(row.participant_id, row.measurand_id): row.reason for row in rows}
            recorded = self._in_force(made, undone)
            names = {each.pk: each for each in self.measurands}
            for key in sorted({key for key, _ in stored.items() ^ recorded.items()}):
                whose = self.participants.get(key[0] or 0, "another comparison's participant")
                yield f"{what} {whose} for {names[key[1]]} is not as the record says."
        yield from self._floors(
            {each.measurand_id: each for each in limits if not each.participant_id}
        )

    def _in_force(self, made: _Wording, undone: _Wording) -> dict[tuple[int, int], str]:
        """The reason of each such decision that stands, by participant and measurand."""
        reasons = {}
        kinds = (events.EXCLUDED, events.INCLUDED, events.CMC_LIMITED)
        for participant in self.participants:
            for entry in self._said(participant, *kinds):
                if measurand := self._subject(entry, made):
                    reasons[participant, measurand.pk] = entry.reason.strip()
                elif measurand := self._subject(entry, undone):
                    reasons.pop((participant, measurand.pk), None)
        return reasons

    def _subject(self, entry: Entry, wording: _Wording) -> Measurand | None:
        """The institute may have had another name then. Of two measurands, the longer fits."""
        for measurand in sorted(self.measurands, key=lambda each: -len(each.name)):
            start, _, end = wording("\0", measurand).partition("\0")
            if entry.text.startswith(start) and entry.text.endswith(end):
                return measurand
        return None

    def _floors(self, stored: dict[int, CmcLimit]) -> Iterator[str]:
        said = self._said(None, events.CMC_LIMITED)
        for measurand in self.measurands:
            own = [entry for entry in said if entry.text.endswith(f" for CMCs of {measurand}.")]
            limit = stored.get(measurand.pk)
            expected = statements.floor(limit.floor if limit else "", measurand)
            holds = own[-1].text == expected if own else limit is None
            if not holds or (limit and limit.reason != own[-1].reason.strip()):
                yield f"The floor for the CMCs of {measurand} is not as the record says."

    def _adoptions(self, outcomes: bool) -> Iterator[str]:
        made = Adoption.objects.filter(evaluation__measurand__comparison=self.comparison)
        in_force = {}
        pairs = zip_longest(
            made.select_related("evaluation__measurand"), self._said(None, events.ADOPTED)
        )
        for number, (adoption, entry) in enumerate(pairs, start=1):
            if not (adoption and entry and _is_recorded(adoption, entry)):
                yield f"Adoption number {number} of a reference value is not as the record says."
                return
            in_force[adoption.evaluation.measurand_id] = adoption.evaluation, entry
        while outcomes and in_force:  # one large outcome at a time
            _, (run, entry) = in_force.popitem()
            if entry.seal and entry.seal != Evaluation.objects.get(pk=run.pk).seal:
                yield f"{run}: its figures are not those that were adopted."


def _is_recorded(adoption: Adoption, entry: Entry) -> bool:
    same = (adoption.reason, adoption.by_id) == (entry.reason.strip(), entry.by_id)
    return same and entry.text.startswith(statements.adoption(adoption.evaluation))
