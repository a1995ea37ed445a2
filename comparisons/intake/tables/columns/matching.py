"""Giving each column its field: by the user's choice, by its heading, or by what it holds."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from comparisons.intake.faults import Choices, FoundColumn, quoted, shortlist
from comparisons.intake.notation.names import clean_name
from comparisons.intake.notation.numbers import rough_value
from comparisons.intake.tables.table import Block, Table, sentence_case
from comparisons.intake.tables.words.headings import Heading, tokens

IGNORE = "ignore"
CHOSEN = 3
_SIGNS = re.compile(r"[<≤＜=>≥]=? ?(LOD|LOQ|DL|QL)?|less than", re.IGNORECASE)


class Claim(NamedTuple):
    rank: int  # 1 for a loose match of the heading, 2 for a close one, or CHOSEN
    field: str


def take_answered_headings(table: Table) -> None:
    """The answer to a question about a heading is the heading that the user means."""
    for index, heading in enumerate(table.headings):
        if answer := table.answer("heading", index):
            meant = Heading() if answer == IGNORE else table.layout.heading(answer)
            table.headings[index] = replace(meant, text=heading.text, answered=True)
            table.findings.note(f"As you said, {table.column(index)} was read as {quoted(answer)}.")


def claim_of(table: Table, index: int) -> Claim:
    layout, heading = table.layout, table.headings[index]
    if (answer := table.answer("column", index)) in (*layout.by_field, IGNORE):
        return Claim(CHOSEN, answer)
    for field in layout.by_field:
        if table.findings.answers.get(_key(table, field)) == table.sheet.column_name(index):
            return Claim(CHOSEN, field)
    rank, field = layout.match(heading)
    if heading.answered:
        return Claim(CHOSEN, field or IGNORE)
    if not rank and "limit" in layout.by_field and _holds_signs(table, index):
        return Claim(2, "limit")
    return Claim(rank, field)


def _holds_signs(table: Table, index: int) -> bool:
    first = table.examples(index, 1) or [line.cell(index) for line in table.body[1000:]]
    if not any(map(_SIGNS.fullmatch, first)):
        return False
    cells = {line.cell(index) for line in table.body} - {"", "-"}
    return all(map(_SIGNS.fullmatch, cells))


def assign(table: Table, claims: dict[int, Claim]) -> dict[str, int]:
    """Each field's column, of those that claim one."""
    claims = _without_weak_claims(table, claims)
    claimants: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for index, (rank, name) in sorted(claims.items()):
        if rank and name != IGNORE:
            claimants[name].append((rank, index))
    fields: dict[str, int] = {}
    for name, ranked in claimants.items():
        best = [index for rank, index in ranked if rank == max(ranked)[0]]
        if len(best) > 1 and not table.layout.by_field[name].repeats:
            best = _one_of(table, name, best)
        fields |= {f"{name}#{n}" if n > 1 else name: index for n, index in enumerate(best, 1)}
    for name, index in fields.items():
        if name == "standard_uncertainty" and claims[index].rank == CHOSEN:
            table.headings[index] = replace(table.headings[index], coverage_factor="")
    return fields


def _one_of(table: Table, name: str, rivals: list[int]) -> list[int]:
    named = table.findings.answers.get(_key(table, name))
    if chosen := [index for index in rivals if table.sheet.column_name(index) == named]:
        return chosen
    label = table.layout.by_field[name].label
    ask_for_column(
        table,
        name,
        f"Columns {shortlist(map(table.place, rivals))} could each be “{label}”. Choose one.",
        rivals,
    )
    return rivals[:1]


