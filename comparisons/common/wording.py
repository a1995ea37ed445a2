"""Small pieces of English."""

from collections.abc import Iterable
from datetime import date


def listed(items: Iterable[object]) -> str:
    """As in: Pt, Pd and Rh."""
    *first, last = [str(item) for item in items] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def day(when: date) -> str:
    return f"{when.day} {when:%b %Y}"


def spaced(number: int) -> str:
    """20 000, as the SI writes it."""
    return f"{number:,}".replace(",", " ")
