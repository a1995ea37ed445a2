"""Tokens end when their owner secures the account, since a thief may have made one.

By signals, so that it holds for every way to a new password, `manage changepassword` included.
"""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver
from django_otp.plugins.otp_totp.models import TOTPDevice

from comparisons.models import User


@receiver(post_save, sender=User)
def on_new_password(instance: User, created: bool, **_: Any) -> None:
    # Django holds `_password` from `set_password` until the save, but not for a mere new hash.
    if not created and getattr(instance, "_password", None) is not None:
        _revoke(instance, "the password was changed")


@receiver(post_save, sender=TOTPDevice)
def on_second_factor(instance: TOTPDevice, created: bool, **_: Any) -> None:
    if created:
        _revoke(instance.user, "two-factor sign-in was switched on")


def _revoke(user: User, because: str) -> None:
    from keycomp.api.tokens import revoke_all_tokens  # not at every command's start

    revoke_all_tokens(user, because)
