"""Which of the authors' work goes beyond the participants, with the facts that do."""

from collections.abc import Iterator
from dataclasses import replace

from reports.compose.composition import ARRANGEMENT, Composition
from reports.compose.publishable import without_pilot_study
from reports.compose.typed_lists import REFERENCE_LIST, without_references


def beyond_participants(whole: Composition) -> Composition:
    """Generated parts outlive the pilot study's section that held them. Typed words must not."""
    facts, structure = without_pilot_study(whole.facts), whole.structure
    public = Composition(facts, whole.written, whole.pictures, whole.generated)
    withheld = set(_withheld(whole, public))
    written = {key: text for key, text in whole.written.items() if key not in withheld}
    # A hidden section is printed again if a table that cannot be hidden returns to it.
    written |= dict.fromkeys(structure.hidden & public.parts.keys(), "")
    arrangement = replace(
        structure.arrangement,
        titles={k: title for k, title in structure.arrangement.titles.items() if k not in withheld},
        added=[key for key in structure.arrangement.added if key not in withheld],
        hidden=sorted(structure.hidden),  # also what was hidden only by where it stood
    )
    written[ARRANGEMENT] = arrangement.to_dict()
    if REFERENCE_LIST in written:
        idle = whole.cited - Composition(facts, written, whole.pictures, public.generated).cited
        written[REFERENCE_LIST] = without_references(written[REFERENCE_LIST], idle)
    return Composition(facts, written, whole.pictures, public.generated)


def _withheld(whole: Composition, public: Composition) -> Iterator[str]:
    """The keys of sections and passages."""
    structure = whole.structure
    gone = structure.generated.keys() - public.structure.generated.keys()
    inside = {key for key in whole.parts if not gone.isdisjoint(structure.above(key))}
    yield from inside | (structure.hidden & whole.parts.keys())
    for key, element in whole.reworded.items():
        if structure.home(element) in inside or key not in public.reworded:
            yield key
        elif whole.starting_text(key) != public.starting_text(key):
            yield key  # it began as words that tell of the pilot study
