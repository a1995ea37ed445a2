from base64 import b32decode
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.management import call_command
from django.db.models import F
from django_otp.oath import totp

from comparisons import clock
from comparisons.actions import accounts, two_factor
from tests.cast import PASSWORD


def sign_in(client, password=PASSWORD, address="rival@example.org"):
    return client.post("/accounts/login/", {"username": address, "password": password})


def is_in(client):
    return client.get("/comparisons/").status_code == 200


@pytest.fixture
def locked(cast, visit):
    client = visit(None)
    spellings = ["rival@example.org", "Rival@example.org", "RIVAL@example.org"] * 2
    answers = [sign_in(client, "wrong guess", address).status_code for address in spellings[:5]]
    assert answers == [200, 200, 200, 200, 429]
    return client


def test_five_failures_lock_that_account_for_a_quarter_of_an_hour(locked, visit):
    assert "Too many attempts" in sign_in(locked).text
    assert not is_in(locked)
    assert sign_in(visit(None), address="chair@example.org").status_code == 302
    assert "wrong guess" not in str(AccessAttempt.objects.values().get())
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    sign_in(locked)
    assert is_in(locked)


def test_a_new_password_ends_the_lockout(locked, cast):
    accounts.set_password("a new long password", by=cast.rival)
    sign_in(locked, "a new long password")
    assert is_in(locked)


@pytest.fixture
def key(cast, visit):
    """The key in the rival's authenticator app."""
    client = visit(cast.rival)
    key = b32decode(client.get("/accounts/two-factor/").context["key"])
    wrong = client.post("/accounts/two-factor/", {"current": PASSWORD, "code": "abc"})
    assert "not the code" in wrong.text
    assert client.post("/accounts/two-factor/", {"current": PASSWORD, "code": totp(key)}).url
    return key


def test_the_password_alone_is_then_not_enough_and_a_code_works_once(key, visit):
    client, thief, code = visit(None), visit(None), {"code": totp(key, drift=1)}
    assert visit(None).post("/accounts/login/code/", code).url == "/accounts/login/"
    assert sign_in(client).url == "/accounts/login/code/"
    assert not is_in(client)
    assert client.get("/api/v1/").status_code == 401
    client.post("/accounts/login/code/", code)
    assert is_in(client)
    sign_in(thief)
    thief.post("/accounts/login/code/", code)
    assert not is_in(thief)


def test_a_double_click_does_not_switch_it_off_again(key, cast, visit):
    client, sent = visit(cast.rival), {"current": PASSWORD, "code": totp(key)}
    client.post("/accounts/two-factor/", sent)
    assert two_factor.is_on(cast.rival)
    client.post(client.get("/accounts/two-factor/").url, sent)
    assert not two_factor.is_on(cast.rival)


def test_a_code_that_comes_too_late_is_explained_and_the_way_is_kept(key, visit):
    client = visit(None)
    sent = {"username": "rival@example.org", "password": PASSWORD, "next": "/comparisons/"}
    client.post("/accounts/login/", sent)
    with clock.at(clock.now() + timedelta(minutes=6)):
        page = client.post("/accounts/login/code/", {"code": totp(key, drift=1)}, follow=True)
    assert "took too long" in page.text
    assert page.context["next"] == "/comparisons/"
    assert not is_in(client)


def test_a_new_password_ends_a_sign_in_that_waits_for_its_code(key, cast, visit):
    client = visit(None)
    sign_in(client)
    accounts.set_password("a new long password", by=cast.rival)
    client.post("/accounts/login/code/", {"code": totp(key, drift=1)})
    assert not is_in(client)


def test_wrong_codes_are_counted(key, cast, visit):
    client = visit(None)
    sign_in(client)
    client.post("/accounts/login/code/", {"code": "x"})
    assert cast.rival.totpdevice_set.get().throttling_failure_count == 1


def test_only_an_administrator_helps_with_a_lost_phone(key, cast, visit):
    address = f"/site/accounts/{cast.rival.pk}/two-factor/"
    assert visit(cast.chair).post(address, {"current": PASSWORD}).status_code == 403
    visit(cast.admin).post(address, {"current": PASSWORD})
    assert sign_in(visit(None)).url == "/"
    assert "is now off" in cast.rival.notifications.last().subject


def test_so_does_the_operator(key, visit):
    call_command("switch_off_two_factor", "Rival@example.org")
    assert sign_in(visit(None)).url == "/"
