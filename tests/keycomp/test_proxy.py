from ipaddress import ip_network
from urllib.error import HTTPError

import pytest
from django.contrib.auth.hashers import Argon2PasswordHasher

from keycomp.proxy import client_address
from tests.cast import PASSWORD
from tests.processes import Site
from tests.remote import Visitor


@pytest.mark.parametrize(
    ("caller", "forwarded", "counted"),
    [
        ("10.0.0.1", "192.0.2.7", "192.0.2.7"),
        ("10.0.0.1", "198.51.100.1, 192.0.2.7", "192.0.2.7"),
        ("10.0.0.1", "198.51.100.1, 192.0.2.7, 10.0.0.2", "192.0.2.7"),
        ("10.0.0.1", "10.0.0.2, 192.0.2.7:4711", "192.0.2.7"),
        ("10.0.0.1", "192.0.2.7, unknown", "10.0.0.1"),
        ("10.0.0.1", "", "10.0.0.1"),
        ("::ffff:10.0.0.1", "[2001:db8::1:2]:4711", "2001:db8::"),
        ("192.0.2.9", "192.0.2.7", "192.0.2.9"),
        ("", "192.0.2.7", None),
    ],
)
def test_only_a_trusted_proxy_is_believed(rf, settings, caller, forwarded, counted):
    settings.TRUSTED_PROXIES = [ip_network("10.0.0.0/30")]
    request = rf.get("/", REMOTE_ADDR=caller, HTTP_X_FORWARDED_FOR=forwarded)
    assert client_address(request) == counted


@pytest.mark.parametrize(("proxy", "owner_gets_in"), [("127.0.0.1", True), ("192.0.2.1", False)])
def test_a_stranger_behind_the_proxy_locks_out_only_themselves(
    cast, site_environment, proxy, owner_gets_in
):
    hasher = Argon2PasswordHasher()
    cast.rival.password = hasher.encode(PASSWORD, hasher.salt())
    cast.rival.save()

    def gets_in(forwarded, password):
        visitor = Visitor(site, **{"X-Forwarded-For": forwarded})
        typed = {"username": cast.rival.email, "password": password}
        try:
            page = visitor.submit("/accounts/login/", visitor.get("/accounts/login/"), typed)
        except HTTPError as error:
            page = error.read().decode()
        return "Sign out" in page

    owner, stranger = "198.51.100.1", "203.0.113.9"
    with Site(site_environment | {"KEYCOMP_TRUSTED_PROXY": proxy}, "serve") as site:
        for _ in range(5):
            gets_in(f"{owner}, {stranger}", "a wrong guess")
        assert not gets_in(f"192.0.2.44, {stranger}", PASSWORD)
        assert gets_in(owner, PASSWORD) is owner_gets_in
