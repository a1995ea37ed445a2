"""Speaking to the mail server, and telling the faults that may pass from those that will not."""

import smtplib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.core.mail.message import sanitize_address

_SIGN_IN_FIRST = 530  # about the site's settings, and not about one mail
_SECONDS_TO_PART = 5


class Undeliverable(Exception):
    """Sending this mail again would not help, or might deliver it twice."""


class _Connection(smtplib.SMTP):
    handed_over = False  # the whole text has gone out

    def send(self, s: Any) -> None:
        super().send(s)
        self.handed_over = isinstance(s, bytes) and s.endswith(b"\r\n.\r\n")


class _SecureConnection(_Connection, smtplib.SMTP_SSL):
    pass


class Backend(EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _SecureConnection if self.use_ssl else _Connection

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        try:
            # A fault in these is the site's. Mail waits for its operator to mend it.
            for message in email_messages:
                sanitize_address(message.from_email, "utf-8")
            self.open()
            assert self.connection is not None
            self.connection.ehlo_or_helo_if_needed()
            return self._hand_over(email_messages)
        finally:
            self.close()

    def _hand_over(self, messages: Sequence[EmailMessage]) -> int:
        try:
            return super().send_messages(messages)
        except OSError as error:
            if reply := _reply(error):
                if 500 <= reply[0] < 600 and reply[0] != _SIGN_IN_FIRST:
                    raise Undeliverable(in_words(error)) from error
            elif getattr(self.connection, "handed_over", False):
                raise Undeliverable(
                    "The mail server took it but never confirmed that, so it may have arrived."
                ) from error
            raise
        except ValueError as error:
            raise Undeliverable("Mail cannot be written to such an address.") from error

    def close(self) -> None:
        """What happens at parting says nothing about the mail, and must not have it sent again."""
        if self.connection and self.connection.sock:
            self.connection.sock.settimeout(_SECONDS_TO_PART)
        with suppress(OSError):
            super().close()


def in_words(error: Exception) -> str:
    if reply := _reply(error):
        code, said = reply
        text = said.decode(errors="replace") if isinstance(said, bytes) else said
        return f"The mail server answered: {code} {text}"
    if isinstance(error, OSError):
        return f"The mail could not be handed over: {error.strerror or error}"
    return "KEYCOMP_MAIL_FROM, or the user or password in EMAIL_URL, cannot be used."


def _reply(error: Exception) -> tuple[int, bytes | str] | None:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return next(iter(error.recipients.values()))  # a mail has one recipient
    if isinstance(error, smtplib.SMTPResponseException):
        return error.smtp_code, error.smtp_error
    return None
