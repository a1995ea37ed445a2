"""Units: their spellings, their kinds of quantity, and exact conversion."""

import math
import re
from decimal import Context, Decimal
from functools import cache, lru_cache
from typing import Any, NamedTuple

from comparisons.intake.faults import InputError, quoted
from comparisons.intake.notation.names import clean_name
from comparisons.intake.notation.numbers import EXACT, number_text, plain_signs

Factors = tuple[tuple[str, int], ...]

_FACTOR = re.compile(r"(10(?=\^)|1|°? ?[^\W\d_]+|[%‰])(?:\^?\(?([-+]?[0-9]{1,2})\)?)?")
_PARTS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9, "1": 1.0}
_SPELLINGS = {"l": "L", "ml": "mL", "μl": "μL", "dl": "dL", "Kg": "kg", "KG": "kg", "mcg": "μg"}
_SPELLINGS |= {"degC": "°C", "oC": "°C", "percent": "%", "mmHG": "mmHg"}
_FAMILIAR = re.compile(
    r"[pnμmcdhkMG]?(g|mol|L|m|s|S|Pa|bar|K|V|A|Ω|W|J|Hz|Bq|Gy|N|F)|%|‰|pp[mbt]|10|°[CF]"
    r"|min|h|d|days?|weeks?|months?|years?|mmHg|[Tt]orr|atm"
)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ZERO_CELSIUS = Decimal("273.15")


class _Measure(NamedTuple):
    size: float
    dimension: frozenset[tuple[str, float]]
    ratio_of: frozenset[tuple[str, float]]  # what tells mg/kg from mmol/mol


def pretty_unit(unit: str) -> str:
    """`mol kg^-1` becomes mol kg⁻¹, and `ug/g` µg/g. The user's choice of form is kept."""
    unit = re.sub(r"\bu(?=(g|mol|[lLSmV])\b)", "µ", clean_name(unit))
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
    familiar = [bool(_FAMILIAR.fullmatch(symbol)) for symbol, _ in factors]
    return all(familiar) or (any(familiar) and any(power < 0 for _, power in factors))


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
    value = Decimal(number)
    scales = (_factors(unit), _factors(to))
    if set(scales) == {(("°C", 1),), (("K", 1),)}:
        shift = _ZERO_CELSIUS if scales[1] == (("K", 1),) else -_ZERO_CELSIUS
        return number if difference else number_text(EXACT.add(value, shift))
    ratio = _ratio(unit, to)
    if ratio.as_tuple().digits == (1,):
        return number_text(value.scaleb(ratio.adjusted(), EXACT))
    return number_text(Context(prec=len(value.as_tuple().digits) + 2).multiply(value, ratio))


@lru_cache(maxsize=1024)
def _factors(unit: str) -> Factors | None:
    """`mg/kg` and `mg·kg⁻¹` both give (("kg", -1), ("mg", 1))."""
    if len(unit) > 60:
        return None
    text = plain_signs(unit).replace("**", "^").replace(" per ", "/").lstrip("×* ")
    factors = []
    for index, part in enumerate(text.split("/")):
        part = part.strip()
        if part.startswith("(") and part.endswith(")"):
            part = part[1:-1]
        for word in re.split(r"(?<!°)[ ·⋅*.×]+", part.strip()):
            found = _FACTOR.fullmatch(word)
            if not found:
                return None
            symbol = re.sub("^u(?=g$|mol$|[lLSmV]$)", "μ", found[1].replace(" ", ""))
            power = int(found[2] or 1) * (-1 if index else 1)
            factors.append((_SPELLINGS.get(symbol, symbol), power))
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
    if symbol in _PARTS or symbol == "10":
        return _PARTS.get(symbol, 10.0), {}
    if symbol == "ppt":  # parts per thousand or per trillion; to pint, a pico-pint
        return None
    from pint import PintError

    registry = _registry()
    try:
        unit = registry.Unit(registry.get_name(symbol))
        zero, one = (registry.Quantity(number, unit).to_base_units() for number in (0.0, 1.0))
    except (PintError, ValueError):
        return None
    if zero.magnitude or one.magnitude <= 0 or one.dimensionless:
        return None  # a scale with an offset, a level, an angle or a count
    return one.magnitude, dict(one.dimensionality)


@cache
def _registry() -> Any:
    import pint  # takes half a second, and most input needs no conversion

    return pint.UnitRegistry()
