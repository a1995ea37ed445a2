"""A column without a field may still change a number, or the set of results. Then it is asked
about. Each test says what the column seems to be, and gives the answers."""

import re
from collections import defaultdict
from collections.abc import Callable

from comparisons.intake.faults import Choices, quoted, shortlist
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.elements import element
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.notation.units import looks_like_unit, same_unit
from comparisons.intake.notation.yes_and_no import TICKS, yes_or_no
from comparisons.intake.tables.columns.matching import ask_for_column, offered, uncertainty_of
from comparisons.intake.tables.columns.stacked_headings import is_qualifier
from comparisons.intake.tables.likeness import lie_apart
from comparisons.intake.tables.table import Block, Table

Doubt = tuple[str, Choices] | None

_SELECTS = re.compile("kcrv|crv|ref|us(e|ing)|incl|excl|outl|omit|reject|valid|accept|flag|select")
_FLAGS = re.compile("(qc|outlier)?flags?|outliers?|qc")
_OTHER_MATTERS = re.compile("accredit|cmc|correct|traceab|subcontract|certif|iso|received|signed")
_DIVIDES = re.compile("divisor|sigma(level|s)|n(umberof)?sigmas?")
_MULTIPLIES = re.compile("exp(onent)?|multiplier|power(of(ten|10))?|scal(e|ing)(factor)?|x?10n?")
_REPLACES = re.compile(
    "(corrected|revised|final|updated|new|adjusted|normali[sz]ed).*(value|result)"
)
_CONDITIONS = re.compile("(storage)?(temp(erature)?|conditions?)|storage")
_ALL = "all"


def ask_about_unread(table: Table, blocks: list[Block]) -> None:
    fields = {name.partition("#")[0]: n for block in blocks for name, n in block.fields.items()}
    others = table.unread(blocks)
    if others:
        table.findings.note(f"Columns that were ignored: {shortlist(map(table.place, others))}.")
    for index in others if "value" in fields else ():
        if table.answer("column", index) or table.headings[index].answered:
            continue
        cells = {cell for line in table.body if not is_nothing(cell := line.cell(index))}
        for test in _TESTS if cells else (_multiplies,):
            if doubt := test(table, index, cells, fields):
                table.ask_of_column(index, "column", *doubt)
                break
        chosen = table.findings.answers.get(f"{table.scope}value-column")
        if cells and not chosen and _rivals_the_values(table, index):
            rivals = [fields["value"], index]
            if not table.answer("column", fields["value"]):
                message = f"Columns {shortlist(map(table.place, rivals))} could each be the value."
                ask_for_column(table, "value", f"{message} Choose one.", rivals)


def _rivals_the_values(table: Table, index: int) -> bool:
    heading = table.headings[index]
    if _REPLACES.match(heading.words):
        return True
    like_values = element(heading.name) or re.match("value|result", heading.words)
    return bool(like_values and uncertainty_of(table, index, index + 1))


def _says_what_counts(table: Table, index: int, cells: set[str], fields: dict[str, int]) -> Doubt:
    if "include" not in table.layout.by_field or len(cells) > 8:
        return None
    hinted = _SELECTS.search(table.headings[index].words)
    if _OTHER_MATTERS.search(table.headings[index].words) and not hinted:
        return None
    meanings = {yes_or_no(cell) for cell in cells}
    if _FLAGS.fullmatch(table.headings[index].words) or (len(cells) > 1 and cells <= TICKS):
        meanings = {*meanings, False} if len(cells) > 1 else meanings
    elif None in meanings:
        return None
    if {"include", "exclude"} & fields.keys() and not hinted:
        return None
    blanks = any(
        is_nothing(line.cell(index)) and is_number(line.cell(fields["value"]))
        for line in table.body
    )
    if len(meanings) == 1 and not (blanks and (hinted or not all(map(is_number, cells)))):
        return None
    yes = quoted(min(cells, key=lambda cell: (not yes_or_no(cell), cell)))
    words = ("counts", "does not count")[:: -1 if meanings == {False} else 1]
    choices = (
        ("include", f"A row with {yes} {words[0]}"),
        ("exclude", f"A row with {yes} {words[1]}"),
        ("ignore", "It says something else, and every row counts"),
    )
    return "This column may say which rows count. Say what it means.", choices


def _holds_units(table: Table, index: int, cells: set[str], fields: dict[str, int]) -> Doubt:
    if (
        "unit" not in table.layout.by_field
        or len(cells) > 20
        or not all(map(looks_like_unit, cells))
    ):
        return None
    usual = table.headings[fields["value"]].unit or table.layout.unit
    worded = any("in" in cell.split()[:-1] for cell in cells)
    if worded and usual and table.layout.of_laboratories and "unit" not in fields:
        return None  # remarks, which are asked about row by row
    if all(len(cell) == 1 and cell.isupper() for cell in cells):
        return None  # the codes of methods or of laboratories
    if all(same_unit(cell, usual) for cell in cells):
        return None
    of_uncertainty = [n for name, n in fields.items() if name.endswith("uncertainty")]
    elsewhere = [table.headings[n].unit for n in of_uncertainty]
    elsewhere += [cell for n in range(len(table.headings)) for cell in table.examples(n, 1)]
    units = {*cells, *filter(looks_like_unit, elsewhere)}
    if len(units) == 1 and not (usual or cells & {"%", "ppm"}):
        return None  # whatever it is of, nothing would be converted
    names = ["unit"] * ("unit" not in fields) + ["kind_of_uncertainty"] * bool(of_uncertainty)
    message = f"This column holds units: {shortlist(map(quoted, sorted(cells)))}. Say of what."
    return (message, offered(table, *names)) if names else None


