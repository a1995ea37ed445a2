"""People join by invitation. A link works once, and not for ever."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from comparisons import access, clock
from comparisons.actions.base import Refused, begin_on_site, record
from comparisons.actions.notices import mail_secret_link, notify
from comparisons.actions.roles import Scope, grant, title
from comparisons.common.digests import digest
from comparisons.models import Comparison, Institute, Invitation, User, WorkingGroup, events
from comparisons.models.people import new_token, normal_address

VALID_DAYS = 21


def pending() -> QuerySet[Invitation]:
    return Invitation.objects.filter(ended_at=None, expires_at__gt=clock.now())


def find(token: str) -> Invitation | None:
    return pending().filter(token_digest=digest(token)).first()


@transaction.atomic
def invite(email: str, role: str, scope: Scope, *, name: str = "", by: User) -> str | None:
    """Return the link that was mailed, or None if an existing account was given the role."""
    begin_on_site()
    access.require_grant(by, role, scope)
    email = normal_address(email)
    user = User.objects.filter(email=email).first()
    if user and user.institute and isinstance(scope, Institute):
        raise Refused(f"{email} already belongs to {user.institute}.", "email")
    offer = _offer(email, role, scope)
    carried = list(pending().filter(goes_with__in=pending().filter(**offer)))
    pending().filter(**offer).update(ended_at=clock.now())
    # Joining an institute costs a chair their independence from it, so it needs their own word.
    if user and (by.is_administrator or not isinstance(scope, Institute)):
        grant(user, role, scope, by=by)
        _accept_further_roles(carried, user)
        return None
    token, expires = new_token(), clock.now() + timedelta(days=VALID_DAYS)
    invitation = Invitation.objects.create(
        **offer, name=name, token_digest=digest(token), invited_by=by, expires_at=expires
    )
    # Whoever invites may get to see the link, so it must not carry roles that another gave.
    further = Invitation.objects.filter(pk__in=[each.pk for each in carried])
    further.filter(invited_by=by).update(goes_with=invitation, expires_at=expires)
    further.exclude(invited_by=by).update(ended_at=clock.now())
    link = settings.SITE_URL + reverse("invitation", args=[token])
    mail_secret_link(
        email,
        f"{by} invites you to KeyComp, as {title(role, scope)}.",
        f"Open this link to accept. It works once, within {VALID_DAYS} days.",
        link,
    )
    record(None, events.SITE_CHANGED, f"Invited {email} as {title(role, scope)}.", by=by)
    if isinstance(scope, Institute):
        notify(scope.users.exclude(pk=by.pk), None, f"{by} has invited {email} to join {scope}.")
    return link


@transaction.atomic
def add_role(email: str, role: str, scope: Scope, *, by: User) -> None:
    """To the invitation that the user has just made, so that one link gives both."""
    begin_on_site()
    access.require_grant(by, role, scope)
    first = pending().filter(email=email, invited_by=by, goes_with=None).order_by("pk").last()
    if first is None:
        raise Refused(f"You have not invited {email}.")
    first.further_roles.create(
        **_offer(email, role, scope),
        token_digest=digest(new_token()),
        invited_by=by,
        expires_at=first.expires_at,
    )
    record(None, events.SITE_CHANGED, f"Invited {email} as {title(role, scope)}.", by=by)


def _offer(email: str, role: str, scope: Scope) -> dict[str, Any]:
    return {
        "email": email,
        "role": role,
        "institute": scope if isinstance(scope, Institute) else None,
        "group": scope if isinstance(scope, WorkingGroup) else None,
        "comparison": scope if isinstance(scope, Comparison) else None,
    }


def _accept_further_roles(further: Iterable[Invitation], user: User) -> None:
    for each in further:
        each.ended_at = clock.now()
        each.save()
        with suppress(Refused, PermissionDenied):  # they have it already, or it no longer holds
            grant(user, each.role, each.scope, by=each.invited_by)


@transaction.atomic
def accept(token: str, *, password: str, name: str = "", time_zone: str = "UTC") -> User:
    """Make the invited person's account."""
    invitation = _take(token)
    if User.objects.filter(email=invitation.email).exists():
        raise Refused(
            "There is an account with this address now. Sign in, and open the link again."
        )
    user = User.objects.create_user(invitation.email, password, name=name, time_zone=time_zone)
    grant(user, invitation.role, invitation.scope, by=invitation.invited_by)
    _accept_further_roles(pending().filter(goes_with=invitation), user)
    return user


@transaction.atomic
def accept_with_account(token: str, *, by: User) -> None:
    """For somebody who has made their account through another invitation meanwhile."""
    invitation = _take(token)
    if invitation.email != by.email:
        raise Refused(f"This invitation is for {invitation.email}.")
    grant(by, invitation.role, invitation.scope, by=invitation.invited_by)
    _accept_further_roles(pending().filter(goes_with=invitation), by)


def why_void(invitation: Invitation) -> str:
    # Asked again at acceptance: a coordinator's spare link must die once the institute has people.
    if reason := access.why_not_grant(invitation.invited_by, invitation.role, invitation.scope):
        return f"This invitation is no longer valid. {reason} Please ask for a new one."
    return ""


def _take(token: str) -> Invitation:
    begin_on_site()
    invitation = find(token)
    if invitation is None:
        raise Refused("This invitation has been used or has expired. Please ask for a new one.")
    if reason := why_void(invitation):
        raise Refused(reason)
    invitation.ended_at = clock.now()
    invitation.save()
    return invitation


@transaction.atomic
def cancel(invitation: Invitation, *, by: User) -> None:
    begin_on_site()
    access.require_grant(by, invitation.role, invitation.scope)
    if not pending().filter(pk=invitation.pk).update(ended_at=clock.now()):
        raise Refused("This invitation has already been used, or has expired.")
    pending().filter(goes_with=invitation).update(ended_at=clock.now())
    record(None, events.SITE_CHANGED, f"Cancelled the invitation of {invitation.email}.", by=by)
