"""The authors' own words in place of a generated caption, or of generated paragraphs."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from reports.compose.facts import Facts
from reports.compose.sections.part import subjects
from reports.compose.structure import Element
from reports.document import Block, Paragraph, Table, Text, plain
from reports.document.as_markdown import as_markdown
from reports.document.prose import Placement, Prose, citation_name

CAPTION = "caption-of-"
# A bare 0.05, or "none", may be there for another reason.
_TOO_COMMON = re.compile(r"[−<\d. ]{0,5}|none|\w")


def key_of(element: Element) -> str:
    """Of the passage that rewords it."""
    return CAPTION + element.key if element.exhibit else element.key


def is_allowed(element: Element) -> bool:
    """To reword an erratum's statement would be to hide it."""
    return bool(element.exhibit) or not element.required


def kind_of(element: Element) -> str:
    if not element.exhibit:
        return "text"
    return "a table" if isinstance(element.exhibit, Table) else "a figure"


def fault_in_caption(prose: Prose) -> str:
    match prose.blocks:
        case (Paragraph(text=text),) if any(sign.isalnum() for sign in plain(text)):
            return ""
    return "A caption is one paragraph of text."


def apply(element: Element, prose: Prose) -> tuple[Block, ...]:
    blocks = tuple(each for each in prose.blocks if not isinstance(each, Placement))
    if not (exhibit := element.exhibit):
        return blocks
    caption = next((each.text for each in blocks if isinstance(each, Paragraph)), exhibit.caption)
    return (replace(exhibit, caption=caption),)


def for_reviewers(element: Element, *, hidden: bool) -> tuple[Block, ...]:
    """As it was generated. Of a figure, the caption will do."""
    exhibit = element.exhibit
    if not exhibit or (hidden and isinstance(exhibit, Table)):
        return element.blocks
    return (Paragraph(exhibit.caption),)


class StartingTexts:
    """Generated words as Markdown in which each figure that can be cited is, and so stays live."""

    def __init__(self, facts: Facts, figures: Mapping[str, Text]) -> None:
        self._by_slug: dict[str, dict[str, str]] = {}
        printed = {name: plain(text) for name, text in figures.items() if not _of_one(name)}
        general = {name: text for name, text in printed.items() if name == "code"}
        for subject in subjects(facts):
            start = citation_name(f"{subject.facts.name}:") + " "
            own = {name: text for name, text in printed.items() if name.startswith(start)}
            self._by_slug[subject.slug] = _unmistakable(own | general)
        self._of_all = _unmistakable({n: t for n, t in printed.items() if ": " in n} | general)

    def of(self, element: Element) -> str:
        slug = re.sub("^(before|end-of)-", "", element.key).partition("--")[0]
        blocks = (Paragraph(element.exhibit.caption),) if element.exhibit else element.blocks
        return as_markdown(blocks, self._by_slug.get(slug, self._of_all))


def _of_one(name: str) -> bool:
    """Whether it names institutes or is of one, which a sentence may mean for another reason."""
    return bool(re.search(r": (\S+ of |inconsistent|excluded|consistent with|name$|unit$)", name))


def _unmistakable(figures: Mapping[str, str]) -> dict[str, str]:
    counts = Counter(figures.values())
    return {
        text: name
        for name, text in figures.items()
        if counts[text] == 1 and not _TOO_COMMON.fullmatch(text)
    }
