"""The ways to cut a line of words into the cells of given columns, and how odd each way is."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise

from comparisons.intake.faults import InputError
from comparisons.intake.notation.dates import names_month, read_period
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.notation.numbers import is_number, unit_in
from comparisons.intake.notation.units import looks_like_unit
from comparisons.intake.tables.cells.spaced_header import Word

Cut = tuple[int, ...]  # where each cell ends, counted in words

# What a way costs: for an empty cell, for spaces in a number, and for a decimal in a text.
EMPTY, _GROUPED, ODD = 2.0, 0.5, 4.0
_MOST_WAYS, _MOST_WORDS = 24, 12
_NOT_ALONE = re.compile(r"0[0-9]+")  # a group of decimals


def ways_to_cut(
    words: list[Word], kinds: tuple[str, ...], *, stem: bool
) -> list[tuple[float, Cut]]:
    """The cheapest first. With a `stem`, the first word begins the names of other rows too."""
    wide = tuple(b.start - a.end > 1 for a, b in pairwise(words))
    return _cuts(tuple(_shape(word.text) for word in words), wide, kinds, stem)


@lru_cache(maxsize=4096)
def _shape(word: str) -> str:
    """A stand-in, so that the many rows of one shape are worked out once."""
    if re.search(r"\d", word) and not word[0].isalpha():
        return re.sub(r"[1-9]|(?<=[0-9.,])0(?<![^0-9]10)(?<!^10)", "1", word)
    kept = len(word) < 2 or is_nothing(word) or looks_like_unit(word) or names_month(word)
    if kept or word.lower() in ("inf", "to", "de", "of", "x10"):
        return word
    return "WORD" if word.isupper() else "word"


@lru_cache(maxsize=4096)
def _cuts(
    words: tuple[str, ...], wide: tuple[bool, ...], kinds: tuple[str, ...], stem: bool
) -> list[tuple[float, Cut]]:
    """`wide` marks the gaps of several spaces."""
    ways: dict[int, list[tuple[float, Cut]]] = {0: [(0, ())]}
    for kind, following in zip(kinds, (*kinds[1:], "number"), strict=True):
        further: dict[int, list[tuple[float, Cut]]] = {}
        for start, before in ways.items():
            for end, cost in _spans(words, wide, kind, start, stem):
                if kind == "name" and following in ("text", ""):
                    cost += _runs_on(words[start:end], stem and start == 0)
                further.setdefault(end, []).extend((c + cost, (*cut, end)) for c, cut in before)
        ways = {end: sorted(found)[:_MOST_WAYS] for end, found in further.items()}
    return ways.get(len(words), [])


def _spans(
    words: tuple[str, ...], wide: tuple[bool, ...], kind: str, start: int, stem: bool
) -> Iterator[tuple[int, float]]:
    yield start, {"name": 2 * ODD, "number": EMPTY}.get(kind, EMPTY / 2)
    for end in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1):
        if end > start + 1 and wide[end - 2]:
            return
        cell = words[start:end]
        costs = [test(cell) for test in _TESTS[kind]] or [_as_name(cell, stem and start == 0)]
        if fitting := [cost for cost in costs if cost is not None]:
            yield end, min(fitting)


@lru_cache(maxsize=4096)
def _as_number(cell: tuple[str, ...]) -> float | None:
    text = " ".join(cell)
    if is_nothing(text) or text.lower() in ("inf", "∞"):
        return 0
    text = text.removeprefix("±").strip().rstrip("*†‡§ᵃᵇᶜᵈᵉ")
    if not is_number(text) or _NOT_ALONE.fullmatch(cell[0]):
        return None
    if (unit := unit_in(text)) and not looks_like_unit(unit):
        return None
    gaps = len(re.findall(r"\d \d", text))
    return _GROUPED * (bool(gaps) + bool(re.match(r"\D*\d+ \d", text)) + bool(unit))


@lru_cache(maxsize=4096)
def _as_date(cell: tuple[str, ...]) -> float | None:
    text = re.sub(r"(?<!\d)1[01]{3}", "2011", " ".join(cell))  # a year, for the stand-in's digits
    try:
        return (
            0 if is_nothing(text) or ("2011" in text and read_period(text, "day-first")) else None
        )
    except InputError:
        return None


def _as_text(cell: tuple[str, ...]) -> float:
    decimals = sum(is_number(word) and not word.isdigit() for word in cell)
    whole = len(cell) > 1 and (cell[0].isdigit() or cell[-1].isdigit())
    return (
        ODD * (decimals + (cell[-1] in (*"<≤±−×", "of") or cell[0] == "of"))
        + whole
        + 0.01 * (len(cell) - 1)
    )


def _runs_on(name: tuple[str, ...], stem: bool) -> float:
    """Before other words, a name is likely to end with its acronym, or as in Lab A."""
    complete = 2 if stem else 1 if name[:1] == ("WORD",) and name[1:2] != ("of",) else len(name)
    return 0.8 * EMPTY * (len(name) > complete)


def _as_name(cell: tuple[str, ...], stem: bool) -> float:
    if stem and len(cell) == 2 and cell[-1].isdigit():
        return 0  # as in Lab 1, Lab 2
    return _as_text(cell) + (stem and len(cell) == 1) * EMPTY * 0.75


_TESTS: dict[str, tuple[Callable[[tuple[str, ...]], float | None], ...]] = {
    "name": (),
    "text": (_as_text,),
    "number": (_as_number,),
    "date": (_as_date,),
    "": (_as_number, _as_date, _as_text),
}
