"""The NIST Consensus Builder's saved input, turned into a table of results."""

import re

from comparisons.intake import limits
from comparisons.intake.faults import Fault, InputError, quoted, shortlist
from comparisons.intake.files.sheet import Line, Sheet
from comparisons.intake.notation.numbers import Stored

_LISTS = ("lablabels", "mean", "se", "df")
_HEADINGS = ["laboratory", "value", "standard_uncertainty", "dof", "include", "unit"]


def is_ncb(text: str) -> bool:
    start = text[:100_000]
    if start.lstrip("\ufeff \r\n").startswith("NICOB version"):
        return True
    return all(re.search(rf"(^|[\r\n]){key}=", start) for key in ("mean", "se"))


def read_ncb(text: str) -> Sheet:
    limits.check_count(max(text.count("\n"), text.count("\r")), limits.ROWS, "rows")
    pairs = [line.partition("=") for line in re.split("[\r\n]+", text.lstrip("\ufeff"))]
    settings = {key.strip(): value.strip() for key, sign, value in pairs if sign}
    settings = {key: value for key, value in settings.items() if value not in ("", "NA")}
    lists = {key: _items(settings.get(key, "")) for key in _LISTS}
    count = len(lists["mean"])
    faults = [
        Fault(f"The list “{key}” has {len(items)} entries, but “mean” has {count}.")
        for key, items in lists.items()
        if len(items) != count and (items or key == "se")
    ]
    if faults or not count:
        raise InputError(faults if count else "The list “mean”, of measured values, is empty.")
    sheet = Sheet(lines=[Line(0, _HEADINGS)])
    sheet.notes.append("Read as a NIST Consensus Builder file. Row 1 is the first of each list.")
    if not lists["lablabels"]:
        sheet.notes.append("The file names no laboratories, so they are called L1, L2 and so on.")
    if unused := [
        quoted(key) for key in settings if key not in (*_LISTS, "units", "NICOB version")
    ]:
        sheet.notes.append(f"Settings that were ignored: {shortlist(unused)}.")
    labels = lists["lablabels"] or [f"L{number}" for number in range(1, count + 1)]
    rows = zip(labels, lists["mean"], lists["se"], lists["df"] or [""] * count, strict=True)
    for number, (label, *numbers) in enumerate(rows, start=1):
        include = "no" if label.startswith("-") else "yes"
        cells = [label.removeprefix("-"), *map(Stored, numbers), include, settings.get("units", "")]
        sheet.lines.append(Line(number, cells))
    return sheet


def _items(text: str) -> list[str]:
    limits.check_count(text.count(","), limits.ROWS, "rows")
    return [item.strip() for item in text.removesuffix(",").split(",")] if text else []
