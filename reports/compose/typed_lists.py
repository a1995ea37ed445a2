"""The two passages that are lists, with one entry on each line."""

import re
from collections.abc import Container, Mapping
from dataclasses import replace

from reports.document import Paragraph, Reference, Text
from reports.document.markdown_syntax import NAME
from reports.document.prose import Prose, read_prose
from reports.document.structure import Author

AUTHORS, REFERENCE_LIST = "authors", "list-of-references"
TITLES = {AUTHORS: "Authors", REFERENCE_LIST: "List of references"}

_ENTRY = re.compile(rf"@?({NAME}): +(\S.*)")
_MOST_REFERENCES = 300


def read_authors(text: str) -> list[Author]:
    """The name and, after a semicolon, the institute."""
    lines = (line.partition(";") for line in text.splitlines())
    return [Author(name.strip(), place.strip()) for name, _, place in lines if name.strip()]


def without_references(text: str, keys: Container[str]) -> str:
    entries = ((line, _ENTRY.fullmatch(line.strip())) for line in text.splitlines(keepends=True))
    return "".join(line for line, found in entries if not (found and _key(found[1]) in keys))


def _key(name: str) -> str:
    return f"reference-{name.lower()}"


def read_references(text: str, citations: Mapping[str, Text]) -> Prose:
    """A short name by which to cite it, a colon, and the entry."""
    entries: dict[str, Reference] = {}
    problems = []
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) > _MOST_REFERENCES:
        return Prose((), (f"The list can have at most {_MOST_REFERENCES} references.",))
    for line in lines:
        if not (found := _ENTRY.fullmatch(line)):
            problems.append(
                f"Begin “{line[:40]}” with a short name to cite it by, and a colon, as in “gum: ”."
            )
            continue
        key = _key(found[1])
        if key in entries:
            problems.append(f"Two references have the name “{found[1]}”.")
        prose = read_prose(f"&#8203;{found[2]}", citations)  # so that "1. " opens no list
        problems += prose.problems
        words = next((each.text for each in prose.blocks if isinstance(each, Paragraph)), ())
        first = [replace(run, text=run.text.removeprefix("\u200b")) for run in words[:1]]
        entries[key] = Reference(key, tuple(run for run in (*first, *words[1:]) if run.text))
    return Prose(tuple(entries.values()), tuple(problems))
