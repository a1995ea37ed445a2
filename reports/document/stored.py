"""A document as JSON. Issued versions are stored so: fields may be added, never renamed."""

import json
from collections.abc import Container
from dataclasses import fields, is_dataclass, replace
from functools import lru_cache
from typing import Any

from .structure import (
    Author,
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
from .table import Cell, Column, Note, Table, plain_cell
from .text import Run, Text, plain

_PARTS = (Author, Cell, Column, Document, Figure, Heading, Items, Note, Paragraph, Section, Table)
_CLASSES: dict[str, type] = {
    part.__name__.lower(): part for part in (*_PARTS, Equation, Picture, Reference, Run)
}
_DEFAULTS = {part: {f.name: f.default for f in fields(part)} for part in _CLASSES.values()}
_NO_TABLE = {"type": "table", "key": "", "caption": [], "columns": [], "rows": []}


def dump(part: Any) -> Any:
    """Defaults are left out. A run with no style is a bare string, and so is a cell of just one.

    With its unrounded number, such a cell is a list of the two.
    """
    if isinstance(part, tuple):
        return [dump(item) for item in part]
    if isinstance(part, Run) and not part.styled:
        return part.text
    if isinstance(part, Cell) and not part.marks and _is_bare(part.text):
        return plain(part.text) if part.number is None else [plain(part.text), part.number]
    if not is_dataclass(part):
        return part
    defaults = _DEFAULTS[type(part)]
    stated = {name: value for name in defaults if (value := getattr(part, name)) != defaults[name]}
    return {"type": type(part).__name__.lower()} | {name: dump(stated[name]) for name in stated}


def _is_bare(text: Text) -> bool:
    return not text or (len(text) == 1 and not text[0].styled)


def load(stored: Any) -> Any:
    if isinstance(stored, list):
        return tuple(load(item) for item in stored)
    if not isinstance(stored, dict):
        return stored
    values = {name: _load_field(name, value) for name, value in stored.items() if name != "type"}
    return _CLASSES[stored["type"]](**values)


def load_to_read(text: str, only: Container[str] | None = None) -> Document:
    """From JSON, and without the spare tables, which no page shows. With `only`, the sections and
    tables that have other keys come empty."""

    def pruned(part: dict[str, Any]) -> dict[str, Any]:
        """While it is parsed, so that a large report is never in memory whole."""
        if only is None or part.get("type") not in ("table", "section") or part["key"] in only:
            return part
        return part | {"blocks": []} if part["type"] == "section" else _NO_TABLE

    return load(json.loads(text, object_hook=pruned) | {"spare": []})


def load_layout(text: str) -> Document:
    """As `load_to_read`, but tables and figures keep only their captions and sizes, unless they
    were set aside."""
    column, cell = Column(()), plain_cell("")

    def blanked(part: dict[str, Any]) -> dict[str, Any]:
        if part.get("type") == "figure":
            return part | {"description": {}}
        if part.get("type") != "table":
            return part
        width, height = len(part["columns"]), len(part["rows"])
        return part | {
            "columns": (column,) * width,
            "rows": ((cell,) * width,) * height,
            "notes": (),
        }

    layout: Document = load(json.loads(text, object_hook=blanked) | {"spare": []})
    if not layout.set_aside:
        return layout
    keys = replace(layout, sections=layout.set_aside).places()
    return replace(layout, set_aside=load_to_read(text, keys).set_aside)


def _load_cell(stored: Any) -> Any:
    if isinstance(stored, list):
        text, number = stored
        return Cell(plain_cell(text).text, number=number)
    return plain_cell(stored) if isinstance(stored, str) else load(stored)


@lru_cache(maxsize=200)
def _load_columns(text: str) -> Any:
    """Thousands of tables can have the same."""
    return load(json.loads(text))


def _load_field(name: str, value: Any) -> Any:
    if name == "description" or isinstance(value, tuple):  # JSON has none, so it is loaded
        return value
    if name == "columns":
        return _load_columns(json.dumps(value))
    if name == "rows":
        return tuple(tuple(map(_load_cell, row)) for row in value)
    if name in ("text", "caption", "heading", "footnote") and isinstance(value, list):
        return tuple(Run(run) if isinstance(run, str) else load(run) for run in value)
    return load(value)
