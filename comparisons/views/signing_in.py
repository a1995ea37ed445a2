"""Signing in, with the second factor for those who have chosen it."""

from base64 import b32encode
from typing import Any

import segno
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django_otp.plugins.otp_totp.models import TOTPDevice

from comparisons import access, clock
from comparisons.actions import Refused, two_factor
from comparisons.forms.accounts import CodeForm, PasswordForm, SignInForm, SwitchOnForm
from comparisons.models import User
from comparisons.views.base import Request, act, posted

SECONDS_FOR_THE_CODE = 300


def let_in(request: HttpRequest, user: User) -> None:
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")


class SignIn(auth_views.LoginView):
    template_name = "comparisons/signing_in/login.html"
    form_class = SignInForm

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().get(request) if User.objects.exists() else redirect("setup")

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user = form.get_user()
        if not two_factor.is_on(user):
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session["half_signed_in"] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "until": clock.now().timestamp() + SECONDS_FOR_THE_CODE,
            "next": self.get_success_url(),
        }
        return redirect("second_factor")


@login_not_required
def second_factor(request: HttpRequest) -> HttpResponse:
    pending = request.session.get("half_signed_in")
    if not pending:
        return redirect("login")
    user = User.objects.get(pk=pending["user"])
    still_holds = user.is_active and user.get_session_auth_hash() == pending.get("password")
    if not still_holds or pending["until"] < clock.now().timestamp():
        del request.session["half_signed_in"]
        messages.info(request, "That took too long. Please sign in again.")
        return auth_views.redirect_to_login(pending["next"])
    form = CodeForm(*posted(request))
    # Not through `act`: its rollback would forget the wrong guess.
    if form.is_valid():
        if two_factor.accepts(user, form.cleaned_data["code"]):
            del request.session["half_signed_in"]
            let_in(request, user)
            return redirect(pending["next"])
        form.add_error("code", "That code is wrong or has been used. Wait for the next one.")
    context = {
        "layout": "base.html",
        "form": form,
        "title": "Enter your code",
        "intro": "If you have lost your phone, an administrator can switch this step off.",
        "button": "Sign in",
        "back": reverse("login"),
    }
    return render(request, "form.html", context)


def require_password(user: User, typed: str) -> None:
    if not user.check_password(typed):
        raise Refused("That is not your current password.", "current")


def choose_two_factor(request: Request) -> HttpResponse:
    user = request.user
    if two_factor.is_on(user):
        # At an address of its own, or a double click here would switch it on and off again.
        if request.method == "POST":
            return redirect("profile")
        return redirect("switch_off_two_factor", user.pk)
    device = TOTPDevice(user=user)
    device.key = request.session.setdefault("new_factor", device.key)

    def switch_on(data: dict[str, str]) -> None:
        require_password(user, data["current"])
        two_factor.switch_on(device.key, data["code"], by=user)
        del request.session["new_factor"]

    return act(
        request,
        SwitchOnForm(*posted(request)),
        switch_on,
        title="Switch on two-factor sign-in",
        intro="You will then sign in with your password and a code from an app on your phone. "
        "Your API tokens will be revoked.",
        button="Switch it on",
        done="Two-factor sign-in is on.",
        back=reverse("profile"),
        template="comparisons/signing_in/two_factor.html",
        picture=segno.make(device.config_url).svg_data_uri(scale=4),
        key=b32encode(device.bin_key).decode(),
    )


def switch_off_two_factor(request: Request, user_id: int) -> HttpResponse:
    own = user_id == request.user.pk
    if not own:
        access.require_administrator(request.user)
    user = get_object_or_404(User, pk=user_id)

    def switch_off(data: dict[str, str]) -> None:
        require_password(request.user, data["current"])
        two_factor.switch_off(user, by=request.user)

    return act(
        request,
        PasswordForm(*posted(request)),
        switch_off,
        title="Switch off two-factor sign-in",
        intro=f"{user.email} will then sign in with a password alone.",
        button="Switch it off",
        done="Two-factor sign-in is off.",
        back=reverse("profile" if own else "site"),
    )
