"""A person's own account."""

from datetime import timedelta

from axes.utils import reset as end_lockout
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from comparisons import access, clock
from comparisons.actions import actor, newcomers
from comparisons.actions.base import Refused, begin_on_site, record
from comparisons.actions.notices import mail_secret_link
from comparisons.actions.roles import require_another_administrator
from comparisons.models import Mail, User, events
from comparisons.models.people import new_token, normal_address

MOST_RESETS_AN_HOUR = 5


@transaction.atomic
def change_profile(*, name: str, time_zone: str, by: User) -> None:
    by.name, by.time_zone = name, time_zone
    by.save(update_fields=["name", "time_zone"])
    record(None, events.SITE_CHANGED, f"Changed the profile of {by.email}.", by=by)


@transaction.atomic
def set_password(password: str, *, by: User) -> None:
    by.set_password(password)
    by.save(update_fields=["password"])
    end_lockout(username=by.email)
    record(None, events.SITE_CHANGED, f"Set a new password for {by.email}.", by=by)


@transaction.atomic
def renew_calendar_link(*, by: User) -> None:
    by.calendar_token = new_token()
    by.save(update_fields=["calendar_token"])
    record(None, events.SITE_CHANGED, f"Renewed the calendar link of {by.email}.", by=by)


@transaction.atomic
@actor.acting(lambda: None)  # to hear that the mail failed is to hear that the account exists
def ask_for_password_reset(email: str) -> None:
    """Answers alike whether or not the account exists, and never shows the link."""
    user = User.objects.filter(email=normal_address(email), is_active=True).first()
    if user is None:
        return
    since = clock.now() - timedelta(hours=1)
    recent = Mail.objects.filter(address=user.email, user=None, created_at__gt=since)
    if recent.count() >= MOST_RESETS_AN_HOUR:
        return
    key = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    mail_secret_link(
        user.email,
        "Choose a new password.",
        "If you did not ask for this, ignore it. The link works once, within three days.",
        settings.SITE_URL + reverse("password_reset_confirm", args=key),
    )


@transaction.atomic
def set_active(user: User, *, active: bool, by: User) -> None:
    """Accounts are switched off, never deleted: the record names them."""
    begin_on_site()
    access.require_administrator(by)
    user.refresh_from_db()
    if user.is_active == active:
        raise Refused(f"This account is already switched {'on' if active else 'off'}.")
    if not active:
        require_another_administrator(user)
    newcomers.announce_account(user, active=active, by=by)
    user.is_active = active
    user.save(update_fields=["is_active"])
    record(None, events.SITE_CHANGED, f"Switched {'on' if active else 'off'} {user.email}.", by=by)
