"""Giving and taking roles: the same pages serve institutes, groups, comparisons and the site."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from comparisons import access
from comparisons.actions import invitations, newcomers, roles
from comparisons.actions.roles import Scope
from comparisons.common.wording import listed
from comparisons.forms.accounts import InviteForm, SeatForm
from comparisons.forms.base import AgreementForm
from comparisons.models import Comparison, Institute, Role, User, WorkingGroup
from comparisons.views.base import Request, act, act_in, posted


def invite_all(request: Request, people: dict[str, str], role: str, scope: Scope) -> None:
    """`people` has the name, if known, for each address. Says what became of each."""
    links = {
        email: invitations.invite(email, role, scope, name=name, by=request.user)
        for email, name in people.items()
    }
    if added := [email for email, link in links.items() if link is None]:
        has = "has an account, and has" if len(added) == 1 else "have accounts, and have"
        messages.success(request, f"{listed(added)} {has} been added.")
    invited = {email: link for email, link in links.items() if link}
    if invited and settings.MAIL_IS_SENT:
        messages.success(request, f"An invitation is on its way to {listed(invited)}.")
        return
    for email, link in invited.items():
        advice = f"This site sends no mail. Pass this link on to {email}. It is shown only once:"
        messages.success(request, advice)
        messages.info(request, link, extra_tags="link")


def _home_of(scope: Scope) -> str:
    if isinstance(scope, Comparison):
        return scope.get_absolute_url()
    if scope is None:
        return reverse("site")
    return reverse("institute" if isinstance(scope, Institute) else "group", args=[scope.pk])


def _scope(
    request: Request,
    institute_id: int | None = None,
    group_id: int | None = None,
    comparison_id: int | None = None,
) -> tuple[str, Scope]:
    role: str
    scope: Scope
    if institute_id is not None:
        role, scope = Role.PARTICIPANT, get_object_or_404(Institute, pk=institute_id)
    elif group_id is not None:
        role, scope = Role.MEMBER, get_object_or_404(WorkingGroup, pk=group_id)
    elif comparison_id is not None:
        role, scope = Role.COORDINATOR, access.get_comparison(request.user, comparison_id)
    else:
        role, scope = Role.ADMINISTRATOR, None
    access.require_grant(request.user, role, scope)
    return role, scope


def _act(
    request: Request,
    scope: Scope,
    form: InviteForm | None,
    perform: Callable[[dict[str, Any]], object],
    **page: Any,
) -> HttpResponse:
    comparison = scope if isinstance(scope, Comparison) else None
    page.setdefault("back", _home_of(scope))
    return act(request, form, perform, comparison=comparison, **page)


def invite(request: Request, **where: int) -> HttpResponse:
    role, scope = _scope(request, **where)

    def send(data: dict[str, Any]) -> None:
        invite_all(request, data["email"], data.get("role", role), scope)

    consequence = {
        Role.PARTICIPANT: f"They will see all that {scope} reports, and can report for it.",
        Role.MEMBER: "Members read Draft B. Chairs see every result once reporting has closed.",
        Role.COORDINATOR: "They will see every result once reporting has closed.",
        Role.ADMINISTRATOR: "They will manage people, institutes and working groups.",
    }[Role(role)]
    form = (SeatForm if role == Role.MEMBER else InviteForm)(
        *posted(request), initial={"role": request.GET.get("role", role)}
    )
    title = f"Add somebody to {scope}" if scope else "Add an administrator"
    consequences = [consequence]
    if request.user.is_administrator and isinstance(scope, Institute | WorkingGroup):
        consequences.append(
            "In a comparison that is running, they see nothing undisclosed until somebody who "
            "already has that view agrees. If you have it, inviting is agreeing."
        )
    return _act(request, scope, form, send, title=title, button="Invite", consequences=consequences)


def remove(request: Request, user_id: int, **where: int) -> HttpResponse:
    role, scope = _scope(request, **where)
    holders = User.objects.filter(is_administrator=True)
    if isinstance(scope, WorkingGroup):
        seat = get_object_or_404(scope.memberships, user=user_id)
        role = Role.CHAIR if seat.is_chair else Role.MEMBER
        holders = User.objects.all()
    elif scope is not None:
        holders = scope.users.all() if isinstance(scope, Institute) else scope.coordinators.all()
    user = get_object_or_404(holders, pk=user_id)
    return _act(
        request,
        scope,
        None,
        lambda _: roles.revoke(user, role, scope, by=request.user),
        title=f"Remove {user}",
        intro=f"{user.email} will no longer be {roles.title(role, scope)}. The account stays.",
        button="Remove",
        done=f"{user} has been removed.",
        **({"back": reverse("home")} if user == request.user else {}),
    )


def cancel_invitation(request: Request, invitation_id: int) -> HttpResponse:
    invitation = get_object_or_404(invitations.pending(), pk=invitation_id)
    access.require_grant(request.user, invitation.role, invitation.scope)
    return _act(
        request,
        invitation.scope,
        None,
        lambda _: invitations.cancel(invitation, by=request.user),
        title="Withdraw an invitation",
        intro=f"The link that was sent to {invitation.email} will stop working.",
        button="Withdraw the invitation",
        done="The invitation has been withdrawn.",
    )


def agree_to_view(request: Request, comparison_id: int, view_id: int) -> HttpResponse:
    comparison = access.get_comparison(request.user, comparison_id)
    view = get_object_or_404(access.waiting_views(request.user, comparison), pk=view_id)
    if not access.may_agree(request.user, view):
        raise PermissionDenied("Only somebody who already has this view can agree to it.")
    return act_in(
        comparison,
        request,
        AgreementForm(*posted(request)),
        lambda sent: newcomers.decide_on_view(view, agree=sent["agree"], by=request.user),
        title=f"May {view.user} see {view.what}?",
        intro=f"{view.granted_by} has made {view.user.email} {view.role} while {comparison} is "
        "running. Agree only if you know who has this address.",
        consequences=[
            "Your answer goes on the record. It applies to every comparison in which this role "
            "waits for you.",
            "A refusal leaves them the role, so they will see what is disclosed. To prevent that, "
            "have them removed.",
        ],
        button="Give the answer",
        done="Your answer is on the record.",
    )
