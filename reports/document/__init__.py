"""A report as plain, frozen data. Imports no Django."""

from .structure import Block, Document, Figure, Heading, Items, Paragraph, Section
from .table import Cell, Column, Note, Table
from .text import Run, Text, join, plain, symbols

__all__ = [
    "Block",
    "Cell",
    "Column",
    "Document",
    "Figure",
    "Heading",
    "Items",
    "Note",
    "Paragraph",
    "Run",
    "Section",
    "Table",
    "Text",
    "join",
    "plain",
    "symbols",
]
