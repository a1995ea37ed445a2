"""From values to coordinates that an axis can label in a few digits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from estimators.rounding import format_value
from reports.exhibits.figures.description import Axis, Span

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MARGIN = 0.06


def _shared_place(low: float, high: float) -> int:
    """The power of ten of the last digit that the values have in common."""
    return math.ceil(math.log10(high - low))


@dataclass(frozen=True)
class Scale:
    """Takes off leading digits that all values share, and a power of ten. The title says both."""

    low: float
    high: float
    offset: float
    power: int

    @classmethod
    def of(cls, values: Iterable[float]) -> Self:
        listed = list(values) or [0.0]
        low, high = min(listed), max(listed)
        if low == high:
            half = abs(low) / 20 or 1
            low, high = low - half, high + half
        offset = 0.0
        if max(abs(low), abs(high)) > 1e5 * (high - low):
            offset = round((low + high) / 2, -_shared_place(low, high))
        size = max(abs(low - offset), abs(high - offset))
        power = 0 if 1e-3 <= size < 1e6 else 3 * math.floor(math.log10(size) / 3)
        return cls(low, high, offset, power)

    def __call__(self, value: float) -> float:
        # Digits beyond these could not be seen at any useful zoom, and would be stored.
        return float(f"{(value - self.offset) / 10.0**self.power:.12g}")

    def span(self, span: Span) -> Span:
        return self(span[0]), self(span[1])

    def axis(self, quantity: str, unit: str = "", zoom: Span | None = None) -> Axis:
        margin = _MARGIN * (self.high - self.low)
        limits = self.span((self.low - margin, self.high + margin))
        return Axis(limits, self._title(quantity, unit), zoom=self.span(zoom) if zoom else None)

    def _title(self, quantity: str, unit: str) -> str:
        if self.offset:
            shared = format_value(
                abs(self.offset), 10.0 ** (_shared_place(self.low, self.high) + 1)
            )
            quantity = f"{quantity} {'−' if self.offset > 0 else '+'} {shared} {unit}".strip()
        if self.power:
            unit = f"10{str(self.power).translate(_SUPERSCRIPTS)} {unit}".strip()
        return f"{quantity} ({unit})" if unit else quantity
