"""What the editors need of the report. A large one has thousands of parts, so each is worked out
only when it is asked for."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from textwrap import shorten
from typing import TypeVar

from comparisons.common.digests import digest
from reports.compose import rewording
from reports.compose.arrangement import TOP
from reports.compose.composition import Composition
from reports.compose.structure import Element
from reports.compose.typed_lists import TITLES
from reports.document import Text, join, plain
from reports.document.difference import lines_of
from reports.document.markdown_syntax import PLACEMENT, placement
from reports.document.prose_limits import Size

T = TypeVar("T")
_SEE = "see: "
_LONGEST_LIST = 2000
_OF_AN_INSTITUTE = re.compile(r": (U\(d\)|d) of |^see: procedure-")


@dataclass(frozen=True)
class Entry:
    """A section, or one of its elements."""

    key: str
    kind: str  # "section", "table", "figure" or "text"
    title: str
    parent: str
    number: str = ""
    state: str = "printed"  # or "hidden", "spare" or "empty"
    required: bool = False
    hidden_itself: bool = False  # and not only with the section that holds it
    passage: str = ""  # the key under which it is reworded, if it can be
    reworded: bool = False
    position: int = 0  # in its section, unless the text places it
    # Of a section:
    depth: int = 0
    numbering: str = ""
    generated: tuple[str, str, str] | None = None  # its usual title, parent and numbering

    @property
    def for_the_record(self) -> str:
        """With nothing that the authors typed, since that may quote a result."""
        return f"the section “{self.generated[0]}”" if self.generated else f"a {self.kind}"

    @property
    def label(self) -> str:
        stop = "" if self.kind == "section" else "."
        return f"{self.number}{stop} {self.title}" if self.number else self.title


class _OnDemand(Mapping[str, T]):
    def __init__(self, keys: Collection[str], find: Callable[[str], T]) -> None:
        self._keys, self._find = keys, find

    def __getitem__(self, key: str) -> T:
        if key not in self._keys:
            raise KeyError(key)
        return self._find(key)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


class Outline:
    def __init__(self, composition: Composition) -> None:
        self._composition, self._structure = composition, composition.structure
        self._entries = _Entries(composition)

    @property
    def entries(self) -> Mapping[str, Entry]:
        """In reading order."""
        return _OnDemand(self._entries.positions, self._entries.get)

    @property
    def sections(self) -> list[Entry]:
        return list(map(self._entries.get, self._structure.sections))

    @cached_property
    def _passages(self) -> dict[str, str]:
        """By the key of each passage: that of its entry, if it has one."""
        elements = filter(rewording.is_allowed, self._structure.elements.values())
        sections = {key: key for key in self._structure.sections}
        return dict.fromkeys(TITLES, "") | sections | {rewording.key_of(e): e.key for e in elements}

    # The next four are by the key of each passage.

    @property
    def titles(self) -> Mapping[str, str]:
        return _OnDemand(self._passages, self._title)

    @property
    def texts(self) -> Mapping[str, str]:
        return _OnDemand(self._passages, self._composition.text)

    @property
    def starting_texts(self) -> Mapping[str, str]:
        return _OnDemand(self._passages, self._composition.starting_text)

    @property
    def sizes(self) -> dict[str, Size]:
        """Of those that somebody has written."""
        written = filter(self._passages.get, self._composition.written)
        return {key: self._composition.prose(key).size for key in written}

    def _title(self, passage: str) -> str:
        if not (entry := self.entry_of(passage)):
            return TITLES[passage]
        if entry.kind == "section":
            return entry.title
        caption = f"The caption of {entry.number or f'a {entry.kind}'}"
        what = "Generated text" if entry.kind == "text" else caption
        return f"{what} in “{self.entries[entry.parent].title}”"

    @cached_property
    def citations(self) -> Mapping[str, Text]:
        """A spare part is printed once it is cited, and so is a reference."""
        composition, figures = self._composition, self._composition.figures
        numbers = {key: number for key, number in composition.numbers.items() if number}
        for key in self._entries.positions:
            unnumbered = key not in composition.numbers and key not in self._structure.hidden
            if unnumbered and (kind := self._entries.kind(key)) != "text":
                numbers[key] = f"{kind.capitalize()} …"
        for key in composition.references:
            numbers.setdefault(key, "[…]")

        def cited(name: str) -> Text:
            number = numbers.get(name.removeprefix(_SEE)) if name.startswith(_SEE) else None
            return join(number.replace(" ", "\u00a0")) if number else figures[name]

        return _OnDemand(dict.fromkeys([*figures, *(_SEE + key for key in numbers)]), cited)

    def meaning(self, name: str) -> str:
        """Of a citation that stands for a number."""
        key = name.removeprefix(_SEE) if name.startswith(_SEE) else ""
        if reference := self._composition.references.get(key):
            return shorten(plain(reference.text), 110, placeholder=" …")
        return self.entries[key].title if key in self.entries else ""

    @cached_property
    def offered(self) -> list[str]:
        """The names to list in the editor. In a large report, not those of single institutes."""
        if len(self.citations) <= _LONGEST_LIST:
            return list(self.citations)
        return [name for name in self.citations if not _OF_AN_INSTITUTE.search(name)]

    def entry_of(self, passage: str) -> Entry | None:
        return self.entries.get(self._passages.get(passage, ""))

    def inside(self, key: str) -> list[Entry]:
        elements = self._entries.elements_in(key) if key in self._structure.held else ()
        return list(map(self._entries.get, [*elements, *self.sections_in(key)]))

    def sections_in(self, key: str) -> list[str]:
        return list(self._structure.children.get(key, ()))

    def with_placements(self, key: str, text: str) -> str:
        """As the editor shows it: with a line for each element that the section prints."""
        held = {each.key: each for each in self.inside(key) if each.kind != "section"}
        moved_away = self.entries.keys() - held.keys()
        kept = PLACEMENT.sub(lambda line: "" if line[1] in moved_away else line[0], text)
        placed = set(PLACEMENT.findall(kept))
        lines = (placement(k) for k, e in held.items() if k not in placed and e.state == "printed")
        return "\n\n".join(filter(None, [kept.strip("\n"), *lines]))

    def suggested(self, key: str) -> str:
        """The starting text, with the elements in the order in which they are generated."""
        held = sorted(self.inside(key), key=lambda each: each.position)
        lines = (placement(e.key) for e in held if e.kind != "section" and e.state == "printed")
        return "\n\n".join(filter(None, [self.starting_texts[key].strip(), *lines]))

    def fingerprint(self, key: str) -> str:
        """Changes when what is generated for a passage does, apart from its live figures."""
        return digest(self.starting_texts[key]) if self.starting_texts[key] else ""


class _Entries:
    def __init__(self, composition: Composition) -> None:
        self.composition, self.structure = composition, composition.structure
        self.numbers = composition.numbers
        self._known: dict[str, Entry] = {}

    @cached_property
    def positions(self) -> dict[str, int]:
        """Every key in reading order, with the place at which its section holds an element."""
        positions = {}
        for key, held in self.structure.held.items():
            usual = {each.key: position for position, each in enumerate(held)}
            positions[key] = 0
            positions |= {name: usual[name] for name in self.elements_in(key)}
        return positions

    def elements_in(self, key: str) -> Collection[str]:
        held = dict.fromkeys(each.key for each in self.structure.held[key])
        placed = PLACEMENT.findall(self.composition.text(key))
        return dict.fromkeys(filter(held.__contains__, placed)) | held

    def get(self, key: str) -> Entry:
        if key not in self._known:
            element = self.structure.elements.get(key)
            self._known[key] = self.element(element) if element else self.section(key)
        return self._known[key]

    def kind(self, key: str) -> str:
        element = self.structure.elements.get(key)
        return rewording.kind_of(element).removeprefix("a ") if element else "section"

    def state(self, key: str, *, printed: bool) -> str:
        if printed:
            return "printed"
        if key in self.structure.hidden:
            return "hidden"
        return "spare" if key in self.composition.spare else "empty"

    def section(self, key: str) -> Entry:
        structure = self.structure
        part, usual = structure.sections[key], structure.generated.get(key)
        return Entry(
            key,
            "section",
            part.title,
            structure.parents[key],
            self.numbers.get(key, ""),
            self.state(key, printed=key in self.numbers),
            key in structure.required,
            key in structure.arrangement.hidden,
            passage=key,
            depth=len(list(structure.above(key))),
            numbering=part.numbering,
            generated=(usual.title, structure.usual_parents.get(key, TOP), usual.numbering)
            if usual
            else None,
        )

    def element(self, element: Element) -> Entry:
        composition, key = self.composition, element.key
        blocks = composition.as_printed(element)
        caption = getattr(blocks[0], "caption", None) if element.exhibit else None
        words = plain(caption) if caption else " ".join(lines_of(blocks))
        return Entry(
            key,
            self.kind(key),
            shorten(words[:600], 110 if caption else 200, placeholder=" …"),
            self.structure.home(element),
            self.numbers.get(key, ""),
            self.state(
                key, printed=key not in composition.spare and key not in self.structure.hidden
            ),
            element.required,
            key in self.structure.arrangement.hidden,
            rewording.key_of(element) if rewording.is_allowed(element) else "",
            rewording.key_of(element) in composition.reworded,
            self.positions[key],
        )
