"""Dates as people write them. The order of day and month is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date

from comparisons.intake.faults import InputError, question, quoted
from comparisons.intake.notation.names import is_nothing, narrow
from comparisons.intake.notation.numbers import plain_signs

ORDER_CHOICES = (
    ("day-first", "Day first: 03/04/2023 is 3 April"),
    ("month-first", "Month first: 03/04/2023 is 4 March"),
)

# How the months begin in English, French, German, Spanish, Portuguese, Italian and Russian.
_MONTHS = [
    *("jan|ene|gen|янв", "feb|fev|фев", "mar|mrz|мар", "apr|avr|abr|апр", "may|mai|mag|ма[ия]"),
    *("jun|juin|giu|июн", "jul|juil|lug|июл", "aug|aou|ago|авг", "sep|set|сен"),
    *("oct|okt|out|ott|окт", "nov|ноя", "dec|dez|dic|дек"),
]
_TIME = re.compile(
    r"[T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(Z|UTC|[-+]\d\d:?\d\d)?$", re.I
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.I)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[.日]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH, _YEAR = r"(?P<month>[a-zа-я]{3,10})", r"(?P<year>\d{4})"
_NAMED = (
    re.compile(rf"{_DAY}[-. /]*(?:de |of )?{_MONTH}[-., /]*(?:de )?{_YEAR}(?: ?г\.?)?"),
    re.compile(rf"{_MONTH}[-. /]*{_DAY}[-, /]+{_YEAR}"),
    re.compile(rf"{_YEAR}[-. /]*{_MONTH}[-. /]*{_DAY}"),
)
# One end of a range, which leaves to the other end what they share.
_END = (
    re.compile(rf"{_DAY}[.日]?(?:,? {_YEAR})?"),
    re.compile(rf"{_DAY}[-. ]*(?:de |of )?{_MONTH}\.?"),
    re.compile(rf"{_MONTH}[. ]*{_DAY}"),
)
_TWO_NUMBERS = re.compile(r"(\d\d?) ?([-/.月]) ?(\d\d?)[.日]?")
_UNTIL = re.compile(r" (?:to|until|au|bis|al?|по) | ?(?:--?|~|/|至|から) ?")


def read_date(text: str, order: str = "") -> date | None:
    """None if not reported. A time of day is dropped."""
    if is_nothing(text):
        return None
    parts = _parts(_bare(text), order)
    if parts is None:
        raise InputError(f"{quoted(text)} is not a date. Write it like 2023-12-31.")
    return _day_of(parts, text)


def _day_of(parts: tuple[int, int, int], text: str) -> date:
    try:
        day = date(*parts)
    except ValueError:
        raise InputError(f"{quoted(text)} is not a day of the calendar.") from None
    if not 1900 <= day.year <= 2200:
        raise InputError(f"The year in {quoted(text)} cannot be right.")
    return day


def read_period(text: str, order: str = "") -> tuple[date, date] | None:
    """The first and last day of a range such as "Dec 27 – 29, 2023", or one day twice."""
    bare = re.sub("^(from|du|vom|del?|с) ", "", _bare(text))
    if not _parts(bare, order):
        for gap in _UNTIL.finditer(bare):
            if ends := _ends(bare[: gap.start()], bare[gap.end() :], order):
                first, last = (_day_of(end, text) for end in ends)
                if last < first:
                    raise InputError(f"In {quoted(text)} the last day is before the first.")
                return first, last
    day = read_date(text, order)
    return (day, day) if day else None


def middle_of(first: str, last: str) -> str:
    """Of two ISO dates, of which either may be empty."""
    if not (first and last):
        return first or last
    start = date.fromisoformat(first)
    return (start + (date.fromisoformat(last) - start) / 2).isoformat()


def names_month(word: str) -> bool:
    return len(word) <= 11 and bool(_month(_bare(word)))


def date_order(cells: Iterable[str]) -> str:
    """The order that the other dates of a file prove, such as 31/12/2023; empty if none."""
    orders = set()
    for cell in set(cells):
        for found in re.finditer(rf"(?<!\d){_YEAR_LAST.pattern}", _bare(cell)):
            if (int(found[1]) > 12) != (int(found[3]) > 12):
                orders.add("day-first" if int(found[1]) > 12 else "month-first")
    return orders.pop() if len(orders) == 1 else ""


def _bare(text: str) -> str:
    text = _WEEKDAY.sub("", _TIME.sub("", plain_signs(narrow(text[:80])))).lower()
    text = text.translate(str.maketrans("년월일", "年月日"))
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
        if (found := pattern.fullmatch(text)) and (month := _month(found["month"])):
            return int(found["year"]), month, int(found["day"])
    return None


def _month(word: str) -> int:
    return next((n for n, names in enumerate(_MONTHS, start=1) if re.match(names, word)), 0)


def _ends(left: str, right: str, order: str) -> list[tuple[int, int, int]] | None:
    first, last = _end(left, right, order), _end(right, left, order)
    if not (first and last):
        return None
    year, month = first[0] or last[0], first[1] or last[1]
    if not (year and month):
        return None
    wraps = month > (last[1] or month)  # over the turn of the year
    return [
        (first[0] or year - wraps, month, first[2]),
        (last[0] or year + wraps, last[1] or month, last[2]),
    ]


def _end(text: str, other: str, order: str) -> tuple[int, int, int] | None:
    """With 0 for a year or month that is left to the other end."""
    if whole := _parts(text, order):
        return whole
    if two := _TWO_NUMBERS.fullmatch(text):
        if _YEAR_FIRST.fullmatch(other):
            return 0, int(two[1]), int(two[3])
        parts = _YEAR_LAST.fullmatch(other) and _parts(f"{text.rstrip('.')}{two[2]}2000", order)
        return (0, *parts[1:]) if parts else None
    for pattern in _END:
        if found := pattern.fullmatch(text):
            named = found.groupdict("")
            month = _month(named.get("month", ""))
            if month or "month" not in named:
                return int(named.get("year") or 0), month, int(named["day"])
    return None
