"""What one person is to one comparison, and which comparisons they can open."""

from functools import cached_property
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.db.models import Q, QuerySet, Subquery
from django.http import Http404
from django.shortcuts import get_object_or_404

from comparisons.access.per_request import once_a_page
from comparisons.models import (
    Bottle,
    Comparison,
    FormerPost,
    Membership,
    Participant,
    Protocol,
    Takeover,
    User,
    WaitingView,
)
from comparisons.models.prepared import prepared

Viewer = User | AnonymousUser


class Roles:
    """Each role is looked up when it is first asked for."""

    def __init__(self, user: Viewer, comparison: Comparison) -> None:
        self._user = user if isinstance(user, User) and user.is_active else None
        self._comparison = comparison

    @cached_property
    def coordinator(self) -> bool:
        return bool(self._user and _posts(self._user.pk, self._comparison.pk))

    @property
    def chair(self) -> bool:
        """A new chair has no part in a comparison that is still blind, until somebody agrees."""
        return any(self._seats) and (bool(self._comparison.disclosed_at) or not self.waits)

    @property
    def waits(self) -> bool:
        """For agreement to their view as an organiser."""
        return None in self._waiting_for

    @property
    def member(self) -> bool:
        """True of chairs too."""
        return bool(self._seats)

    @property
    def organiser(self) -> bool:
        return self.coordinator or self.chair

    @cached_property
    def participant(self) -> Participant | None:
        """Their institute's, in any state. None while they wait for agreement to that view."""
        if self._user is None or self._user.institute_id is None:
            return None
        if self._comparison.is_trial and not self.coordinator:
            return None
        for own in _parts(self._user.institute_id, self._comparison.pk):
            # Saves reading them again.
            own.comparison, self._user.institute = self._comparison, own.institute
            return None if own.pk in self._waiting_for and has_secrets(own) else own
        return None

    @cached_property
    def _waiting_for(self) -> set[int | None]:
        if self._user is None:
            return set()
        return set(_waits(self._user.pk, self._comparison.pk))

    @cached_property
    def _seats(self) -> list[bool]:
        if self._user is None or is_private(self._comparison):
            return []
        return _seats_as_chair(self._user.pk, self._comparison.pk)


@prepared
def _posts(user: int, comparison: int) -> QuerySet[Any, int]:
    posts = Comparison.coordinators.through.objects
    return posts.filter(comparison=comparison, user=user).values_list("pk", flat=True)


@prepared
def _parts(institute: int, comparison: int) -> QuerySet[Participant]:
    own = Participant.objects.filter(comparison=comparison, institute=institute)
    return own.select_related("institute").order_by()


@prepared
def _waits(user: int, comparison: int) -> QuerySet[WaitingView, int | None]:
    waiting = WaitingView.objects.filter(comparison=comparison, user=user)
    return waiting.values_list("participant", flat=True)


@prepared
def _seats_as_chair(user: int, comparison: int) -> QuerySet[Membership, bool]:
    seats = Membership.objects.filter(user=user, group__comparisons=comparison)
    return seats.order_by().values_list("is_chair", flat=True)


def is_private(comparison: Comparison) -> bool:
    """A trial that has not been offered to the chairs."""
    if not comparison.is_trial:
        return False
    return not Takeover.objects.filter(comparison=comparison).exclude(offered_at=None).exists()


def has_secrets(participant: Participant) -> bool:
    """Whether its people can see, or may come to see, what has not been disclosed."""
    disclosed = participant.takes_part or participant.left_after_disclosure
    if not participant.comparison.disclosed_at:
        return True
    unsent = participant.drafts.filter(coordinator=None)
    return unsent.exists() or (not disclosed and participant.submissions.exists())


@once_a_page
def roles(user: Viewer, comparison: Comparison) -> Roles:
    return Roles(user, comparison)


def comparisons(user: Viewer) -> QuerySet[Comparison]:
    """Those whose pages the user can open. That says nothing about results."""
    if not isinstance(user, User) or not user.is_active:
        return Comparison.objects.none()
    seats = Membership.objects.filter(user=user)
    shown_to_chairs = Q(is_trial=False) | Q(takeover__offered_at__isnull=False)
    chaired = _of_groups(seats.filter(is_chair=True)) & shown_to_chairs
    organised = Q(pk__in=user.coordinated.all()) | chaired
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


