"""From the facts and the authors' work to a document. Imports no Django."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from reports.compose import rewording
from reports.compose.arrangement import TOP, Arrangement
from reports.compose.cross_references import Numberer, as_unprinted, targets
from reports.compose.facts import Facts
from reports.compose.generated import Generated
from reports.compose.sections.part import Part
from reports.compose.structure import Element, Structure
from reports.compose.typed_lists import (
    AUTHORS,
    REFERENCE_LIST,
    TITLES,
    read_authors,
    read_references,
)
from reports.document import Block, Document, Reference, Section, Table, Text
from reports.document.prose import Pictures, Placement, Prose, no_pictures, read_prose
from reports.document.structure import Keyed

ARRANGEMENT = "/arrangement"  # in `written`. No passage has such a key.
REFERENCES = "references"  # the section that ends with their list


@dataclass(frozen=True)
class Composition:
    facts: Facts
    written: Mapping[str, Any]  # the text of each passage that does not keep its starting text
    pictures: Pictures = no_pictures
    # That of another composition, which saves the work if it is of the same facts.
    reusing: Generated | None = field(default=None, compare=False)
    _read: dict[str, Prose] = field(default_factory=dict, compare=False, init=False)

    @cached_property
    def generated(self) -> Generated:
        earlier = self.reusing
        return earlier if earlier and earlier.facts == self.facts else Generated(self.facts)

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.generated.chapters, Arrangement(**self.written.get(ARRANGEMENT, {})))

    @property
    def parts(self) -> dict[str, Part]:
        """Every section that can take prose, even those that are empty now."""
        return self.structure.sections

    @property
    def figures(self) -> dict[str, Text]:
        return self.generated.figures

    @cached_property
    def reworded(self) -> dict[str, Element]:
        """By the key of the passage that rewords each."""
        elements = (e for e in self.structure.elements.values() if rewording.is_allowed(e))
        return {key: each for each in elements if (key := rewording.key_of(each)) in self.written}

    def text(self, key: str) -> str:
        return self.written[key] if key in self.written else self.starting_text(key)

    def starting_text(self, key: str) -> str:
        if key == AUTHORS:
            return "\n".join(f"{each.name}; {each.institute}" for each in self.facts.authors)
        if key == REFERENCE_LIST:
            return ""
        if key in self.parts:
            return self.parts[key].text
        element = self.structure.elements[key.removeprefix(rewording.CAPTION)]
        return self.generated.wording.of(element)

    def prose(self, key: str) -> Prose:
        if key not in self._read:
            self._read[key] = (
                read_references(self.text(key), self.figures)
                if key == REFERENCE_LIST
                else read_prose(self.text(key), self.figures, f"{key}-text", self.pictures)
            )
        return self._read[key]

    @property
    def used(self) -> dict[str, Any]:
        """What was written, with no trace of the parts that this document lacks or hides."""
        structure = self.structure
        printed = {section.key for section in self._numbered[0].walk()}
        sections = printed | (structure.generated.keys() - structure.hidden)
        keys = {*TITLES, *sections}
        keys |= {key for key, each in self.reworded.items() if each.key not in self._unprinted}
        used = {key: text for key, text in self.written.items() if key in keys}
        arrangement = structure.arrangement.only(
            {*structure.generated, *structure.elements, *printed}
        )
        titles = {key: text for key, text in arrangement.titles.items() if key in printed}
        stored = replace(arrangement, titles=titles).to_dict()
        return used | ({ARRANGEMENT: stored} if stored else {})

    @cached_property
    def spare(self) -> set[str]:
        """What is not printed, since no printed text asks for it."""
        structure = self.structure
        wanted = {key for key in self.parts if self.written.get(key)}
        while True:
            spare = structure.left_spare(wanted)
            unprinted = spare | structure.hidden
            asked = {
                target
                for key in self.parts.keys() - structure.hidden
                for target in self._asked_for(key, spare, unprinted)
            }
            if spare.isdisjoint(asked):
                return spare
            wanted |= asked

    def _asked_for(self, key: str, spare: set[str], unprinted: set[str]) -> Iterator[str]:
        placed = () if key in spare else self.prose(key).blocks
        yield from (each.key for each in placed if isinstance(each, Placement))
        yield from targets(self._blocks(key, unprinted))

    def _blocks(self, key: str, unprinted: set[str]) -> Iterator[Block]:
        """Its prose with the elements that are placed in it, and then the other elements."""
        waiting = {each.key: each for each in self.structure.held[key] if each.key not in unprinted}
        for block in () if key in unprinted else self.prose(key).blocks:
            if not isinstance(block, Placement):
                yield block
            elif element := waiting.pop(block.key, None):
                yield from self.as_printed(element)
        for element in waiting.values():
            yield from self.as_printed(element)

    def as_printed(self, element: Element) -> tuple[Block, ...]:
        key = rewording.key_of(element)
        return rewording.apply(element, self.prose(key)) if key in self.reworded else element.blocks

    def _sections(self, parent: str, listed: tuple[Reference, ...] = ()) -> tuple[Section, ...]:
        unprinted = self._unprinted
        sections = (
            Section(
                key,
                self.parts[key].title,
                (*self._blocks(key, unprinted), *(listed if key == REFERENCES else ())),
                self._sections(key, listed),
                self.parts[key].numbering,
            )
            for key in self.structure.children[parent]
        )
        return tuple(section for section in sections if section.blocks or section.sections)

    @cached_property
    def _unprinted(self) -> set[str]:
        return self.spare | self.structure.hidden

    @cached_property
    def references(self) -> dict[str, Reference]:
        """All that can be cited. The authors' entry replaces a generated one of the same name."""
        return self.generated.references | {each.key: each for each in self._own_references}

    @property
    def _own_references(self) -> list[Reference]:
        return [each for each in self.prose(REFERENCE_LIST).blocks if isinstance(each, Reference)]

    @property
    def cited(self) -> set[str]:
        """The keys of all that the printed text cites."""
        return set(targets(b for section in self._numbered[0].walk() for b in section.blocks))

    @cached_property
    def _numbered(self) -> tuple[Document, list[str]]:
        """References stand in the order of their first citation. The authors' others follow."""
        cited = targets(b for top in self._sections(TOP) for s in top.walk() for b in s.blocks)
        keys = dict.fromkeys([*cited, *(each.key for each in self._own_references)])
        listed = tuple(self.references[key] for key in keys if key in self.references)
        bare = Document("", "", "", "", "", self._sections(TOP, listed))
        numbers = self._with_empty_sections(bare.numbers())
        numberer = Numberer(numbers, self.structure.hidden, self.parts)
        sections = tuple(numberer.sections(bare.sections))
        return replace(bare, sections=sections), numberer.problems

    def _with_empty_sections(self, numbers: dict[str, str]) -> dict[str, str]:
        """Text may cite a section that was full when it was written. Its parent stands in."""
        structure = self.structure
        return numbers | {
            key: next((numbers[each] for each in structure.above(key) if each in numbers), "")
            for key in structure.generated.keys() - numbers.keys() - structure.hidden
        }

    @cached_property
    def numbers(self) -> dict[str, str]:
        return self._numbered[0].numbers()

    @cached_property
    def problems(self) -> list[str]:
        document, problems = self._numbered
        titles = {key: part.title for key, part in self.parts.items() if key not in self._unprinted}
        titles |= {REFERENCE_LIST: TITLES[REFERENCE_LIST]}
        titles |= {
            key: self.parts[self.structure.home(each)].title
            for key, each in self.reworded.items()
            if each.key not in self._unprinted
        }
        typed = [f"{titles[key]}: {each}" for key in titles for each in self.prose(key).problems]
        return list(dict.fromkeys([*typed, *problems, *_named_twice(document)]))

    def document(self, stage: str, version: str, date: str, notice: str = "") -> Document:
        elements = map(self.structure.elements.get, sorted(self.spare - self.structure.hidden))
        tables = (each.exhibit for each in elements if each and isinstance(each.exhibit, Table))
        spare = tuple(as_unprinted(table, self.numbers) for table in tables)
        return replace(self.to_read(stage, version, date, notice), spare=spare)

    def to_read(self, stage: str, version: str, date: str, notice: str = "") -> Document:
        """Without the spare tables, which no page shows."""
        facts, numbers = self.facts, self.numbers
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
        affiliations = [author.institute for author in authors] or institutes.values()
        return Document(
            facts.code,
            facts.title,
            stage,
            version,
            date,
            self._numbered[0].sections,
            facts.kind,
            authors,
            tuple(dict.fromkeys(filter(None, affiliations))),
            notice,
            facts.groups,
            facts.coordinating_institutes,
            groups_digits=True,
            set_aside=tuple(
                replace(each, blocks=tuple(as_unprinted(b, numbers) for b in each.blocks))
                for each in self._set_aside()
            ),
        )

    def _set_aside(self) -> Iterator[Section]:
        """What was generated, and is not printed so. It holds nothing that the authors typed."""
        structure, numbers = self.structure, self.numbers
        for key, part in structure.generated.items():
            if part.text and (key in structure.hidden or key in self.written):
                verb = "Hidden" if key in structure.hidden else "Rewritten"
                blocks = _without_placements(read_prose(part.text, self.figures).blocks)
                yield Section(key, f"{verb}: the text of “{part.title}”", blocks)
        for element in structure.elements.values():
            origin = structure.generated[element.origin].title
            if element.key in structure.hidden and not element.spare:
                title = f"Hidden: {rewording.kind_of(element)} of “{origin}”"
                yield Section(element.key, title, rewording.for_reviewers(element, hidden=True))
            elif rewording.key_of(element) in self.reworded and element.key not in self._unprinted:
                what = f"the caption of {numbers[element.key]}" if element.exhibit else ""
                title = f"Reworded: {what or f'text of “{origin}”'}"
                yield Section(element.key, title, rewording.for_reviewers(element, hidden=False))


def _without_placements(blocks: Iterable[Block | Placement]) -> tuple[Block, ...]:
    return tuple(each for each in blocks if not isinstance(each, Placement))


def _named_twice(document: Document) -> Iterator[str]:
    keys = Counter(section.key for section in document.walk())
    keys.update(b.key for s in document.walk() for b in s.blocks if isinstance(b, Keyed))
    for key in (key for key, count in keys.items() if count > 1):
        if key.startswith("picture-"):
            yield f"The picture “{key.removeprefix('picture-')}” is used twice. Cite it instead."
        else:
            yield f"The name “{key}” is in use twice. Give the equation another."
