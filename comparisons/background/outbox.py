"""Sending the mail that actions have stored."""

import logging
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.core.mail import send_mail
from django.db import DatabaseError, connection, transaction
from django.db.models import QuerySet
from django.urls import reverse

from comparisons import clock
from comparisons.actions.notices import notify
from comparisons.background.smtp import Undeliverable, in_words
from comparisons.common.digests import digest
from comparisons.models import Mail, User

logger = logging.getLogger(__name__)

LONGEST_PAUSE_MINUTES = 60
SECONDS_BETWEEN_RENEWALS = 15.0
_ABOUT_A_FAILURE = "undelivered"


def deliver_due(before_each: Callable[[], None] = lambda: None) -> int:
    """After a fault that may pass, mail is tried again after a growing pause."""
    delivered = 0
    due = Mail.objects.filter(sent_at=None, given_up_at=None, due_at__lte=clock.now())
    for mail in due.order_by("due_at")[:500]:
        before_each()
        if not _claim(mail):
            continue
        try:
            with _claim_renewed(mail):
                send_mail(mail.subject, mail.body, None, [mail.address])
        except Undeliverable as refusal:
            logger.warning("Mail %s could not be delivered, and has been given up.", mail.pk)
            _give_up(mail, str(refusal))
        except (OSError, ValueError) as error:
            logger.warning("Mail %s could not be sent, and will be tried again.", mail.pk)
            _row(mail).update(fault=_fit_to_show(in_words(error)))
            break
        else:
            _row(mail).update(sent_at=clock.now(), body=_body_to_keep(mail), fault="")
            delivered += 1
    return delivered


def _row(mail: Mail) -> QuerySet[Mail]:
    return Mail.objects.filter(pk=mail.pk)


def _pause(mail: Mail) -> timedelta:
    return timedelta(minutes=min(2**mail.attempts, LONGEST_PAUSE_MINUTES))


def _claim(mail: Mail) -> bool:
    unclaimed = _row(mail).filter(attempts=mail.attempts, sent_at=None, given_up_at=None)
    return bool(unclaimed.update(attempts=mail.attempts + 1, due_at=clock.now() + _pause(mail)))


@contextmanager
def _claim_renewed(mail: Mail) -> Iterator[None]:
    """A server may take longer than the pause. No other scheduler must find the mail due then."""
    ended = threading.Event()

    def renew() -> None:
        while not ended.wait(SECONDS_BETWEEN_RENEWALS):
            with suppress(DatabaseError):
                _row(mail).update(due_at=clock.now() + _pause(mail))
            connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


@transaction.atomic
def _give_up(mail: Mail, cause: str) -> None:
    _row(mail).update(given_up_at=clock.now(), body=_body_to_keep(mail), fault=_fit_to_show(cause))
    if mail.once.startswith(_ABOUT_A_FAILURE):
        return
    told = [mail.caused_by] if mail.caused_by else User.objects.filter(is_administrator=True)
    notify(
        [user for user in told if user.email != mail.address],
        None,
        f"Mail to {mail.address} could not be delivered.",
        detail="The page below gives the cause. Please reach them in another way.",
        path=reverse("notifications"),
        once=f"{_ABOUT_A_FAILURE} {clock.now().date()} {digest(mail.address)}",
    )


def _body_to_keep(mail: Mail) -> str:
    return mail.body if mail.user_id else ""


def _fit_to_show(cause: str) -> str:
    """One line, without any secret link that a spam filter has quoted."""
    visible = "".join(c if c.isprintable() else " " for c in cause)
    return " ".join(re.sub(r"/accounts/\S*", "/…", visible).split())[:300]
