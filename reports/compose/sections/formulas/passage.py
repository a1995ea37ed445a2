"""Paragraphs and equations that belong together, printed once however many measurands use them."""

import re
from collections.abc import Iterable, Iterator, Mapping

from comparisons.common.wording import listed
from reports.compose.sections.part import literature, number_of
from reports.document import Block, Equation, Paragraph, Run, Text, join, symbols
from reports.exhibits.terms import Terms

Passage = tuple[Block, ...]
# Our own templates and equations, before the comparison's terms are put in.
Draft = tuple[str | Equation, ...]

_CITED = re.compile(r"\[([@#])([\w-]+)\]")
_INDEXED = re.compile(r"\*(\w)\*(′?)_\{([^}]+)\}(²?)")
_GREEK = {"λ": r"\lambda", "ε": r"\varepsilon", "σ": r"\sigma", "ν": r"\nu"}


def equation(name: str, *statements: str) -> Equation:
    """`REF` stands for the symbol of the reference value."""
    latex = r", \qquad ".join(statements).replace("REF", r"x_\mathrm{ref}")
    return Equation(f"equation-{name}", latex)


def words(template: str, terms: Terms, /, **values: str | Text) -> Paragraph:
    """As `symbols`, with `[@name]` for literature and `[#key]` for the number of a part."""
    first, *rest = _CITED.split(terms.say(template))
    parts = [*_with_math(first, values)]
    for sign, name, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts += [literature(name) if sign == "@" else number_of(name), *_with_math(after, values)]
    return Paragraph(join(*parts))


def _with_math(template: str, values: Mapping[str, str | Text]) -> Iterator[Run | Text]:
    """A symbol with an index is set as it is in the equations."""
    position = 0
    for found in _INDEXED.finditer(template):
        letter, prime, index, squared = found.groups()
        index = rf"\mathrm{{{index}}}" if index.isalpha() and index not in "ij" else index
        latex = _GREEK.get(letter, letter) + "'" * bool(prime) + f"_{index}" + "^2" * bool(squared)
        yield symbols(template[position : found.start()], **values)
        yield Run(latex.replace("−", "-"), math=True)
        position = found.end()
    yield symbols(template[position:], **values)


def passage(draft: Draft, terms: Terms) -> Passage:
    return tuple(words(each, terms) if isinstance(each, str) else each for each in draft)


def said_once(by_measurand: Mapping[str, Iterable[Passage]]) -> Iterator[Block]:
    """A passage that does not hold for every measurand opens with the names of its own."""
    users: dict[Passage, list[str]] = {}
    places: dict[Passage, int] = {}
    for name, passages in by_measurand.items():
        for place, each in enumerate(passages):
            users.setdefault(each, []).append(name)
            places[each] = max(place, places.get(each, 0))
    for each in sorted(users, key=places.__getitem__):
        first, *rest = each
        if len(users[each]) < len(by_measurand) and isinstance(first, Paragraph):
            first = Paragraph(join(Run(f"{listed(users[each])}. ", bold=True), first.text))
        yield from (first, *rest)
