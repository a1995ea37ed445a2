"""Whether a reader could tell two evaluations apart by what they conclude."""

from collections.abc import Iterator

from reports.document import Table, plain
from reports.exhibits.figures.equivalence import left_out
from reports.exhibits.measurand import Evaluated, Measurand
from reports.exhibits.tables import equivalence
from reports.exhibits.tables.claims import cmc_table
from reports.exhibits.tables.reference import reference_table
from reports.exhibits.tables.wording import chosen_options

_ANY = Measurand("")
_GIVEN = ("laboratory", "value", "standard_uncertainty", "expanded_uncertainty", "dof")


def same_figures(first: Evaluated, second: Evaluated) -> bool:
    """The same method, settings and results, and every digit and verdict the same as printed.

    The seed and the way of computing do not count, nor does a table that only one of them has.
    """
    if first == second:
        return True
    if _choices(first) != _choices(second):
        return False
    one, other = ({table.key: _read(table) for table in _tables(each)} for each in (first, second))
    return all(one[key] == other[key] for key in one.keys() & other.keys())


def _choices(evaluation: Evaluated) -> list[object]:
    """The tree's answers count through the method that they lead to."""
    settings = {
        option.name: value
        for option, value in chosen_options(evaluation, _ANY)
        if option.group not in ("computation", "tree")
    }
    results = [
        [row[name] for name in (*_GIVEN, "included", "less_than")] for row in evaluation["results"]
    ]
    return [evaluation["method"], settings, results]


def _tables(evaluation: Evaluated) -> Iterator[Table]:
    yield reference_table(evaluation, _ANY)
    if evaluation["reference"]["value"] is None:
        return
    yield equivalence.doe_table(evaluation, _ANY, for_report=True)
    yield equivalence.both_does_table(evaluation, _ANY)
    yield cmc_table(evaluation, _ANY, explained=False)
    if evaluation["bilateral"]:
        yield equivalence.bilateral_table(evaluation, _ANY)
    if left_out(evaluation):
        yield equivalence.leave_one_out_table(evaluation, _ANY)


def _read(table: Table) -> list[object]:
    """With the remarks on single results, and without the notes on how it was computed."""
    remarks = {note.mark: note.text for note in table.notes if note.mark}
    cells = [
        [(plain(cell.text), [remarks.get(mark) for mark in cell.marks]) for cell in row]
        for row in table.rows
    ]
    return [table.columns, cells]
