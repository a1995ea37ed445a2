"""A document as web pages: one page as a rule, and several for a very long report."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from django.utils.safestring import SafeString

from reports.document import Block, Document, Figure, Picture, Section, Table
from reports.document.digit_groups import grouped
from reports.document.rewriting import rewritten_block
from reports.models import Thread
from reports.render.outline import credits_of
from reports.render.web import across_pages, prose_html, table_html, text_html

# Weights are in table cells. A report of 15 institutes and 3 measurands weighs about 12 000.
_FIGURE, _PLACE = 200, 30
ONE_PAGE = 25_000
# By the level of the heading that would start the next page.
_FULL = {2: 2000, 3: 6000}


@dataclass(frozen=True)
class Piece:
    """A heading, some prose, a table or a figure. Those with a key can take comments."""

    kind: str
    html: SafeString | str
    key: str = ""
    number: str = ""
    level: int = 0
    plot: dict[str, Any] | None = None
    threads: tuple[Thread, ...] = ()
    anchor: str = ""  # of an equation or a reference, which can be cited and takes no comments


@dataclass(frozen=True)
class Pages:
    """What stands on which page. It is small, and only `pieces` lays anything out."""

    title: Document  # without its sections
    chapters: tuple[Piece, ...]
    page_of: dict[str, int]  # by key
    starts: tuple[Piece, ...]
    numbers: dict[str, str]
    set_aside: tuple[tuple[str, SafeString], ...]  # each with its title

    @classmethod
    def of(cls, document: Document) -> Self:
        numbers = document.numbers()
        sections = list(_with_levels(document.sections))
        pages = _paginate(sections)
        return cls(
            replace(document, sections=(), set_aside=(), spare=()),
            tuple(_heading(section, 2, numbers) for section in document.sections),
            {
                key: n
                for n, page in enumerate(pages)
                for section, _ in page
                for part in (section, *section.blocks)
                if (key := getattr(part, "key", ""))
            },
            tuple(_heading(*page[0], numbers) for page in pages),
            numbers,
            tuple((each.title, prose_html(each.blocks)) for each in document.set_aside),
        )

    def holding(self, key: str) -> int:
        """The number of that page, or else of the first."""
        return self.page_of.get(key, 0)

    def pieces(self, document: Document, number: int) -> list[Piece]:
        pieces = []
        for section, level in _with_levels(document.sections):
            if self.page_of[section.key] == number:
                pieces.append(_heading(section, level, self.numbers))
                for block in section.blocks:
                    shown = rewritten_block(block, grouped) if document.groups_digits else block
                    pieces.append(_piece(shown, self.numbers))
        return _linked_to_other_pages(pieces) if len(self.starts) > 1 else pieces

    def context(
        self, number: int, pieces: list[Piece], threads: Iterable[Thread] = ()
    ) -> dict[str, Any]:
        """For `reports/review/document.html`."""
        document = self.title
        by_key: dict[str, tuple[Thread, ...]] = {}
        for thread in threads:
            by_key[thread.key] = (*by_key.get(thread.key, ()), thread)
        places = {name: place for place, name in enumerate(document.institutes, 1)}
        return {
            "document": document,
            "credits": credits_of(document),
            "authors": [(each.name, places.get(each.institute, "")) for each in document.authors],
            "chapters": [(each, self.page_of[each.key] != number) for each in self.chapters],
            "pieces": [replace(each, threads=by_key.get(each.key, ())) for each in pieces],
            "stray_threads": [t for key in by_key if key not in self.page_of for t in by_key[key]],
            "set_aside": () if number else self.set_aside,
            "page_before": self.starts[number - 1] if number else None,
            "page_after": next(iter(self.starts[number + 1 :]), None),
        }


def _with_levels(sections: Iterable[Section], level: int = 2) -> Iterator[tuple[Section, int]]:
    for section in sections:
        yield section, level
        yield from _with_levels(section.sections, level + 1)


def _heading(section: Section, level: int, numbers: dict[str, str]) -> Piece:
    return Piece("heading", section.title, section.key, numbers[section.key], level)


def _piece(block: Block, numbers: dict[str, str]) -> Piece:
    if isinstance(block, Table):
        return Piece("table", table_html(block, numbers[block.key]), block.key, numbers[block.key])
    if isinstance(block, Figure):
        caption, number = text_html(block.caption), numbers[block.key]
        return Piece("figure", caption, block.key, number, plot=block.description)
    if isinstance(block, Picture):
        return Piece("picture", prose_html([block], numbers), block.key, numbers[block.key])
    return Piece("prose", prose_html([block], numbers), anchor=getattr(block, "key", ""))


def _linked_to_other_pages(page: list[Piece]) -> list[Piece]:
    here = {each.key or each.anchor for each in page}
    return [
        replace(each, html=across_pages(each.html, here))
        if isinstance(each.html, SafeString)
        else each
        for each in page
    ]


def _weight(block: Block) -> int:
    if isinstance(block, Table):
        return _PLACE + len(block.rows) * len(block.columns)
    return _FIGURE if isinstance(block, Figure | Picture) else 1


def _paginate(sections: list[tuple[Section, int]]) -> list[list[tuple[Section, int]]]:
    weights = [_PLACE + sum(map(_weight, section.blocks)) for section, _ in sections]
    if sum(weights) <= ONE_PAGE:
        return [sections]
    pages: list[list[tuple[Section, int]]] = [[]]
    filled = 0
    for (section, level), weight in zip(sections, weights, strict=True):
        if level in _FULL and filled > _FULL[level]:
            pages.append([])
            filled = 0
        pages[-1].append((section, level))
        filled += weight
    return pages
