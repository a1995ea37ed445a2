"""A tree of short digests over the whole archive, fine enough to say where it was altered."""

import json
from collections.abc import Iterator
from typing import Any

from comparisons.common.digests import digest

_LARGEST_PIECE = 600  # characters of JSON under one digest
_NAMING_FIELDS = ("acronym", "label", "laboratory", "artefact", "name", "key", "institute", "title")


def seal(content: Any) -> Any:
    if isinstance(content, dict | list) and len(json.dumps(content)) > _LARGEST_PIECE:
        if isinstance(content, dict):
            return {name: seal(part) for name, part in content.items()}
        if not all(isinstance(part, int | float | None) for part in content):
            return [seal(part) for part in content]
    return _short_digest(content)


def broken(content: Any, seals: Any, place: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    """The places that no longer match their seals."""
    if isinstance(seals, dict) and isinstance(content, dict) and seals.keys() == content.keys():
        for name, part in content.items():
            yield from broken(part, seals[name], (*place, name))
    elif isinstance(seals, list) and isinstance(content, list) and len(seals) == len(content):
        for position, part in enumerate(content):
            yield from broken(part, seals[position], (*place, name_of(part, position)))
    elif seals != _short_digest(content):
        yield place


def name_of(item: Any, position: int) -> str:
    fields = item if isinstance(item, dict) else {}
    names = (fields[name] for name in _NAMING_FIELDS if isinstance(fields.get(name), str))
    return next(names, f"no. {position + 1}")


def _short_digest(content: Any) -> str:
    return digest(content)[:16]