def _qualifies_uncertainty(
    table: Table, index: int, cells: set[str], fields: dict[str, int]
) -> Doubt:
    kinds = [name for name in fields if name.endswith("uncertainty")]
    if len(kinds) != 1 or len(cells) > 20 or "kind_of_uncertainty" not in table.layout.by_field:
        return None
    if not all(is_qualifier(cell, table.layout) and not looks_like_unit(cell) for cell in cells):
        return None
    own = table.headings[fields[kinds[0]]]
    said = {table.layout.heading(f"uncertainty ({cell})") for cell in cells}
    k_is_given = own.coverage_factor or "coverage_factor" in fields
    if own.words == "standarduncertainty":
        said = {each for each in said if each.coverage_factor != "1" or each.is_relative}
    changing = [
        each
        for each in said
        if each.words not in ("uncertainty", own.words) or (each.coverage_factor and not k_is_given)
    ]
    if not changing:
        return None
    message = (
        f"This column may say what the uncertainty is: {shortlist(map(quoted, sorted(cells)))}."
    )
    return message, offered(table, "kind_of_uncertainty")


def _marks_limits(table: Table, index: int, cells: set[str], fields: dict[str, int]) -> Doubt:
    limits = sorted(
        cell for cell in cells if re.fullmatch(r"[<≤] ?[A-Za-z]{0,3}|(?i:below lo[dq])", cell)
    )
    if not limits or "limit" not in table.layout.by_field:
        return None
    return f"{quoted(limits[0])} may say that a value is a limit.", offered(table, "limit")


def _divides(table: Table, index: int, cells: set[str], fields: dict[str, int]) -> Doubt:
    if "coverage_factor" in fields or "coverage_factor" not in table.layout.by_field:
        return None
    if not _DIVIDES.fullmatch(table.headings[index].words) or cells == {"1"}:
        return None
    return "This column may be the coverage factor.", offered(table, "coverage_factor")


def _multiplies(table: Table, index: int, cells: set[str], fields: dict[str, int]) -> Doubt:
    words = table.headings[index].words
    negates = words == "sign" and any(line.cell(index) in ("-", "−", "-1") for line in table.body)
    if not (negates or (_MULTIPLIES.fullmatch(words) and table.holds_numbers(index))):
        return None
    message = "This column may multiply the values. If it does, write each value in full."
    return message, offered(table)


_TESTS: tuple[Callable[[Table, int, set[str], dict[str, int]], Doubt], ...] = (
    _says_what_counts,
    _holds_units,
    _qualifies_uncertainty,
    _marks_limits,
    _divides,
    _multiplies,
)


def of_one_group(table: Table, blocks: list[Block], lines: list[Line]) -> list[Line]:
    """An unread column may part the rows by sample or condition. Then only one part belongs."""
    fields = blocks[0].fields
    if "measurand" in fields or "measurand" not in table.layout.by_field or "value" not in fields:
        return lines
    for index in table.unread(blocks):
        groups: dict[str, list[Line]] = defaultdict(list)
        for line in lines:
            groups[line.cell(index)].append(line)
        if table.answer("column", index) or "" in groups or not 1 < len(groups) <= len(lines) / 2:
            continue
        if len(groups) > 50 or not _parts_the_rows(table, index, fields, list(groups.values())):
            continue
        named = {f"{n}": name for n, name in enumerate(groups, start=1)}
        choices = (
            *((number, f"Only the rows with {quoted(name)}") for number, name in named.items()),
            (_ALL, "All rows belong together"),
        )
        also = " or “Artefact”" * ("artefact" in table.layout.by_field.keys() - fields)
        message = (
            "This column may group the rows by what was measured. Say which rows to read, or "
            f"make it the column “Measurand”{also}."
        )
        if (answer := table.ask_of_column(index, "rows", message, choices)) in named:
            lines = groups[named[answer]]
    return lines


def _parts_the_rows(
    table: Table, index: int, fields: dict[str, int], groups: list[list[Line]]
) -> bool:
    if "time" in table.layout.by_field and _CONDITIONS.fullmatch(table.headings[index].words):
        return True
    if table.layout.of_laboratories and not {"include", "exclude"} & fields.keys():
        names = [[line.cell(fields["laboratory"]) for line in group] for group in groups]
        distinct = {name for group in names for name in group}
        if len(distinct) < sum(len(set(group)) for group in names) == sum(map(len, names)):
            return True
    values = [[line.cell(fields["value"]) for line in group] for group in groups]
    return min(map(len, values)) > 1 and lie_apart(values[0], values[1])
