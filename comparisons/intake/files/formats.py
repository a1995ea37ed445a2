"""A spreadsheet's number as text, with the zeros that its format shows."""

import math
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from comparisons.intake.files.sheet import error_cell
from comparisons.intake.notation.numbers import Stored

# The formats that Excel numbers and does not write out (ECMA-376, part 1, 18.8.30).
BUILT_IN = {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 39: "0.00", 40: "0.00"}
BUILT_IN |= dict.fromkeys([*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)], "yyyy")

_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General', re.IGNORECASE)


class Format(NamedTuple):
    decimals: int = 0
    whole_digits: int = 1
    scientific: bool = False
    percent: bool = False
    date: bool = False


GENERAL = Format()


@lru_cache(maxsize=512)
def parse_format(code: str) -> Format:
    code = _LITERAL.sub("", code[:255]).split(";")[0].lower()
    if re.search("[ymdhs]", code):
        return Format(date=True)
    whole, _, fraction = code.partition("e")[0].partition(".")
    return Format(fraction.count("0"), whole.count("0") or 1, "e" in code, "%" in code)


def number_cell(number: float, style: Format, *, from_1904: bool = False) -> str:
    """A format adds zeros, but never rounds: what it hides is still the user's number."""
    if not math.isfinite(number):
        return error_cell("#NUM!")
    if style.date:
        return _date_cell(number, from_1904)
    # Spreadsheets keep 15 digits. Any beyond these are noise from binary arithmetic.
    text = f"{number:.15g}"
    if style == GENERAL and "e" not in text:
        return Stored(text)
    value = Decimal(text).scaleb(2 if style.percent else 0)
    exponent = value.as_tuple().exponent
    if style.scientific or abs(value.adjusted()) > 20:
        shown = style.decimals if style.scientific else 0
        text = f"{value:.{max(shown, len(value.normalize().as_tuple().digits) - 1)}E}"
    else:
        text = f"{value:.{max(style.decimals, -int(exponent), 0)}f}"
        if text.isdigit():
            text = text.zfill(style.whole_digits)
    return Stored(f"{text} %" if style.percent else text)


def _date_cell(serial: float, from_1904: bool) -> str:
    if not 0 <= serial < 2_900_000:
        return error_cell("###")
    start = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
    moment = start + timedelta(seconds=round(serial * 86400))
    return moment.isoformat(" ").removesuffix(" 00:00:00")
