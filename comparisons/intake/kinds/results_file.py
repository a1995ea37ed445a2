"""A table of results for a program: the command, or the library's `evaluate`."""

from collections.abc import Callable, Iterator
from os import PathLike

from comparisons.intake import limits
from comparisons.intake.faults import Answers, InputError
from comparisons.intake.kinds.results_table import read_results
from comparisons.intake.notation.units import pretty_unit
from estimators import MAXIMUM_RESULTS, EvaluationError
from estimators.sources import Source


def content_of(path: str | PathLike[str]) -> bytes:
    """No more of it than shows that it is too large."""
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def explained(error: InputError, answering: Callable[[str, str], str]) -> Iterator[str]:
    """Each fault with what would settle it. `answering` writes a key and its answer."""
    for fault in error.faults:
        yield str(fault)
        for answer, meaning in fault.choices:
            yield f"  {answering(fault.key, answer)}" + (f"  {meaning}" * (meaning != answer))


def read_for_estimators(
    table: PathLike[str] | str, *, unit: str, answers: Answers, uncertainty_required: bool
) -> Source:
    """A file, or a table's text. `estimators.sources` finds this through pyproject.toml."""
    try:
        found = read_results(
            table if isinstance(table, str) else content_of(table),
            unit=unit,
            uncertainty_required=uncertainty_required,
            most=MAXIMUM_RESULTS,
            answers=answers,
        )
    except InputError as error:
        lines = explained(error, lambda key, answer: f"answers={ ({key: answer})!r}")
        raise EvaluationError("\n".join(lines)) from None
    results = [row.to_result() for row in found.rows]
    return Source(results, pretty_unit(found.rows[0].result.unit), found.notes)
