"""Units: their spellings, their kinds of quantity, and exact conversion."""

import math
import re
from decimal import Context, Decimal
from functools import cache, lru_cache
from typing import Any, NamedTuple

from comparisons.intake.faults import InputError, quoted
from comparisons.intake.notation.names import clean_name
from comparisons.intake.notation.numbers import EXACT, number_text, plain_signs
from comparisons.intake.notation.unit_symbols import (
    FAMILIAR,
    UNMISTAKABLE,
    other_readings,
    usual_spelling,
    usual_symbol,
)

Factors = tuple[tuple[str, int], ...]

_FACTOR = re.compile(
    r"(10(?=\^)|1|[mμ]?° ?[^\W\d_]+|[^\W\d_]+|[%‰])(?:\^?\(?([-+]?[0-9]{1,2})\)?)?"
)
_POWER = re.compile(
    r"[x×X*·]? ?(?:10 ?(?:\^|\*\*|(?=-))[({]?([-+]?[0-9]{1,2})[)}]?"
    r"|(?:1|1\.0)?[eE]([-+]?[0-9]{1,2}))(?![0-9])"
)
_PARTS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9, "1": 1.0, "10": 10.0}
_ANGLES = {
    "rad": 1.0,
    "mrad": 1e-3,
    "μrad": 1e-6,
    "nrad": 1e-9,
}
_ANGLES |= {"arcsec": math.pi / 648_000, "arcmin": math.pi / 10_800}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ZERO_CELSIUS = Decimal("273.15")
_CELSIUS: Factors = (("°C", 1),)


class _Measure(NamedTuple):
    size: float
    dimension: frozenset[tuple[str, float]]
    ratio_of: frozenset[tuple[str, float]]  # what tells mg/kg from mmol/mol


def pretty_unit(unit: str) -> str:
    """`mol kg^-1` becomes mol kg⁻¹, and `ug/g` µg/g. The user's choice of form is kept."""
    unit = re.sub(r"\bu(?=(g|mol|Sv|Gy|[lLSmVHFAKΩ])\b)", "µ", clean_name(unit))
    if re.match(r"10\^", unit) is None and _factors(unit) is None:
        return unit
    power = r"(?:\^|\*\*)\(?([-−]?\d+)\)?|(?<=[^\W\d])([-−]\d)\b|(?<=m)([23])\b"
    unit = re.sub(power, lambda m: m[m.lastindex or 0].replace("−", "-").translate(_RAISED), unit)
    return unit.replace("*", " ")


def looks_like_unit(text: str) -> bool:
    """Whether part of a heading is a unit, as in `(mg/kg)` but not `(dry mass)` or `(Pt)`."""
    factors = _factors(text)
    if not factors:
        return False
    familiar = [bool(FAMILIAR.fullmatch(symbol)) for symbol, _ in factors]
    return all(familiar) or (any(familiar) and any(power < 0 for _, power in factors))


def is_known(unit: str) -> bool:
    """Whether it means one thing, and so may be converted."""
    factors = _factors(unit)
    return factors is not None and all(UNMISTAKABLE.fullmatch(symbol) for symbol, _ in factors)


def readings_of(unit: str) -> list[str]:
    """The known units that a doubtful one may stand for."""
    return [other for other in other_readings(plain_signs(unit)) if is_known(other)]


def power_of_ten(text: str) -> int | None:
    """Of a bare multiplier, such as ×10⁻⁶ or 1e-6."""
    found = _POWER.fullmatch(plain_signs(text))
    return int(found[1] or found[2]) if found else None


def is_per_cent(unit: str) -> bool:
    return any(same_unit(unit, each) for each in ("%", "cg/g", "cmol/mol", "cL/L"))


def is_bare_fraction(unit: str) -> bool:
    """%, ppm and the like, which do not say of what they are a part."""
    factors = _factors(unit) or ()
    return len(factors) == 1 and factors[0][0] in _PARTS and factors[0][0] != "1"


@lru_cache(maxsize=1024)
def as_fraction(unit: str) -> int | None:
    """The power of ten that a ratio stands for: −2 for %, and −6 for ppm or µV/V."""
    measure = _measure(unit)
    if measure is None or measure.dimension:
        return None
    power = math.log10(measure.size)
    return round(power) if abs(power - round(power)) < 1e-9 else None


@lru_cache(maxsize=1024)
def same_unit(first: str, second: str) -> bool:
    """Whether two spellings are of the very same unit, known or not."""
    if plain_signs(first) == plain_signs(second):
        return True
    return _factors(first) is not None and _factors(first) == _factors(second)


