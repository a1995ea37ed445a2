"""A copy of a document with a change made to each of its printed texts, in reading order."""

from collections.abc import Callable
from dataclasses import replace

from .structure import Block, Document, Figure, Heading, Items, Paragraph, Picture, Section
from .table import Cell, Table
from .text import Text

Change = Callable[[Text], Text]


def rewritten(document: Document, change: Change) -> Document:
    """The list of references is left as it is."""
    return replace(document, sections=tuple(_section(each, change) for each in document.sections))


def _section(section: Section, change: Change) -> Section:
    return replace(
        section,
        blocks=tuple(rewritten_block(block, change) for block in section.blocks),
        sections=tuple(_section(child, change) for child in section.sections),
    )


def rewritten_block(block: Block, change: Change, *, cells: bool = True) -> Block:
    match block:
        case Paragraph() | Heading():
            return replace(block, text=change(block.text))
        case Figure() | Picture():
            return replace(block, caption=change(block.caption))
        case Items():
            items = (tuple(rewritten_block(b, change) for b in item) for item in block.items)
            return replace(block, items=tuple(items))
        case Table():
            return Table(
                block.key,
                change(block.caption),
                tuple(replace(each, heading=change(each.heading)) for each in block.columns),
                tuple(tuple(_cell(c, change) for c in row) for row in block.rows)
                if cells
                else block.rows,
                tuple(replace(note, text=change(note.text)) for note in block.notes),
            )
    return block


def _cell(cell: Cell, change: Change) -> Cell:
    text = change(cell.text)
    return cell if text == cell.text else Cell(text, cell.marks, cell.number)
