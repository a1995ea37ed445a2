"""Getting in: the first start, signing in, invitations and passwords."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from comparisons.actions import accounts, directory, invitations, two_factor
from comparisons.actions.roles import title
from comparisons.common.wording import listed
from comparisons.forms.accounts import (
    AddressForm,
    ChangePasswordForm,
    JoinForm,
    NewPasswordForm,
    ProfileForm,
    SetupForm,
)
from comparisons.models import User
from comparisons.views.base import Request, act, posted
from comparisons.views.signing_in import let_in, require_password


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    if User.objects.exists():
        return redirect("login")

    def set_up(data: dict[str, Any]) -> None:
        data.pop("code", None)
        let_in(request, directory.set_up_site(**data))

    initial = {"code": request.GET.get("code", "")}
    return act(
        request,
        SetupForm(*posted(request), initial=initial, needs_code=settings.SETUP_NEEDS_CODE),
        set_up,
        title="Welcome to KeyComp",
        intro="This site is empty. Its first account is an administrator, who manages people, "
        "institutes and working groups. Being an administrator does not let you see results.",
        button="Set up the site",
        back=reverse("home"),
        no_way_back=True,
    )


@login_not_required
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    offer = invitations.find(token)
    if offer is None:
        return render(request, "comparisons/accounts/dead_link.html", status=404)
    offers = [offer, *invitations.pending().filter(goes_with=offer)]
    offered = listed(title(each.role, each.scope) for each in offers)
    page: dict[str, Any] = {
        "title": "Join KeyComp",
        "intro": f"{offer.invited_by} invites {offer.email}, as {offered}.",
        "blocked": invitations.why_void(offer),
        "back": reverse("home"),
        "done": "Welcome.",
        "no_way_back": True,
    }
    user = request.user
    if not User.objects.filter(email=offer.email).exists():
        return act(
            request,
            JoinForm(*posted(request), initial={"name": offer.name}),
            lambda data: let_in(request, invitations.accept(token, **data)),
            button="Create my account",
            **page,
        )
    if not isinstance(user, User) or user.email != offer.email:
        messages.info(request, f"Sign in as {offer.email} to accept the invitation.")
        return auth_views.redirect_to_login(request.path)
    accept = invitations.accept_with_account
    return act(request, None, lambda _: accept(token, by=user), button="Accept", **page)


@login_not_required
def password_reset(request: HttpRequest) -> HttpResponse:
    where = (
        ""
        if settings.MAIL_IS_SENT
        else " This site sends no mail, so ask whoever runs it for the link."
    )
    return act(
        request,
        AddressForm(*posted(request)),
        lambda data: accounts.ask_for_password_reset(data["email"]),
        title="Forgotten password",
        intro=f"You get a link with which to choose a new one.{where}",
        button="Send me a link",
        done="If that address has an account, "
        f"a message with a link has been written to it.{where}",
        back=reverse("login"),
    )


class PasswordResetConfirm(auth_views.PasswordResetConfirmView):
    """Django checks the link and takes it out of the address; the change is our action."""

    template_name = "comparisons/accounts/dead_link.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        def choose(data: dict[str, Any]) -> None:
            assert isinstance(self.user, User)
            accounts.set_password(data["password"], by=self.user)
            del request.session[auth_views.INTERNAL_RESET_SESSION_TOKEN]

        return act(
            request,
            NewPasswordForm(*posted(request)),
            choose,
            title="Choose a new password",
            intro="This signs you out everywhere, and revokes your API tokens.",
            button="Save the password",
            done="Your password has been changed. Please sign in.",
            back=reverse("login"),
        )

    post = get


def change_password(request: Request) -> HttpResponse:
    def change(data: dict[str, Any]) -> None:
        require_password(request.user, data["current"])
        accounts.set_password(data["password"], by=request.user)
        update_session_auth_hash(request, request.user)

    return act(
        request,
        ChangePasswordForm(*posted(request)),
        change,
        title="Change your password",
        intro="This signs you out everywhere else, and revokes your API tokens.",
        button="Save the password",
        done="Your password has been changed.",
        back=reverse("profile"),
    )


def profile(request: Request) -> HttpResponse:
    user = request.user
    return act(
        request,
        ProfileForm(*posted(request), initial={"name": user.name, "time_zone": user.time_zone}),
        lambda data: accounts.change_profile(**data, by=user),
        title="Your account",
        button="Save",
        done="Your profile has been saved.",
        back=reverse("profile"),
        template="comparisons/accounts/profile.html",
        two_factor=two_factor.is_on(user),
        calendar=settings.SITE_URL + reverse("calendar", args=[user.calendar_token]),
    )


def renew_calendar_link(request: Request) -> HttpResponse:
    return act(
        request,
        None,
        lambda _: accounts.renew_calendar_link(by=request.user),
        title="Make a new calendar link",
        intro="The old link will stop working.",
        button="Make a new link",
        done="You have a new calendar link.",
        back=reverse("profile"),
    )


def notifications(request: Request) -> HttpResponse:
    newest_first = request.user.notifications.order_by("-created_at", "-pk")
    page = Paginator(newest_first, 50).get_page(request.GET.get("page"))
    return render(request, "comparisons/accounts/notifications.html", {"page": page})
