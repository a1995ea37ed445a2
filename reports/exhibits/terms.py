"""What each kind of comparison calls its reference value."""

import re
from dataclasses import dataclass

_GENERAL = "reference value"


@dataclass(frozen=True)
class Terms:
    comparison: str = "comparison"
    reference: str = _GENERAL
    in_full: str = _GENERAL

    @property
    def heading(self) -> str:
        return capitalised(self.reference)

    def defined(self, *, plural: bool = False) -> str:
        """For its first use."""
        s = "s" * plural
        short = f" ({self.reference}{s})" if self.reference != self.in_full else ""
        return f"{self.in_full}{s}{short}"

    def say(self, words: str) -> str:
        """Our own words, never a user's, with the term in the place of "reference value"."""
        return words.replace(_GENERAL, self.reference).replace(capitalised(_GENERAL), self.heading)


GENERAL = Terms()
KEY = Terms("key comparison", "KCRV", "key comparison reference value")
SUPPLEMENTARY = Terms(
    "supplementary comparison", "SCRV", "supplementary comparison reference value"
)
FOLLOW_UP = Terms("follow-up comparison")  # only its parent has a KCRV
PILOT = Terms("pilot study")


def terms_for(kind: str) -> Terms:
    """`kind` is the label of a `Comparison.Kind`, which is what issued versions store."""
    kinds = (KEY, SUPPLEMENTARY, FOLLOW_UP, PILOT)
    return next((each for each in kinds if each.comparison == kind.casefold()), GENERAL)


def in_general_terms(words: str) -> str:
    """For matching text of which one side calls the reference value by a short name."""
    return re.sub(r"\b(?:[KS]CRV|Reference value)", _GENERAL, words)


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]
