"""A token that a thief has made ends when the owner secures the account."""

import re

import pytest
from django.core.management import call_command
from django.test import Client
from django_otp.oath import totp

from comparisons.actions import accounts, two_factor
from comparisons.models import Mail, User
from keycomp.api.tokens import create_token
from tests.cast import PASSWORD
from tests.database import nothing_stored, refused

NEW = {"password": "a new long password", "repeated": "a new long password"}
KEY = "ab" * 20


def works(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"}).get("/api/v1/").status_code == 200


def change(user, visit, monkeypatch):
    visit(user).post("/accounts/password/", {"current": PASSWORD, **NEW})


def reset(user, visit, monkeypatch):
    accounts.ask_for_password_reset(user.email)
    client, link = visit(None), re.search(r"/accounts/reset/\S+", Mail.objects.last().body)[0]
    client.post(client.get(link).url, NEW)


def ask_the_operator(user, visit, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda **_: NEW["password"])
    call_command("changepassword", user.email)


def add_a_factor(user, visit, monkeypatch):
    two_factor.switch_on(KEY, f"{totp(bytes.fromhex(KEY)):06}", by=user)


@pytest.mark.parametrize("secure", [change, reset, ask_the_operator, add_a_factor])
def test_securing_an_account_revokes_its_tokens_and_says_so(cast, visit, monkeypatch, secure):
    own, other = create_token("A", by=cast.rival), create_token("B", by=cast.chair)
    assert works(own)
    secure(cast.rival, visit, monkeypatch)
    assert (works(own), works(other)) == (False, True)
    assert cast.rival.notifications.filter(subject__contains="have been revoked").count() == 1


def test_other_changes_leave_them(cast, settings):
    secret = create_token("A", by=cast.rival)
    with refused("not the code"):
        two_factor.switch_on(KEY, "wrong", by=cast.rival)
    accounts.change_profile(name="R", time_zone="UTC", by=cast.rival)
    settings.PASSWORD_HASHERS = [
        "django.contrib.auth.hashers.Argon2PasswordHasher",
        *settings.PASSWORD_HASHERS,
    ]
    assert cast.rival.check_password(PASSWORD)
    assert User.objects.get(pk=cast.rival.pk).password.startswith("argon2")
    assert works(secret)


@pytest.mark.parametrize("typed", ["", "a wrong guess"])
def test_a_session_alone_cannot_make_a_token(cast, visit, typed):
    client = visit(cast.rival)
    with nothing_stored():
        page = client.post("/accounts/tokens/", {"name": "LIMS", "current": typed})
    assert list(page.context["form"].errors) == ["current"]
