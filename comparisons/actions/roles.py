"""Giving people roles, and taking them away."""

from django.db import transaction

from comparisons import access
from comparisons.actions import newcomers
from comparisons.actions.base import Refused, begin, begin_on_site, record
from comparisons.actions.notices import notify
from comparisons.models import Comparison, Institute, Role, User, WorkingGroup, events

Scope = Institute | WorkingGroup | Comparison | None


def title(role: str, scope: Scope) -> str:
    if isinstance(scope, Institute):
        return f"one of the people of {scope}"
    return f"a {role} of {scope}" if scope else "an administrator of this site"


@transaction.atomic
def grant(user: User, role: str, scope: Scope, *, by: User) -> None:
    begin_on_site()
    user.refresh_from_db()
    access.require_grant(by, role, scope)
    if isinstance(scope, Institute):
        _join(user, scope, by=by)
    elif isinstance(scope, WorkingGroup):
        seat, new = scope.memberships.get_or_create(user=user)
        if not new and (seat.is_chair or role == Role.MEMBER):
            raise Refused(f"{user} is already in {scope}.", "email")
        if role == Role.CHAIR:
            newcomers.before_gaining(user, scope, by=by)
        seat.is_chair = role == Role.CHAIR
        seat.save()
    elif isinstance(scope, Comparison):
        if begin(scope).coordinators.filter(pk=user.pk).exists():
            raise Refused(f"{user} already coordinates {scope}.", "email")
        newcomers.before_gaining(user, scope, by=by)
        scope.coordinators.add(user)
    else:
        user.is_administrator = True
        user.save(update_fields=["is_administrator"])
    _record(scope, f"Made {user.email} {title(role, scope)}.", by=by)
    path = scope.get_absolute_url() if isinstance(scope, Comparison) else "/"
    notify([user], None, f"You are now {title(role, scope)}.", path=path)


def _join(user: User, institute: Institute, *, by: User) -> None:
    if user.institute:
        raise Refused(f"{user.email} already belongs to {user.institute}.", "email")
    reported = institute.participations.exclude(submissions=None).exists()
    if user == by and (
        reported or (institute.users.exists() and institute.participations.exists())
    ):
        raise Refused(
            f"You cannot add yourself to {institute}: it takes part in a comparison, and you would "
            "see its results. One of its people, or another administrator, can add you.",
            "email",
        )
    notify(institute.users.all(), None, f"{user.email} has joined {institute}, invited by {by}.")
    newcomers.before_gaining(user, institute, by=by)
    user.institute = institute
    user.save(update_fields=["institute"])


@transaction.atomic
def revoke(user: User, role: str, scope: Scope, *, by: User) -> None:
    begin_on_site()
    user.refresh_from_db()
    access.require_grant(by, role, scope)
    if isinstance(scope, Institute):
        removed = _leave(user, scope, by)
    elif isinstance(scope, WorkingGroup):
        seat = scope.memberships.filter(user=user, is_chair=role == Role.CHAIR)
        if role == Role.CHAIR and seat.exists():
            newcomers.before_losing(user, scope, by=by)
        removed = seat.delete()[0] > 0
    elif isinstance(scope, Comparison):
        removed = _step_down(user, begin(scope), by)
    else:
        require_another_administrator(user)
        administrator = User.objects.filter(pk=user.pk, is_administrator=True)
        removed = administrator.update(is_administrator=False) > 0
    if not removed:
        raise Refused(f"{user.email} is not {title(role, scope)}.")
    _record(scope, f"{user.email} is no longer {title(role, scope)}.", by=by)
    notify([user], None, f"You are no longer {title(role, scope)}.")


def _leave(user: User, institute: Institute, by: User) -> bool:
    if user.institute != institute:
        return False
    if institute.users.count() == 1 and institute.participations.exists():
        raise Refused(f"{user} is the only person of {institute}. Add their successor first.")
    if by != user and not by.is_administrator:
        newcomers.require_settled_in(by, institute)
    newcomers.before_losing(user, institute, by=by)
    user.former_posts.create(institute=institute)
    user.institute = None
    user.save(update_fields=["institute"])
    notify(institute.users.all(), None, f"{user.email} has left {institute}.")
    return True


def _step_down(user: User, comparison: Comparison, by: User) -> bool:
    if not comparison.coordinators.filter(pk=user.pk).exists():
        return False
    if comparison.coordinators.count() == 1:
        raise Refused("A comparison needs a coordinator. Add another one first.")
    newcomers.before_losing(user, comparison, by=by)
    comparison.coordinators.remove(user)
    if comparison.results_coordinator == user:
        comparison.results_coordinator = comparison.early_view_allowed_by = None
        comparison.save()
    return True


def require_another_administrator(user: User) -> None:
    others = User.objects.filter(is_administrator=True, is_active=True).exclude(pk=user.pk)
    if user.is_administrator and not others.exists():
        raise Refused("The site needs an administrator. Add another one first.")


def _record(scope: Scope, text: str, *, by: User) -> None:
    if isinstance(scope, Comparison):
        record(scope, events.COORDINATORS_CHANGED, text, by=by)
    else:
        record(None, events.SITE_CHANGED, text, by=by)
