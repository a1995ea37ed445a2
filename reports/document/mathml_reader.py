"""From MathML to a formula. What has no node of its own is refused, and never passed on."""

import re
from collections.abc import Callable
from xml.etree.ElementTree import Element

from .formula import (
    COMBINING,
    Accent,
    Fenced,
    Formula,
    Fraction,
    Grid,
    Indices,
    Letter,
    NotAFormula,
    Operator,
    Root,
    Sized,
    Space,
    Spanned,
    Upright,
    Words,
)

MOST_LEVELS = 10
MOST_COLUMNS = 20
TOO_DEEP = f"It is nested more than {MOST_LEVELS} levels deep."

_MOST_ELEMENTS_DEEP = 100  # Rows are no levels to an author, but each is a call here.
_WIDEST_SPACE = 10.0  # em
_UNSEEN = dict.fromkeys(map(ord, "\u2061\u2062\u2063\u2064\ufe00\ufe01"))
_BRACKETS = {"", *"()[]{}|‖⟨⟩⌊⌋⌈⌉"}
_LINES, _BRACES = {"\u0332", "\u0305", "‾", "_"}, {"⏞", "⏟"}
_ACCENTS = {
    **COMBINING,
    **{mark: mark for mark in (*COMBINING.values(), "\u20db")},
    "~": COMBINING["˜"],
}
_UNPRINTABLE_STYLES = {
    "color:": "Colours",
    "border": "Rules in an array",
    "font-size": "Sizes of type",
}
_UNPRINTABLE_TAGS = {"menclose": "Boxes and strokes", "mphantom": "Phantoms"}


def read_mathml(math: Element) -> Formula:
    _check(math, elements=0, levels=0)
    return _row(math)


def _check(element: Element, elements: int, levels: int) -> None:
    if levels > MOST_LEVELS or elements > _MOST_ELEMENTS_DEEP:
        raise NotAFormula(TOO_DEEP)
    for style, name in _UNPRINTABLE_STYLES.items():
        if style in element.get("style", ""):
            raise _unprintable(name)
    grouping = element.tag in ("math", "mrow", "mpadded", "mtr", "mtd", "mtext")
    nests = not grouping or _is_fenced(element) or "displaystyle" in element.attrib
    for child in element:
        _check(child, elements + 1, levels + nests)


def _unprintable(name: str) -> NotAFormula:
    return NotAFormula(f"{name} cannot be printed in every format.")


def _read(element: Element) -> Formula:
    if element.tag not in _READERS:
        raise _unprintable(_UNPRINTABLE_TAGS.get(element.tag, "One of its commands"))
    formula = _READERS[element.tag](element)
    if element.tag != "mtable" and (display := element.get("displaystyle")):
        return (Sized(formula, display == "true"),)
    return formula


def _row(element: Element) -> Formula:
    return tuple(node for child in element for node in _read(child))


def _text(element: Element) -> str:
    return "".join(element.itertext()).translate(_UNSEEN)


def _em(length: str | None) -> float | None:
    found = re.search(r"-?\d*\.?\d+", length or "")
    return round(max(-1, min(float(found[0]), _WIDEST_SPACE)), 3) if found else None


def _gap(width: float | None) -> Formula:
    return (Space(width),) if width else ()


def _is_fenced(element: Element) -> bool:
    if element.tag != "mrow" or len(element) < 2:
        return False
    return all(
        end.tag == "mo"
        and end.get("stretchy") != "false"
        and "minsize" not in end.attrib
        and _text(end) in _BRACKETS
        for end in (element[0], element[-1])
    )


def _group(element: Element) -> Formula:
    if not _is_fenced(element):
        return _row(element)
    left, *inside, right = element
    body = tuple(node for child in inside for node in _read(child))
    return (Fenced(_text(left), body, _text(right)),)