def may_open(user: Viewer, comparison: Comparison) -> bool:
    held = roles(user, comparison)
    # The usual readers, whose roles a page needs anyway. The whole rule is a slow query.
    if (comparison.called_at and held.participant) or held.coordinator:
        return True
    return comparisons(user).filter(pk=comparison.pk).exists()


def get_comparison(user: Viewer, comparison_id: int) -> Comparison:
    for comparison in _with_id(comparison_id):
        if may_open(user, comparison):
            return comparison
    raise Http404("No Comparison matches the given query.")  # the same, whether missing or hidden


@prepared
def _with_id(comparison: int) -> QuerySet[Comparison]:
    return Comparison.objects.filter(pk=comparison).order_by()


def protocols(user: Viewer, comparison: Comparison) -> QuerySet[Protocol]:
    versions = comparison.protocols.all()
    return versions if roles(user, comparison).organiser else versions.exclude(published_at=None)


def participants(user: Viewer, comparison: Comparison) -> QuerySet[Participant]:
    """Those whose registration, bottles, deadline and correspondence the user can see."""
    held = roles(user, comparison)
    everyone = comparison.participants.select_related("institute")
    if held.organiser:
        return everyone.exclude(pk__in=withheld_from(user, comparison)) if held.waits else everyone
    return everyone.filter(pk=held.participant.pk) if held.participant else everyone.none()


def kept_back(comparison: Comparison) -> QuerySet[Participant]:
    """Those whose results disclosure leaves out."""
    disclosed = Q(state=Participant.State.ACCEPTED) | Q(left_after_disclosure=True)
    return comparison.participants.exclude(disclosed).exclude(submissions=None)


def withheld_from(user: Viewer, comparison: Comparison) -> QuerySet[Participant]:
    """From an organiser who waits for agreement. Their letters and reasons may quote a value."""
    own = roles(user, comparison).participant
    return kept_back(comparison).exclude(pk=own.pk) if own else kept_back(comparison)


def get_participant(user: Viewer, comparison_id: int, participant_id: int) -> Participant:
    comparison = get_comparison(user, comparison_id)
    own = roles(user, comparison).participant
    if own and own.pk == participant_id:
        return own
    return get_object_or_404(participants(user, comparison), pk=participant_id)


def bottles(user: Viewer, comparison: Comparison) -> QuerySet[Bottle]:
    if roles(user, comparison).organiser:
        return comparison.bottles.all()
    return comparison.bottles.filter(participant__in=participants(user, comparison))


def belongs_to(user: Viewer, participant: Participant) -> bool:
    if not isinstance(user, User) or user.institute_id != participant.institute_id:
        return False
    return roles(user, participant.comparison).participant == participant


def ever_of(participant: Participant) -> QuerySet[User]:
    """Whoever has been in the institute at any time since the comparison began."""
    return ever_at(participant.institute_id, participant.comparison_id)


def ever_at(institute: int, comparison: int) -> QuerySet[User]:
    since = Comparison.objects.filter(pk=comparison).order_by().values("created_at")
    left = FormerPost.objects.filter(institute=institute, left_at__gte=Subquery(since))
    return User.objects.filter(Q(institute=institute) | Q(pk__in=left.values("user")))


def ever_in(user: User, comparison: Comparison) -> QuerySet[Participant]:
    """The same, from the person's side."""
    left = user.former_posts.filter(left_at__gte=comparison.created_at).values("institute")
    return comparison.participants.filter(Q(institute=user.institute_id) | Q(institute__in=left))


def is_independent(user: Viewer, participant: Participant) -> bool:
    return isinstance(user, User) and not ever_of(participant).filter(pk=user.pk).exists()


def chairs(comparison: Comparison) -> QuerySet[User]:
    seats = Membership.objects.filter(group__comparisons=comparison, is_chair=True)
    seated = User.objects.filter(pk__in=seats.values("user"), is_active=True)
    waiting = comparison.waiting_views.filter(participant=None).values("user")
    return seated if comparison.disclosed_at else seated.exclude(pk__in=waiting)


def members(comparison: Comparison) -> QuerySet[User]:
    seats = Membership.objects.filter(group__comparisons=comparison)
    return User.objects.filter(pk__in=seats.values("user"), is_active=True)


def arbiters(participant: Participant) -> QuerySet[User]:
    """Who rules on an institute's exceptions: a chair from another, or else such a coordinator."""
    comparison, own = participant.comparison, ever_of(participant)
    independent = chairs(comparison).exclude(pk__in=own)
    if independent.exists():
        return independent
    coordinators = comparison.coordinators.filter(is_active=True)
    return coordinators.exclude(pk__in=own)
