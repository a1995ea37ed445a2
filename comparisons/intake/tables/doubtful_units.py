"""The question about a unit that must be converted, and could mean several things."""

from functools import lru_cache

from comparisons.intake.faults import Fault, quoted
from comparisons.intake.notation.units import (
    as_fraction,
    is_known,
    power_of_ten,
    pretty_unit,
    readings_of,
    same_kind,
)
from comparisons.intake.tables.findings import key_for


@lru_cache(maxsize=256)
def question_about(unit: str, to: str) -> Fault | None:
    """Each answer is a unit. There is no question if the conversion is clear, or impossible."""
    key, target = key_for("unit", unit), pretty_unit(to)
    same = (to, f"The same as {target}")
    power = power_of_ten(unit)
    if power is not None and power_of_ten(to) is None and power != as_fraction(to):
        choices = [(f"10^{power} {to}", f"10^{power} times {target}"), same]
        if same_kind(unit, to):
            choices.insert(1, (f"10^{power}", "A plain fraction, as % is 10^-2"))
        message = f"{quoted(unit)} may multiply {target}, or be the unit itself. Say which."
        return Fault(message, key=key, choices=tuple(c for c in choices if same_kind(c[0], to)))
    if same_kind(unit, to):
        return None
    readings = [(each, pretty_unit(each)) for each in readings_of(unit) if same_kind(each, to)]
    if is_known(unit) and is_known(to) and not readings:
        return None
    doubtful = to if is_known(unit) and not readings else unit
    message = (
        f"{quoted(unit)} cannot be converted to {target}, since {quoted(doubtful)} is not known to "
        f"mean one thing. Say what is meant, or give the number in {target}."
    )
    return Fault(message, key=key, choices=(*readings, same))
