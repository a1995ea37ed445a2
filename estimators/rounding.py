"""The one formatter: uncertainties to two significant digits, values to the same last place."""

import math
import re
from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal

MISSING = "–"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_FROM_SUPERSCRIPTS = {raised: plain for plain, raised in _SUPERSCRIPTS.items()}
_EXACT = Context(prec=800, rounding=ROUND_HALF_UP)
# Rounding first to this many more digits keeps 1.465 from going down as 1.46499999…
_GUARD_DIGITS = 6
# A figure this close to a limit, as a share of it, is on the limit.
ON_THE_LIMIT = 1e-9


class Rounded(str):
    """A figure as it is shown. It remembers the number, which a spreadsheet keeps in full."""

    __slots__ = ("number",)
    number: float


def within(deviation: float, limit: float) -> bool:
    """Whether |deviation| ≤ limit, whatever the last bits of the arithmetic."""
    return abs(deviation) <= limit * (1 + ON_THE_LIMIT)


def last_place(uncertainty: float | None, digits: int = 2) -> int | None:
    """The power of ten of the last digit shown: −3 for 0.0123. None if there is no such digit."""
    if not uncertainty or not math.isfinite(uncertainty):
        return None
    return _to_digits(uncertainty, digits, ROUND_HALF_UP).adjusted() - digits + 1


def round_up(uncertainty: float) -> float:
    """To two significant digits, for an uncertainty that must not be understated."""
    return float(_to_digits(uncertainty, 2, ROUND_UP))


def format_at_least(uncertainty: float | None) -> str:
    """`format_at_least(0.001846)` is "0.0019"."""
    if not uncertainty or not math.isfinite(uncertainty):
        return format_uncertainty(uncertainty)
    return _text(round_like(up := round_up(uncertainty), up), uncertainty)


def round_like(value: float, uncertainty: float | None) -> Decimal:
    """The value, rounded to the last place of the uncertainty; without one, to 10 digits."""
    place = last_place(uncertainty)
    if place is None:
        return Context(prec=10).create_decimal(_decimal(value)).normalize()
    return _to_place(value, place)


def format_value(value: float | None, uncertainty: float | None) -> str:
    """`format_value(3.3987191, 0.000186)` is "3.39872"."""
    if value is None or not math.isfinite(value):
        return MISSING
    return _text(round_like(value, uncertainty), value)


def format_uncertainty(uncertainty: float | None) -> str:
    """`format_uncertainty(0.000186)` is "0.00019"."""
    return format_value(uncertainty, uncertainty)


def format_difference(
    difference: float | None, expanded: float | None, reference_uncertainty: float | None = None
) -> tuple[str, str]:
    """d and U(d), to two digits of U(d) but at least to the reference value's last place."""
    finest = min(filter(None, (expanded, reference_uncertainty)), default=None)
    return format_value(difference, finest), format_value(expanded, finest)


def format_concise(value: float | None, uncertainty: float | None) -> str:
    """`format_concise(3.3987191, 0.000186)` is "3.39872(19)"."""
    place = last_place(uncertainty)
    if value is None or uncertainty is None or place is None or not math.isfinite(value):
        return format_value(value, None)
    digits, times, power = format_value(value, uncertainty).partition(" × ")
    shown = _to_place(uncertainty, place)
    in_brackets = shown if place >= 0 and not power else shown.scaleb(-place)
    return f"{digits}({in_brackets:f}){times}{power}"


def format_significant(number: float | None, digits: int = 3) -> str:
    """For figures without an uncertainty, such as χ² or a ratio."""
    place = last_place(number, digits)
    if number is None or place is None:
        return format_value(number, None)
    return _text(_to_place(number, place), number)


def format_fixed(number: float | None, decimals: int = 2) -> str:
    """For figures that are compared with a fixed limit, such as Eₙ."""
    if number is None or not math.isfinite(number):
        return MISSING
    return _text(_to_place(number, -decimals), number)


def format_en(en: float | None) -> str:
    """Two decimals, or as many as show that it lies beyond 1."""
    decimals = 2
    while en is not None and not within(en, 1) and abs(en) - 1 < 0.5 * 10**-decimals:
        decimals += 1
    return format_fixed(en, decimals)


def format_p(p: float | None) -> str:
    """A p-value with two significant digits, or as many as show its side of a usual threshold."""
    if p is not None and p < 0.0001:
        return "< 0.0001"
    texts = [format_significant(p, digits) for digits in range(2, 8)]
    return next(
        (text for text in texts if text.rstrip("0") not in ("0.01", "0.05", "0.1")), texts[1]
    )


def p_equals(p: float | None) -> str:
    """Such as "p = 0.33" or "p < 0.0001"."""
    text = format_p(p)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def read_figure(text: str) -> Decimal | None:
    """The number that these functions wrote, with its digits. None for any other text."""
    typed = text.replace("−", "-").replace(" × 10", "E").translate(_FROM_SUPERSCRIPTS)
    return Decimal(typed) if re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d{1,3})?", typed) else None


def _decimal(number: float) -> Decimal:
    return Decimal(repr(float(number)))


def _to_digits(number: float, digits: int, rounding: str) -> Decimal:
    guarded = Context(prec=digits + _GUARD_DIGITS).create_decimal(_decimal(number))
    return Context(prec=digits, rounding=rounding).create_decimal(guarded)


def _to_place(number: float, place: int) -> Decimal:
    guarded = _decimal(number).quantize(Decimal(1).scaleb(place - _GUARD_DIGITS), context=_EXACT)
    rounded = guarded.quantize(Decimal(1).scaleb(place), context=_EXACT)
    return rounded if rounded else rounded.copy_abs()


def _text(shown: Decimal, number: float) -> Rounded:
    power = shown.adjusted()
    if -10 < power < 12:
        text = Rounded(f"{shown:f}".replace("-", "−"))
    else:
        digits = f"{shown.scaleb(-power, _EXACT):f}".replace("-", "−")
        text = Rounded(f"{digits} × 10{str(power).translate(_SUPERSCRIPTS)}")
    text.number = float(number)
    return text
