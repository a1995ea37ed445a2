"""What this app needs to know of a protocol's Markdown. The settings name who can read it."""

from django.conf import settings
from django.utils.module_loading import import_string


def faults_in(text: str) -> list[str]:
    return list(import_string(settings.PROTOCOL_TEXT_FAULTS)(text))


def without_markup(text: str) -> str:
    return str(import_string(settings.PROTOCOL_TEXT_WITHOUT_MARKUP)(text))
