"""A column heading, taken apart. What is not understood is kept, so that it can be asked about."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from comparisons.intake.notation.elements import element
from comparisons.intake.notation.languages import in_english
from comparisons.intake.notation.names import clean_name, narrow
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.notation.units import (
    is_known,
    looks_like_unit,
    power_of_ten,
    same_kind,
    same_unit,
)
from comparisons.intake.tables.words.uncertainty_words import (
    ABSOLUTE,
    is_symbol,
    kind_of_uncertainty,
    qualifies,
)

_MARKUP = re.compile(r"</?(i|b|em|sub)>|</sup>|\$|\\(mathrm|text|rm) ?|[{}]|\*\*(?![-−0-9(])")
_FOOTNOTE = re.compile(r"[*†‡]+(?=\s|$)|(?<=[^\W\d]) ?(\^[a-h]|[ᵃᵇᶜᵈᵉ])\)?(?![\w-])")
_NUMBERED_FOOTNOTE = re.compile(r"(?<=[^\W\d]) ?(\^1|¹)\)?(?![\w⁰-⁹¹²³])")
_K = re.compile(
    r"(?<![a-z])k ?[=≈] ?([0-9]+(?:[.,][0-9]+)?)|(?<=[(_ ])k ?([1-3])(?![\w.,])"
    r"|(?<![\w.,^-])([1-3]|1[.,]96)(?:[- ·×*]{0,3}(?:σ|sigma|s\.?d\.?|s\.?e\.?m?)|s)(?!\w)"
    r"|(?<![\w.,^-])([1-3])(?: ?[·×*] ?)?(?=u(?![a-bd-z]))",
    re.IGNORECASE,
)
_LEVEL = re.compile(
    r"((p ?= ?)?(?<![\d.])(?P<level>68|9[0-9])([.,][0-9]+)? ?%|p ?= ?0[.,]9[0-9]+)"
    r"( ?(c\.?[il]\.?|(level of )?confidence( level| interval)?|coverage( probability)?)(?!\w))?",
    re.IGNORECASE,
)
# Words after a unit that do not change its size.
_BASIS = re.compile(
    r"(?<=[g1¹]),? ((dry|wet|fresh) (mass|weight|matter|basis)|dw)(?=[)\]]|$)", re.I
)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_ARGUMENT = re.compile(r"(?<![A-Za-z])([uU](?:_?(?:c|C|i|r|rel|95))?)\(([^()/%^ ]+)\)")
_ANOTHER = re.compile(r"[dD]_?\w{0,2}|(?i:doe\w*|(x_?)?(kcrv|s?crv|rv|ref\w*)|cmc|diff\w*|Δ\w*)")
_LEADING = re.compile(r"(%|10(?:\^\d+|[⁰-⁹¹²³]+)) ?[×·*]? ?(?=\w)")
_GAP = re.compile(r" ?[/,] ?| (?:in|en|em|в) |[ _]|(?=[%×*·])")


@dataclass(frozen=True)
class Heading:
    text: str = ""
    words: str = ""  # in English, lower case and run together, as in "standarduncertainty"
    unit: str = ""
    coverage_factor: str = ""
    spread: str = ""  # the words for what follows ±, as in "Value ± U"
    asides: tuple[str, ...] = ()  # the parts that were not understood
    name: str = ""  # as written, without all the above
    argument: str = ""  # the x of u(x)
    absolute: bool = False  # it says that it is not relative
    answered: bool = False  # the user gave it in place of the table's own

    @property
    def is_uncertainty(self) -> bool:
        return self.words.endswith(("uncertainty", "standarderror"))

    @property
    def is_relative(self) -> bool:
        return self.is_uncertainty and self.words.startswith("relative")


@dataclass
class _Parts:
    """Sorts what stands in brackets or at the end of a heading."""

    expected: str
    units: list[str] = field(default_factory=list)
    qualifiers: list[str] = field(default_factory=list)  # such as "relative"
    asides: list[str] = field(default_factory=list)

    def take(self, part: str, *, divides: bool = False) -> None:
        unit, qualifiers = self._split(part)
        if unit and (power_of_ten(unit) or 0) > 0 and not divides:
            self.asides.append(unit)  # are the numbers to be multiplied, or have they been?
        elif unit:
            self.units.append(unit)
        elif part and not qualifiers:
            self.asides.append(part)
        self.qualifiers += qualifiers

    def has_unit(self, part: str) -> bool:
        return bool(self._split(part)[0])

    def _split(self, part: str) -> tuple[str, list[str]]:
        part = re.sub("^(in|en|em|в) ", "", part)
        if self._is_unit(part) and not re.match(r"(rel|abs)\w*\.? ?/", part):
            return part, []
        part = re.sub(r"of (the )?(value|result)", "relative", part)
        words = re.sub(r"%(?=\w)|(?<=\w|\.)%", " % ", part).split()
        qualifiers = [w for w in words if (own := tokens(w)) and all(map(qualifies, own))]
        rest = " ".join(word for word in words if word not in (*qualifiers, "in", "±", "+", "/"))
        if rest and not self._is_unit(rest):
            return "", []
        return rest, qualifiers

    def _is_unit(self, text: str) -> bool:
        return bool(text) and (looks_like_unit(text) or same_unit(text, self.expected))

    def unit(self) -> str:
        """Several are a power of ten with its unit, or a unit beside something else."""
        powers = [power for unit in self.units if (power := power_of_ten(unit)) is not None]
        others = [unit for unit in dict.fromkeys(self.units) if power_of_ten(unit) is None]
        for unit in [unit for unit in others if element(unit)]:  # K is potassium too
            if len(others) > 1 or (self.expected and not same_kind(unit, self.expected)):
                others.remove(unit)
                self.asides.append(unit)
        self.asides += [*others[1:], *(f"10^{power}" for power in powers[1:])]
        return " ".join([*(f"10^{power}" for power in powers[:1]), *others[:1]])


@lru_cache(maxsize=4096)
def parse_heading(text: str, expected_unit: str = "") -> Heading:
    text = clean_name(text)
    if len(text) > 120:
        return Heading(text)
    rest = narrow(text).replace("<sup>", "^").replace("\\cdot", "·").replace("\\ ", " ")
    rest = _FOOTNOTE.sub("", _MARKUP.sub("", rest).replace(" _", "_"))
    rest, k, level = _take_coverage(_BASIS.sub("", rest).replace("+/-", "±").replace("+-", "±"))
    parts = _Parts(expected_unit)
    rest, argument = _take_argument(rest, parts)
    rest = _take_trailing_unit(_take_brackets(rest, parts), parts)
    name, sign, spread = _NUMBERED_FOOTNOTE.sub("", rest).strip(" ,;:/").partition("±")
    if sign and not tokens(name):
        name, spread = spread if tokens(spread) else "uncertainty", ""
    qualifiers = [*tokens(" ".join(parts.qualifiers)), *level]
    kind = kind_of_uncertainty(tokens(name) + qualifiers, k) if tokens(name) else ""
    if kind and _ANOTHER.fullmatch(argument):
        kind = f"{kind}ofanother"  # U(d) belongs to a degree of equivalence
    elif len(words := tokens(name)) == 2 and is_symbol(words[0]) and element(words[1]):
        kind = kind or f"uncertaintyof{words[1]}"  # u_Se is not "use"
    unit = parts.unit()
    return Heading(
        text,
        kind or "".join(tokens(name)).casefold(),
        unit,
        k,
        kind_of_uncertainty(tokens(spread) + level, k),
        (*parts.asides, *([] if kind else parts.qualifiers)),
        name.strip(),
        argument,
        any(token.casefold() in ABSOLUTE for token in tokens(name) + qualifiers),
    )


def with_kind(heading: Heading, more: Heading) -> Heading:
    """An uncertainty's heading, overruled by what a cell of its row says of it."""
    kind = more.words.removeprefix("relative").removesuffix("uncertainty")
    return replace(
        heading,
        words="relative" * (more.is_relative or (heading.is_relative and not more.absolute))
        + (f"{kind}uncertainty" if kind else heading.words.removeprefix("relative")),
        unit=more.unit or heading.unit,
        coverage_factor=more.coverage_factor or heading.coverage_factor,
        absolute=more.absolute or heading.absolute,
    )


