"""Who may agree to the view of somebody who gained a role while a comparison ran."""

from django.db.models import Q, QuerySet

from comparisons.access.people import Viewer, chairs, roles
from comparisons.models import Comparison, Participant, User, WaitingView


def holders(comparison: Comparison, participant: Participant | None) -> QuerySet[User]:
    """Who has an institute's view, or without one an organiser's, and waits for nobody."""
    waiting = comparison.waiting_views.filter(participant=participant).values("user")
    if participant:
        having = Q(institute=participant.institute_id)
    else:
        having = Q(pk__in=comparison.coordinators.all()) | Q(pk__in=chairs(comparison))
    return User.objects.filter(having, is_active=True).exclude(pk__in=waiting)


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
