"""What the editor of one section needs of the whole report, which is slow to lay out."""

from dataclasses import dataclass
from typing import Self

from reports.composition import AUTHORS, Composition
from reports.document import Text


@dataclass(frozen=True)
class Outline:
    """By the section's key. It has the list of authors, and the sections that are empty now."""

    titles: dict[str, str]
    texts: dict[str, str]
    starting_texts: dict[str, str]
    citations: dict[str, Text]

    @classmethod
    def of(cls, composition: Composition) -> Self:
        titles = {AUTHORS: "Authors"} | {key: part.title for key, part in composition.parts.items()}
        return cls(
            titles,
            {key: composition.text(key) for key in titles},
            {key: composition.starting_text(key) for key in titles},
            composition.citations,
        )
