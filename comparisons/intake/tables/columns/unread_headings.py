"""The parts of a heading that were not understood. Those that could change a number are asked."""

import re

from comparisons.intake.faults import Choices, quoted
from comparisons.intake.notation.elements import element
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.notation.units import (
    is_known,
    looks_like_unit,
    power_of_ten,
    readings_of,
    same_kind,
    same_unit,
)
from comparisons.intake.tables.columns.contradictions import check_against_k, check_against_remarks
from comparisons.intake.tables.columns.heading_questions import (
    as_it_stands,
    as_relative,
    as_scaled,
    ask_about_heading,
    symbol_of,
)
from comparisons.intake.tables.table import Block, Table
from comparisons.intake.tables.words.headings import Heading, tokens

_HARMLESS = re.compile(
    r"([a-h1]|[*†‡]*)\)?|n ?= ?\d+|(at )?-?[\d.,]+ ?(°C|K|[kM]?Hz|[nμµ]m)|(?-i:[xwcyν]_?i?)|w/w|v/v"
    r"|(dry|wet|fresh)( (mass|weight|matter|basis))?|dw|avg|raw|net|obs|gum|iso|final|value|result"
    r"|lab|new|old|all|mean|as reported|rounded",
    re.IGNORECASE,
)
_MAGNITUDE = re.compile(
    r"\b(thousand|million|billion|hundred|milli|micro|nano|kilo|times|scaled)|[×^]|^[x*/] ?\d"
)
_THOUSANDS = re.compile(r"[x×*/] ?1(0{2,9})")


def ask_about_headings(table: Table, block: Block) -> None:
    layout, fields = table.layout, block.fields
    value = table.headings[fields["value"]] if "value" in fields else Heading()
    uncertainties = [n for name, n in fields.items() if name.endswith(("uncertainty", "variance"))]
    uncertainties = [index for index in uncertainties if index != fields.get("kind_of_uncertainty")]
    for name, index in fields.items():
        column = layout.by_field[name.partition("#")[0]]
        if column.kind != "number" or column.unitless:
            continue
        if index in uncertainties and "value" in fields:
            _of_an_uncertainty(table, block, index, value)
        else:
            others = {
                table.headings[n].unit for n in uncertainties if not table.headings[n].is_relative
            }
            _of_a_figure(table, block, name, layout.unit or max(others - {"%"}, default=""))
    if "value" in fields:
        check_against_remarks(table, block, uncertainties)
        check_against_k(table, block, uncertainties)


def _unread(table: Table, block: Block, heading: Heading) -> list[str]:
    return [
        aside
        for aside in heading.asides
        if not (_HARMLESS.fullmatch(aside) or element(aside) or table.layout.measurand_named(aside))
        and not (aside and aside.casefold() in block.measurand.casefold())
    ]


def _power_in(aside: str) -> int | None:
    thousands = _THOUSANDS.fullmatch(aside)
    return len(thousands[1]) if thousands else power_of_ten(aside)


def _may_be_a_unit(aside: str) -> bool:
    if readings_of(aside) or looks_like_unit(aside) or _MAGNITUDE.search(aside) or _power_in(aside):
        return True
    short = len(aside) <= 3 and not aside.isupper() and not is_number(aside)
    return short or bool(re.search(r"\w/\w|[%‰°]|^log", aside))


def _as_units(name: str, aside: str, unit: str) -> Choices:
    if power := _power_in(aside):
        return as_scaled(name, power, unit)
    units = [aside] if is_known(aside) else readings_of(aside)
    headings = (
        f"{name} ({each})" if looks_like_unit(each) else f"{name} /{each}" for each in units
    )
    return tuple((heading, f"In {each}") for heading, each in zip(headings, units, strict=True))


def _of_an_uncertainty(table: Table, block: Block, index: int, value: Heading) -> None:
    heading = table.headings[index]
    own = {*value.asides, value.name}
    unread = [
        aside for aside in _unread(table, block, heading) if aside not in own or _power_in(aside)
    ]
    if table.answer("column", index) or not heading.is_uncertainty:
        unread = list(filter(_may_be_a_unit, unread))  # the user has said what it is
    unit = value.unit or table.layout.unit
    if _may_be_meant_as_unit(heading.argument, value, unit) or heading.argument in ("A", "B"):
        unread.append(heading.argument)
    if not unread:
        return
    symbol = symbol_of(heading) + " (rel.)" * heading.is_relative
    expanded = [("U (k=2)", "An expanded uncertainty with k = 2, in the unit of the value")]
    choices = (
        *_as_units(symbol, unread[0], "" if heading.is_relative else heading.unit)[
            : 1 if heading.is_relative else None
        ],
        as_it_stands(heading),
        *as_relative(heading),
        *expanded * (not heading.coverage_factor and not heading.unit),
    )
    message = f"{quoted(unread[0])} in this heading is not understood. Say what the column holds."
    ask_about_heading(table, index, message, choices)


def _may_be_meant_as_unit(letter: str, value: Heading, unit: str) -> bool:
    """In u(g) beside values in kg."""
    if len(letter) != 1 or not unit or letter in tokens(value.name) or not looks_like_unit(letter):
        return False
    return not same_unit(letter, unit) and same_kind(letter, unit)


def _of_a_figure(table: Table, block: Block, name: str, expected: str) -> None:
    index, column = block.fields[name], table.layout.by_field[name.partition("#")[0]]
    heading = table.headings[index]
    if column.field not in ("value", "contribution", "standard_uncertainty"):
        expected = "its usual unit"
    for aside in filter(_may_be_a_unit, _unread(table, block, heading)):
        scaled = _power_in(aside) or _MAGNITUDE.search(aside)
        if not (scaled or ((expected or "unit" in block.fields) and not heading.unit)):
            continue
        known = heading.unit or (expected if is_known(expected) else "")
        plain = f"{column.label} ({heading.unit})" if heading.unit else column.label
        in_unit = f", in {heading.unit or expected}" if heading.unit or expected else ""
        choices = (*_as_units(column.label, aside, known), (plain, f"As it stands{in_unit}"))
        message = f"{quoted(aside)} in this heading may be a unit or a factor. Say which."
        ask_about_heading(table, index, message, choices)
    if column.field == "value" and not (heading.unit or block.measurand):
        for aside in heading.asides:
            table.findings.note(
                f"{quoted(aside)} in the heading of the values was not taken as a unit."
            )
