"""Signing in with a code from an authenticator app, as well as the password."""

from django.db import transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from comparisons import access
from comparisons.actions.base import Refused, record
from comparisons.actions.notices import notify
from comparisons.models import User, events


def is_on(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user).exists()


@transaction.atomic
def accepts(user: User, code: str) -> bool:
    """A code works once, and each wrong one doubles the wait before the next is looked at."""
    device = TOTPDevice.objects.select_for_update().filter(user=user).first()
    return device is not None and device.verify_token("".join(code.split()))


@transaction.atomic
def switch_on(key: str, code: str, *, by: User) -> None:
    if is_on(by):
        raise Refused("Two-factor sign-in is already on.")
    TOTPDevice.objects.create(user=by, name="Authenticator app", key=key)
    if not accepts(by, code):
        raise Refused("That is not the code that the app should show now.", "code")
    _announce(by, "on", by)


@transaction.atomic
def switch_off(user: User, *, by: User | None) -> None:
    """By its owner, or for a lost phone by an administrator or, with None, the site's operator."""
    if by and by != user:
        access.require_administrator(by)
    if not TOTPDevice.objects.filter(user=user).delete()[0]:
        raise Refused("Two-factor sign-in is already off.")
    _announce(user, "off", by)


def _announce(user: User, state: str, by: User | None) -> None:
    text = f"Switched {state} two-factor sign-in for {user.email}."
    record(None, events.SITE_CHANGED, text, by=by)
    notify([user], None, f"Two-factor sign-in is now {state} for your account.")
