"""The disk fills up, or the database goes away. Every answer is still true."""

import json
import resource
from contextlib import contextmanager
from urllib.error import HTTPError

import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.test import Client

from comparisons.models import Stage
from comparisons.status import storage
from keycomp.api.tokens import create_token
from tests.cast import PASSWORD
from tests.processes import Site, embedded_environment, free_port, keycomp, wait_for
from tests.remote import Visitor


@pytest.fixture(autouse=True)
def _nothing_remembered():
    storage._until.update(sound=0, full=0)
    yield
    storage._until.update(sound=0, full=0)


@contextmanager
def failing(*statements):
    def execute(run, sql, *rest):
        if sql.startswith(statements):
            raise OperationalError("database or disk is full")
        return run(sql, *rest)

    with connection.execute_wrapper(execute):
        yield


def test_a_step_that_was_saved_before_the_session_failed_is_said_to_be(cast, visit):
    client = visit(cast.rival)
    with failing('UPDATE "django_session"'):
        page = client.post("/accounts/tokens/", {"name": "LIMS", "current": PASSWORD})
    assert (page.status_code, cast.rival.tokens.count()) == (200, 1)
    assert "This is your token" in page.text
    assert "keycomp_" in page.text
    assert "Nothing was changed" not in page.text
    assert "no-store" in page["Cache-Control"]


def test_pages_can_be_read_while_a_message_cannot_be_cleared(cast, visit):
    client = visit(cast.rival)
    client.post("/accounts/calendar/")
    with failing("UPDATE", "INSERT"):
        assert "You have a new calendar link" in client.get("/").text


def test_an_error_page_does_not_show_the_success_of_another_step(cast, visit):
    client = visit(cast.rival)
    client.post("/accounts/calendar/")
    page = client.get("/site/").text
    assert ("Nothing was changed" in page, "new calendar link" in page) == (True, False)
    assert "new calendar link" in client.get("/").text


def test_health_needs_a_write_and_leaves_nothing(db, client):
    with failing("INSERT"):
        assert client.get("/healthz").status_code == 503
    assert client.get("/healthz").status_code == 200
    assert not Session.objects.exists()


@pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite can be given a size.")
def test_a_full_database_refuses_a_step_and_fails_the_health_check(transactional_db, story, cast):
    story.reach(Stage.MEASUREMENT)
    headers = {"Authorization": f"Bearer {create_token('A', by=cast.rival)}"}
    program = Client(raise_request_exception=False, headers=headers)
    assert program.get("/healthz").status_code == 200
    result = {"measurand": "Pb", "value": "7.65", "standard_uncertainty": "0.02"}
    sent = {"results": [result], "comments": "long " * 1900}
    try:
        connection.cursor().execute("VACUUM")
        connection.cursor().execute("PRAGMA max_page_count = 1")  # no larger than it is
        answer = program.post(story.url_of(cast.rival, "api_send"), sent, "application/json")
    finally:
        connection.close()
    assert (answer.status_code, "disk is full" in answer.json()["detail"]) == (503, True)
    assert not story.part(cast.rival).submissions.exists()
    assert program.get("/healthz").status_code == 503


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="It needs Linux.")
def test_a_server_that_can_write_no_file_is_unhealthy_until_it_can(tmp_path):
    def health():
        try:
            return Visitor(site).open("/healthz").status
        except HTTPError as error:
            return error.code

    with Site(embedded_environment(), "serve", "--data-dir", tmp_path) as site:
        usual = resource.prlimit(site.popen.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(site.popen.pid, resource.RLIMIT_FSIZE, (0, usual[1]))
        assert health() == 503
        resource.prlimit(site.popen.pid, resource.RLIMIT_FSIZE, usual)
        wait_for(lambda: health() == 200)


ASK = """
import json
from django.test import Client
client = Client(raise_request_exception=False, headers={"host": "localhost"})
answers = [client.get("/api/v1/", headers={"Authorization": "Bearer x"})]
client.cookies["sessionid"] = "a" * 32
answers += [client.get(path) for path in ("/api/v1/comparisons/", "/", "/healthz")]
print(json.dumps([[each.status_code, each.text] for each in answers]))
"""


def test_with_the_database_down_the_api_answers_in_json():
    down = {"DATABASE_URL": f"postgres://keycomp@127.0.0.1:{free_port()}/keycomp"}
    shown = keycomp(embedded_environment() | down, "manage", "shell", "-v0", "-c", ASK)
    statuses, (by_token, by_session, page, _) = zip(*json.loads(shown.stdout), strict=True)
    assert set(statuses) == {503}
    assert "database" in json.loads(by_token)["detail"]
    assert by_session == by_token
    assert "Out of service" in page
