"""A spreadsheet's number as text, with the zeros and the words that its format shows."""

import math
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from comparisons.intake.files.sheet import Unreadable, error_cell
from comparisons.intake.notation.numbers import Stored

# The formats that Excel numbers and does not write out (ECMA-376, part 1, 18.8.30).
BUILT_IN = {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 39: "0.00", 40: "0.00"}
BUILT_IN |= dict.fromkeys([*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)], "yyyy")

_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]', re.IGNORECASE)
_DIGITS = re.compile(r"General|[#0?](?:.*[#0?])?\.?,*|\.[#0?]+", re.IGNORECASE)
_SCALED = Unreadable(
    "The cell's format shows another number than the cell holds, divided by a thousand. "
    "Give the cell a plain format."
)


class Format(NamedTuple):
    decimals: int = 0
    whole_digits: int = 1
    scientific: bool = False
    percent: bool = False
    date: bool = False
    before: str = ""  # such as <
    after: str = ""  # such as a unit
    thousands: int = 0  # how often the shown number is divided by 1000


GENERAL = Format()


@lru_cache(maxsize=512)
def parse_format(code: str) -> Format:
    code = code[:255]
    # The literals are blanked out in place, so that the digits can be found among them.
    bare = _LITERAL.sub(lambda literal: "\0" * len(literal[0]), code)
    ends = [-1, *(found.start() for found in re.finditer(";", bare)), len(bare)]
    sections = [(start + 1, end) for start, end in pairwise(ends)]
    start, end = next((each for each in sections if _DIGITS.search(bare, *each)), sections[0])
    digits = _DIGITS.search(bare, start, end)
    pattern = re.sub("\0|general", "", bare[start:end].lower())
    if re.search("[ymdhs]", pattern):
        return Format(date=True)
    whole, _, fraction = pattern.partition("e")[0].partition(".")
    shown = Format(fraction.count("0"), whole.count("0") or 1, "e" in pattern, "%" in pattern)
    if not digits:
        return shown
    return shown._replace(
        before=_words(code[start : digits.start()]),
        after=_words(code[digits.end() : end]),
        thousands=len(digits[0]) - len(digits[0].rstrip(",")),
    )


def _words(code: str) -> str:
    def shown(found: re.Match[str]) -> str:
        return {'"': found[0][1:-1], "\\": found[0][1:]}.get(found[0][0], "")

    return meaningful(re.sub(f"{_LITERAL.pattern}|%", shown, code))


def meaningful(literal: str) -> str:
    """What a format puts beside a number, unless that is only padding or a currency."""
    return literal.strip() if re.search(r"[\w%‰°<>≤≥±]", literal) else ""


def number_cell(number: float, style: Format, *, from_1904: bool = False) -> str:
    """A format adds zeros, but never rounds: what it hides is still the user's number."""
    if not math.isfinite(number):
        return error_cell("#NUM!")
    if style.date:
        return _date_cell(number, from_1904)
    if style.thousands and not style.after:
        return _SCALED
    # Spreadsheets keep 15 digits. Any beyond these are noise from binary arithmetic.
    text = f"{number:.15g}"
    if style == GENERAL and "e" not in text:
        return Stored(text)
    value = Decimal(text).scaleb(2 * style.percent - 3 * style.thousands)
    exponent = value.as_tuple().exponent
    if style.scientific or abs(value.adjusted()) > 20:
        shown = style.decimals if style.scientific else 0
        text = f"{value:.{max(shown, len(value.normalize().as_tuple().digits) - 1)}E}"
    else:
        text = f"{value:.{max(style.decimals, -int(exponent), 0)}f}"
        if text.isdigit():
            text = text.zfill(style.whole_digits)
    return Stored(" ".join(filter(None, [style.before, text, "%" * style.percent, style.after])))


def _date_cell(serial: float, from_1904: bool) -> str:
    if not 0 <= serial < 2_900_000:
        return error_cell("###")
    start = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
    moment = start + timedelta(seconds=round(serial * 86400))
    return moment.isoformat(" ").removesuffix(" 00:00:00")
