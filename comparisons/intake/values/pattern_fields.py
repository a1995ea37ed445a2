"""What a row says beside its result, where laboratories do not all measure the same thing.

The patterns are those of `estimators.Pattern`, and the figures are the keywords of its `Result`.
"""

import re
from dataclasses import replace
from decimal import Decimal

from comparisons.intake.faults import Fault, quoted
from comparisons.intake.notation.dates import middle_of, names_month
from comparisons.intake.notation.numbers import is_number, number_text
from comparisons.intake.notation.units import as_fraction, looks_like_unit, same_unit
from comparisons.intake.tables import layout
from comparisons.intake.tables.layout import Column
from comparisons.intake.tables.row import Row
from comparisons.intake.values.scale import percent_of

ONE_VALUE, CIRCULATION = "one-value", "circulation"
OWN_REFERENCE, REFERENCE_FUNCTION = "own-reference", "reference-function"

_U = "(rel(ative)?)?(standard|std|expanded)?(u|unc|uncertainty)(r|rel|relative)?"
_SHARED = "(shared|common|corr|correlated)(part|component)?"
_REFERENCE = (
    "([xwy]i?)?(ref|reference|grav|gravimetric|prep|assigned|certified|kcrv)"
    "(value|(amount|mole|mass)fraction)?(x|w)?"
)
_RESPONSE = "(instrument|analy[sz]er|detector)?(response|reading|signal)(ratio)?y?|yi?|(peak)?area"


def _uncertainty(field: str, label: str, of: str, *, required: bool = True) -> Column:
    """Its field must not end in "uncertainty", which marks those of the value."""
    headings = f"({of})(of)?({_U})|({_U})(of|in)?(the)?({of})|(standard|expanded)({of})uncertainty"
    return Column(field, label, headings, "number", required, argument=of)


ARTEFACT = Column(
    "artefact",
    "Artefact",
    "(art[ei]fact|(travell?ing|transfer)standard)s?(name|id|no|number)?",
    loose="standard|serial(no|number)?|device|gaugeblock|lamp|resistor|thermometer|item",
)
SHARED = _uncertainty("shared", "Shared uncertainty", _SHARED, required=False)
COLUMNS = {
    ONE_VALUE: (),
    CIRCULATION: (
        ARTEFACT,
        replace(
            layout.DATE,
            field="when",
            label="Time or date",
            headings=f"{layout.DATE.headings}|meandate|(elapsed)?time|years?|days?|months?|mjd",
            loose="t|ta|when|measuredfrom|start(date)?",
        ),
        Column("until", "Last day", "measured(to|until)|end(date)?", "date"),
        Column("loop", "Loop", "loop|petal"),
        SHARED,
    ),
    OWN_REFERENCE: (
        Column("reference", "Reference value", _REFERENCE, "number", required=True),
        _uncertainty("reference_u", "Uncertainty of the reference value", _REFERENCE),
    ),
    REFERENCE_FUNCTION: (
        Column("response", "Response", _RESPONSE, "number", required=True),
        _uncertainty("response_u", "Uncertainty of the response", _RESPONSE),
    ),
}

_DAYS = {
    "year": "365.25",
    "month": "30.4375",
    "week": "7",
    "day": "1",
    "hour": str(1 / Decimal(24)),
}
_TIME_UNITS = {"a": "year", "y": "year", "yr": "year", "d": "day", "mjd": "day", "h": "hour"}
_SAYS_STANDARD = re.compile(r"(?<![A-Za-z])u(?![a-z])|(?i:standard|std)")
_K_CHOICES = (("1", "Standard uncertainties (k = 1)"), ("2", "Expanded uncertainties with k = 2"))


def pattern_fields(row: Row, pattern: str, value: str, unit: str) -> dict[str, str]:
    """Those that the row gives. `value` is its result, in `unit`."""
    found = {}
    if pattern == CIRCULATION:
        found = {
            "artefact": row.name("artefact") or row.name("loop"),
            "time": _time(row),
            "shared_uncertainty": standard_of(row, "shared", value, unit),
        }
    elif pattern == OWN_REFERENCE:
        row.require("reference", "the reference value")
        row.require("reference_u", "the uncertainty of the reference value")
        level = _in_unit(row, "reference", unit)
        u = standard_of(row, "reference_u", level, unit, row.heading("reference").unit)
        found = {"reference_value": level, "reference_uncertainty": u}
    elif pattern == REFERENCE_FUNCTION:
        row.require("response", "the response")
        row.require("response_u", "the uncertainty of the response")
        own = unit_of_response(row, "response")
        level = row.number("response", own)
        u = standard_of(row, "response_u", level, own, own)
        found = {"response": level, "response_uncertainty": u}
    return {name: text for name, text in found.items() if text}


def unit_of_response(row: Row, name: str) -> str:
    heading = row.heading(name)  # beside an amount fraction, V passes for vanadium
    return heading.unit or next(filter(looks_like_unit, heading.asides), "")


def _in_unit(row: Row, name: str, unit: str) -> str:
    """A column that states no unit has that of the values, as they are written."""
    found = row.quantity(name)
    if not found or not found.is_plain or found.unit or row.heading(name).unit:
        return row.number(name, unit)
    return row.converted(name, found.value, row.unit("value"), unit)


