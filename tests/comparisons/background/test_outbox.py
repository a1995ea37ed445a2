import socket
from datetime import timedelta

from django.db import transaction

from comparisons import clock
from comparisons.actions import accounts
from comparisons.actions.notices import notify
from comparisons.background import outbox
from comparisons.models import Mail
from tests.cast import Story


def test_mail_waits_while_the_server_is_down_and_then_goes_once(cast, settings, mailoutbox):
    notify([cast.rival], None, "Hello.")
    working = settings.EMAIL_BACKEND
    with socket.socket() as silent:  # bound and not listening, so connections are refused
        silent.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = silent.getsockname()
        assert outbox.deliver_due() == 0
    settings.EMAIL_BACKEND = working
    assert outbox.deliver_due() == 0  # not due again yet
    with clock.at(clock.now() + timedelta(hours=1)):
        assert [outbox.deliver_due(), outbox.deliver_due()] == [1, 0]
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        (["rival@example.org"], "[KeyComp] Hello.")
    ]


def test_a_step_that_is_undone_sends_no_mail(cast):
    with transaction.atomic():
        Story(cast)
        assert Mail.objects.exists()
        transaction.set_rollback(True)
    assert outbox.deliver_due() == 0


def test_a_line_break_in_a_name_makes_no_header(cast, mailoutbox):
    notify([cast.rival], None, "Lab\r\nBcc: other@example.org has joined.")
    outbox.deliver_due()
    assert mailoutbox[0].recipients() == ["rival@example.org"]
    assert "Bcc" not in mailoutbox[0].message()


def test_a_secret_link_is_wiped_once_sent(cast, mailoutbox):
    accounts.ask_for_password_reset("rival@example.org")
    outbox.deliver_due()
    assert "/accounts/reset/" in mailoutbox[0].body
    assert Mail.objects.get().body == ""
