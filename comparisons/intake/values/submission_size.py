"""How large one submission may be. It holds for new ones only: what is stored always opens."""

from itertools import chain

from comparisons.common.wording import spaced
from comparisons.intake.content import Content
from comparisons.intake.faults import InputError
from comparisons.intake.values.one_result import BOXES

RESULTS = 1000
INFORMATION_VALUES = 200
DETAIL_ROWS = 10_000
CHARACTERS = 2_000_000


def check_counts(results: int, information: int, detail_rows: int = 0) -> None:
    """For a reader that can count before it has read everything."""
    _check(information, INFORMATION_VALUES, "information values")
    _check(results, RESULTS, "results, information values included")
    rows = "replicates, lines of budgets, impurities and moisture weighings together"
    _check(detail_rows, DETAIL_ROWS, rows)


def check_content(content: Content) -> None:
    results = content.results
    rows = sum(len(each.replicates) + len(each.budget) + len(each.impurities) for each in results)
    information = sum(each.information for each in results)
    check_counts(len(results), information, rows + len(content.moisture))
    _check(_characters(content), CHARACTERS, "characters")


def _check(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"A submission can have at most {spaced(limit)} {things}. "
            "Put the rest in a file, and attach that."
        )


def _characters(content: Content) -> int:
    tables = (getattr(each, name) for each in content.results for name in BOXES)
    parts = chain([content], content.results, content.moisture, *tables)
    texts = chain(content.answers.values(), *(vars(part).values() for part in parts))
    return sum(len(text) for text in texts if isinstance(text, str))
