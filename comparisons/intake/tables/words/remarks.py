"""What the titles, captions and notes around a table say about its figures."""

import re

from comparisons.intake.notation.elements import element
from comparisons.intake.notation.languages import english_words
from comparisons.intake.notation.names import narrow
from comparisons.intake.notation.units import (
    convert,
    is_known,
    looks_like_unit,
    power_of_ten,
    same_kind,
    same_unit,
)

_NOTE = re.compile(r"(notes?|remarks?|source|nb) ?\d?:", re.I)
_STARRED = re.compile(r"[#*†‡]+ ?\w+ [^\W\d]\S* \S+( |$)")
_FOOTNOTE = re.compile(r"([\^(\[]{1,2}\w[)\]]?|\w\)|[ᵃᵇᶜᵈᵉ¹²³⁴⁵⁶⁷⁸⁹]|[a-e1-9] ) ?[^\W\d]")
_ABOUT_K = re.compile(r"[#*†‡ ]*(k|(?i:coverage factor)( k)?) ?[:=≈]?( ?\d[\d.,]*)?$")
_DENIED = re.compile(
    r"\b(no|not an?|without) outliers?\b|\b(not|none( was| were)?|nothing) (exclu|reject|omit)\w*"
    r"|\bno (result|value|laboratory|data)s? (w\w+ |has been |is )?(exclu|reject|omit)\w*"
    r"|\boutlier tests?( (passed|ok|negative))?|\b(size|ion) exclusion"
    r"|\b(one|two|\d) outliers? (w\w+ )?(removed|rejected|discarded|excluded|omitted)$"
)
_SIGMAS = {"one": "1", "two": "2", "three": "3", "twice": "2"}
_K = re.compile(
    r"(?:\b(?!(?-i:K) \d)k|coverage factor(?: k)?(?: of| is)?) ?[:=≈ ] ?(\d(?:[.,]\d+)?)(?![\d%])"
    r"|\b([1-3]|one|two|three|twice)(?: the)?[- ]?(?:σ|sigma|s\.?d\b|standard (?:deviation|error))",
    re.IGNORECASE,
)
_DISTANCE = re.compile(r"\b(within|beyond|outside|than|exceed\w*) ±? ?\w+ ?(?=σ|s)", re.I)
_PAGE = re.compile(r"(page|table|tab\.|seite|tableau|tabla|tabela|tabelle|таблица|表) ?\d", re.I)
_RESULT = r"(this|the|its|of|and|results?|values?|lab\w*|data|points?|was|were|is|are|ha\w+|been)"
_DROPPED = r"(left out|removed|ignored|disregarded|eliminated|dropped|set aside|not accepted)"
_LEFT_OUT = re.compile(
    r"\b(exclu(de|ded|sion)|excl|outliers?|withdrawn|rejected|omit(ted)?|discarded|invalid"
    r"|superseded|retracted|ineligible|pilot study|(for )?information (value|only)s?"
    r"|for information"
    r"|(not|non|no) (be )?(used?|included?|in|for|counted|considered|eligible|kcrv|valid|part))\b"
    r"|^(info|information|informative)$|\bnot (taken into (account|consid)|contribut)\w*"
    rf"|\b({_DROPPED}|outside)(?= (\w+ ){{0,5}}(kcrv|s?crv|consensus|reference value)\b)"
)
_DROPS_A_RESULT = re.compile(  # and not "removed the matrix"
    rf"({_RESULT} )*(?P<verb>{_DROPPED})"
    r"($| (from|as|by|after|because|due|in|for|since|at|on)\b)"
)
_CHOSEN = re.compile(
    rf"({_RESULT} |only )*(used|included|contribut\w+|eligible|selected) (\w+ ){{0,5}}"
    r"(kcrv|s?crv|consensus|reference value)\b"
)
_LIMIT = re.compile(
    rf"\bupper (limit|bound)|(^|[,;:] )({_RESULT} |reported |as )*\W?"
    r"(below (the )?(lo[dq]|detection)|less than(?! [\d.,]+ ?\S+ \w))",
    re.IGNORECASE,
)
_OTHER_FIGURES = re.compile(
    r"^fig(ure|\.) ?\d|\berror bars|\bto (obtain|get) (the |an )?expanded"
    r"|^(the )?(kcrv|reference value|(weighted )?mean|median) ?(=|is |: ?\d)"
    r"|^((the|expanded|standard) )*(uncertaint\w+|U) of (the )?"
    r"(kcrv|reference value|degrees? of equivalence|does?\b)",
    re.IGNORECASE,
)
_REPORTED_IN = re.compile(r"(^|\b(reported|given|expressed|values?|results?|is|are) )in ", re.I)
_FACTOR = re.compile(
    r"\b(values?|results?|(?P<u>u|uncertaint\w+))( \(?(are|is|were|ha\w+|been|must|to|be))* \(?"
    r"((multiplied|divided|scaled) by |[×x] ?)(?P<by>1(0{2,9})\b(?! ?%)|10\^?[-−⁻]?[\d⁰-⁹¹²³]+)",
    re.IGNORECASE,
)
_BY_TYPEFACE = re.compile(
    r"\b(italic\w*|bold\w*|red|gr[ae]y\w*|shaded|highlighted|underlined|colou?red)\b", re.I
)
_UNCERTAINTY = re.compile(
    r"\b(u|uc|U)\b|(?i:uncertaint|\berrors\b|unsicher|incert|неопред|不确定|不確|불확)"
)
_WIDENED = re.compile(r"\b9[59] ?%|expanded|élargi|erweitert|expandid", re.I)
_NOT_WIDENED = re.compile(r"k ?= ?1\b|standard(?! (dev|err))|combined|\bU\b")
_UNIT = re.compile(
    r"(?:\b(?:in|en|em|в|units?:?)\s+|[(\[]|\s/ ?|^)(?=([^\s,;()\[\]]+(?: [^\s,;()\[\]]+)?))", re.I
)


