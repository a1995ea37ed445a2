"""The columns that say whether a row counts."""

from collections.abc import Iterator

from comparisons.intake.notation.yes_and_no import TICKS, yes_or_no
from comparisons.intake.tables.row import Row

_BLANK_CHOICES = (
    ("included", "An empty cell means included"),
    ("excluded", "An empty cell means excluded"),
)


def which_count(rows: list[Row]) -> Iterator[bool]:
    blank_means = _meaning_of_blank(rows)
    marks = {row.given.get(name) for row in rows for name in ("include", "exclude")}
    doubtful = {"○", "●"} if {"○", "●"} <= marks else set()  # alone, each is a tick
    for row in rows:
        include = row.flag("include", doubtful)
        yield (blank_means if include is None else include) and not row.flag("exclude", doubtful)


def _meaning_of_blank(rows: list[Row]) -> bool:
    """Beside ticks an empty cell says no, and beside a "no" it says yes."""
    blank = next((row for row in rows if not row.has("include") and row.has("value")), None)
    marks = {row.given.get("include", "") for row in rows} - {""}
    if blank is None or not marks:
        return True
    said = {yes_or_no(mark) for mark in marks}
    ticks = all(mark.lower() in TICKS for mark in marks)
    meaning = "included" if False in said else "excluded" if ticks else ""
    meaning = meaning or blank.findings.answers.get("empty-include", "")
    if meaning in dict(_BLANK_CHOICES):
        blank.findings.note(f"Results with an empty cell for “Included” are {meaning}.")
    else:
        message = "The cell is empty. Say whether that means included or excluded."
        blank.fault("include", message, "empty-include", _BLANK_CHOICES)
    return meaning != "excluded"
