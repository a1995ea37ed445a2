"""Requests that no view should see. Only on PostgreSQL would a NUL have given a 500."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from comparisons.models import Stage
from keycomp.api.views import site


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/calendar/a%00b.ics", 404),
        ("/accounts/invitation/a%00b/", 404),
        ("/accounts/reset/%00/%00/", 404),
        ("/static/%00", 404),
        ("/comparisons/?page=%00", 400),
        ("/accounts/login/?%00=1", 400),
    ],
)
def test_a_nul_in_an_address_never_reaches_the_database(
    cast, visit, django_assert_num_queries, address, status
):
    client = visit(cast.rival)
    with django_assert_num_queries(0):
        assert client.get(address).status_code == status


def test_a_nul_in_a_cookie_is_no_session(db):
    page = Client().get("/comparisons/", headers={"Cookie": r'sessionid="abcdefgh\000ijklmnop"'})
    assert page.url.startswith("/accounts/login/")


def test_a_nul_beside_a_wrong_password_or_in_a_file_name(story, cast, visit):
    typed = {"username": cast.rival.email, "password": "wrong", "next": "/\0", "\0": "\0"}
    assert "is wrong" in visit(None).post("/accounts/login/", typed).text
    story.reach(Stage.MEASUREMENT)
    file = SimpleUploadedFile("a\0b.csv", b"Measurand,Value,Standard uncertainty\nPb,7.6,0.1\n")
    answer = visit(cast.rival).post(story.url_of(cast.rival, "api_upload"), {"file": file})
    assert answer.status_code == 201


def test_the_api_answers_in_json_whatever_goes_wrong(cast, monkeypatch):
    client = Client(raise_request_exception=False)
    client.force_login(cast.rival)
    monkeypatch.setattr(site.Index, "get", lambda *_: int("7.654321"))
    answers = [
        client.get("/api/v1/"),
        client.get("/api/v1/?page=%00"),
        client.get("/api/v1/", headers={"Host": "other.test"}),
        client.get("/api/v1/%00/"),
        client.get("/api/v2/"),
    ]
    assert [each.status_code for each in answers] == [500, 400, 400, 404, 404]
    assert all(list(each.json()) == ["detail"] for each in answers)
    assert "7.654321" not in answers[0].text
