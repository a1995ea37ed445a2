"""The visibility table: who sees whose results, and when.

    Stage              Own institute  Coordinator, chair  Other participants  Members     Public
    up to Measurement  own            who has reported    nothing             nothing     nothing
    Checking           own            all                 nothing             nothing     nothing
    Draft A            all            all                 all                 nothing     nothing
    Draft B            all            all                 all                 the draft   nothing
    Final              all            all                 all                 the report  the report

The rules ask whether reporting was closed and whether results were disclosed, not what the stage
is. So abandoning a comparison, like the clock, changes nothing here. A private trial is seen
by its coordinators alone.
"""

from enum import IntEnum

from django.db.models import Q, QuerySet

from comparisons.access.people import Viewer, chairs, ever_at, ever_in, roles
from comparisons.access.per_request import once_a_page
from comparisons.models import Comparison, Insight, Participant, Stage, User
from comparisons.models.prepared import prepared


class Sight(IntEnum):
    OWN = 0  # their institute's results, and any that they typed in themselves
    DISCLOSED = 1  # everybody's, except those withdrawn before disclosure
    ALL = 2


@once_a_page
def sight(user: Viewer, comparison: Comparison) -> Sight:
    held = roles(user, comparison)
    if comparison.is_trial:
        return Sight.ALL if held.coordinator else Sight.OWN
    if comparison.closed_at and held.organiser:
        if not held.waits:
            return Sight.ALL
        return Sight.DISCLOSED if comparison.disclosed_at else Sight.OWN
    if (
        comparison.results_coordinator_id == user.pk
        and early_viewer(comparison)
        and held.coordinator
    ):
        return Sight.ALL
    own = held.participant if comparison.disclosed_at else None
    if own and disclosed_to(comparison).filter(pk=own.pk).exists():
        return Sight.DISCLOSED
    return Sight.OWN


def sees_all_results(user: Viewer, comparison: Comparison) -> bool:
    return sight(user, comparison) > Sight.OWN


def disclosed_to(comparison: Comparison) -> QuerySet[Participant]:
    """Those who were taking part at disclosure. Only their results are disclosed, too."""
    if not comparison.disclosed_at:
        return comparison.participants.none()
    return to_be_disclosed(comparison)


def to_be_disclosed(comparison: Comparison) -> QuerySet[Participant]:
    """As `disclosed_to`, and before disclosure those whom it would cover now."""
    stayed = Q(state=Participant.State.ACCEPTED) | Q(left_after_disclosure=True)
    return comparison.participants.filter(stayed)


def early_viewer(comparison: Comparison) -> User | None:
    """The results coordinator, once a chair has agreed and their institutes are committed."""
    if not comparison.early_view_allowed_by_id or not comparison.results_coordinator:
        return None
    out = (Participant.State.DECLINED, Participant.State.WITHDRAWN)
    own = ever_in(comparison.results_coordinator, comparison)
    uncommitted = own.filter(locked_at=None).exclude(state__in=out)
    return None if uncommitted.exists() else comparison.results_coordinator


def insiders(comparison: Comparison) -> list[User]:
    """Who can see others' results now, without being shown them by disclosure."""
    if comparison.is_trial:
        reported = comparison.participants.exclude(submissions=None).exists()
        return list(comparison.coordinators.all()) if reported else []
    if comparison.closed_at:
        return [*comparison.coordinators.all(), *chairs(comparison)]
    viewer = early_viewer(comparison)
    return [viewer] if viewer else []


def has_seen_others(participant: Participant) -> bool:
    """Whether anybody who is or was in the institute can see, or could see, others' results."""
    comparison = participant.comparison
    if comparison.disclosed_at:
        return True
    if _insights_into_others(participant.pk, participant.institute_id, comparison.pk):
        return True
    people = dict(_people_and_institutes(participant.institute_id, comparison.pk))
    if any(user.pk in people for user in insiders(comparison)):
        return True
    moved = [pk for pk, institute in people.items() if institute != participant.institute_id]
    return any(known_to(User.objects.get(pk=pk), comparison) for pk in moved)


@prepared
def _insights_into_others(participant: int, institute: int, comparison: int) -> QuerySet[Insight]:
    of_others = Q(about=None) | ~Q(about=participant)
    theirs = Q(institute=institute) | Q(user__in=ever_at(institute, comparison))
    return Insight.objects.filter(of_others, theirs, comparison=comparison)[:1]


@prepared
def _people_and_institutes(
    institute: int, comparison: int
) -> QuerySet[User, tuple[int, int | None]]:
    return ever_at(institute, comparison).values_list("pk", "institute")


def known_to(user: User, comparison: Comparison) -> Participant | None:
    """The user's institute, if it has figures here that they could see, were they to sign in."""
    own = comparison.participants.filter(institute=user.institute_id)
    own = own.exclude(pk__in=user.waiting_views.exclude(participant=None).values("participant"))
    return own.filter(Q(submissions__isnull=False) | Q(drafts__isnull=False)).first()


def sees_draft_b(user: Viewer, comparison: Comparison) -> bool:
    """Members read the issued Draft B, and never the results behind it."""
    held = roles(user, comparison)
    circulated = held.member and comparison.stage in (Stage.DRAFT_B, Stage.FINAL)
    return circulated or sees_all_results(user, comparison)


def public_comparisons() -> QuerySet[Comparison]:
    """Those whose final report anybody may read."""
    return Comparison.objects.filter(stage=Stage.FINAL)
