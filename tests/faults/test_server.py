"""The web server and the mail server fail. No receipt is broken, and no mail is lost."""

from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from urllib.error import HTTPError

from aiosmtpd.controller import Controller

from comparisons import clock
from comparisons.models import Mail, Stage, Submission
from keycomp import integrity
from keycomp.api.tokens import create_token
from tests.processes import Site, free_port, wait_for
from tests.remote import Visitor


def sender(story, site, user):
    program = Visitor(site, Authorization=f"Bearer {create_token('A script', by=user)}")
    address = story.url_of(user, "api_send")

    def send(value):
        result = {"measurand": "Pb", "value": value, "standard_uncertainty": "0.02"}
        return program.post_json(address, {"results": [result]})

    return send


def test_the_server_killed_during_submissions(story, cast, site_environment):
    story.reach(Stage.MEASUREMENT)
    receipts = {}

    def keep_sending(send, first):
        for number in range(first, first + 500):
            try:
                receipts[send(f"7.{number}")["digest"]] = f"7.{number}"
            except HTTPError:
                raise
            except (OSError, HTTPException):
                return "cut off"
        return "never cut off"

    with Site(site_environment, "serve") as site, ThreadPoolExecutor() as pool:
        users = [*story.reporters.values(), cast.colleague]
        sends = [sender(story, site, user) for user in users]
        senders = [pool.submit(keep_sending, send, 1000 * (n + 1)) for n, send in enumerate(sends)]
        wait_for(lambda: len(receipts) >= 20 or any(each.done() for each in senders))
        site.kill()
    assert {each.result() for each in senders} == {"cut off"}

    stored = {each.digest: each.content.results[0].value for each in Submission.objects.all()}
    assert receipts.items() <= stored.items()
    assert story.comparison.entries.filter(event="submitted").count() == len(stored)
    assert list(integrity.faults()) == []


class Inbox(list):
    async def handle_DATA(self, server, session, envelope):
        self.append(envelope)
        return "250 OK"


def test_the_mail_server_down(story, cast, site_environment):
    story.reach(Stage.MEASUREMENT)
    port, inbox = free_port(), Inbox()
    with Site(site_environment | {"EMAIL_URL": f"smtp://127.0.0.1:{port}"}, "serve") as site:
        send = sender(story, site, cast.rival)
        Mail.objects.all().delete()
        receipt = send("7.654321")
        wait_for(lambda: not Mail.objects.filter(attempts=0).exists())
        server = Controller(inbox, hostname="127.0.0.1", port=port)
        server.start()
        try:
            Mail.objects.update(due_at=clock.now())  # in place of waiting a minute
            wait_for(lambda: not Mail.objects.filter(sent_at=None).exists())
        finally:
            server.stop()
    texts = {mail.rcpt_tos[0]: mail.content.decode() for mail in inbox}
    assert (len(inbox), set(texts)) == (2, {"rival@example.org", "coordinator@example.org"})
    assert receipt["digest"][:40] in texts["rival@example.org"]
    assert "7.654321" not in "".join(texts.values())
