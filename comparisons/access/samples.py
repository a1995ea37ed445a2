"""Which sample a result is of, where each has a reference value of its own. Nothing is guessed."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from comparisons.common.wording import listed
from comparisons.intake import name_key
from comparisons.intake.content import ReportedResult
from comparisons.intake.faults import quoted
from comparisons.models import Bottle, Comparison, NamedSample, Participant

_BETWEEN = re.compile(r"\s*(?:[,;&+]|\band\b)\s*")
_LEAD = re.compile(r"^(?:(?:bottle|cylinder|sample|ampoule|no|nr|number)s?\b\.?\s*|#\s*)+")


class Sample(NamedTuple):
    bottle: Bottle | None
    doubt: str = ""  # why there is none
    named: bool = False  # by a coordinator, and not by the result or the allocation


def called(name: str, bottles: Iterable[Bottle]) -> list[Bottle]:
    """Those of this very name or, failing that, of this number. A spreadsheet turns 007 into 7."""
    bottles, key = list(bottles), name_key(name)
    bare = _LEAD.sub("", key).lstrip("0")
    return [each for each in bottles if name_key(str(each)) == key] or [
        each for each in bottles if bare in (name_key(str(each)), name_key(each.number).lstrip("0"))
    ]


class Samples:
    def __init__(self, comparison: Comparison) -> None:
        self._held: dict[int | None, list[Bottle]] = defaultdict(list)
        for bottle in comparison.bottles.exclude(participant=None):
            self._held[bottle.participant_id].append(bottle)
        named = NamedSample.objects.filter(measurand__comparison=comparison)
        self._named = {
            (each.participant_id, each.measurand.name): each.bottle
            for each in named.select_related("measurand", "bottle")
        }

    def of(self, participant: Participant, result: ReportedResult) -> Sample:
        if bottle := self._named.get((participant.pk, result.measurand)):
            return Sample(bottle, named=True)
        held = self._held[participant.pk]
        usable = [each for each in held if not each.spoilt]
        meant: dict[Bottle, None] = {}
        for text in filter(None, [result.bottles, *(each.bottle for each in result.replicates)]):
            for name in [text] if called(text, held) else filter(None, _BETWEEN.split(text)):
                if not (found := called(name, held)):
                    return Sample(None, f"It names {quoted(name)}, which was not allocated to it.")
                meant |= dict.fromkeys(found)
        if len(meant or usable) == 1:
            return Sample(next(iter(meant or usable)))
        if meant:
            return Sample(None, f"It names several samples: {listed(meant)}.")
        if usable:
            return Sample(None, f"It does not say which of {listed(usable)} was measured.")
        return Sample(None, "It names no sample, and the institute has no usable one.")
