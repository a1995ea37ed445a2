"""Every read of a result, or of anything that would give one away, starts here."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from comparisons.access.assigned import Pairing, pairings
from comparisons.access.blinding import Sight, disclosed_to, sight
from comparisons.access.people import Viewer, belongs_to, get_comparison, participants, roles
from comparisons.access.shared_answers import until_written
from comparisons.intake.content import Content, ReportedResult
from comparisons.intake.notation.dates import middle_of
from comparisons.models import (
    ASSIGNED,
    Attachment,
    CmcLimit,
    Comparison,
    Exclusion,
    Measurand,
    Participant,
    Study,
    Submission,
    SubmissionDraft,
    User,
)
from comparisons.models.prepared import prepared
from estimators.result import labels
from estimators.years import in_years


def submissions(user: Viewer, comparison: Comparison) -> QuerySet[Submission]:
    """Every version that the user may read."""
    held = roles(user, comparison)
    sent = Submission.objects.filter(participant__comparison=comparison)
    sent = sent.select_related("participant__institute")
    seen = sight(user, comparison)
    if seen == Sight.ALL:
        return sent
    allowed = Q(pk__in=[])
    if held.participant:
        allowed |= Q(participant=held.participant)
    if held.coordinator:
        allowed |= Q(sent_by=user, by_coordinator=True)
    if seen == Sight.DISCLOSED:
        allowed |= Q(participant__in=disclosed_to(comparison))
    return sent.filter(allowed)


def get_submission(
    user: Viewer, comparison_id: int, participant_id: int, version: int
) -> Submission:
    comparison = get_comparison(user, comparison_id)
    own = roles(user, comparison).participant
    if own and own.pk == participant_id:  # an institute reads all its own, at every stage
        for submission in _version(own.pk, version):
            submission.participant = own
            return submission
    readable = submissions(user, comparison)
    submission = get_object_or_404(readable, participant=participant_id, version=version)
    submission.participant.comparison = comparison  # saves reading it again
    return submission


@prepared
def _version(participant: int, version: int) -> QuerySet[Submission]:
    return Submission.objects.filter(participant=participant, version=version)


def awaiting(user: Viewer, comparison: Comparison) -> QuerySet[Submission]:
    """Versions that wait for a decision, without their content: an organiser may rule blind."""
    readable = Q(pk__in=submissions(user, comparison).values("pk"))
    return (
        Submission.objects.filter(readable | Q(participant__in=participants(user, comparison)))
        .filter(standing=Submission.Standing.AWAITING)
        .filter(participant__state=Participant.State.ACCEPTED)
        .select_related("participant__institute", "participant__comparison")
        .defer("stored_content", "reason", "salt")
    )


class Receipt(NamedTuple):
    participant_id: int
    version: int
    arrived_at: datetime
    late: bool
    by_coordinator: bool
    standing: str
    digest: str

    @property
    def standing_in_words(self) -> str:
        return str(Submission.Standing(self.standing).label)


def receipts(user: Viewer, comparison: Comparison) -> list[Receipt]:
    """Who has reported and when, with nothing of what."""
    sent = Submission.objects.filter(participant__in=participants(user, comparison))
    return [Receipt(*row) for row in sent.values_list(*Receipt._fields)]


def current_submissions(user: Viewer, comparison: Comparison) -> list[Submission]:
    """The version that counts for each institute that takes part, in the order of their names."""
    current = until_written(user, comparison, ["current"], lambda: _current(user, comparison))
    fill_contents(current)
    return current


def _current(user: Viewer, comparison: Comparison) -> list[Submission]:
    kept = Submission.objects.filter(
        participant__comparison=comparison,
        participant__state=Participant.State.ACCEPTED,
        standing__in=(Submission.Standing.ACCEPTED, Submission.Standing.INFORMATION),
    )
    latest = dict(kept.order_by("version").values_list("participant", "pk"))
    current = submissions(user, comparison).filter(pk__in=latest.values())
    loaded = current.defer("stored_content")
    return sorted(loaded, key=lambda submission: str(submission.participant).casefold())


def fill_contents(sent: list[Submission]) -> None:
    """Fetching and parsing them would be most of a large comparison's page. They never change."""
    places = {each.pk: _place_for_content(each.pk, each.digest) for each in sent}
    unread = Submission.objects.filter(pk__in=[pk for pk, place in places.items() if not place])
    for pk, stored in unread.values_list("pk", "stored_content"):
        places[pk][:] = [Content.from_dict(stored)]
    for submission in sent:
        submission.content = places[submission.pk][0]


@lru_cache(maxsize=400)
def _place_for_content(submission_id: int, digest: str) -> list[Content]:
    return []


class _CurrentFields(NamedTuple):
    submission: Submission
    reported: ReportedResult
    exclusion: str  # the reason, if a person left it out of the reference value


