"""A document as the pieces of a web page."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.safestring import SafeString

from reports.document import Block, Document, Figure, Section, Table
from reports.models import Thread
from reports.render.web import prose_html, table_html, text_html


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


def page(document: Document, threads: Iterable[Thread] = ()) -> dict[str, Any]:
    """The context for `reports/review/document.html`."""
    numbers = document.numbers()
    by_key: dict[str, tuple[Thread, ...]] = {}
    for thread in threads:
        by_key[thread.key] = (*by_key.get(thread.key, ()), thread)

    def piece(kind: str, html: SafeString | str, key: str, **more: Any) -> Piece:
        return Piece(kind, html, key, numbers[key], threads=by_key.get(key, ()), **more)

    def of_block(block: Block) -> Piece:
        if isinstance(block, Table):
            return piece("table", table_html(block, numbers[block.key]), block.key)
        if isinstance(block, Figure):
            return piece("figure", text_html(block.caption), block.key, plot=block.description)
        return Piece("prose", prose_html([block]))

    def of_section(section: Section, level: int) -> Iterator[Piece]:
        yield piece("heading", section.title, section.key, level=level)
        yield from map(of_block, section.blocks)
        for child in section.sections:
            yield from of_section(child, level + 1)

    places = {name: number for number, name in enumerate(document.institutes, 1)}
    return {
        "document": document,
        "authors": [(each.name, places.get(each.institute, "")) for each in document.authors],
        "pieces": [each for section in document.sections for each in of_section(section, 2)],
        "stray_threads": [each for key in by_key if key not in numbers for each in by_key[key]],
    }
