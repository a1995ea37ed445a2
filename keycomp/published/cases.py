"""Answers that others have published or computed, and how ours compare."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from estimators import evaluate
from keycomp.published import FOLDER, read_results

REPORTS = FOLDER / "reports.json"
PEERS = FOLDER / "peers.json"
OTHER_FIELDS = FOLDER / "fields" / "cases.json"


@dataclass(frozen=True)
class Check:
    path: str
    expected: Any
    tolerance: float | None  # None: must be equal
    computed: Any

    @property
    def share_of_tolerance(self) -> float:
        if self.tolerance is None or self.computed is None:
            return 0.0 if self.computed == self.expected else float("inf")
        return abs(self.computed - self.expected) / self.tolerance

    @property
    def passed(self) -> bool:
        return self.share_of_tolerance <= 1


@dataclass(frozen=True)
class Case:
    folder: Path
    source: str
    file: str
    method: str
    expect: Mapping[str, tuple[Any, float | str]]
    options: Mapping[str, Any] = field(default_factory=dict)
    include_all: bool = False

    def run(self, seed: int | None) -> list[Check]:
        results = read_results(self.folder / self.file)
        if self.include_all:
            results = [replace(result, included=True) for result in results]
        computed = evaluate(results, self.method, seed=seed, **self.options).to_dict()
        return [
            Check(path, expected, _absolute(tolerance, expected), _follow(computed, path))
            for path, (expected, tolerance) in self.expect.items()
        ]


def read_cases(path: Path) -> list[Case]:
    return [Case(path.parent, **case) for case in json.loads(path.read_text(encoding="utf-8"))]


def _absolute(tolerance: float | str, expected: Any) -> float | None:
    if isinstance(tolerance, str):
        return abs(expected) * float(tolerance.removesuffix("%")) / 100
    return tolerance or None


def _follow(content: Any, path: str) -> Any:
    """A list is entered by position, or by the name of a laboratory."""
    for key in path.split("."):
        if isinstance(content, dict):
            content = content[key]
        elif key.isdecimal():
            content = content[int(key)]
        else:
            content = next(row for row in content if row["laboratory"] == key)
    return content