def tokens(text: str) -> list[str]:
    """The words of a text, in English."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", in_english(text)))


def _take_coverage(text: str) -> tuple[str, str, list[str]]:
    stated, level = _K.search(text), _LEVEL.search(text)
    k = stated[stated.lastindex or 0].replace(",", ".") if stated else ""
    words = [] if not level else ["standard" if level["level"] == "68" else "95"]
    if stated:
        text = _K.sub(lambda other: "" if other[0] == stated[0] else other[0], text)
    return re.sub(r"\( *\)(?=.*\))", "", _LEVEL.sub("", text)), k, words


def _take_argument(text: str, parts: _Parts) -> tuple[str, str]:
    """In u(mg) it is a unit. A single letter, as in u(m), is the symbol of the quantity."""
    found = _ARGUMENT.search(text)
    if not found or (len(found[2]) > 1 and parts.has_unit(found[2])):
        return text, ""
    if len(found[2]) > 1 and all(map(qualifies, tokens(found[2]))):
        return text, ""
    return _ARGUMENT.sub(r"\1 ", text, count=1), found[2]


def _take_brackets(text: str, parts: _Parts) -> str:
    for found in _BRACKETS.finditer(text):
        before = text[: found.start()].rstrip()
        if before.endswith(("%", "ppm")) and looks_like_unit(f"% {found[0]}"):
            return _take_brackets(text.replace(found[0], found[0][1:-1]), parts)  # % (m/m)
        for part in re.split(r"[,;](?!\d)", found[1] or found[2] or ""):
            part = part.strip()
            if re.fullmatch(r"\w+/\w+", part) and not _is_footing(part):
                parts.units.append(part)  # a ratio, though its symbols may be unknown
            elif part.strip("±"):
                parts.take(part, divides=before.endswith("/"))
    return _BRACKETS.sub(" ", text)


def _is_footing(part: str) -> bool:
    return part.lower() in ("w/w", "v/v", "y/n", "yes/no", "a/b")


def _take_trailing_unit(text: str, parts: _Parts) -> str:
    text = text.strip(" ,;:/")
    if leading := _LEADING.match(text):
        parts.take(leading[1])
        text = text[leading.end() :]
    for gap in _GAP.finditer(text):
        name, unit = text[: gap.start()], re.sub("_(per_)?", "/", text[gap.end() :]).strip()
        # After a mere space come symbols ("Type A") and words ("Reported value mg/kg") too.
        symbol = (len(unit) == 1 and unit not in "g%") or (element(unit) and unit != "Pa")
        word = not (looks_like_unit(unit.split("/")[0].split(" ")[0]) or is_known(unit))
        word |= unit.split(" ")[0].isalpha() and " " in unit and qualifies(unit.split(" ")[0])
        if gap[0] in (" ", "_") and (symbol or word) and unit != parts.expected:
            continue
        if is_number(name):  # a wavelength, say, which names the measurand
            break
        if name and parts.has_unit(unit):
            parts.take(unit, divides="/" in gap[0])
            return name
        if name and gap[0].startswith(" /") and gap[0] != " / " and unit:
            parts.units.append(unit)
            return name
    return text
