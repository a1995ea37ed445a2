"""Laboratories in a sentence."""

from collections.abc import Iterable

MOST_NAMED = 30


def named(laboratories: Iterable[str]) -> str:
    """Such as "A, B and C"."""
    names = sorted(laboratories, key=str.casefold)
    if len(names) > MOST_NAMED + 1:
        names[MOST_NAMED:] = [f"{len(names) - MOST_NAMED} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
