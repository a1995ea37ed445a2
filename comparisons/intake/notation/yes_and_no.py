"""Yes and no, as people write them in a cell."""

from functools import lru_cache

from comparisons.intake.notation.languages import in_english
from comparisons.intake.notation.names import name_key

TICKS = {"x", "×", "✓", "✔", "√", "○", "●"}
_YES = {"yes", "y", "true", "t", "1", "1.0", "included", "include", "used", "pass", *TICKS}
_NO = {
    "no",
    "n",
    "false",
    "f",
    "0",
    "0.0",
    "excluded",
    "exclude",
    "not used",
    "not included",
    "fail",
    "✗",
    "✘",
}


@lru_cache(maxsize=256)
def yes_or_no(cell: str) -> bool | None:
    word = name_key(in_english(cell[:40]))
    return True if word in _YES else False if word in _NO else None
