"""A document as web pages: one page as a rule, and several for a very long report."""

import pickle
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from django.utils.safestring import SafeString

from reports.document import Block, Document, Figure, Picture, Section, Table
from reports.document.digit_groups import with_grouped_digits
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
    weight: int = _PLACE
    threads: tuple[Thread, ...] = ()
    anchor: str = ""  # of an equation or a reference, which can be cited and takes no comments


@dataclass(frozen=True)
class Pages:
    """Small enough to be remembered."""

    title: Document  # without its sections
    chapters: tuple[Piece, ...]
    page_of: dict[str, int]  # by key
    starts: tuple[Piece, ...]
    packed: tuple[bytes, ...]
    set_aside: tuple[tuple[str, SafeString], ...]  # each with its title

    @classmethod
    def of(cls, document: Document) -> Self:
        document = with_grouped_digits(document)
        numbers = document.numbers()
        pieces = [each for section in document.sections for each in _pieces(section, numbers)]
        pages = _paginate(pieces) if sum(each.weight for each in pieces) > ONE_PAGE else [pieces]
        if len(pages) > 1:
            pages = list(map(_linked_to_other_pages, pages))
        return cls(
            replace(document, sections=(), set_aside=(), spare=()),
            tuple(each for each in pieces if each.level == 2),
            {
                key: n
                for n, page in enumerate(pages)
                for each in page
                if (key := each.key or each.anchor)
            },
            tuple(page[0] for page in pages),
            tuple(zlib.compress(pickle.dumps(page), 1) for page in pages),
            tuple((each.title, prose_html(each.blocks)) for each in document.set_aside),
        )

    def context(self, at: str, threads: Iterable[Thread] = ()) -> dict[str, Any]:
        """For `reports/review/document.html`: the page that holds the key `at`, or the first."""
        number, document = self.page_of.get(at, 0), self.title
        by_key: dict[str, tuple[Thread, ...]] = {}
        for thread in threads:
            by_key[thread.key] = (*by_key.get(thread.key, ()), thread)
        pieces = pickle.loads(zlib.decompress(self.packed[number]))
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


def _pieces(section: Section, numbers: dict[str, str], level: int = 2) -> Iterator[Piece]:
    yield Piece("heading", section.title, section.key, numbers[section.key], level)
    yield from (_piece(block, numbers) for block in section.blocks)
    for child in section.sections:
        yield from _pieces(child, numbers, level + 1)


def _piece(block: Block, numbers: dict[str, str]) -> Piece:
    if isinstance(block, Table):
        number, weight = numbers[block.key], _PLACE + len(block.rows) * len(block.columns)
        return Piece("table", table_html(block, number), block.key, number, weight=weight)
    if isinstance(block, Figure):
        caption, number = text_html(block.caption), numbers[block.key]
        return Piece("figure", caption, block.key, number, plot=block.description, weight=_FIGURE)
    if isinstance(block, Picture):
        html = prose_html([block], numbers)
        return Piece("picture", html, block.key, numbers[block.key], weight=_FIGURE)
    return Piece("prose", prose_html([block], numbers), weight=1, anchor=getattr(block, "key", ""))


def _linked_to_other_pages(page: list[Piece]) -> list[Piece]:
    here = {each.key or each.anchor for each in page}
    return [
        replace(each, html=across_pages(each.html, here))
        if isinstance(each.html, SafeString)
        else each
        for each in page
    ]


def _paginate(pieces: list[Piece]) -> list[list[Piece]]:
    pages: list[list[Piece]] = [[]]
    weight = 0
    for piece in pieces:
        if piece.level in _FULL and weight > _FULL[piece.level]:
            pages.append([])
            weight = 0
        pages[-1].append(piece)
        weight += piece.weight
    return pages
