"""Laying a plain table of results over a submission, without losing what it has no room for."""

from dataclasses import replace

from comparisons.intake.content import Content, ReportedResult
from comparisons.intake.results import DETAIL_COLUMNS

_DETAILS = (*(column.field for column in DETAIL_COLUMNS), "replicates", "budget", "impurities")


def merged(earlier: Content, table: Content) -> Content:
    """The table's figures replace the earlier ones. All that it leaves out stays."""
    results = []
    new = list(table.results)
    for old in earlier.results:
        match = next((result for result in new if _place(result) == _place(old)), None)
        if match is None:
            results.append(old)
            continue
        new.remove(match)
        kept = {name: getattr(old, name) for name in _DETAILS if not getattr(match, name)}
        results.append(replace(match, **kept) if match.unit == old.unit else match)
    return replace(earlier, results=(*results, *new))


def _place(result: ReportedResult) -> tuple[str, str, bool]:
    return result.measurand, result.study, result.information
