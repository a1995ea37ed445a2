"""What the editor of one section needs of the whole report, which is slow to lay out."""

import re
from dataclasses import dataclass
from typing import Self

from reports.compose.composition import AUTHORS, Composition
from reports.document import Text
from reports.document.prose import read_prose
from reports.document.prose_limits import Size

_LONGEST_LIST = 2000
_OF_AN_INSTITUTE = re.compile(r": (U\(d\)|d) of |^see: procedure-")


@dataclass(frozen=True)
class Outline:
    """By the section's key. It has the list of authors, and the sections that are empty now."""

    titles: dict[str, str]
    texts: dict[str, str]
    starting_texts: dict[str, str]
    citations: dict[str, Text]
    sizes: dict[str, Size]  # of the sections that somebody has written

    @classmethod
    def of(cls, composition: Composition) -> Self:
        titles = {AUTHORS: "Authors"} | {key: part.title for key, part in composition.parts.items()}
        return cls(
            titles,
            {key: composition.text(key) for key in titles},
            {key: composition.starting_text(key) for key in titles},
            composition.citations,
            {
                key: read_prose(text, composition.citations).size
                for key, text in composition.used.items()
                if key != AUTHORS
            },
        )

    def offered(self) -> list[str]:
        """The names to list in the editor. In a large report, not those of single institutes."""
        if len(self.citations) <= _LONGEST_LIST:
            return list(self.citations)
        return [name for name in self.citations if not _OF_AN_INSTITUTE.search(name)]
