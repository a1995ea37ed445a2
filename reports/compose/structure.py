"""The generated parts as the authors have arranged them, before any prose is read."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from reports.compose.arrangement import TOP, Arrangement
from reports.compose.sections.part import Part
from reports.document import Block, Figure, Table


@dataclass(frozen=True)
class Element:
    """What can be hidden, moved or reworded as one: a table, a figure, or a run of paragraphs."""

    key: str
    blocks: tuple[Block, ...]
    origin: str  # the section that generated it
    spare: bool
    required: bool

    @property
    def exhibit(self) -> Table | Figure | None:
        first = self.blocks[0]
        return first if isinstance(first, (Table, Figure)) else None


def elements_of(part: Part) -> Iterator[Element]:
    """Paragraphs have no key of their own, and are known by what follows them."""
    words: tuple[Block, ...] = ()
    whole = part.key in part.required
    for keyed, group in groupby(part.blocks, lambda block: isinstance(block, Table | Figure)):
        if not keyed:
            words = tuple(group)
        for block in group if keyed else ():
            assert isinstance(block, Table | Figure)
            if words:
                yield Element(f"before-{block.key}", words, part.key, False, whole)
            needed = whole or block.key in part.required
            yield Element(block.key, (block,), part.key, block.key in part.spare, needed)
            words = ()
    if words:
        yield Element(f"end-of-{part.key}", words, part.key, False, whole)


class Chapters(NamedTuple):
    """As they are generated. All by key, in reading order."""

    parts: dict[str, Part]
    parents: dict[str, str]
    elements: dict[str, Element]


class Structure:
    def __init__(self, chapters: Chapters, arrangement: Arrangement) -> None:
        self.arrangement = arrangement
        self.generated, self.usual_parents, self.elements = chapters

    @cached_property
    def parents(self) -> dict[str, str]:
        """Of each section. One that was added goes when its parent does, as a pilot study's does
        from Draft B. A generated one then returns to its usual place."""
        parents, wanted = dict(self.usual_parents), self.arrangement.parents
        waiting = [key for key in (*self.arrangement.added, *self.generated) if key in wanted]
        while ready := [k for k in waiting if self._can_hold(wanted[k], k, parents)][:1]:
            parents[ready[0]] = wanted[ready[0]]
            waiting.remove(ready[0])
        return parents

    @staticmethod
    def _can_hold(parent: str, key: str, parents: dict[str, str]) -> bool:
        while parent not in (TOP, key) and parent in parents:
            parent = parents[parent]
        return parent == TOP

    @cached_property
    def children(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {key: [] for key in (TOP, *self.parents)}
        for key, parent in self.parents.items():
            found[parent].append(key)
        return {key: self.arrangement.in_order(key, own) for key, own in found.items()}

    def below(self, parent: str = TOP) -> Iterator[str]:
        """In reading order."""
        for key in self.children[parent]:
            yield key
            yield from self.below(key)

    def above(self, key: str) -> Iterator[str]:
        """The section itself, and those that hold it."""
        while key != TOP:
            yield key
            key = self.parents[key]

    @cached_property
    def sections(self) -> dict[str, Part]:
        """In reading order, with the authors' titles."""
        return {key: self._arranged(key) for key in self.below()}

    def _arranged(self, key: str) -> Part:
        part = self.generated.get(key) or Part(key, "")
        numbering = self.arrangement.numbering.get(key, part.numbering)
        title = self.arrangement.titles.get(key, part.title)
        if self.parents[key] != TOP:
            numbering = "number"
        same = (title, numbering) == (part.title, part.numbering)
        return part if same else replace(part, title=title, numbering=numbering)

    def home(self, element: Element) -> str:
        moved = self.arrangement.parents.get(element.key)
        return moved if moved in self.sections else element.origin

    @cached_property
    def held(self) -> dict[str, list[Element]]:
        """By section: its own elements, and then those that were moved to it."""
        found: dict[str, list[Element]] = {key: [] for key in self.sections}
        for element in sorted(self.elements.values(), key=lambda e: self.home(e) != e.origin):
            found[self.home(element)].append(element)
        return found

    @cached_property
    def required(self) -> set[str]:
        """What cannot be hidden, and the sections that hold any of it."""
        elements = [each for each in self.elements.values() if each.required]
        homes = {self.home(each) for each in elements}
        homes |= {key for key, part in self.generated.items() if key in part.required}
        return {each.key for each in elements} | {key for home in homes for key in self.above(home)}

    @cached_property
    def hidden(self) -> set[str]:
        """By the authors, with all that a hidden section holds."""
        chosen = set(self.arrangement.hidden) - self.required
        sections = {key for key in self.sections if not chosen.isdisjoint(self.above(key))}
        elements = (
            e for e in self.elements.values() if e.key in chosen or self.home(e) in sections
        )
        return sections | {each.key for each in elements}

    def left_spare(self, wanted: set[str]) -> set[str]:
        """The spare sections and elements that are not among those `wanted`, nor moved."""
        wanted = wanted | set(self.arrangement.shown) | self.arrangement.parents.keys()
        spare = {key for key, part in self.generated.items() if key in part.spare} - wanted
        sections = {
            key
            for key in self.generated
            if key not in wanted and not spare.isdisjoint(self.above(key))
        }
        elements = (e for e in self.elements.values() if e.spare or e.origin in sections)
        return sections | ({each.key for each in elements} - wanted)
