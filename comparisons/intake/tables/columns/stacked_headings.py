"""One heading for each column, from the rows of a header."""

import re
from dataclasses import replace

from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.elements import element
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.notation.units import as_fraction, power_of_ten
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.words.headings import Heading


def is_qualifier(cell: str, layout: Layout) -> bool:
    """Whether a cell says only how to read a column: its unit, "k = 2" or "relative"."""
    heading = layout.heading(f"u ({_bare(cell)})")
    understood = not heading.asides or all(map(power_of_ten, heading.asides))
    return understood and len(_bare(cell)) > 0 and not is_nothing(cell) and cell not in "ABab"


def stacked(lines: list[Line], main: int, width: int, layout: Layout) -> list[Heading]:
    """`main` is the line that names most columns."""
    texts = [lines[main].cell(index) for index in range(width)]
    for line in lines[main + 1 :]:
        if line.label.lower() in ("unit", "units"):  # it names the row, and no column
            line = Line(line.number, ["" if cell == line.label else cell for cell in line.cells])
        texts = _spread(texts, line, layout)
        texts = [_joined(text, _said(line.cell(n)), layout) for n, text in enumerate(texts)]
    headings = [layout.heading(text) for text in texts]
    for line in reversed(lines[:main]):
        group = Heading()
        for index, own in enumerate(headings):
            if over := _said(line.cell(index)):
                group = Heading() if is_qualifier(over, layout) else layout.heading(over)
                headings[index] = layout.heading(_joined(own.text, over, layout, above=True))
            elif group.text and own.text:
                headings[index] = _in_group(own, group, layout)
    return headings


def _bare(cell: str) -> str:
    """Without the brackets or the stroke that mark a unit."""
    cell = cell.strip("/ ")
    found = re.fullmatch(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]", cell[:200])
    return (found[1] or found[2] or "") if found else cell


def _said(cell: str) -> str:
    return "" if is_nothing(_bare(cell)) or _bare(cell) == "1" else cell


def _spread(texts: list[str], below: Line, layout: Layout) -> list[str]:
    """A heading stands for the empty cells to its right too, where they have words below them."""
    spread = texts[:1]
    for index, text in enumerate(texts[1:], start=1):
        shares = not text and below.cell(index) and below.cell(index - 1)
        spread.append(
            spread[-1] if shares and not is_qualifier(below.cell(index), layout) else text
        )
    return spread


def _joined(own: str, other: str, layout: Layout, *, above: bool = False) -> str:
    """Of the ways to read two cells as one heading, that which leaves least unexplained."""
    if not own or not other or own == other:
        return own or other
    if (
        element(own) and own != "U" and not (above or is_qualifier(other, layout))
    ):  # a measurand, though Se and K look like symbols
        own, other, above = other, own, True
    first, second = (other, own) if above else (own, other)
    if is_qualifier(other, layout) and layout.match(layout.heading(f"{own} ({_bare(other)})"))[0]:
        return f"{own} ({_bare(other)})"
    if element(layout.heading(other).name) and above and layout.match(layout.heading(own))[0]:
        return _beside(own, other, layout)
    ways = [f"{first} {second}", *(_beside(*pair, layout) for pair in ((own, other), (other, own)))]

    def merit(text: str) -> tuple[bool, int]:
        heading = layout.heading(text)
        return bool(layout.match(heading)[0]), -len(heading.asides)

    best = max(ways, key=merit)
    return best if merit(best)[0] or not is_qualifier(other, layout) else f"{own} ({_bare(other)})"


def _beside(own: str, other: str, layout: Layout) -> str:
    """The other cell's name, unit and coverage factor, each in brackets."""
    mine, its = layout.heading(own), layout.heading(other)
    field, other_field = layout.match(mine)[1], "" if element(its.name) else layout.match(its)[1]
    repeats = other_field and (
        other_field in (field, "value") or layout.kind(field or "value") == "text"
    )
    parts = [
        "" if repeats and not (its.is_uncertainty and mine.is_uncertainty) else its.name,
        *its.asides,
        its.argument,
        "relative" * (its.is_relative and mine.is_uncertainty),
        its.unit if not mine.unit and _takes(mine, its.unit, field, layout) else "",
        its.coverage_factor and f"k={its.coverage_factor}",
    ]
    return " ".join([own, *(f"({part})" for part in parts if part)])


def _takes(heading: Heading, unit: str, field: str, layout: Layout) -> bool:
    if field and (layout.by_field[field].unitless or layout.kind(field) != "number"):
        return False
    return bool(unit) and (not heading.is_relative or as_fraction(unit) == -2)


def _in_group(own: Heading, group: Heading, layout: Layout) -> Heading:
    """A cell to the right of a label. The label may have been merged across it, or not."""
    _, field = layout.match(own)
    if not field:
        whole = layout.heading(f"{group.text} {own.text}")
        return whole if layout.match(whole)[0] else replace(own, asides=(*own.asides, group.name))
    of_a_measurand = element(group.name) or layout.match(group)[1] in ("", "value")
    if group.is_uncertainty != own.is_uncertainty and not of_a_measurand:
        return own
    if group.coverage_factor and not own.words.endswith("expandeduncertainty"):
        return own
    inherited = layout.heading(_beside(own.text, group.text, layout))
    return inherited if layout.match(inherited)[0] else own
