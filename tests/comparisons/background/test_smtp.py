"""A real mail server that is slow, refuses, or hangs up."""

import asyncio
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller
from django.db import connection
from django.test import Client

from comparisons import clock
from comparisons.actions.notices import notify
from comparisons.background import outbox, smtp
from comparisons.models import Mail, Stage
from keycomp.api.tokens import create_token
from tests.processes import free_port, wait_for

NOTIFICATIONS = "/accounts/notifications/"


class Server:
    def __init__(self):
        self.taken, self.replies, self.unknown = [], {}, set()
        self.may_answer = threading.Event()
        self.may_answer.set()

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self.replies.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 5.1.1 No such user"
        envelope.rcpt_tos.append(address)
        return self.replies.get("RCPT", "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.taken += envelope.rcpt_tos
        while not self.may_answer.is_set():
            await asyncio.sleep(0.01)
        if self.replies.get("DATA") == "hang up":
            server.transport.abort()
        return self.replies.get("DATA", "250 OK")

    async def handle_QUIT(self, server, session, envelope):
        return self.replies.get("QUIT", "221 Bye")


@pytest.fixture
def server(settings):
    handler = Server()
    controller = Controller(handler, hostname="127.0.0.1", port=free_port())
    settings.EMAIL_BACKEND = "comparisons.background.smtp.Backend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = controller.hostname, controller.port
    settings.MAIL_IS_SENT = True
    controller.start()
    yield handler
    handler.may_answer.set()
    controller.stop()


def deliver_for_days():
    for day in range(4):
        with clock.at(clock.now() + timedelta(days=day)):
            outbox.deliver_due()


def invite(cast, visit, address):
    visit(cast.rival).post(
        f"/institutes/{cast.rival.institute_id}/people/invite/", {"email": address}
    )
    return Mail.objects.get(address=address)


def test_a_slow_server_gets_its_ten_minutes_and_one_mail(
    cast, transactional_db, server, monkeypatch
):
    backend = smtp.Backend()
    with backend:
        assert backend.connection.sock.gettimeout() >= 600
    monkeypatch.setattr(outbox, "SECONDS_BETWEEN_RENEWALS", 0.02)
    notify([cast.rival], None, "Hello.")
    server.may_answer.clear()

    def deliver():
        try:
            return outbox.deliver_due()
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        first = pool.submit(deliver)
        try:
            wait_for(lambda: server.taken)
            Mail.objects.update(due_at=clock.now())  # in place of waiting a minute
            wait_for(lambda: Mail.objects.get().due_at > clock.now())
            assert outbox.deliver_due() == 0  # a second scheduler
        finally:
            server.may_answer.set()
    assert (first.result(), server.taken) == (1, ["rival@example.org"])


@pytest.mark.parametrize(
    ("step", "reply", "attempts", "fault"),
    [
        ("MAIL", "553 Not your domain", 1, "553 Not your domain"),
        ("RCPT", "550 No such user", 1, "550 No such user"),
        ("DATA", "554 Spam", 1, "554 Spam"),
        ("DATA", "hang up", 1, "may have arrived"),
        ("MAIL", "530 Sign in first", 4, "530 Sign in first"),
        ("RCPT", "450 Later", 4, "450 Later"),
        ("DATA", "451 Later", 4, "451 Later"),
    ],
)
def test_only_a_fault_that_may_pass_is_tried_again(cast, server, step, reply, attempts, fault):
    server.replies[step] = reply
    notify([cast.admin], None, "Hello.")
    deliver_for_days()
    mail = Mail.objects.get()
    assert (mail.attempts, mail.sent_at, bool(mail.given_up_at)) == (attempts, None, attempts == 1)
    assert fault in mail.fault


def test_a_fault_at_parting_does_not_send_it_twice(cast, server):
    server.replies["QUIT"] = "x" * 9000  # too long for smtplib, which raises
    notify([cast.rival], None, "Hello.")
    deliver_for_days()
    assert server.taken == ["rival@example.org"]
    assert Mail.objects.get().sent_at


def test_mail_waits_for_the_settings_to_be_mended(cast, server, settings, visit):
    settings.EMAIL_HOST_USER = settings.EMAIL_HOST_PASSWORD = "wrong"
    notify([cast.rival], None, "Hello.")
    deliver_for_days()
    assert re.search("keeps trying.*AUTH", visit(cast.admin).get("/site/").text)
    settings.EMAIL_HOST_USER = ""
    Mail.objects.update(due_at=clock.now())
    assert outbox.deliver_due() == 1


def test_whoever_caused_the_mail_is_shown_the_address_and_the_cause(cast, server, visit):
    server.unknown.add("typo@example.org")
    mail = invite(cast, visit, "typo@example.org")
    deliver_for_days()
    for page in ("/", NOTIFICATIONS):
        assert re.search("typo@example.org.*550 5.1.1 No such", visit(cast.rival).get(page).text)
    for other in (cast.admin, cast.chair):
        assert "typo@" not in visit(other).get(NOTIFICATIONS).text
    assert server.taken.count("rival@example.org") == 1
    mail.refresh_from_db()
    assert (mail.attempts, mail.body) == (1, "")


def test_so_is_the_owner_of_a_token(story, cast, server, visit):
    story.reach(Stage.MEASUREMENT)
    program = Client(headers={"Authorization": f"Bearer {create_token('A', by=cast.rival)}"})
    Mail.objects.all().delete()
    server.unknown.add(cast.coordinator.email)
    result = {"measurand": "Pb", "value": "7.65", "standard_uncertainty": "0.02"}
    program.post(story.url_of(cast.rival, "api_send"), {"results": [result]}, "application/json")
    outbox.deliver_due()
    assert re.search("coordinator@example.org.*550", visit(cast.rival).get(NOTIFICATIONS).text)


def test_a_refusal_shows_no_secret_link_and_is_not_mailed_about_for_ever(cast, server, visit):
    link = re.search(r"http\S+", invite(cast, visit, "new@example.org").body)[0]
    server.replies["DATA"] = f"554 We dislike {link}"
    deliver_for_days()
    page = visit(cast.rival).get(NOTIFICATIONS).text
    assert "554 We dislike" in page
    assert link.split("/")[-2] not in page
    assert not Mail.objects.filter(given_up_at=None).exists()


def test_a_failed_reset_does_not_tell_its_sender_that_the_account_exists(cast, server, visit):
    server.unknown.add(cast.chair.email)
    visit(cast.rival).post("/accounts/reset/", {"email": cast.chair.email})
    deliver_for_days()
    assert cast.chair.email not in visit(cast.rival).get(NOTIFICATIONS).text
    assert re.search("chair@example.org.*550", visit(cast.admin).get(NOTIFICATIONS).text)
