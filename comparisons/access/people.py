"""What one person is to one comparison, and which comparisons they can open."""

from dataclasses import dataclass

from django.contrib.auth.models import AnonymousUser
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from comparisons.models import Comparison, Membership, Participant, Protocol, User

Viewer = User | AnonymousUser


@dataclass(frozen=True)
class Roles:
    coordinator: bool = False
    chair: bool = False
    member: bool = False  # chairs too
    participant: Participant | None = None  # their institute's, in any state

    @property
    def organiser(self) -> bool:
        return self.coordinator or self.chair


def roles(user: Viewer, comparison: Comparison) -> Roles:
    if not isinstance(user, User) or not user.is_active:
        return Roles()
    seats = Membership.objects.filter(user=user, group__comparisons=comparison)
    chairs = list(seats.values_list("is_chair", flat=True))
    own = comparison.participants.select_related("institute").filter(institute=user.institute)
    return Roles(
        coordinator=comparison.coordinators.filter(pk=user.pk).exists(),
        chair=any(chairs),
        member=bool(chairs),
        participant=own.first(),
    )


def comparisons(user: Viewer) -> QuerySet[Comparison]:
    """Those whose pages the user can open. That says nothing about results."""
    if not isinstance(user, User) or not user.is_active:
        return Comparison.objects.none()
    seats = Membership.objects.filter(user=user)
    organised = Q(pk__in=user.coordinated.all()) | _of_groups(seats.filter(is_chair=True))
    concerned = _of_groups(seats)
    if user.institute_id:
        parts = Participant.objects.filter(institute=user.institute_id)
        concerned |= Q(pk__in=parts.values("comparison"))
        # The call goes to every institute that has a seat in the working group.
        colleagues = Membership.objects.filter(user__institute=user.institute_id)
        concerned |= _of_groups(colleagues) & Q(registration_open=True)
    return Comparison.objects.filter(organised | (concerned & Q(called_at__isnull=False)))


def _of_groups(seats: QuerySet[Membership]) -> Q:
    return Q(pk__in=Comparison.objects.filter(groups__in=seats.values("group")).values("pk"))


def get_comparison(user: Viewer, comparison_id: int) -> Comparison:
    return get_object_or_404(comparisons(user), pk=comparison_id)


def protocols(user: Viewer, comparison: Comparison) -> QuerySet[Protocol]:
    versions = comparison.protocols.all()
    return versions if roles(user, comparison).organiser else versions.exclude(published_at=None)


def participants(user: Viewer, comparison: Comparison) -> QuerySet[Participant]:
    """Those whose registration, bottles, deadline and correspondence the user can see."""
    held = roles(user, comparison)
    everyone = comparison.participants.select_related("institute")
    if held.organiser:
        return everyone
    return everyone.filter(pk=held.participant.pk) if held.participant else everyone.none()


def get_participant(user: Viewer, comparison_id: int, participant_id: int) -> Participant:
    comparison = get_comparison(user, comparison_id)
    return get_object_or_404(participants(user, comparison), pk=participant_id)


def belongs_to(user: Viewer, participant: Participant) -> bool:
    return (
        isinstance(user, User) and user.is_active and user.institute_id == participant.institute_id
    )


def chairs(comparison: Comparison) -> QuerySet[User]:
    seats = Membership.objects.filter(group__comparisons=comparison, is_chair=True)
    return User.objects.filter(pk__in=seats.values("user"), is_active=True)


def members(comparison: Comparison) -> QuerySet[User]:
    seats = Membership.objects.filter(group__comparisons=comparison)
    return User.objects.filter(pk__in=seats.values("user"), is_active=True)


def arbiters(participant: Participant) -> QuerySet[User]:
    """Who rules on an institute's exceptions: a chair from another, or else such a coordinator."""
    comparison = participant.comparison
    independent = chairs(comparison).exclude(institute=participant.institute_id)
    if independent.exists():
        return independent
    coordinators = comparison.coordinators.filter(is_active=True)
    return coordinators.exclude(institute=participant.institute_id)
