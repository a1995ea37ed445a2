"""Text with only spaces between its cells: the words of a line, and the headings among them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from comparisons.intake.notation.names import narrow
from comparisons.intake.notation.units import looks_like_unit
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.words.headings import tokens
from comparisons.intake.tables.words.uncertainty_words import is_symbol

_WORD = re.compile(r'"[^"]*"(?= |$)|[^ ]+')
_GOES_BEFORE = {"standard", "std", "expanded", "exp", "combined", "relative", "measurement"}
_LONGEST = 6  # words in a heading
_MOST_WAYS = 40


class Word(NamedTuple):
    text: str
    start: int
    end: int


def words_of(line: str) -> list[Word]:
    return [Word(found[0], *found.span()) for found in _WORD.finditer(line)]


def joined(words: list[Word]) -> Word:
    return Word(unquoted(" ".join(word.text for word in words)), words[0].start, words[-1].end)


def unquoted(text: str) -> str:
    return text[1:-1] if text[:1] == '"' and text.find('"', 1) == len(text) - 1 else text


def with_qualifiers(line: str) -> list[Word]:
    """The words of a header, with each unit or bracket kept by the word before it."""
    groups: list[list[Word]] = []
    for word in words_of(line):
        before = joined(groups[-1]) if groups else None
        if (
            before
            and word.start - before.end == 1
            and _belongs(narrow(word.text), narrow(before.text))
        ):
            groups[-1].append(word)
        else:
            groups.append([word])
    return [joined(group) for group in groups]


def _belongs(word: str, before: str) -> bool:
    still_open = before.count("(") + before.count("[") > before.count(")") + before.count("]")
    if still_open or before.endswith(("/", ",", "=", "×")) or word[0] in "([/=×%⁻^":
        return True
    return bool(re.match(r"k ?=", word)) or (
        len(word) > 1 and looks_like_unit(word) and word != "min"
    )


def groupings(line: str, layout: Layout) -> list[list[Word]]:
    """The ways to cut a header into headings, with the likeliest first. All of them explain as
    many of its words as can be."""
    words = with_qualifiers(line)
    # For each position, the best ways to cut the words before it.
    ways: list[list[tuple[tuple[int, int, int], list[Word], frozenset[str]]]] = [
        [((0, 0, 0), [], frozenset())]
    ]
    for end in range(1, len(words) + 1):
        found = []
        for start, heading, field in _headings_up_to(words, end, layout):
            for (_, known, count), before, fields in ways[start]:
                named = fields | {field} - {""}
                merit = (len(named), known + (end - start) * bool(field), count - bool(field))
                found.append((merit, [*before, heading], named))
        found.sort(key=lambda way: (way[0], len(way[1])), reverse=True)
        ways.append(found[:_MOST_WAYS])
    most = max(merit[1] for merit, _, _ in ways[-1])
    return [headings for merit, headings, _ in ways[-1] if merit[1] == most]


def _headings_up_to(words: list[Word], end: int, layout: Layout) -> Iterator[tuple[int, Word, str]]:
    for start in range(end - 1, max(end - _LONGEST, 0) - 1, -1):
        group = words[start:end]
        if len(group) > 1 and group[1].start - group[0].end > 1:
            return
        if len(group) > 1 and group[-1].text.lower().strip(".") in _GOES_BEFORE:
            return
        if len(group) > 1 and layout.heading(group[0].text).unit:
            return  # a unit ends its heading
        if len(group) > 1 and len(group[0].text) == 1 and group[0].text not in "uU±":
            return  # n u is not ν
        heading = joined(group)
        parsed = layout.heading(heading.text)
        if sum(is_symbol(token) for word in group for token in tokens(word.text)[:1]) > 1:
            return  # u and U are two columns
        if [token.lower() for token in tokens(parsed.name)].count("uncertainty") > 1:
            return
        yield start, heading, layout.match(parsed)[1]
