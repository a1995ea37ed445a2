"""Names, labels and prose, freed of the characters that nobody can see."""

import re
import unicodedata

_INVISIBLE = re.compile(
    r"[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u061c\u180e\u200b-\u200f\u202a-\u202e"
    r"\u2060-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)
_WIDE = re.compile("[\uff01-\uff5e\u3000\u3380-\u33df℃℉]")
_WIDE_SIGNS = str.maketrans("【】〔〕、・∕〜", "[]()," + "·/~")
_BLANK = r"[\s\u200b-\u200f\u2060\ufeff]*+"
_NOTHING = re.compile(
    rf"{_BLANK}(?!N[ad]$)(?i:[-–—−－]{{0,3}}|n[./]? ?[rad]\.?|not reported|null|none){_BLANK}"
)


def narrow(text: str) -> str:
    """Full-width letters and signs as ordinary ones. Raised digits stay raised."""
    if text.isascii():
        return text
    text = _WIDE.sub(lambda sign: unicodedata.normalize("NFKC", sign[0]), text)
    return text.translate(_WIDE_SIGNS)


def clean_text(text: str) -> str:
    """Prose: its line breaks are kept."""
    visible = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return "\n".join(line.rstrip() for line in visible.splitlines()).strip()


def clean_name(text: str) -> str:
    """A name or label: one line, with single spaces."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def in_study(measurand: str, study: str) -> str:
    return f"{measurand} (pilot study)" if study == "pilot" else measurand


def name_key(text: str) -> str:
    """Equal for two spellings of one name."""
    text = clean_name(text)
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()


def is_nothing(text: str) -> bool:
    """Whether a cell says "not reported". Na and Nd are elements."""
    return _NOTHING.fullmatch(text) is not None
