"""Two statements of one uncertainty that do not agree."""

from decimal import Context, Decimal

from comparisons.intake.faults import Fault, quoted, shortlist
from comparisons.intake.notation.numbers import half_last_place, number_text
from comparisons.intake.tables.row import Row

_ASKED_ONE_BY_ONE = 3


def differ(u: str, expanded: str, k: str) -> bool:
    """By more than a tenth. Without k, only a U below u can be faulted."""
    ratio = float(expanded) / (float(k or 1) * float(u))
    return ratio < 0.9 or (bool(k) and ratio > 1.1)


def disagree(u: str, expanded: str, k: str) -> bool:
    """By more than their rounding, too."""
    slack = half_last_place(expanded) + float(k or 1) * half_last_place(u)
    return differ(u, expanded, k) and abs(float(expanded) - float(k or 1) * float(u)) > slack * (
        1 + 1e-9
    )


def settled(row: Row, u: str, expanded: str, k: str) -> dict[str, str]:
    """The fields to empty. A form or workbook labels both beyond doubt, and gets a warning."""
    table = row.setting.table
    if not (table and table.layout.free_form and differ(u, expanded, k)):
        return {}
    name = row.name("laboratory") or row.name("measurand") or row.name("element")
    stated = f"u is {u}, but U is {expanded}" + (f" with k = {k}" if k else "")
    stated = f"For {quoted(name)}, {stated}" if name else stated
    if not disagree(u, expanded, k):
        row.findings.note(f"{stated}. Rounding can explain that, and u was used.")
        return {}
    row.setting.conflicts += 1
    alone = row.setting.conflicts <= _ASKED_ONE_BY_ONE
    where = f"in {row.where}" if alone else "wherever else the two disagree"
    column = table.sheet.column_name(row.setting.columns["value"])
    question = Fault(
        f"{stated}. Say which is right {'here' if alone else 'here and in all such rows below'}.",
        key=f"{table.scope}u-or-U-{column}{row.row_number if alone else ''}",
        choices=(("u", f"Use u {where}"), ("U", f"Use U and k {where}")),
    )
    answer = row.ask("standard_uncertainty", question)
    emptied = (
        ("standard_uncertainty",) if answer == "U" else ("expanded_uncertainty", "coverage_factor")
    )
    return dict.fromkeys(emptied, "")


def wants_components(row: Row, names: list[str], total: str) -> bool:
    """Whether u is to be made from the components."""
    headings = shortlist(quoted(row.heading(name).text) for name in names)
    whole = f"Add {headings} in quadrature" if len(names) > 1 else f"{headings} is the whole of u"
    if total:
        message = (
            f"A component under {headings} is larger than the total, {total}. Say which to use."
        )
        question = Fault(
            message, key="total", choices=(("total", "Use the total"), ("components", whole))
        )
    else:
        message = (
            f"The table has only a part of the uncertainty: {headings}. Add the total, or confirm."
        )
        question = Fault(message, key="components", choices=(("components", whole),))
    return row.ask(names[0], question) == "components"


def root(square: Decimal) -> str:
    return number_text(Decimal(f"{Context(prec=12).sqrt(square).normalize():f}"))
