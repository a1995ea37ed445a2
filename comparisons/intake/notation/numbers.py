"""Numbers as people write them, with the reported digits kept."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import NamedTuple

from comparisons.intake.faults import InputError, question, quoted
from comparisons.intake.notation.names import clean_name

EXACT = Context(prec=400)  # more digits than any number that is accepted

# Nearly every number is of this form, and needs no further thought.
_PLAIN = re.compile(r"(?:0|-?[1-9][0-9]{0,20}|-0(?=[.,]0*[1-9]))(?:[.,](?!0{12})[0-9]{1,20})?")
_DIGITS = r"(?:[0-9]|[.,](?=[0-9]))(?:[0-9.,]|[ '](?=[0-9]))*"
_POWER = (
    r"(?: ?[eE] ?[-+]?[0-9]{1,4}|[dD][-+][0-9]{1,3}"  # Fortran writes D
    r"| ?[x×X*·⋅] ?10 ?(?:\^|\*\*|(?=-))[({]?[-+]?[0-9]{1,4}[)}]?)"
)
_QUANTITY = re.compile(
    rf"(?P<limit><=?|≤)? ?(?P<open>\()? ?(?P<sign>[-+])? ?(?P<value>{_DIGITS})(?P<power>{_POWER})?"
    rf"(?: ?\((?P<concise>{_DIGITS})\)"
    rf"|(?: ?(?P<first_unit>[^\s±0-9][^±]*?))? ?± ?"
    rf"(?P<spread>{_DIGITS})(?P<spread_power>{_POWER})?)?"
    rf"(?(open) ?\))(?P<shared_power>{_POWER})? ?(?P<unit>(?:[^\W\d]|[%‰°])[^±]*)?"
)
_STATED_K = re.compile(r"[,;]? ?[(\[]?\bk ?= ?([0-9]+(?:[.,][0-9]+)?)[)\]]?", re.IGNORECASE)
_EITHER_WAY = re.compile(r"(?<![0-9])[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9])")
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | {"’": "'", "٫": ","})


class Stored(str):
    """The text of a spreadsheet's number cell, whose decimal sign is beyond doubt."""


class Quantity(NamedTuple):
    """All that one cell can say."""

    value: str
    unit: str = ""
    less_than: bool = False
    standard_uncertainty: str = ""  # from 3.398815(65)
    spread: str = ""  # from 1878 ± 14, which may be u or U
    spread_unit: str = ""
    coverage_factor: str = ""

    @property
    def is_plain(self) -> bool:
        return not (self.less_than or self.standard_uncertainty or self.spread)


@dataclass(frozen=True)
class Notation:
    """What the marks in 1,878 and 1.878 are: "decimal", "thousands", or empty if unknown."""

    comma: str = ""
    point: str = "decimal"

    @classmethod
    def of(cls, cells: Iterable[str], answer: str = "") -> "Notation":
        """Settle the marks from the numbers that can be read in only one way."""
        if answer in ("comma", "point"):
            return cls("decimal", "thousands") if answer == "comma" else cls("thousands")
        typed = [cell for cell in cells if not isinstance(cell, Stored)]
        if not any("," in cell for cell in typed):
            return cls()
        numerals = {numeral for cell in set(typed) for numeral in _numerals(cell)}
        signs = {_decimal_sign(numeral) for numeral in numerals} - {""}
        if signs == {","}:
            grouped = any("." in numeral and _decimal_sign(numeral) for numeral in numerals)
            return cls("decimal", "thousands" if grouped else "")
        if signs == {"."}:
            return cls("thousands")
        return cls("", "" if signs else "decimal")


def plain_signs(text: str) -> str:
    """One spelling for minus signs, spaces and powers."""
    text = clean_name(text)
    if not text.isascii():
        text = _SUPERSCRIPT.sub(lambda power: "^" + power[0], text)
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return text.replace("+/-", "±").replace("+-", "±")


def number_text(number: Decimal) -> str:
    """Plain decimals, unless that would add digits or a long run of zeros."""
    exponent = number.as_tuple().exponent
    assert isinstance(exponent, int)
    if abs(number.adjusted()) > 150:
        raise InputError(f"{number:.2E} is too far from 1 to compute with. Use another unit.")
    if len(number.as_tuple().digits) > 45:
        raise InputError(f"{number:.5E} has more digits than any measurement.")
    if not number:
        number = number.copy_abs()
    return f"{number:f}" if exponent <= 0 and number.adjusted() >= -12 else f"{number:E}"


def half_last_place(number: str) -> float:
    """How far a number may have moved when it was rounded."""
    return 0.5 * 10.0 ** int(Decimal(number).as_tuple().exponent)


def is_number(text: str) -> bool:
    return _read_somehow(text) is not None


def rough_value(text: str) -> float | None:
    """For judging its size, before the notation is settled."""
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    found = _read_somehow(text)
    return float(found.value) if found else None


def unit_in(text: str) -> str:
    """The unit that is written after a number, if any."""
    found = None if _PLAIN.fullmatch(text) else _read_somehow(text)
    return found.unit if found else ""


def _read_somehow(text: str) -> Quantity | None:
    try:
        return read_quantity(text, Notation("decimal"))
    except InputError:
        return None


def has_doubtful_mark(text: str, mark: str) -> bool:
    """Whether the cell holds a number such as 1,878, which depends on the notation."""
    if not _EITHER_WAY.search(text) or isinstance(text, Stored):
        return False
    return any(mark in numeral and _EITHER_WAY.fullmatch(numeral) for numeral in _numerals(text))


