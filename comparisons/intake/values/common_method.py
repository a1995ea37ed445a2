"""In a circulation, an institute describes its method once for all its results."""

from collections.abc import Iterable

from comparisons.intake.content import ReportedResult
from comparisons.intake.values.one_result import METHOD_COLUMNS

METHOD_FIELDS = tuple(column.field for column in METHOD_COLUMNS)


def common_method(
    results: Iterable[ReportedResult], fields: Iterable[str] = METHOD_FIELDS
) -> dict[str, str]:
    """The fields in which all the nominated results of a circulation agree, empty ones too."""
    own = [result for result in results if result.artefact and not result.information]
    texts = {name: {getattr(result, name) for result in own} for name in fields}
    return {name: found.pop() for name, found in texts.items() if len(found) == 1}