def standard_of(
    row: Row, name: str, level: str, unit: str, typed_unit: str = "", k: str = ""
) -> str:
    """A standard uncertainty in `unit`. Its column may be expanded, or relative to `level`.

    `k` is from a column of its own, and does not apply to a heading that says u.
    """
    found, heading = row.quantity(name), row.heading(name)
    if not (found and level):
        return ""
    if not found.is_plain or Decimal(found.value) < 0:
        row.fault(name, f"{quoted(row.cells[name])} must be one plain number, zero or above.")
        return ""
    usual = typed_unit or ("" if name == "response_u" else row.unit("value")) or unit
    stated = found.unit or heading.unit
    if _is_relative(row, name, stated, usual):
        if (power := as_fraction(stated) if stated else None) is None:
            row.fault(name, "Give a relative uncertainty in %, or with its power of ten.")
            return ""
        row.findings.note("Relative uncertainties were multiplied by their values.")
        number = percent_of(level, found.value, power)
    elif stated and not usual:
        row.fault(name, f"This is in {quoted(stated)}, but its value has no unit. State both.")
        return ""
    else:
        number = row.converted(name, found.value, stated or usual, unit or usual, spread=True)
    if _SAYS_STANDARD.search(heading.text):
        k = ""
    k = found.coverage_factor or heading.coverage_factor or k or _unstated_k(row, name)
    return over_k(number, k) if number and k and Decimal(k) else ""


def over_k(number: str, k: str) -> str:
    return (
        number if Decimal(k) == 1 else number_text(Decimal(f"{Decimal(number) / Decimal(k):.12g}"))
    )


def _is_relative(row: Row, name: str, stated: str, usual: str) -> bool:
    if re.search("^rel|(rel|relative)$|^ur(?!e)", row.heading(name).words):
        return True
    if not stated or as_fraction(stated) is None or row.heading(name).absolute:
        return False
    if not usual or as_fraction(usual) is None:
        return True
    if stated not in ("%", "‰"):
        return False
    choices = (("relative", "Relative to its value"), ("absolute", "In the unit of its value"))
    doubt = Fault("This may be relative or not. Say which.", key=f"{name}-kind", choices=choices)
    return not same_unit(stated, usual) or row.ask(name, doubt) == "relative"


def _unstated_k(row: Row, name: str) -> str:
    heading, given = row.heading(name), row.given
    # Beside a U alone, a mere "uncertainty" may well be an expanded one too.
    beside_expanded = "expanded_uncertainty" in given and "standard_uncertainty" not in given
    open_kind = beside_expanded and heading.text and not _SAYS_STANDARD.search(heading.text)
    if (
        not open_kind
        and "expanded" not in heading.words
        and not re.search(r"(?<![A-Za-z])U(?![a-z])|95", heading.text)
    ):
        return "1"
    message = "This may be an expanded uncertainty, and its heading gives no k. Say which it is."
    return row.ask(name, Fault(message, key=f"{name}-k", choices=_K_CHOICES))


def _month_alone(row: Row, cell: str, dated: bool) -> str:
    """The 15th of "Jan 2024" or "2024-01". Under "Date", 2024.01 may be that too."""
    named = re.fullmatch(r"([^\W\d]+)\.? (\d{4})", cell)
    if named and names_month(named[1]):
        return row.with_cells({"when": f"15 {named[1]} {named[2]}"}).day("when")
    found = re.fullmatch(r"((?:19|20)\d\d)([-.])(0[1-9]|1[0-2])", cell)
    if found and found[2] == ".":
        choices = (("months", "They are years and months"), ("years", "They are decimal years"))
        doubt = Fault(f"{quoted(cell)} may be a month. Say which.", key="months", choices=choices)
        found = found if dated and row.ask("when", doubt) == "months" else None
    return f"{found[1]}-{found[3]}-15" if found else ""


def _time(row: Row) -> str:
    """An ISO date, the middle one of a range, or a number of years."""
    if not row.has("when"):
        return ""
    heading, cell = row.heading("when"), row.typed("when")
    named = (heading.unit or "".join(heading.asides) or heading.words).casefold()
    unit = _TIME_UNITS.get(named, named.removesuffix("s"))
    dated = "date" in heading.words or heading.words == "measuredon"
    if month := _month_alone(row, cell, dated):
        row.findings.note("Where only a month is given, its 15th day was taken.")
        return month
    if not is_number(cell) or re.fullmatch(r"(19|20)\d{6}", cell):
        first, last = row.period("when")
        return middle_of(first, row.day("until") or last)
    if not (number := row.number("when")):
        return ""
    if unit not in _DAYS:
        if dated and not 1900 <= Decimal(number) < 2200:
            return row.middle_day("when")  # which says what is wrong with it
        unit = "year"
        if (
            heading.unit
            or heading.asides
            or not -100 < Decimal(number) < 2200
            or 100 < Decimal(number) < 1900
        ):
            choices = tuple((each, f"The times are in {each}s") for each in _DAYS)
            message = "Say in which unit the time is given."
            unit = row.ask("when", Fault(message, key="time-unit", choices=choices))
    if unit in ("", "year"):
        return unit and number
    row.findings.note(f"Times were converted from {unit}s to years.")
    return f"{Decimal(number) * Decimal(_DAYS[unit]) / Decimal(_DAYS['year']):.12g}"
