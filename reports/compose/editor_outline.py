"""What the editors need of the whole report, which is slow to lay out."""

import re
from dataclasses import dataclass
from textwrap import shorten
from typing import Self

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


@dataclass(frozen=True)
class Outline:
    entries: dict[str, Entry]  # in reading order
    # By the key of each passage:
    titles: dict[str, str]
    texts: dict[str, str]
    starting_texts: dict[str, str]
    sizes: dict[str, Size]  # of those that somebody has written
    citations: dict[str, Text]
    meanings: dict[str, str]  # of the citations that stand for a number

    @classmethod
    def of(cls, composition: Composition) -> Self:
        entries = _Entries(composition).all()
        titles = TITLES | {key: part.title for key, part in composition.parts.items()}
        for each in entries.values():
            if each.kind != "section" and each.passage:
                what = (
                    "Generated text"
                    if each.kind == "text"
                    else f"The caption of {each.number or f'a {each.kind}'}"
                )
                titles[each.passage] = f"{what} in “{entries[each.parent].title}”"
        starting = {key: composition.starting_text(key) for key in titles}
        numbers, meanings = _what_can_be_cited(composition, entries)
        return cls(
            entries,
            titles,
            {key: composition.written.get(key, text) for key, text in starting.items()},
            starting,
            {
                key: composition.prose(key).size
                for key in composition.written.keys() & (titles.keys() - TITLES.keys())
            },
            composition.figures | numbers,
            meanings,
        )

    def offered(self) -> list[str]:
        """The names to list in the editor. In a large report, not those of single institutes."""
        if len(self.citations) <= _LONGEST_LIST:
            return list(self.citations)
        return [name for name in self.citations if not _OF_AN_INSTITUTE.search(name)]

    def entry_of(self, passage: str) -> Entry | None:
        return next((each for each in self.entries.values() if each.passage == passage), None)

    def inside(self, key: str) -> list[Entry]:
        return [each for each in self.entries.values() if each.parent == key]

    def sections_in(self, key: str) -> list[str]:
        return [each.key for each in self.inside(key) if each.kind == "section"]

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

    def all(self) -> dict[str, Entry]:
        entries = {}
        for key in self.structure.sections:
            entries[key] = self.section(key)
            placed = PLACEMENT.findall(self.composition.text(key))
            held = {each.key: each for each in self.structure.held[key]}
            for name in dict.fromkeys([*filter(held.__contains__, placed), *held]):
                entries[name] = self.element(held[name], list(held).index(name))
        return entries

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

    def element(self, element: Element, position: int) -> Entry:
        composition, key = self.composition, element.key
        blocks = composition.as_printed(element)
        caption = getattr(blocks[0], "caption", None) if element.exhibit else None
        words = plain(caption) if caption else " ".join(lines_of(blocks))
        return Entry(
            key,
            rewording.kind_of(element).removeprefix("a "),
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
            position,
        )


def _what_can_be_cited(
    composition: Composition, entries: dict[str, Entry]
) -> tuple[dict[str, Text], dict[str, str]]:
    """A spare part is printed once it is cited, and so is a reference."""
    numbers = {key: number for key, number in composition.numbers.items() if number}
    for each in entries.values():
        if each.state in ("spare", "empty") and each.kind != "text":
            numbers[each.key] = f"{each.kind.capitalize()} …"
    meanings = {key: entries[key].title for key in numbers.keys() & entries.keys()}
    for key, reference in composition.references.items():
        numbers.setdefault(key, "[…]")
        meanings[key] = shorten(plain(reference.text), 110, placeholder=" …")
    return (
        {f"see: {key}": join(number.replace(" ", "\u00a0")) for key, number in numbers.items()},
        {f"see: {key}": meaning for key, meaning in meanings.items()},
    )