class CurrentResult(_CurrentFields):
    """Programs unpack its three fields, so what only some patterns have is set beside them."""

    pairing = Pairing()
    own_label = ""

    @property
    def assigned(self) -> Mapping[str, str]:
        """What the coordinator gave its sample or standard, as keywords of `estimators.Result`."""
        return self.pairing.keywords

    @property
    def label(self) -> str:
        """Its name in an evaluation: the institute's, unless that has several results."""
        return self.own_label or str(self.participant)

    @property
    def day(self) -> str:
        """The middle one of its measurements."""
        return middle_of(self.reported.measured_from, self.reported.measured_to)

    @property
    def of_a_pattern(self) -> dict[str, Any]:
        """Its further keywords of `estimators.Result`."""
        reported = self.reported
        if not reported.artefact:
            return dict(self.assigned)
        return {
            "artefact": reported.artefact,
            "time": in_years(self.day) if self.day else None,
            "shared_uncertainty": reported.shared_uncertainty or None,
        }

    @property
    def participant(self) -> Participant:
        return self.submission.participant

    @property
    def information(self) -> bool:
        too_late = self.submission.standing == Submission.Standing.INFORMATION
        return self.reported.information or too_late

    @property
    def nominated(self) -> bool:
        """Only these get a degree of equivalence."""
        return self.reported.study == Study.KEY and not self.information


def results(
    user: Viewer, comparison: Comparison, measurand: Measurand | None = None
) -> list[CurrentResult]:
    """Nominated, pilot and information values, in the order of the institutes' names."""
    reasons = {
        (exclusion.participant_id, exclusion.measurand.name, exclusion.which): exclusion.reason
        for exclusion in exclusions(user, comparison)
    }
    found = [
        CurrentResult(submission, reported, _exclusion_of(submission, reported, reasons))
        for submission in current_submissions(user, comparison)
        for reported in submission.content.results
        if measurand is None or reported.measurand == measurand.name
    ]
    if comparison.pattern == Comparison.Pattern.CIRCULATION:
        label(found)
    if comparison.pattern in ASSIGNED:
        paired = pairings(user, comparison, ((each.participant, each.reported) for each in found))
        for each, pairing in zip(found, paired, strict=True):
            each.pairing = pairing
    return found


def label(found: list[CurrentResult]) -> None:
    """Tell apart the several results of an institute, as an evaluation does."""
    by_measurand = defaultdict(list)
    for each in found:
        if each.nominated:
            by_measurand[each.reported.measurand].append(each)
    for alike in by_measurand.values():
        rows = ({"laboratory": str(each.participant), **each.of_a_pattern} for each in alike)
        for each, name in zip(alike, labels(rows), strict=True):
            each.own_label = name


def _exclusion_of(
    submission: Submission, reported: ReportedResult, reasons: dict[tuple[int, str, str], str]
) -> str:
    if not reasons or reported.information or reported.study != Study.KEY:
        return ""
    return reasons.get((submission.participant_id, reported.measurand, reported.which), "")


def exclusions(user: Viewer, comparison: Comparison) -> QuerySet[Exclusion]:
    """Hidden from the institute itself until disclosure: it would learn that it stands out."""
    if sight(user, comparison) == Sight.OWN:
        return Exclusion.objects.none()
    return Exclusion.objects.filter(
        measurand__comparison=comparison, participant__state=Participant.State.ACCEPTED
    ).select_related("measurand", "participant__institute")


def cmc_limits(user: Viewer, comparison: Comparison) -> QuerySet[CmcLimit]:
    """As secret as the exclusions."""
    if sight(user, comparison) == Sight.OWN:
        return CmcLimit.objects.none()
    standing = Q(participant=None) | Q(participant__state=Participant.State.ACCEPTED)
    limits = CmcLimit.objects.filter(standing, measurand__comparison=comparison)
    return limits.select_related("measurand", "participant__institute")


def draft(user: Viewer, participant: Participant) -> SubmissionDraft | None:
    """The institute's unsent work for its own people; for a coordinator, what they typed."""
    if not isinstance(user, User):
        return None
    if belongs_to(user, participant):
        for own in _own_draft(participant.pk):
            own.participant = participant  # saves reading it again
            return own
    elif roles(user, participant.comparison).coordinator:
        return participant.drafts.filter(coordinator=user).first()
    return None


@prepared
def _own_draft(participant: int) -> QuerySet[SubmissionDraft]:
    return SubmissionDraft.objects.filter(participant=participant, coordinator=None)


def latest_submission(user: Viewer, participant: Participant) -> Submission | None:
    return submissions(user, participant.comparison).filter(participant=participant).last()


def get_attachment(
    user: Viewer, comparison_id: int, participant_id: int, attachment_id: UUID
) -> Attachment:
    comparison = get_comparison(user, comparison_id)
    participant = get_object_or_404(comparison.participants, pk=participant_id)
    sent = submissions(user, comparison).filter(participant=participant)
    letters = participant.messages.filter(participant__in=participants(user, comparison))
    allowed = Q(submissions__in=sent) | Q(messages__in=letters)
    if unsent := draft(user, participant):
        allowed |= Q(drafts=unsent)
    return get_object_or_404(Attachment.objects.filter(allowed).distinct(), pk=attachment_id)