def read_quantity(text: str, notation: Notation) -> Quantity:
    if _PLAIN.fullmatch(text) and not (text[-4:-3] in ".," and _in_doubt(text, notation)):
        return Quantity(text.replace(",", ".") if "," in text else str(text))
    return _read_in_full(text, Notation() if isinstance(text, Stored) else notation)


def _in_doubt(text: str, notation: Notation) -> bool:
    role = notation.comma if "," in text else notation.point
    return role != "decimal" and _EITHER_WAY.search(text) is not None


def _read_in_full(text: str, notation: Notation) -> Quantity:
    found = _match(text)
    # To an accountant, (5) is −5.
    if not found or (found["open"] and not found["spread"]):
        raise InputError(_why_not_a_number(text))
    shared = _exponent(found["shared_power"])
    power = _exponent(found["power"]) + shared
    digits = _read_numeral(found["value"], notation, measured=bool(power or found["concise"]))
    value = (digits.copy_negate() if found["sign"] == "-" else digits).scaleb(power, EXACT)
    unit, concise, spread = found["unit"] or "", "", ""
    if found["concise"]:
        bracket = _read_numeral(found["concise"], notation, measured=True)
        place = int(digits.as_tuple().exponent) if found["concise"].isdigit() else 0
        concise = number_text(bracket.scaleb(place + power, EXACT))
    if found["spread"]:
        if bool(found["spread_power"]) != bool(found["power"]) and not found["first_unit"]:
            _check_power_is_clear(text, found)
        own = _exponent(found["spread_power"]) + shared
        spread = number_text(_read_numeral(found["spread"], notation).scaleb(own, EXACT))
    relative = bool(spread) and unit == "%" and not found["open"]
    stated_k = _STATED_K.search(plain_signs(text))
    return Quantity(
        value=number_text(value),
        unit=found["first_unit"] or ("" if relative else unit),
        less_than=bool(found["limit"]),
        standard_uncertainty=concise,
        spread=spread,
        spread_unit=unit if spread else "",
        coverage_factor=stated_k[1].replace(",", ".") if stated_k else "",
    )


def _check_power_is_clear(text: str, found: re.Match[str]) -> None:
    """In 1.14 ± 0.02 × 10⁻⁵ the power may be meant for both numbers; in E notation it is not."""
    power = found["power"] or found["spread_power"]
    if found["power"] or power.strip()[0] not in "eEdD":
        raise InputError(
            f"In {quoted(text)} it is not clear which number the power of ten belongs to. "
            "Use brackets, as in (1.14 ± 0.02) × 10^-5."
        )


def _match(text: str) -> re.Match[str] | None:
    if len(text) > 120:
        return None
    return _QUANTITY.fullmatch(_STATED_K.sub("", plain_signs(text)).strip())


def _numerals(cell: str) -> list[str]:
    if _PLAIN.fullmatch(cell):
        return [cell.lstrip("-")]
    found = _match(cell)
    return [found[part] for part in ("value", "spread") if found[part]] if found else []


def _exponent(power: str | None) -> int:
    return int(re.findall(r"[-+]?[0-9]+", power)[-1]) if power else 0


def _decimal_sign(numeral: str) -> str:
    """The decimal sign that a numeral proves to be in use, if any."""
    last = max(numeral.rfind("."), numeral.rfind(","))
    if last < 0 or _EITHER_WAY.fullmatch(numeral):
        return ""
    mark = numeral[last]
    if numeral.count(mark) > 1:  # so it groups thousands
        return "," if mark == "." else "."
    return mark


def _read_numeral(numeral: str, notation: Notation, *, measured: bool = False) -> Decimal:
    """`measured` marks a mantissa, in which nobody groups thousands."""
    sign = _decimal_sign(numeral)
    if _EITHER_WAY.fullmatch(numeral):
        mark = numeral[-4]
        role = notation.comma if mark == "," else notation.point
        if not role and not measured:
            raise ask_about_mark(numeral, mark)
        sign = mark if role == "decimal" or measured else ""
    whole, _, fraction = numeral.partition(sign) if sign else (numeral, "", "")
    whole_is_sound = re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*", whole)
    if not whole_is_sound or not re.fullmatch(r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,4}", fraction):
        raise InputError(f"{quoted(numeral)} is not one number: check its spaces and marks.")
    return Decimal(f"{re.sub('[^0-9]', '', whole) or 0}.{fraction.replace(' ', '')}")


def ask_about_mark(numeral: str, mark: str) -> InputError:
    small, large = numeral.replace(mark, "."), numeral.replace(mark, "")
    with_comma, with_point = (small, large) if mark == "," else (large, small)
    advice = "write it in one of these two ways" if mark == "," else "use one sign throughout"
    return question(
        f"{quoted(numeral)} can mean {small} or {large}. "
        f"Say whether the comma or the point is the decimal sign, or {advice}.",
        "decimal",
        (
            ("comma", f"Decimal comma: it means {with_comma}"),
            ("point", f"Decimal point: it means {with_point}"),
        ),
    )


def _why_not_a_number(text: str) -> str:
    if re.fullmatch(r"[-+]?(nan|inf|infinity|∞)", plain_signs(text), re.IGNORECASE):
        return f"{quoted(text)} is not a finite number."
    if text.startswith("="):
        return f"{quoted(text)} is a formula. Give its value."
    return f"{quoted(text)} is not a number."