def is_note(text: str) -> bool:
    footnote = _FOOTNOTE.match(text) and (leaves_out(text) or text.count(" ") > 2)
    if footnote or _STARRED.match(text):
        return _is_prose(text)
    return bool(_NOTE.match(text) or _PAGE.match(text))


def _is_prose(text: str) -> bool:
    """And not a row that opens with its number or a sign, as "1 Lab A 10.1 0.2" does."""
    words = _K.sub("k", text[:500]).split()[1:]
    figures = sum(
        bool(re.match(r"[-−<]?\d", word)) and (not word.isdigit() or place >= len(words) - 2)
        for place, word in enumerate(words)
    )
    return len(words) >= 4 * figures


def states_a_scale(text: str) -> bool:
    """A unit, a factor or a kind of uncertainty."""
    of_uncertainty = stated_units(text)[1] or says_expanded(text) or says_relative(text)
    return bool(of_uncertainty or stated_power(text)[0] or unit_of_a_result(text))


def only_states_k(cells: list[str]) -> bool:
    return len(cells) < 3 and bool(_ABOUT_K.match(" ".join(cells)))


def stated_k(text: str) -> str:
    """The coverage factor, if a text names just one."""
    found = {(each[1] or each[2]).lower() for each in _K.finditer(_DISTANCE.sub("", text))}
    k = found.pop() if len(found) == 1 else ""
    return _SIGMAS.get(k, k.replace(",", "."))


def continues(text: str) -> bool:
    """Whether a line between rows only marks a new page."""
    words = english_words(text)
    return not words or words[0] == "page" or bool({"continued", "cont", "contd"} & set(words))


def leaves_out(text: str) -> str:
    """The words in a text which say that a result does not count."""
    words = _DENIED.sub("", " ".join(english_words(text)))
    if found := _LEFT_OUT.search(words):
        return found[0]
    clause = " ".join(english_words(re.split(r"[(,;]", text)[0]))
    return found["verb"] if (found := _DROPS_A_RESULT.match(clause)) else ""


def singles_out(text: str) -> bool:
    """As "used for the KCRV", which suggests that the other results were not."""
    return bool(_CHOSEN.match(" ".join(english_words(text))))


def selects_by_typeface(text: str) -> bool:
    return bool(_BY_TYPEFACE.search(text) and leaves_out(text))


def speaks_of_other_figures(text: str) -> bool:
    """Of a graph, the reference value, or what could be computed from the table."""
    return bool(_OTHER_FIGURES.search(text))


def says_limit(text: str) -> bool:
    return bool(_LIMIT.search(text))


def stated_power(text: str) -> tuple[int, bool]:
    """The power of ten in "u multiplied by 1000", or 0, and whether it is the uncertainties'."""
    if not (found := _FACTOR.search(text)):
        return 0, False
    by = found["by"]
    return len(by) - 1 if by.rstrip("0") == "1" else power_of_ten(by) or 0, bool(found["u"])


def unit_of_a_result(text: str) -> str:
    """As in "reported in g/kg", unless it has been converted since."""
    found = None if re.search("(?i)conver|original", text) else _REPORTED_IN.search(text)
    return stated_units(text[found.start() :])[0] if found else ""


def is_other_unit(stated: str, unit: str) -> bool:
    """Of the same kind, but of another size."""
    if not (stated and unit) or same_unit(stated, unit) or not same_kind(stated, unit):
        return False
    return float(convert("1", stated, unit, difference=True)) != 1


def says_expanded(text: str) -> bool:
    widened = float(stated_k(text) or 1) > 1 or (
        _UNCERTAINTY.search(text) and _WIDENED.search(text)
    )
    return bool(widened and not _NOT_WIDENED.search(text))


def says_relative(text: str) -> bool:
    before, clause = _split(text)
    near = re.search(r"\b(relativ\w*|rel\.?) ((standard|expanded|combined) ?)*$", before, re.I)
    later = re.search(r"\brelativ|\brel\b", clause, re.I)
    return bool(clause and (near or later) and "absolut" not in text)


def stated_units(text: str) -> tuple[str, str]:
    """The units that a remark gives for the values and for the uncertainties."""
    before, after = map(_units, _split(narrow(text[:500])))
    together = re.search(r"\b(values?|results?) and | and (the )?(values?|results?)\b", text, re.I)
    return "".join(before[:1] or (after[:1] if together else [])), "".join(after[:1])


def _split(text: str) -> tuple[str, str]:
    found = _UNCERTAINTY.search(text)
    return (text[: found.start()], text[found.start() :]) if found else (text, "")


def _units(text: str) -> list[str]:
    units = []
    for found in _UNIT.finditer(text):
        for unit in (found[1].rstrip("."), found[1].split()[0].rstrip(".")):
            if (
                is_known(unit)
                and looks_like_unit(unit)
                and (not element(unit) or found[0].startswith("in"))
            ):
                units.append(unit)
                break
    return units
