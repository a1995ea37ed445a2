"""A document as JSON. Issued versions are stored so: fields may be added, never renamed."""

from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from .structure import Author, Document, Figure, Heading, Items, Paragraph, Section
from .table import Cell, Column, Note, Table
from .text import Run

_PARTS = (Author, Cell, Column, Document, Figure, Heading, Items, Note, Paragraph, Section, Table)
_CLASSES: dict[str, type] = {part.__name__.lower(): part for part in (*_PARTS, Run)}


def dump(part: Any) -> Any:
    """Defaults are left out, and a run with no style is a bare string."""
    if isinstance(part, Run) and part == Run(part.text):
        return part.text
    if isinstance(part, tuple):
        return [dump(item) for item in part]
    if not is_dataclass(part):
        return part
    values = ((field, getattr(part, field.name)) for field in fields(part))
    return {"type": type(part).__name__.lower()} | {
        field.name: dump(value)
        for field, value in values
        if field.default is MISSING or value != field.default
    }


def load(stored: Any) -> Any:
    if isinstance(stored, list):
        return tuple(load(item) for item in stored)
    if not isinstance(stored, dict):
        return stored
    values = {name: _load_field(name, value) for name, value in stored.items() if name != "type"}
    return _CLASSES[stored["type"]](**values)


def _load_field(name: str, value: Any) -> Any:
    if name == "description":
        return value
    if name in ("text", "caption", "heading") and isinstance(value, list):
        return tuple(Run(run) if isinstance(run, str) else load(run) for run in value)
    return load(value)
