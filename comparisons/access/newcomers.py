"""Who may agree to the view of somebody who gained a role while a comparison ran."""

from django.db.models import Q, QuerySet

from comparisons.access.people import Viewer, chairs, has_secrets, kept_back, roles
from comparisons.models import Comparison, Membership, Participant, User, WaitingView


def is_secret(comparison: Comparison, participant: Participant | None) -> bool:
    """Whether an institute's view, or without one an organiser's, shows anything undisclosed."""
    if participant:
        return has_secrets(participant)
    return not comparison.disclosed_at or kept_back(comparison).exists()


def holders(comparison: Comparison, participant: Participant | None) -> QuerySet[User]:
    """Who can sign in, and has that view."""
    return trusted(comparison, participant).filter(is_active=True)


def trusted(comparison: Comparison, participant: Participant | None) -> QuerySet[User]:
    """Who has the role for that view and waits for nobody, even if they are switched off."""
    waiting = comparison.waiting_views.filter(participant=participant).values("user")
    if participant:
        having = Q(institute=participant.institute_id)
    else:
        seats = Membership.objects.filter(group__comparisons=comparison, is_chair=True)
        having = Q(pk__in=comparison.coordinators.all()) | Q(pk__in=seats.values("user"))
    return User.objects.filter(having).exclude(pk__in=waiting)


def deciders(view: WaitingView) -> QuerySet[User]:
    """Those who have that view or, failing them, the chairs. Never who gave the role."""
    involved = (view.user_id, view.granted_by_id)
    having = holders(view.comparison, view.participant).exclude(pk__in=involved)
    if having.exists():
        return having
    return (
        holders(view.comparison, None)
        .filter(pk__in=chairs(view.comparison))
        .exclude(pk__in=involved)
    )


def may_agree(user: Viewer, view: WaitingView) -> bool:
    return isinstance(user, User) and deciders(view).filter(pk=user.pk).exists()


def waiting_views(user: Viewer, comparison: Comparison) -> QuerySet[WaitingView]:
    """Those that the user is told of."""
    if not isinstance(user, User):
        return WaitingView.objects.none()
    waiting, held = comparison.waiting_views.all(), roles(user, comparison)
    if not held.organiser:
        waiting = waiting.filter(Q(user=user) | Q(participant__institute=user.institute_id or 0))
    return waiting.select_related("user", "granted_by", "participant__institute")
