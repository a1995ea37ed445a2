"""A report as plain, frozen data. Imports no Django."""

from .structure import (
    Block,
    Document,
    Equation,
    Figure,
    Heading,
    Items,
    Paragraph,
    Picture,
    Reference,
    Section,
)
from .table import Cell, Column, Note, Table
from .text import Run, Text, join, plain, symbols

__all__ = [
    "Block",
    "Cell",
    "Column",
    "Document",
    "Equation",
    "Figure",
    "Heading",
    "Items",
    "Note",
    "Paragraph",
    "Picture",
    "Reference",
    "Run",
    "Section",
    "Table",
    "Text",
    "join",
    "plain",
    "symbols",
]
