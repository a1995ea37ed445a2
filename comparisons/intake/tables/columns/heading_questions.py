"""A question about a heading. Each answer is the heading that the user means."""

from comparisons.intake.faults import Choices
from comparisons.intake.tables.columns.matching import IGNORE
from comparisons.intake.tables.table import Table
from comparisons.intake.tables.words.headings import Heading


def ask_about_heading(table: Table, index: int, message: str, choices: Choices) -> None:
    every = (*dict(choices).items(), (IGNORE, "Ignore this column"))
    table.findings.add(table.fault(message, table.key("heading", index), every, index=index))


def symbol_of(heading: Heading) -> str:
    """A plain heading for the same kind of uncertainty."""
    symbols = {"expanded": "U", "standard": "u", "": "Uncertainty"}
    symbol = next(symbol for kind, symbol in symbols.items() if kind in heading.words)
    return symbol + (f" (k={heading.coverage_factor})" if heading.coverage_factor else "")


def as_it_stands(heading: Heading) -> tuple[str, str]:
    """The answer that keeps all that was understood of an uncertainty's heading."""
    parts = ", ".join(filter(None, ["relative" * heading.is_relative, heading.unit]))
    if not parts:
        return symbol_of(heading), "In the unit of the value, as it stands"
    return f"{symbol_of(heading)} ({parts})", f"As it stands: {parts}"


def as_relative(heading: Heading) -> Choices:
    return (
        (f"{symbol_of(heading)} (rel. %)", "In per cent of the value"),
        (f"{symbol_of(heading)} (rel. ppm)", "In parts per million of the value"),
    )


def as_scaled(name: str, power: int, unit: str) -> Choices:
    return tuple(
        (f"{name} / 10^{each} {unit}".strip(), f"Each number is to be multiplied by 10^{each}")
        for each in (-abs(power), abs(power))
    )


def in_smaller_units(heading: Heading) -> Choices:
    return (
        (f"{symbol_of(heading)} / 10^-3", "In thousandths of the value's unit"),
        (f"{symbol_of(heading)} / 10^-6", "In millionths of the value's unit"),
    )
