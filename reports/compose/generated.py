"""All that follows from the facts alone. It is the slow part, and no edit changes it."""

from functools import cached_property

from reports.compose import rewording
from reports.compose.arrangement import TOP
from reports.compose.facts import Facts
from reports.compose.sections import SECTIONS, literature
from reports.compose.sections.citations import citations
from reports.compose.sections.part import Part
from reports.compose.structure import Chapters, elements_of
from reports.document import Reference, Text


class Generated:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts

    @cached_property
    def chapters(self) -> Chapters:
        parts: dict[str, Part] = {}
        parents: dict[str, str] = {}
        chapters = (part for section in SECTIONS for part in section(self.facts))
        for chapter in sorted(chapters, key=lambda part: part.numbering == "appendix"):
            parents[chapter.key] = TOP
            for part in chapter.walk():
                parts[part.key] = part
                parents |= {child.key: part.key for child in part.parts}
        elements = {each.key: each for part in parts.values() for each in elements_of(part)}
        return Chapters(parts, parents, elements)

    @cached_property
    def figures(self) -> dict[str, Text]:
        """The live figures that prose can cite."""
        return citations(self.facts)

    @cached_property
    def wording(self) -> rewording.StartingTexts:
        return rewording.StartingTexts(self.facts, self.figures)

    @cached_property
    def references(self) -> dict[str, Reference]:
        given = literature.references(self.facts)
        return {f"reference-{n}": Reference(f"reference-{n}", text) for n, text in given.items()}
