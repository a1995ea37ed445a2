"""An uncertainty in the unit of its value, though it is written in another, or relative."""

import re
from dataclasses import dataclass
from decimal import Decimal

from comparisons.intake.faults import Choices, Fault, quoted
from comparisons.intake.notation.numbers import EXACT, number_text
from comparisons.intake.notation.units import (
    as_fraction,
    is_bare_fraction,
    is_known,
    is_per_cent,
    power_of_ten,
    same_unit,
)
from comparisons.intake.tables.row import Row
from comparisons.intake.tables.words.headings import Heading, parse_heading, with_kind

KIND = "kind_of_uncertainty"

_ABSOLUTE, _RELATIVE, _TIMES = "absolute", "relative", "times"
_EITHER = ((_RELATIVE, "Relative to the value"), (_ABSOLUTE, "In the unit of the value"))
_PERCENT = Fault(
    "The value is in per cent too, so the uncertainty may be relative or not. "
    "Say which, or give it as a plain number in the unit of the value.",
    key="percent",
    choices=_EITHER,
)
_FRACTION = Fault(
    "A relative uncertainty may be in per cent or a plain fraction. Say which.",
    key="relative",
    choices=(("percent", "Per cent of the value"), ("fraction", "A fraction of the value")),
)


def percent_of(value: str, number: str, power: int = -2) -> str:
    share = EXACT.multiply(Decimal(value).copy_abs(), Decimal(number).scaleb(power, EXACT))
    return number_text(Decimal(f"{share.normalize(EXACT):f}"))


@dataclass
class Scale:
    row: Row
    typed_unit: str  # of the value, as it is written
    unit: str  # in which it is kept
    value: str = ""

    def heading(self, name: str) -> Heading:
        heading = self.row.heading(name)
        if name == "value" or not self.row.has(KIND):
            return heading
        said = parse_heading(f"uncertainty ({self.row.name(KIND)})", self.unit)
        if said.asides or not said.is_uncertainty:
            self.row.fault(
                KIND, f"{quoted(self.row.name(KIND))} is no unit or kind of uncertainty."
            )
            return heading
        return with_kind(heading, said)

    def absolute(self, name: str, number: str, own_unit: str) -> str:
        """Empty after a fault."""
        row, heading = self.row, self.heading(name)
        unit = own_unit or ("" if name == "value" else heading.unit)
        relative = (name.startswith("relative") and not heading.absolute) or heading.is_relative
        meaning = _RELATIVE if relative else self._meaning(name, unit, heading, bool(own_unit))
        if meaning == _RELATIVE:
            return self._relative(name, number, unit)
        if meaning == _TIMES:
            scaled = Decimal(number).scaleb(power_of_ten(unit) or 0, EXACT)
            row.findings.note(f"The uncertainties were multiplied by {unit}.")
            number, unit = row.attempt(name, lambda: number_text(scaled)) or "", ""
        if not (meaning and number):
            return ""
        return row.converted(name, number, unit or self.typed_unit, self.unit, spread=True)

    def _meaning(self, name: str, unit: str, heading: Heading, in_cell: bool) -> str:
        ours = [each for each in (self.typed_unit, self.unit) if each]
        if not unit or (not in_cell and same_unit(unit, self.row.heading("value").unit)):
            return _ABSOLUTE
        if unit in ("%", "‰") or same_unit(unit, "%"):
            alike = any(same_unit(unit, u) or (unit != "‰" and is_per_cent(u)) for u in ours)
            alike |= not ours and "%" in self.row.heading("value").text  # such as %RH
            if heading.absolute:
                return _ABSOLUTE
            return self.row.ask(name, _PERCENT) if alike else _RELATIVE
        if ours and same_unit(unit, ours[0]):
            return _ABSOLUTE
        if (power := power_of_ten(unit)) is not None:
            own = ours and not heading.answered and as_fraction(ours[0]) == power  # as µV/V
            return _ABSOLUTE if own else self._of_a_power(name, unit, heading)
        if not ours:
            return self._of_a_lone_unit(name, unit, in_cell=in_cell)
        if heading.absolute or not is_known(ours[0]) or (power := as_fraction(unit)) is None:
            return _ABSOLUTE
        if (of_value := as_fraction(ours[0])) is None:
            return _RELATIVE  # as µV/V beside V
        if is_bare_fraction(unit) and of_value != power:
            message = (
                f"{quoted(unit)} may be relative to the value, or a unit like its own. Say which."
            )
            return self.row.ask(name, Fault(message, key="parts", choices=_EITHER))
        return _ABSOLUTE

    def _of_a_power(self, name: str, unit: str, heading: Heading) -> str:
        near_one = not self.unit and abs(Decimal(self.value) - 1) < Decimal("0.01")
        if heading.answered or heading.absolute or near_one:  # there both readings agree
            return _TIMES
        choices: Choices = (
            (_TIMES, f"Multiply the uncertainties by {unit}"),
            (_RELATIVE, f"The uncertainties are relative, in {unit} of the value"),
        )
        if not self.unit:
            choices += ((_ABSOLUTE, f"The values are in {unit} too"),)
        elif as_fraction(self.typed_unit) is not None:
            choices += ((_ABSOLUTE, f"{unit} is their unit, as % is 10^-2"),)
        has = f"is in {self.typed_unit}" if self.unit else "has no unit"
        message = f"This is in {quoted(unit)}, but the value {has}. Say what is meant."
        return self.row.ask(name, Fault(message, key="power", choices=choices))

    def _of_a_lone_unit(self, name: str, unit: str, *, in_cell: bool) -> str:
        """The uncertainty has a unit, and the value has none."""
        if not (in_cell or re.search("10|pp", unit)):
            self.row.findings.note(f"The values state no unit, and were taken to be in {unit} too.")
            return _ABSOLUTE
        message = f"This is in {quoted(unit)}, but the value has no unit. "
        if not is_known(unit):
            self.row.fault(name, message + "Correct it, or state the value's unit.")
            return ""
        choices = ((_ABSOLUTE, f"The values are in {unit} too"),)
        relative = _EITHER[: as_fraction(unit) is not None]
        question = Fault(
            message + "State it, or say what is meant.",
            key="lone-unit",
            choices=(*relative, *choices),
        )
        return self.row.ask(name, question)

    def _relative(self, name: str, number: str, unit: str) -> str:
        row = self.row
        if not unit:
            power = {"percent": -2, "fraction": 0}.get(row.ask(name, _FRACTION))
        elif (power := as_fraction(unit)) is None or (
            "/" in unit and same_unit(unit, self.typed_unit)
        ):
            row.fault(name, f"A relative uncertainty cannot be in {quoted(unit)}. Give it in %.")
            return ""
        if power is None:
            return ""
        if not Decimal(self.value):
            row.fault(name, "An uncertainty cannot be relative to a value of zero.")
            return ""
        row.findings.note("Relative uncertainties were multiplied by their values.")
        return row.attempt(name, lambda: percent_of(self.value, number, power)) or ""
