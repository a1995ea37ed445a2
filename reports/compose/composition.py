"""From the facts and the coordinator's prose to a document. Imports no Django."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from reports.compose.facts import Facts
from reports.compose.sections import SECTIONS
from reports.compose.sections.citations import citations
from reports.compose.sections.part import Part
from reports.document import Document, Section, Table, Text, join
from reports.document.prose import Prose, read_prose
from reports.document.structure import Author

AUTHORS = "authors"  # the key of the passage that lists them, one a line


@dataclass(frozen=True)
class Composition:
    facts: Facts
    written: Mapping[str, str]  # by the section's key; the others keep their starting text

    @cached_property
    def chapters(self) -> list[Part]:
        return [part for section in SECTIONS for part in section(self.facts)]

    @cached_property
    def parts(self) -> dict[str, Part]:
        """Every section that can take prose, even those that are empty now."""
        return {part.key: part for chapter in self.chapters for part in chapter.walk()}

    def text(self, key: str) -> str:
        return self.written[key] if key in self.written else self.starting_text(key)

    def starting_text(self, key: str) -> str:
        if key == AUTHORS:
            return "\n".join(f"{each.name}; {each.institute}" for each in self.facts.authors)
        return self.parts[key].text

    @property
    def used(self) -> dict[str, str]:
        """The written text, without that of sections which this document does not have."""
        return {key: text for key, text in self.written.items() if key in (AUTHORS, *self.parts)}

    @cached_property
    def citations(self) -> dict[str, Text]:
        """Live figures, and "see: key" for the number of a section, table or figure."""
        figures = citations(self.facts)
        # Prose can fill a section or add a table, so a first pass has to settle the numbers.
        sections = self._sections(self.chapters, self._read({}))
        numbers = Document("", "", "", "", "", sections).numbers()
        return figures | {
            f"see: {key}": join(number.replace(" ", "\u00a0"))
            for key, number in numbers.items()
            if number
        }

    @cached_property
    def prose(self) -> dict[str, Prose]:
        return self._read(self.citations)

    @property
    def problems(self) -> list[str]:
        return [
            f"{self.parts[key].title}: {problem}"
            for key, prose in self.prose.items()
            for problem in prose.problems
        ]

    def document(self, stage: str, version: str, date: str, notice: str = "") -> Document:
        facts = self.facts
        institutes = {
            each.acronym.casefold(): ", ".join(
                dict.fromkeys(filter(None, [each.acronym, each.name, each.country]))
            )
            for each in facts.participants
        }
        authors = tuple(
            replace(author, institute=institutes.get(author.institute.casefold(), author.institute))
            for author in read_authors(self.text(AUTHORS))
        )
        affiliations = [*(author.institute for author in authors), *institutes.values()]
        return Document(
            facts.code,
            facts.title,
            stage,
            version,
            date,
            self._sections(self.chapters, self.prose),
            facts.kind,
            authors,
            tuple(dict.fromkeys(filter(None, affiliations))),
            notice,
            facts.groups,
            facts.coordinating_institutes,
            spare=tuple(
                block
                for part in self.parts.values()
                for block in part.blocks
                if isinstance(block, Table) and {block.key, part.key} & {*part.spare}
            ),
        )

    def _read(self, cited: Mapping[str, Text]) -> dict[str, Prose]:
        texts = {key: self.text(key) for key in self.parts}
        return {key: read_prose(text, cited, f"{key}-text") for key, text in texts.items() if text}

    def _sections(self, parts: Iterable[Part], prose: Mapping[str, Prose]) -> tuple[Section, ...]:
        sections = (
            Section(
                part.key,
                part.title,
                (
                    *(prose[part.key].blocks if part.key in prose else ()),
                    *(b for b in part.blocks if getattr(b, "key", "") not in part.spare),
                ),
                self._sections(part.parts, prose),
                part.numbering,
            )
            for part in parts
            if part.key not in part.spare
        )
        return tuple(section for section in sections if section.blocks or section.sections)


def read_authors(text: str) -> list[Author]:
    """One a line: the name and, after a semicolon, the institute."""
    lines = (line.partition(";") for line in text.splitlines())
    return [Author(name.strip(), place.strip()) for name, _, place in lines if name.strip()]
