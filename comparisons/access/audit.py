"""A comparison's rows, held against its record in both directions.

This reads every result, and gives out only the places that do not match.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import QuerySet

from comparisons.access import stored_digests
from comparisons.access.blinding import Sight, disclosed_to, sight
from comparisons.access.people import Viewer
from comparisons.access.reported import submissions
from comparisons.access.shared_answers import until_written
from comparisons.common.digests import digest
from comparisons.models import (
    AFTER_DISCLOSURE,
    ASSIGNED,
    BEFORE_CLOSING,
    Adoption,
    Approval,
    AssignedValue,
    Chain,
    CmcLimit,
    Comparison,
    Decision,
    Evaluation,
    Exclusion,
    Measurand,
    NamedSample,
    Participant,
    Stage,
    Submission,
    events,
    statements,
)
from comparisons.models.assigned import seal_of

WARNING = (
    "What is stored does not match the record. Something has been changed outside KeyComp, so "
    "nothing can be evaluated, disclosed or issued. Tell the site's operator."
)

Standing, State = Submission.Standing, Participant.State
_Wording = Callable[[str, Measurand], str]
_AUDITED = [
    *(events.SUBMITTED, events.SUBMISSION_DECIDED, events.INVITED, events.WITHDRAWN),
    *(events.REGISTERED, events.REGISTRATION_DECIDED),
    *(events.REPORTING_CLOSED, events.DISCLOSED, events.IMPORTED),
    *(events.EXCLUDED, events.INCLUDED, events.ADOPTED, events.CMC_LIMITED),
    *(events.VALUES_ASSIGNED, events.VALUES_WITHDRAWN, events.SAMPLE_NAMED),
]


def mismatches(comparison: Comparison, *, outcomes: bool = False) -> list[str]:
    """With `outcomes`, also the figures of each adopted evaluation, which are large."""
    sent = Submission.objects.filter(participant__comparison=comparison)
    rows = _Audit(comparison).of_rows(outcomes)
    return [*as_far_as_readable(rows), *as_far_as_readable(_of_digests(comparison, sent))]


def mismatches_for(user: Viewer, comparison: Comparison, *, digests: bool = False) -> list[str]:
    """For a page. The blind learn that something is wrong, and not where."""
    key: list[object] = ["mismatches", user.pk if digests else None]  # of what they may read
    return until_written(user, comparison, key, lambda: _lasting(user, comparison, digests))


def _lasting(user: Viewer, comparison: Comparison, digests: bool) -> list[str]:
    if not (found := _shown(user, comparison, digests)):
        return []
    # A page takes no lock, so a step between two of its queries looks like a fault, but only once.
    again = _shown(user, Comparison.objects.get(pk=comparison.pk), digests)
    return [fault for fault in found if fault in again]


def chain_is_intact(name: str) -> bool:
    """For a page, which asks twice for the same reason."""
    return any(chain.intact() for _ in range(2) for chain in Chain.objects.filter(name=name))


def _shown(user: Viewer, comparison: Comparison, digests: bool) -> list[str]:
    seen = sight(user, comparison)
    found = as_far_as_readable(_Audit(comparison).of_rows(outcomes=digests and seen > Sight.OWN))
    if found and seen < Sight.ALL:
        found = [""]
    if digests:
        found += as_far_as_readable(_of_digests(comparison, submissions(user, comparison)))
    return found


def as_far_as_readable(faults: Iterator[str]) -> list[str]:
    """A row that has been spoilt is a fault to name, and not a reason to crash."""
    found: list[str] = []
    try:
        found.extend(faults)
    except (ValueError, ObjectDoesNotExist):
        found.append("A row cannot be read, or refers to one that is gone.")
    return found


def seal_of_measurands(comparison: Comparison) -> str:
    """For the entry of closing. Results find their measurand by its name, and take its unit.

    Where each sample has its own reference value, they find that by the allocation.
    """
    measurands = sorted(comparison.measurands.values_list("pk", "name", "unit"))
    if comparison.pattern != Comparison.Pattern.OWN_REFERENCE:
        return digest(measurands)
    samples = comparison.bottles.order_by("pk").values_list("pk", "batch", "number", "participant")
    return digest([measurands, list(samples)])


def seal_of_participants(comparison: Comparison) -> str:
    """For the entry of disclosure. Reports print each result under these names."""
    return digest(sorted(disclosed_to(comparison).values_list("pk", "institute", "acronym")))


def seal_of_import(comparison: Comparison) -> str:
    return digest([seal_of_measurands(comparison), seal_of_participants(comparison)])


def _of_digests(comparison: Comparison, sent: QuerySet[Submission]) -> Iterator[str]:
    chain = Chain.objects.filter(name=comparison.pk).first()
    if not (chain and chain.intact() and chain.entries.count() == comparison.entries.count()):
        yield "The record does not match its chain of digests."
    for submission, found in stored_digests.of_submissions(sent.select_related(None)):
        if found != submission.digest:
            yield f"{submission} does not match its receipt."


class _Said(NamedTuple):
    """Of an entry, only what is held against the rows: there are hundreds, on many pages."""

    pk: int
    about_id: int | None
    by_id: int | None
    event: str
    text: str
    reason: str
    seal: str


class _Audit:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        entries = comparison.entries.filter(event__in=[each.key for each in _AUDITED])
        self.about: dict[int | None, list[_Said]] = defaultdict(list)
        for entry in map(_Said._make, entries.values_list(*_Said._fields)):
            self.about[entry.about_id].append(entry)
        self.participants = {p.pk: p for p in comparison.participants.select_related("institute")}
        self.measurands = list(comparison.measurands.all())
        disclosure = self._said(None, events.DISCLOSED, events.IMPORTED)
        self.disclosed_from = disclosure[0].pk if disclosure else None

    def _said(self, about: int | None, *kinds: events.Event) -> list[_Said]:
        keys = {kind.key for kind in kinds}
        return [entry for entry in self.about[about] if entry.event in keys]

    def of_rows(self, outcomes: bool) -> Iterator[str]:
        yield from self._stages()
        sent: dict[int, list[Submission]] = defaultdict(list)
        stored = Submission.objects.filter(participant__comparison=self.comparison)
        for submission in stored.defer("stored_content"):
            submission.participant = self.participants[submission.participant_id]
            sent[submission.participant_id].append(submission)
        answers: dict[int, list[Decision]] = defaultdict(list)
        versions = {each.pk: each for own in sent.values() for each in own}
        for decision in Decision.objects.filter(submission__in=stored):
            if version := versions.get(decision.submission_id):  # else sent a moment ago
                decision.submission = version
                answers[version.participant_id].append(decision)
        for key in sorted(self.about.keys() - self.participants.keys() - {None}, key=str):
            yield f"The record speaks of a participant (number {key}) that is gone."
        for participant in self.participants.values():
            yield from self._versions(participant, sent[participant.pk])
            if sent[participant.pk] and not self._state_holds(participant):
                yield f"Whether {participant} takes part is not as the record says."
            if not self._answers_hold(participant, answers[participant.pk]):
                yield f"The decisions on the versions of {participant} are not as the record says."
        yield from self._decisions()
        yield from self._adoptions(outcomes)
        yield from self._assigned()

    def _stages(self) -> Iterator[str]:
        closed = bool(self._said(None, events.REPORTING_CLOSED, events.IMPORTED))
        recorded = closed, self.disclosed_from is not None
        if recorded != (bool(self.comparison.closed_at), bool(self.comparison.disclosed_at)):
            yield "The closing or the disclosure is not as the record says."
        elif self.comparison.stage != Stage.ABANDONED and recorded != (
            self.comparison.stage not in BEFORE_CLOSING,
            self.comparison.stage in AFTER_DISCLOSURE,
        ):
            yield "The stage is not as the record says."
        fixed = "The measurands or their units"
        if self.comparison.pattern == Comparison.Pattern.OWN_REFERENCE:
            fixed = "The measurands, their units or the samples"
        for event, seal, what in (
            (events.REPORTING_CLOSED, seal_of_measurands, fixed),
            (events.DISCLOSED, seal_of_participants, "The participants or their names"),
            (events.IMPORTED, seal_of_import, "The imported measurands or participants"),
        ):
            for entry in self._said(None, event):
                if entry.seal and entry.seal != seal(self.comparison):
                    yield f"{what} are not as the record says."

    def _state_holds(self, participant: Participant) -> bool:
        """Of one that has reported, and so took part once."""
        exits = self._said(participant.pk, events.WITHDRAWN)
        if not exits:
            return participant.takes_part and not participant.left_after_disclosure
        disclosed = self.disclosed_from is not None and exits[-1].pk > self.disclosed_from
        if participant.left_after_disclosure and not disclosed:
            return False
        kinds = (events.INVITED, events.REGISTERED, events.REGISTRATION_DECIDED)
        since = [each for each in self._said(participant.pk, *kinds) if each.pk > exits[-1].pk]
        return participant.state in _states_after_return(since)

    def _answers_hold(self, participant: Participant, answers: list[Decision]) -> bool:
        said = self._said(participant.pk, events.SUBMISSION_DECIDED)
        spoken = [
            each
            for before, each in zip([None, *answers], answers, strict=False)
            if not _is_implied(each, before)
        ]
        pairs = zip_longest(spoken, [entry for entry in said if entry.by_id])
        return all(answer and entry and _is_said(answer, entry) for answer, entry in pairs)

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

    def _standing(self, submission: Submission, receipt: _Said, versions: int) -> str:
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
            stored = {_decided_on(row): row.reason for row in rows}
            recorded = self._in_force(made, undone)
            names = {each.pk: each for each in self.measurands}
            for key in sorted({key for key, _ in stored.items() ^ recorded.items()}):
                whose = self.participants.get(key[0], "another comparison's participant")
                yield f"{what} {whose} for {names[key[1]]} is not as the record says."
        yield from self._floors(
            {each.measurand_id: each for each in limits if not each.participant_id}
        )

    def _in_force(self, made: _Wording, undone: _Wording) -> dict[tuple[int, int, str], str]:
        """The reason of each such decision that stands, by what it was `_decided_on`."""
        reasons = {}
        kinds = (events.EXCLUDED, events.INCLUDED, events.CMC_LIMITED)
        for participant in self.participants:
            for entry in self._said(participant, *kinds):
                if measurand := self._subject(entry, made):
                    reasons[participant, measurand.pk, entry.seal] = entry.reason.strip()
                elif measurand := self._subject(entry, undone):
                    reasons.pop((participant, measurand.pk, entry.seal), None)
        return reasons

    def _subject(self, entry: _Said, wording: _Wording) -> Measurand | None:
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

    def _assigned(self) -> Iterator[str]:
        """Of any other pattern, there is nothing to read unless the record speaks of it."""
        said = [each for entries in self.about.values() for each in entries]
        for model, kinds, what in (
            (AssignedValue, (events.VALUES_ASSIGNED, events.VALUES_WITHDRAWN), "values"),
            (NamedSample, (events.SAMPLE_NAMED,), "samples"),
        ):
            keys = {kind.key for kind in kinds}
            recorded = {entry.pk: entry for entry in said if entry.event in keys}
            if not recorded and self.comparison.pattern not in ASSIGNED:
                continue
            stored = defaultdict(list)
            rows = model.objects.filter(measurand__comparison=self.comparison)
            for entry_id, *facts in rows.values_list("entry", *model.SEALED):
                stored[entry_id].append(tuple(facts))
            if stored.keys() - recorded.keys():
                yield f"A coordinator's {what} are stored that are not on the record."
            for entry in recorded.values():
                if entry.seal != seal_of(stored[entry.pk]):
                    yield f"The {what} of this entry are not as the record says: {entry.text}"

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
        sealed = {run.pk: (run, entry.seal) for run, entry in in_force.values() if entry.seal}
        if outcomes:
            seals = stored_digests.of_outcomes(Evaluation.objects.filter(pk__in=sealed))
            for run, seal in sealed.values():
                if seal != seals.get(run.pk):
                    yield f"{run}: its figures are not those that were adopted."


def _decided_on(row: Exclusion | CmcLimit) -> tuple[int, int, str]:
    which = row.which if isinstance(row, Exclusion) else ""
    return row.participant_id or 0, row.measurand_id, statements.of_which(which)


def _states_after_return(steps: list[_Said]) -> set[str]:
    """Those that an institute can be in, by the entries since it last withdrew."""
    states: set[str] = {State.WITHDRAWN}
    for step in steps:
        if step.event == events.INVITED.key:
            states = {State.ACCEPTED if step.text.startswith("Entered ") else State.INVITED}
        elif step.event == events.REGISTRATION_DECIDED.key:
            states = {State.ACCEPTED if step.text.startswith("Accepted ") else State.DECLINED}
        elif State.INVITED in states:  # by its own people, or by a coordinator and so accepted
            states = {State.REGISTERED, State.ACCEPTED}
    return states


def _is_implied(answer: Decision, before: Decision | None) -> bool:
    """The consent that comes with a chair's word for the group has no entry of its own."""
    if not (before and before.granted and before.institute_id is None):
        return False
    same = (before.submission_id, before.by_id) == (answer.submission_id, answer.by_id)
    return same and (answer.approval, answer.granted, answer.reason) == (Approval.CONSENT, True, "")


def _is_said(answer: Decision, entry: _Said) -> bool:
    if (answer.by_id, answer.reason) != (entry.by_id, entry.reason):
        return False
    which = f" for version {answer.submission.version} from "
    if answer.institute_id is None:
        return entry.text.startswith(f"{answer}{which}")
    # The institute that voted may have had another name then.
    return f" {'agreed' if answer.granted else 'did not agree'}{which}" in entry.text


def _is_recorded(adoption: Adoption, entry: _Said) -> bool:
    same = (adoption.reason, adoption.by_id) == (entry.reason.strip(), entry.by_id)
    return same and entry.text.startswith(statements.adoption(adoption.evaluation))
