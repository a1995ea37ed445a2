"""What the titles, captions and notes around a table say about its figures."""

import re

from comparisons.intake.notation.elements import element
from comparisons.intake.notation.languages import english_words
from comparisons.intake.notation.names import narrow
from comparisons.intake.notation.units import is_known, looks_like_unit

_NOTE = re.compile(r"(notes?|remarks?|source|nb) ?\d?:|[#*†‡]+ ?\w+ [^\W\d]\S* \S+( |$)", re.I)
_FOOTNOTE = re.compile(r"([\^(\[]{1,2}\w[)\]]?|\w\)|[ᵃᵇᶜᵈᵉ¹²³⁴⁵⁶⁷⁸⁹]|[a-e1-9] ) ?[^\W\d]")
_ABOUT_K = re.compile(r"[#*†‡ ]*(k|(?i:coverage factor)( k)?) ?[:=≈]?( ?\d[\d.,]*)?$")
_DENIED = re.compile(
    r"\b(no|not an?|without) outliers?\b|\b(not|none( was| were)?|nothing) (exclu|reject|omit)\w*"
    r"|\bno (result|value|laboratory|data)s? (w\w+ |has been |is )?(exclu|reject|omit)\w*"
    r"|\boutlier tests?( (passed|ok|negative))?"
)
_SIGMAS = {"one": "1", "two": "2", "three": "3", "twice": "2"}
_K = re.compile(
    r"(?:\bk|coverage factor(?: k)?(?: of| is)?) ?[:=≈ ] ?(\d(?:[.,]\d+)?)(?![\d%])"
    r"|\b([1-3]|one|two|three|twice)(?: the)?[- ]?(?:σ|sigma|s\.?d\b|standard (?:deviation|error))",
    re.IGNORECASE,
)
_PAGE = re.compile(r"(page|table|tab\.|seite|tableau|tabla|tabela|tabelle|таблица|表) ?\d", re.I)
_LEFT_OUT = re.compile(
    r"\b(exclu(de|ded|sion)|excl|outliers?|withdrawn|rejected|omit(ted)?|discarded|invalid"
    r"|superseded|retracted|ineligible|pilot study|(for )?information (value|only)s?"
    r"|for information"
    r"|(not|non|no) (be )?(used?|included?|in|for|counted|considered|eligible|kcrv|valid|part))\b"
    r"|^(info|information|informative)$"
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
    return bool(_NOTE.match(text) or _PAGE.match(text) or footnote)


def only_states_k(cells: list[str]) -> bool:
    return len(cells) < 3 and bool(_ABOUT_K.match(" ".join(cells)))


def stated_k(text: str) -> str:
    """The coverage factor, if a text names just one."""
    found = {(each[1] or each[2]).lower() for each in _K.finditer(text)}
    k = found.pop() if len(found) == 1 else ""
    return _SIGMAS.get(k, k.replace(",", "."))


def continues(text: str) -> bool:
    """Whether a line between rows only marks a new page."""
    words = english_words(text)
    return not words or words[0] == "page" or bool({"continued", "cont", "contd"} & set(words))


def leaves_out(text: str) -> str:
    """The words in a text which say that a result does not count."""
    found = _LEFT_OUT.search(_DENIED.sub("", " ".join(english_words(text))))
    return found[0] if found else ""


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
