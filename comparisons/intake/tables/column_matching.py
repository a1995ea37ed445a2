"""Finding a table's header, and giving each of its columns a field."""

from collections import defaultdict

from comparisons.intake.faults import Fault, FoundColumn, quoted, shortlist
from comparisons.intake.files.delimited import HEADER_WITHIN
from comparisons.intake.files.sheet import Line, Sheet, column_letter
from comparisons.intake.notation.names import clean_name, is_nothing
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.headings import Heading, parse_heading
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.row import Findings

IGNORE = "ignore"


def find_header(sheet: Sheet, layout: Layout) -> tuple[int, int]:
    """The header's index among the lines (−1 if there is none), and how many columns it names."""
    best, best_score = -1, (0, 0)
    for index, line in enumerate(sheet.lines[:HEADER_WITHIN]):
        filled = [cell for cell in line.cells if cell]
        numbers = sum(map(is_number, filled))
        named = layout.recognise(filled) if 2 * numbers <= len(filled) else 0
        if numbers and named < 2:
            if best_score[0] >= 2 or (len(filled) > 2 and best_score[1] >= len(filled)):
                break  # the data have begun; a later table is not the one that is meant
            continue
        if (named or len(filled) > 1) and (named, len(filled)) > best_score:
            best, best_score = index, (named, len(filled))
    return best, best_score[0]


def continues_header(line: Line, header: Line, layout: Layout) -> bool:
    """Whether a row holds the units or symbols of the headings above it."""
    filled = [(index, cell) for index, cell in enumerate(line.cells) if cell]
    if any(is_number(cell) for _, cell in filled):
        return False
    found = False
    for index, cell in filled:
        _, name = layout.match(layout.heading(header.cell(index)))
        if name and layout.kind(name) == "text":
            return False  # a laboratory's name, so a row of data
        below = parse_heading(f"x ({cell.strip('/()[] ')})", layout.unit)
        found |= bool((below.unit or below.coverage_factor) and not is_nothing(cell))
    return found


def assign(
    headings: list[Heading], body: list[Line], layout: Layout, findings: Findings
) -> dict[str, int]:
    """Each field's column. The user's choice comes first, then the best-fitting heading."""
    chosen = {
        index: answer
        for index in range(len(headings))
        if (answer := findings.answers.get(_key(index))) in (*layout.by_field, IGNORE)
    }
    claims: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for index, heading in enumerate(headings):
        rank, name = (3, chosen[index]) if index in chosen else layout.match(heading)
        if rank and name != IGNORE:
            claims[name].append((rank, index))
    fields: dict[str, int] = {}
    contested = {}
    for name, claimants in claims.items():
        best = [index for rank, index in claimants if rank == max(claimants)[0]]
        if len(best) == 1 or layout.by_field[name].repeats:
            fields |= {f"{name}#{n}" if n > 1 else name: index for n, index in enumerate(best, 1)}
        else:
            contested[name] = best
    if "value" in layout.by_field and "value" not in claims:
        free = [i for i in range(len(headings)) if i not in chosen and i not in fields.values()]
        fields |= _value_by_its_unit(headings, free, findings)
    findings.columns = _describe(headings, body, fields, layout)
    _report(headings, fields, contested, layout, findings)
    return fields


def place(index: int, heading: Heading) -> str:
    return (
        f"{column_letter(index)} {quoted(heading.text)}" if heading.text else column_letter(index)
    )


def _key(index: int) -> str:
    return f"column-{column_letter(index)}"


def _value_by_its_unit(
    headings: list[Heading], free: list[int], findings: Findings
) -> dict[str, int]:
    """A report heads its values with the measurand, as in "Pt (mg/kg)"."""
    with_unit = [index for index in free if headings[index].unit]
    if len(with_unit) != 1:
        return {}
    findings.note(f"Column {place(with_unit[0], headings[with_unit[0]])} was taken as the value.")
    return {"value": with_unit[0]}


def _describe(
    headings: list[Heading], body: list[Line], fields: dict[str, int], layout: Layout
) -> tuple[FoundColumn, ...]:
    names = {index: name.partition("#")[0] for name, index in fields.items()}
    choices = ((IGNORE, "Ignore"), *((column.field, column.label) for column in layout.columns))
    columns = []
    for index, heading in enumerate(headings):
        cells = (cell for line in body[:1000] if (cell := line.cell(index)))
        examples = tuple(clean_name(cell[:40]) for cell, _ in zip(cells, range(3), strict=False))
        if heading.text or examples:
            letter, name = column_letter(index), names.get(index, "")
            columns.append(FoundColumn(_key(index), letter, heading.text, name, examples, choices))
    return tuple(columns)


def _report(
    headings: list[Heading],
    fields: dict[str, int],
    contested: dict[str, list[int]],
    layout: Layout,
    findings: Findings,
) -> None:
    for name, indexes in contested.items():
        rivals = shortlist(place(index, headings[index]) for index in indexes)
        label = layout.by_field[name].label
        findings.add(
            Fault(
                f"Columns {rivals} could each be “{label}”. Choose one, or rename the others.",
                field=name,
            )
        )
    shown = {column.letter: column for column in findings.columns}
    unused = shortlist(
        place(index, heading)
        for index, heading in enumerate(headings)
        if index not in fields.values() and column_letter(index) in shown
    )
    for column in layout.required:
        if column.field not in fields and column.field not in contested:
            advice = f"Head one “{column.label}”" + (
                f", or choose it from {unused}." if unused else "."
            )
            message = f"No column was recognised as “{column.label}”. {advice}"
            findings.add(Fault(message, field=column.field))
    if unused:
        findings.note(f"Columns that were ignored: {unused}.")
    if "value" in fields and not headings[fields["value"]].unit:
        for aside in headings[fields["value"]].asides:
            findings.note(f"{quoted(aside)} in the heading of the values was not taken as a unit.")
