"""Dates as a number of years. Every year has 365.25 days, so that a drift is a straight line."""

import re
from datetime import date, datetime, timedelta
from typing import Any

_START, _YEAR = datetime(2000, 1, 1), timedelta(days=365.25)  # noqa: DTZ001


def in_years(given: Any) -> float:
    """From a number, a date, or either as text."""
    if type(given).__name__ == "datetime64":
        given = given.astype("datetime64[s]").item()
    if isinstance(given, str) and re.match(r"\s*\d{4}-\d\d-\d\d", given):
        given = datetime.fromisoformat(given.strip())
    if isinstance(given, datetime):
        return 2000 + (given.replace(tzinfo=None) - _START) / _YEAR
    if isinstance(given, date):
        return 2000 + (given - _START.date()) / _YEAR
    return float(given)


def as_date(years: float) -> date | None:
    """The nearest day, if the number can be a year of the calendar."""
    if not 1900 <= years < 2200:
        return None
    return (_START + (years - 2000) * _YEAR + timedelta(hours=12)).date()
