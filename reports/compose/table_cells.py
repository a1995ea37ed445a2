"""A table's cells by row and column, under names that are the same for every release."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from reports.document import Cell, Column, Table, plain
from reports.exhibits.measurand import typeset
from reports.exhibits.terms import in_general_terms

# By the kind of table: what an earlier release called a row or a column, and what it is now.
_RENAMED = {
    "by-difference": {
        "Stated": "Reported, x",
        "u": "u(x)",
        "By difference": "By difference, w",
        "Its u": "u(w)",
        "Accounts for it": "Agreement",
    },
    "homogeneity": {"Trend in filling order, p": "Trend from bottle to bottle, p"},
}


@dataclass(frozen=True)
class Placed:
    row: str
    column: Column
    cell: Cell

    @property
    def heading(self) -> str:
        return plain(self.column.heading)

    @property
    def text(self) -> str:
        return plain(self.cell.text)


def kind_of(table: Table) -> str:
    """Such as "doe" for `pt--doe`."""
    return table.key.partition("--")[2]


def cells_of(table: Table) -> dict[tuple[object, ...], Placed]:
    """A row that has only moved keeps its address."""
    kind = kind_of(table)
    renamed = _RENAMED.get("homogeneity" if kind.startswith("homogeneity-") else kind, {})

    def addresses(names: Iterable[tuple[str, str]]) -> Iterator[tuple[object, ...]]:
        seen: Counter[tuple[str, str]] = Counter()
        for name, unit in names:
            lasting = in_general_terms(renamed.get(name, name)), unit
            seen[lasting] += 1
            yield *lasting, seen[lasting]

    columns = list(addresses((plain(each.heading), each.unit) for each in table.columns))
    rows = addresses((plain(row[0].text), "") for row in table.rows)
    return {
        (at_row, at_column): Placed(plain(row[0].text), column, cell)
        for at_row, row in zip(rows, table.rows, strict=True)
        for at_column, column, cell in zip(columns, table.columns, row, strict=True)
    }


def same_digits(first: str, second: str) -> bool:
    """Release 0.1.0 printed a power of ten as it was typed."""
    return first == second or typeset(first.replace("−", "-")) == typeset(second.replace("−", "-"))