def same_kind(first: str, second: str) -> bool:
    try:
        convert("1", first, second)
    except InputError:
        return False
    return True


def convert(number: str, unit: str, to: str, *, difference: bool = False) -> str:
    """The same quantity in another unit, with as many digits. An uncertainty is a `difference`."""
    if same_unit(unit, to):
        return number
    value, ratio = Decimal(number), _ratio(unit, to)
    shifts = not difference and ("°" in usual_spelling(unit)) != ("°" in usual_spelling(to))
    if shifts and _factors(unit) == _CELSIUS:
        value = EXACT.add(value, _ZERO_CELSIUS)
    if ratio.as_tuple().digits == (1,):
        value = value.scaleb(ratio.adjusted(), EXACT)
    else:
        value = Context(prec=len(value.as_tuple().digits) + 2).multiply(value, ratio)
    if shifts and _factors(to) == _CELSIUS:
        value = EXACT.subtract(value, _ZERO_CELSIUS)
    return number_text(value)


@lru_cache(maxsize=1024)
def _factors(unit: str) -> Factors | None:
    """`mg/kg` and `mg·kg⁻¹` both give (("kg", -1), ("mg", 1))."""
    if len(unit) > 60:
        return None
    text = usual_spelling(unit)
    if power := _POWER.match(text):
        text = f"10^{power[1] or power[2]} {text[power.end() :].lstrip(' ·*×')}"
    text = text.replace("**", "^").lstrip("×* ")
    factors = []
    for index, part in enumerate(text.split("/")):
        part = part.strip()
        if part.startswith("(") and part.endswith(")"):
            part = part[1:-1]
        for word in re.split(r"(?<!°)[ ·⋅*.×]+", part.strip()):
            found = _FACTOR.fullmatch(word)
            if not found:
                return None
            factors.append((usual_symbol(found[1]), int(found[2] or 1) * (-1 if index else 1)))
    return tuple(sorted(factors))


@lru_cache(maxsize=1024)
def _ratio(unit: str, to: str) -> Decimal:
    given, wanted = _measure(unit), _measure(to)
    if given is None or wanted is None:
        raise InputError(
            f"{quoted(unit)} cannot be converted to {to}. Check for a typing error, "
            f"or give the number in {to}."
        )
    ratios = {given.ratio_of, wanted.ratio_of} - {frozenset()}
    if given.dimension != wanted.dimension or len(ratios) > 1:
        raise InputError(
            f"{pretty_unit(unit)} is a unit of another kind of quantity than {pretty_unit(to)}. "
            f"Give the number in {pretty_unit(to)}."
        )
    return Decimal(f"{given.size / wanted.size:.12g}").normalize()


def _measure(unit: str) -> _Measure | None:
    factors = _factors(unit)
    if factors is None:
        return None
    log_size = 0.0
    total: dict[str, float] = {}
    above: dict[str, float] = {}
    for symbol, power in factors:
        known = _look_up(symbol)
        if known is None:
            return None
        log_size += power * math.log10(known[0])
        for base, exponent in known[1].items():
            total[base] = total.get(base, 0) + power * exponent
            if power > 0:
                above[base] = above.get(base, 0) + power * exponent
    if abs(log_size) > 100:
        return None
    dimension = frozenset(item for item in total.items() if item[1])
    return _Measure(10**log_size, dimension, frozenset(() if dimension else above.items()))


def _look_up(symbol: str) -> tuple[float, dict[str, float]] | None:
    """Pint sees single symbols only: it would evaluate a whole expression as arithmetic."""
    if symbol in _PARTS:
        return _PARTS[symbol], {}
    if symbol in _ANGLES:
        return _ANGLES[symbol], {"angle": 1}
    if not UNMISTAKABLE.fullmatch(symbol):  # to pint, gr is a grain and ppt a pico-pint
        return None
    from pint import PintError

    registry = _registry()
    try:
        unit = registry.Unit(registry.get_name(symbol.replace("°C", "K")))
        zero, one = (registry.Quantity(number, unit).to_base_units() for number in (0.0, 1.0))
    except (PintError, ValueError):
        return None
    if zero.magnitude or one.magnitude <= 0 or one.dimensionless:
        return None  # a scale with an offset, a level, an angle or a count
    # Sv and Gy are both J/kg, but no factor turns one into the other.
    equivalent = {"dose equivalent": 1} if re.search("Sv|sievert", symbol) else {}
    return one.magnitude, dict(one.dimensionality) | equivalent


@cache
def _registry() -> Any:
    import pint  # takes half a second, and most input needs no conversion

    return pint.UnitRegistry()
