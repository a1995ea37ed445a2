"""Sending the mail that actions have stored."""

import logging
from datetime import timedelta

from django.core.mail import send_mail

from comparisons import clock
from comparisons.models import Mail

logger = logging.getLogger(__name__)

LONGEST_PAUSE_MINUTES = 60


def deliver_due() -> int:
    """Mail that cannot be sent is tried again after a growing pause, and never given up."""
    delivered = 0
    for mail in Mail.objects.filter(sent_at=None, due_at__lte=clock.now()).order_by("due_at")[:500]:
        if not _claim(mail):
            continue
        try:
            send_mail(mail.subject, mail.body, None, [mail.address])
        except (OSError, ValueError):
            logger.warning("Mail %s could not be sent, and will be tried again.", mail.pk)
            break
        body = mail.body if mail.user_id else ""
        Mail.objects.filter(pk=mail.pk).update(sent_at=clock.now(), body=body)
        delivered += 1
    return delivered


def _claim(mail: Mail) -> bool:
    pause = timedelta(minutes=min(2**mail.attempts, LONGEST_PAUSE_MINUTES))
    unclaimed = Mail.objects.filter(pk=mail.pk, attempts=mail.attempts, sent_at=None)
    return bool(unclaimed.update(attempts=mail.attempts + 1, due_at=clock.now() + pause))
