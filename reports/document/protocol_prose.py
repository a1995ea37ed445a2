"""A protocol's Markdown: that of the report, without what only a report has."""

import re
from collections.abc import Iterator
from dataclasses import replace

from . import prose_limits
from .markdown_syntax import parser, placement
from .prose import Placement, read_prose, read_typed
from .structure import Block, Equation, Paragraph
from .text import join, printable

_ONLY_IN_A_REPORT = {
    "citation": r"Double braces cite a value, which only a report can do. To show them, write \{{.",
    "literature": r"A protocol has no list of references. Write the source in full, or link to it.",
    "image": "The text of a protocol cannot hold a picture. Add it as an attachment.",
}


def faults_in(source: str) -> tuple[str, ...]:
    """For new text. What was once saved is shown whatever it holds."""
    try:
        prose_limits.check_source(printable(source), parser())
    except prose_limits.TooLarge as error:
        return (str(error),)
    kinds = {each.type for token in parser().parse(source) for each in token.children or ()}
    misplaced = tuple(fault for kind, fault in _ONLY_IN_A_REPORT.items() if kind in kinds)
    return misplaced or read_typed(source, {}).problems


def read_protocol(source: str, key: str, *, markdown: bool = True) -> tuple[Block, ...]:
    """The keys of its tables and equations start with `key`."""
    if markdown:
        return tuple(_blocks(source, f"{key}-text"))
    parts = re.split(r"\n\s*\n", source)
    return tuple(Paragraph(join(part.strip())) for part in parts if part.strip())


def _blocks(source: str, key: str) -> Iterator[Block]:
    for position, block in enumerate(read_prose(source, {}, key).blocks):
        if isinstance(block, Placement):
            yield Paragraph(join(placement(block.key)))
        elif isinstance(block, Equation):  # a name of its own could clash with one in the report
            yield replace(block, key=f"{key}-equation-at-{position}")
        else:
            yield block
