"""A column heading, taken apart into its words, its unit and its coverage factor."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from comparisons.intake.notation.names import clean_name
from comparisons.intake.notation.numbers import plain_signs
from comparisons.intake.notation.units import looks_like_unit, same_unit

_K = re.compile(r"(?<![a-z])k ?= ?([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)
# Words that qualify a figure without changing its reading.
_QUALIFIER = re.compile(
    r"(p ?= ?)?9[59](\.[0-9]+)? ?%|(?<=[g1¹]),? (dry (mass|weight|matter|basis)|dw)(?=[)\]]|$)",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_ARGUMENT = re.compile(r"(?<![A-Za-z])([uU](?:_?(?:c|C|i|r|rel))?)\((?![dD]\w{0,2}\))[^()/%^ ]+\)")
_SYMBOL = re.compile(r"(u|U)(c|C|i|x|exp|std|95)?(r|rel)?")

_STANDARD = {"standard", "std", "stand", "st", "combined", "comb", "type"}
_EXPANDED = {"expanded", "exp", "extended", "elargie", "erweiterte", "expandida"}
_RELATIVE = {"relative", "rel", "r"}
_UNCERTAINTY = {"uncertainty", "uncertainties", "unc", "uncert", "incertitude", "incertidumbre"}
_UNCERTAINTY |= {"unsicherheit", "messunsicherheit", "incerteza"}
_FILLING = {"measurement", "reported", "of", "the", "at", "with", "absolute", "abs", "x", "c", "i"}


@dataclass(frozen=True)
class Heading:
    text: str = ""
    words: str = ""  # lower case and run together, as in "standarduncertainty"
    unit: str = ""
    coverage_factor: str = ""
    spread: str = ""  # the words for what follows ±, as in "Value ± U"
    asides: tuple[str, ...] = ()  # what stood in brackets and is no unit


@lru_cache(maxsize=4096)
def parse_heading(text: str, expected_unit: str = "") -> Heading:
    text = clean_name(text)
    if len(text) > 120:
        return Heading(text)
    stated = _K.search(text)
    k = stated[1].replace(",", ".") if stated else ""
    rest = _ARGUMENT.sub(r"\1 ", _QUALIFIER.sub("", _K.sub("", text)))
    rest, unit, asides = _take_brackets(rest, expected_unit)
    if not unit:
        rest, unit = _take_trailing_unit(rest, expected_unit)
    name, sign, spread = plain_signs(rest).partition("±")
    heading = Heading(text, _words(name, k), unit, k, _words(spread, k), asides)
    if sign and not heading.words:
        return replace(heading, words=heading.spread or "uncertainty", spread="")
    if heading.words.endswith("uncertainty") and any(
        re.fullmatch(r"[dD]\w{0,2}", a) for a in asides
    ):
        return Heading(text)  # U(d) belongs to a degree of equivalence
    return heading


def _take_brackets(text: str, expected: str) -> tuple[str, str, tuple[str, ...]]:
    unit, asides, kept = "", [], []
    for found in _BRACKETS.finditer(text):
        for part in re.split("[,;]", found[1] or found[2] or ""):
            part = part.strip().removeprefix("in ")
            attached = text[: found.start()][-1:] in ("u", "U") and part == "d"
            if not attached and (_is_unit(part, expected) or re.fullmatch(r"\w+/\w+", part)):
                unit = f"{unit} {part}".strip()
            elif (
                _words(part, "").endswith("uncertainty")
                or part.lower() in _RELATIVE | _EXPANDED | _STANDARD
            ):
                kept.append(part)
            elif part:
                asides.append(part)
    return " ".join([_BRACKETS.sub(" ", text), *kept]), unit, tuple(asides)


def _take_trailing_unit(text: str, expected: str) -> tuple[str, str]:
    text = text.strip(" ,;:")
    for gap in re.finditer(r" ?[/,] ?| in |[ _]|(?=%)", text):
        name, unit = text[: gap.start()], text[gap.end() :]
        unit = re.sub("_(per_)?", "/", unit)
        # After a mere space come symbols ("Type A") and words ("Reported value mg/kg") too.
        symbol = len(unit) == 1 and unit not in "g%"
        word = not looks_like_unit(re.split("[ /]", unit)[0]) and unit != expected
        if gap[0] in (" ", "_") and (symbol or word):
            continue
        if name and (_is_unit(unit, expected) or (gap[0] == " /" and unit)):
            return name, unit
    return text, ""


def _is_unit(text: str, expected: str) -> bool:
    return bool(text) and (looks_like_unit(text) or same_unit(text, expected))


def _words(text: str, k: str) -> str:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    tokens = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", plain))
    return _kind_of_uncertainty(tokens, k) or "".join(tokens).casefold()


def _kind_of_uncertainty(tokens: list[str], k: str) -> str:
    """Case matters only here: a bare u is standard and a bare U expanded."""
    symbols = [found for token in tokens if (found := _SYMBOL.fullmatch(token))]
    words = {token.casefold() for token in tokens if not _SYMBOL.fullmatch(token)}
    known = _STANDARD | _EXPANDED | _RELATIVE | _UNCERTAINTY | _FILLING | {"95"}
    if not (symbols or words & _UNCERTAINTY) or words - known:
        return ""
    relative = "relative" if words & _RELATIVE or any(symbol[3] for symbol in symbols) else ""
    subscripts = {symbol[2] for symbol in symbols} | set(tokens)
    if words & _EXPANDED or subscripts & {"95", "exp"} or (k and float(k) != 1):
        kind = "expanded"
    elif words & _STANDARD or subscripts & {"std", "C"} or k:
        kind = "standard"
    elif symbols:
        kind = "standard" if symbols[0][1] == "u" else "expanded"
    else:
        kind = ""
    return f"{relative}{kind}uncertainty"
