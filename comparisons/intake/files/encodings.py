"""Bytes to text."""

import codecs
import re
import unicodedata

from comparisons.intake.faults import InputError, question
from comparisons.intake.notation.languages import known_letters

CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1253": "Greek (Windows-1253)",
    "cp1257": "Baltic (Windows-1257)",
    "cp932": "Japanese (Windows-932)",
    "cp936": "Simplified Chinese (Windows-936)",
    "cp949": "Korean (Windows-949)",
    "cp950": "Traditional Chinese (Windows-950)",
    "cp874": "Thai (Windows-874)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
}
_ALPHABETS = list(CODE_PAGES)[:6]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SYMBOLS = set("µ±×°·²³¹‰–—‘’“”„«»…†‡§®©™€£\xa0\xad")
_RARE = set("ÈÌÒÙÝýÐðÞþìòÿ")  # what Č, ě, İ and others turn into on the wrong page
_SAMPLE = 100_000
# The signs and the first level of characters, in each page's own order.
_EVERYDAY = {
    "cp949": (b"", b""),
    "cp936": (b"\xa1\xa1", b"\xd7\xf9"),
    "cp932": (b"\x81\x40", b"\x98\x72"),
    "cp950": (b"\xa1\x40", b"\xc6\x7e"),
}
_FREQUENT_HANGUL = set(
    "가간감강개거건검게결경계고공과관광교구국군규그금기나남내너년노농는능니다단당대더데도독동되된두드등"
    "디라람랑래량러력련로료류률르리린립마만매면명모목무문물미민바반발방배법변별보복본부북분비사산상생"
    "서석선설성세센소속수술스시식신실심아안약양어업에여역연영오온외요용우울원위유율으은을음의이인일임입"
    "자작장재저적전정제조종주준중지진질차참천청체초총추출측치코크타터토통트특파평포표품프하학한함합항해"
    "행험현협호화확환회후"
)


def decode(data: bytes, answer: str = "") -> tuple[str, str]:
    """The text, and the code page if one had to be chosen."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), _bare_utf16(data))
    if not marked and re.search(rb"[\x00-\x08\x0e-\x19]{2}|^%PDF", data[:_SAMPLE]):
        raise InputError("This is not a table. Use CSV, TSV, .xlsx, .xls or .ods.")
    try:
        return data.decode(marked or "utf-8"), ""
    except UnicodeDecodeError as error:
        if marked or (answer not in CODE_PAGES and _mostly_utf8(data)):
            line = data.count(b"\n", 0, error.start) + 1
            message = f"Line {line} has a damaged character. Save the file again as UTF-8."
            raise InputError(message) from None
    page = answer if answer in CODE_PAGES else _likeliest_page(data)
    try:
        return data.decode(page), page
    except UnicodeDecodeError:
        message = "The file does not say how its letters are encoded. Choose its alphabet."
        raise question(message, "encoding", tuple(CODE_PAGES.items())) from None


def _bare_utf16(data: bytes) -> str:
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) <= len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _mostly_utf8(data: bytes) -> bool:
    text = data[:_SAMPLE].decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(re.findall("[^\x00-\x7f]", text)) - damaged >= max(damaged, 1)


def _likeliest_page(data: bytes) -> str:
    """A table has too few words for statistics, so ask first on which page they are well formed."""
    start = max(0, re.search(rb"[\x80-\xff]|$", data).start() - 40)  # type: ignore[union-attr]
    sample = data[start : start + _SAMPLE]
    words = [word for word in set(re.findall(rb"[A-Za-z\x80-\xff]+", sample)) if not word.isascii()]
    words = [word[:40] for word in sorted(words)[:500]]
    texts = {page: sample[:4000].decode(page, "replace") for page in CODE_PAGES}
    known = {page: known_letters(text) for page, text in texts.items()}
    if max(known.values()) > 2:
        return max(known, key=known.__getitem__)
    oddness = {
        page: sum(_oddness(word.decode(page, "replace")) for word in words) for page in _ALPHABETS
    }
    oddness["cp1257"] += 0.5  # it spells most Czech words as well formed Baltic ones
    best = min(oddness, key=oddness.__getitem__)
    if oddness[best] < len(words):
        return best
    everyday = {page: _everyday_share(texts[page], page) for page in _EVERYDAY}
    if max(everyday.values()) > 0.8:
        return max(everyday, key=everyday.__getitem__)
    from charset_normalizer import from_bytes

    others = [page for page in CODE_PAGES if page not in _ALPHABETS]
    cells = [cell for cell in re.split(rb"[\t\n\r,;]", sample) if not cell.isascii()]
    guess = from_bytes(b" ".join(cells[:200]), cp_isolation=others).best()
    names = {codecs.lookup(page).name: page for page in others}
    return names.get(codecs.lookup(guess.encoding).name, best) if guess else best


def _everyday_share(text: str, page: str) -> float:
    """Of the characters beyond ASCII, those that the page lists as in everyday use."""
    wide = [letter for letter in text[:-1] if not letter.isascii()]
    if page == "cp949":  # its whole range is everyday Chinese too, so only the frequent count
        return 1.2 * sum(letter in _FREQUENT_HANGUL for letter in wide) / max(len(wide), 1)
    first, last = _EVERYDAY[page]
    codes = (letter.encode(page, "replace") for letter in wide)
    return sum(first <= code <= last and len(code) == 2 for code in codes) / max(len(wide), 1)


def _oddness(word: str) -> float:
    letters = [letter for letter in word if letter.isalpha() and letter not in _SYMBOLS]
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in letters}
    foreign = [letter for letter in letters if not letter.isascii()]
    strays = sum(not letter.isalpha() and letter not in _SYMBOLS for letter in word)
    inner_symbols = sum(letter in _SYMBOLS - set("µ’·–\xa0²") for letter in word[1:-1])
    all_accents = scripts == {"LATIN"} and len(foreign) == len(letters) > 1
    spelt = "".join(letters)
    odd_case = len(foreign) > 1 and spelt not in (spelt.upper(), spelt.lower(), spelt.title())
    faults = strays + inner_symbols + (len(scripts) > 1) + all_accents + odd_case
    return 2 * faults + 0.2 * sum(letter in _RARE for letter in word)
