"""Dates as people write them. The order of day and month is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date

from comparisons.intake.faults import InputError, question, quoted
from comparisons.intake.notation.names import is_nothing
from comparisons.intake.notation.numbers import plain_signs

ORDER_CHOICES = (
    ("day-first", "Day first: 03/04/2023 is 3 April"),
    ("month-first", "Month first: 03/04/2023 is 4 March"),
)

# How the months begin in English, French, German, Spanish, Portuguese and Italian.
_MONTHS = [
    *("jan|ene|gen", "feb|fev", "mar|mrz", "apr|avr|abr", "may|mai|mag", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|out|ott", "nov", "dec|dez|dic"),
]
_TIME = re.compile(
    r"[T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(Z|UTC|[-+]\d\d:?\d\d)?$", re.I
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.I)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[.日]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAMED = (
    re.compile(
        rf"{_DAY}[-. /]*(?:de |of )?(?P<month>[a-z]{{3,10}})[-., /]*(?:de )?(?P<year>\d{{4}})"
    ),
    re.compile(rf"(?P<month>[a-z]{{3,10}})[-. /]*{_DAY}[-, /]+(?P<year>\d{{4}})"),
    re.compile(rf"(?P<year>\d{{4}})[-. /]*(?P<month>[a-z]{{3,10}})[-. /]*{_DAY}"),
)


def read_date(text: str, order: str = "") -> date | None:
    """None if not reported. A time of day is dropped."""
    if is_nothing(text):
        return None
    parts = _parts(_bare(text), order)
    if parts is None:
        raise InputError(f"{quoted(text)} is not a date. Write it like 2023-12-31.")
    try:
        day = date(*parts)
    except ValueError:
        raise InputError(f"{quoted(text)} is not a day of the calendar.") from None
    if not 1900 <= day.year <= 2200:
        raise InputError(f"The year in {quoted(text)} cannot be right.")
    return day


def date_order(cells: Iterable[str]) -> str:
    """The order that the other dates of a file prove, such as 31/12/2023; empty if none."""
    orders = set()
    for cell in set(cells):
        found = _YEAR_LAST.fullmatch(_bare(cell))
        if found and (int(found[1]) > 12) != (int(found[3]) > 12):
            orders.add("day-first" if int(found[1]) > 12 else "month-first")
    return orders.pop() if len(orders) == 1 else ""


def _bare(text: str) -> str:
    text = _WEEKDAY.sub("", _TIME.sub("", plain_signs(text[:80]))).lower()
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))


def _parts(text: str, order: str) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
        return year, month, day
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        if first != second and max(first, second) <= 12:
            # Where dates are written with full stops, the day comes first.
            order = order or ("day-first" if found[2] == "." else "")
            if order not in dict(ORDER_CHOICES):
                message = f"In {quoted(text)} the day or the month may come first. Say which, "
                raise question(message + "or write it like 2023-12-31.", "dates", ORDER_CHOICES)
            return (year, second, first) if order == "day-first" else (year, first, second)
        return year, min(first, second), max(first, second)
    for pattern in _NAMED:
        if found := pattern.fullmatch(text):
            for month, names in enumerate(_MONTHS, start=1):
                if re.match(names, found["month"]):
                    return int(found["year"]), month, int(found["day"])
    return None
