"""A protocol's Markdown for a cell of the reporting workbook, which has no styles."""

from collections.abc import Iterable, Iterator

from reports.document import Block, Equation, Heading, Items, Paragraph, Run, Table, Text
from reports.document.protocol_prose import read_protocol

from .plain_text import spelled_out


def without_markup(source: str) -> str:
    return "\n\n".join(_paragraphs(read_protocol(source, "protocol")))


def _paragraphs(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Paragraph() | Heading():
                yield _words(block.text)
            case Equation():
                yield spelled_out((Run(block.latex, math=True),))
            case Items():
                yield "\n".join(_items(block))
            case Table():
                rows = [[each.heading for each in block.columns]]
                rows += ([cell.text for cell in row] for row in block.rows)
                lines = (" | ".join(map(_words, row)) for row in rows)
                yield "\n".join([_words(block.caption), *lines])


def _items(block: Items) -> Iterator[str]:
    for position, item in enumerate(block.items):
        mark = "•" if block.first_number is None else f"{block.first_number + position}."
        yield f"{mark} " + "\n".join(_paragraphs(item)).replace("\n", "\n    ")


def _words(text: Text) -> str:
    return "".join(map(_word, text))


def _word(run: Run) -> str:
    if run.footnote:
        return f" ({_words(run.footnote)})"
    if run.superscript:
        return f"^{run.text}"  # or 10³ would become 103
    address = f" ({run.link})" if run.link and run.link != run.text else ""
    return spelled_out((run,)) + address