def _identifier(element: Element) -> Formula:
    text = _text(element)
    if len(text) == 1 and text.isalpha() and element.get("mathvariant") != "normal":
        return (Letter(text),)
    return _number(element)


def _number(element: Element) -> Formula:
    return (Upright(text),) if (text := _text(element)) else ()


def _words(element: Element) -> Formula:
    inner = {each.tag for each in element.iter()}
    if "a" in inner:
        raise _unprintable("Links")
    text = _text(element).replace(" ", "\u00a0")  # every format drops other spaces at the ends
    return (Words(text, "i" in inner or "em" in inner, "b" in inner),) if text else ()


def _operator(element: Element) -> Formula:
    text, before, after = _text(element), _em(element.get("lspace")), _em(element.get("rspace"))
    if len(text) != 1:
        return (*_gap(before), *_number(element), *_gap(after))
    stretches = element.get("stretchy") == "true" and text in _BRACKETS
    return (Operator(text, before, after, stretches, _em(element.get("minsize"))),)


def _space(element: Element) -> Formula:
    return _gap(_em(element.get("width") or element.get("style")))


def _fraction(element: Element) -> Formula:
    above, below = map(_read, element)
    return (Fraction(above, below, ruled=_em(element.get("linethickness")) != 0),)


def _indices(element: Element) -> Formula:
    base, *indices = map(_read, element)
    below = indices[0] if element.tag not in ("msup", "mover") else ()
    above = indices[-1] if element.tag not in ("msub", "munder") else ()
    place = "right"
    if element.tag in ("munder", "mover", "munderover"):
        large = len(base) == 1 and isinstance(base[0], Operator) and base[0].large
        place = "limits" if large and element[0].get("movablelimits") != "false" else "stacked"
    return (Indices(base, below, above, place),) if below or above else base


def _over_or_under(element: Element) -> Formula:
    base, mark = element
    above, sign = element.tag == "mover", _text(mark)
    if "true" not in (element.get("accent"), element.get("accentunder")):
        return _indices(element)
    if sign in _LINES | _BRACES:
        return (Spanned(_read(base), sign in _BRACES, above),)
    if above and sign in _ACCENTS:
        return (Accent(_read(base), _ACCENTS[sign]),)
    raise _unprintable("One of its accents")


def _left_indices(element: Element) -> Formula:
    tags = [child.tag for child in element]
    if len(tags) != 4 or tags[1] != "mprescripts":
        raise _unprintable("Indices on both sides")
    return (Indices(_read(element[0]), _read(element[2]), _read(element[3]), "left"),)


def _grid(element: Element) -> Formula:
    longest = max(element, key=len, default=())
    if len(longest) > MOST_COLUMNS:
        raise NotAFormula(f"It has more than {MOST_COLUMNS} columns.")
    found = (re.search("text-align: (left|right)", cell.get("style", "")) for cell in longest)
    sides = tuple(side[1] if side else "center" for side in found)
    rows = tuple((*map(_row, row), *[()] * (len(sides) - len(row))) for row in element)
    lines = element.get("displaystyle") == "true" and sides[:1] != ("left",)
    lines |= element.get("scriptlevel") == "1" and len(sides) == 1  # stacked under a sum
    return (Grid(rows, sides, lines),) if any(map(any, rows)) else ()


_READERS: dict[str, Callable[[Element], Formula]] = {
    "mrow": _group,
    "mpadded": _row,
    "mi": _identifier,
    "mn": _number,
    "mtext": _words,
    "mo": _operator,
    "mspace": _space,
    "mfrac": _fraction,
    "msqrt": lambda element: (Root(_row(element)),),
    "mroot": lambda element: (Root(_read(element[0]), _read(element[1])),),
    **dict.fromkeys(["msub", "msup", "msubsup", "munderover"], _indices),
    **dict.fromkeys(["mover", "munder"], _over_or_under),
    "mmultiscripts": _left_indices,
    "mtable": _grid,
}
