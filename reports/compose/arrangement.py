"""How the authors have arranged the report, as departures from what is generated.

Versions and archives store this as JSON: add fields with defaults, and never rename one.
"""

from collections.abc import Collection
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

TOP = ""  # the parent of a chapter


@dataclass(frozen=True)
class Arrangement:
    """All by key. It may name parts that the report does not have at present."""

    added: list[str] = field(default_factory=list)  # the authors' own sections
    titles: dict[str, str] = field(default_factory=dict)
    numbering: dict[str, str] = field(default_factory=dict)
    parents: dict[str, str] = field(default_factory=dict)  # of sections, and of what they hold
    order: dict[str, list[str]] = field(default_factory=dict)  # of the sections in each parent
    hidden: list[str] = field(default_factory=list)
    shown: list[str] = field(default_factory=list)  # though they are spare

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    def only(self, keys: Collection[str]) -> Self:
        """With no trace of any other part."""
        return replace(
            self,
            added=[key for key in self.added if key in keys],
            titles={key: title for key, title in self.titles.items() if key in keys},
            numbering={key: kind for key, kind in self.numbering.items() if key in keys},
            parents={
                k: to for k, to in self.parents.items() if k in keys and (to == TOP or to in keys)
            },
            order={
                parent: [key for key in children if key in keys]
                for parent, children in self.order.items()
                if parent == TOP or parent in keys
            },
            hidden=[key for key in self.hidden if key in keys],
            shown=[key for key in self.shown if key in keys],
        )

    def in_order(self, parent: str, children: list[str]) -> list[str]:
        """`children` are in their usual order. One that is new follows its usual predecessor."""
        ordered = [key for key in self.order.get(parent, ()) if key in children]
        if not ordered:
            return children
        for position, key in enumerate(children):
            if key not in ordered:
                ordered.insert(ordered.index(children[position - 1]) + 1 if position else 0, key)
        return ordered

    def forget(self, key: str, *, but_for_its_contents: bool = False) -> None:
        for choices in (self.titles, self.numbering, self.parents):
            choices.pop(key, None)
        for keys in (self.added, self.hidden, self.shown):
            keys[:] = [each for each in keys if each != key]
        if not but_for_its_contents:
            for child in [child for child, parent in self.parents.items() if parent == key]:
                del self.parents[child]