def _without_weak_claims(table: Table, claims: dict[int, Claim]) -> dict[int, Claim]:
    """Some headings mean what they seem to only in the right company."""
    claims, headings = dict(claims), table.headings
    by_heading = [index for index, claim in claims.items() if 0 < claim.rank < CHOSEN]
    uncertainties = [
        n for n, claim in claims.items() if re.search("(?<!_of_)uncertainty$", claim.field)
    ]
    others = {headings[n].name for n, claim in claims.items() if claim.field != "value"} - {""}
    has_value = any(claim == (2, "value") for claim in claims.values())
    for index in by_heading:
        heading, (rank, field) = headings[index], claims[index]
        if index in uncertainties:
            outranked = rank == 1 and any(claims[n].rank > 1 for n in uncertainties)
            if outranked or (has_value and heading.argument in others):  # u(T) beside T
                claims[index] = Claim(0, "")
        elif field == "unit" and any(n < index for n in uncertainties):
            if any(claim.field == "unit" and n < index for n, claim in claims.items()):
                claims[index] = Claim(2, "kind_of_uncertainty")
        elif (
            field == "dof" and heading.words in ("v", "vi") and "variance" in table.layout.by_field
        ):
            claims[index] = _dof_or_variance(table, index, uncertainties)
    return claims


def _dof_or_variance(table: Table, index: int, uncertainties: list[int]) -> Claim:
    """A meta-analysis writes v for the variance, and a metrologist for ν."""

    def numbers(column: int) -> list[float | None]:
        return [rough_value(line.cell(column)) for line in table.body[:50]]

    own = numbers(index)
    for other in uncertainties:
        pairs = [(v, u) for v, u in zip(own, numbers(other), strict=True) if v and u]
        if pairs and all(math.isclose(v, u**2, rel_tol=0.1) for v, u in pairs):
            return Claim(2, "variance")
    if uncertainties and all(v is None or v >= 1 for v in own):
        return Claim(2, "dof")
    choices = offered(table, "variance", "dof")
    message = "This may be the variance, or the degrees of freedom. Say which."
    return Claim(2, table.ask_of_column(index, "column", message, choices) or "variance")


def uncertainty_of(table: Table, value: int, index: int) -> Heading | None:
    """The heading without what it shares with that of the values, if it is then an uncertainty:
    "u.1" beside "Value.1", or "u(Pb)" beside "Pb"."""
    if index >= len(table.headings) or "standard_uncertainty" not in table.layout.by_field:
        return None
    heading, words = table.headings[index], set(tokens(table.headings[value].name))
    shared = "|".join(map(re.escape, words & set(re.findall(r"[^\W_]+", heading.text))))
    if not shared:
        return None
    rest = re.sub(rf"\(({shared})\)|[._]?(?<![^\W_])({shared})(?![^\W_])_?", "", heading.text)
    own = table.layout.heading(rest)
    return replace(own, text=heading.text) if own.is_uncertainty else None


def offered(table: Table, *fields: str) -> Choices:
    labels = ((field, table.layout.by_field[field].label) for field in fields)
    return (*labels, (IGNORE, "Ignore this column"))


def ask_for_column(table: Table, field: str, message: str, candidates: list[int]) -> None:
    choices = tuple(
        (table.sheet.column_name(n), sentence_case(table.column(n))) for n in candidates
    )
    key = _key(table, field) if choices else ""
    table.findings.add(table.fault(message, key, choices, field=field))


def ask_for_missing(table: Table, blocks: list[Block], field: str, advice: str = "") -> None:
    column = table.layout.by_field[field]
    free = [
        index
        for index in table.unread(blocks)
        if not table.answer("column", index)
        and (column.kind != "number" or table.holds_numbers(index))
    ]
    cause = (
        "No column was recognised" if table.header else "The table has no header, and so no column"
    )
    advice = advice or f"Give a column the heading “{column.label}”"
    message = f"{cause} as “{column.label}”. {advice}{', or choose it.' if free else '.'}"
    ask_for_column(table, field, message, free)


def _key(table: Table, field: str) -> str:
    return f"{table.scope}{field}-column"


def described(table: Table, blocks: list[Block]) -> tuple[FoundColumn, ...]:
    names = {n: name.partition("#")[0] for block in blocks for name, n in block.fields.items()}
    choices = ((IGNORE, "Ignore"), *((each.field, each.label) for each in table.layout.columns))
    columns = []
    for index, heading in enumerate(table.headings):
        examples = tuple(clean_name(cell[:40]) for cell in table.examples(index, 3))
        if heading.text or examples:
            key, letter = table.key("column", index), table.sheet.column_name(index)
            columns.append(
                FoundColumn(key, letter, heading.text, names.get(index, ""), examples, choices)
            )
    return tuple(columns)
