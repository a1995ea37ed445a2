"""Lists of bottles, and their weighings."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from comparisons.intake.faults import Answers, Fault, quoted
from comparisons.intake.files import Source
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables import layout
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.row import Row


@dataclass(frozen=True)
class ListedBottle:
    number: str
    batch: str = ""
    institute: str = ""
    tracking: str = ""
    dispatched: str = ""
    received: str = ""
    row: int | None = None


@dataclass(frozen=True)
class BottleWeighing:
    """Without pressure and temperature, the reading is a mass that is already corrected."""

    bottle: str
    occasion: str
    reading: str  # g
    pressure: str = ""  # hPa
    temperature: str = ""  # °C
    humidity: str = ""  # %
    batch: str = ""
    row: int | None = None


_BOTTLE = replace(layout.BOTTLE, required=True, loose=f"{layout.BOTTLE.loose}|number|no|nr")
BATCH = Column("batch", "Batch", "(batch|lot)(no|number|id)?")
BOTTLES = Layout(
    (
        _BOTTLE,
        BATCH,
        replace(layout.LABORATORY, label="Institute"),
        Column("tracking", "Tracking number", "(tracking|waybill|awb)(no|number|code|id)?"),
        Column(
            "dispatched",
            "Dispatched",
            "(dateof)?(dispatch(ed)?|shipped|shipment|sent)(on|date)?",
            "date",
        ),
        Column(
            "received", "Received", "(dateof)?(received|receipt|arrived|arrival)(on|date)?", "date"
        ),
    ),
    summary="total|count",
)

# The words for each occasion, in a cell or as the heading of a column of readings.
_BEFORE, _BAGGED = "(before(dispatch)?|dispatch)", "(bagged|in(its)?bag)"
_BARE = "(unbagged|without(its)?bag)"
OCCASIONS = {
    "dispatch_unbagged": ("Before dispatch, without its bag", f"{_BEFORE}{_BARE}|{_BARE}{_BEFORE}"),
    "dispatch_bagged": ("Before dispatch, in its bag", f"{_BEFORE}{_BAGGED}|{_BAGGED}{_BEFORE}"),
    "arrival": ("On arrival, in its bag", f"(on)?(arrival|receipt){_BAGGED}?|{_BAGGED}after"),
    "use": ("Before use, without its bag", f"(before)?use{_BARE}?|{_BARE}after"),
}
WEIGHINGS = Layout(
    (
        _BOTTLE,
        BATCH,
        Column("occasion", "Occasion", "occasion|when|stage"),
        Column("reading", "Balance reading", "(balance)?reading", "number", loose="mass|weight|m"),
        Column("pressure", "Pressure", "(air|atmospheric|ambient)?pressure|p", "number"),
        Column("temperature", "Temperature", "(air|ambient|room)?temp(erature)?|t", "number"),
        Column("humidity", "Humidity", "(relative)?humidity|rh|h", "number"),
        *(Column(name, label, words, "number") for name, (label, words) in OCCASIONS.items()),
    )
)
_AIR = {"pressure": ("hPa", 500, 1200), "temperature": ("°C", -10, 50), "humidity": ("%", 0, 100)}


def read_bottles(source: Source, *, answers: Answers | None = None) -> Reading[ListedBottle]:
    findings = Findings(answers)
    bottles: list[ListedBottle] = []
    seen: dict[tuple[str, str], int | None] = {}
    for row in read_table(source, BOTTLES, findings):
        row.require("bottle", "the bottle's number")
        bottle = ListedBottle(
            number=row.name("bottle"),
            batch=row.name("batch"),
            institute=row.name("laboratory"),
            tracking=row.name("tracking"),
            dispatched=row.day("dispatched"),
            received=row.day("received"),
            row=row.row_number,
        )
        key = (name_key(bottle.batch), name_key(bottle.number))
        if bottle.number and key in seen:
            row.fault("bottle", f"Bottle {quoted(bottle.number)} is in row {seen[key]} already.")
        if bottle.received and bottle.received < bottle.dispatched:
            row.fault("received", "The bottle cannot be received before it is dispatched.")
        seen.setdefault(key, row.row_number)
        bottles.append(bottle)
    return findings.reading(bottles)


def read_weighings(source: Source, *, answers: Answers | None = None) -> Reading[BottleWeighing]:
    """A row for each weighing, or a row for each bottle with a column for each occasion."""
    findings = Findings(answers)
    rows = read_table(source, WEIGHINGS, findings)
    if not {"reading", *OCCASIONS} & set(rows[0].cells):
        findings.add(Fault("No column was recognised as “Balance reading”.", field="reading"))
        findings.check()
    weighings = []
    for row in rows:
        row.require("bottle", "the bottle's number")
        readings = [(occasion, occasion) for occasion in OCCASIONS if row.has(occasion)]
        if row.has("reading") or not readings:
            row.require("reading", "the balance reading")
            readings.append((_occasion(row), "reading"))
        air = _air(row)
        weighings += [
            BottleWeighing(
                row.name("bottle"),
                occasion,
                row.number(name, "g", positive=True),
                *air,
                row.name("batch"),
                row.row_number,
            )
            for occasion, name in readings
        ]
    return findings.reading(weighings)


def _occasion(row: Row) -> str:
    words = re.sub(r"[\W_]", "", name_key(row.name("occasion")))
    for occasion, (_, pattern) in OCCASIONS.items():
        if re.fullmatch(pattern, words):
            return occasion
    choices = tuple((occasion, label) for occasion, (label, _) in OCCASIONS.items())
    answer = row.findings.answers.get("occasion", "")
    if words:
        known = "; ".join(label for _, label in choices)
        row.fault("occasion", f"{quoted(row.name('occasion'))} is not one of: {known}.")
    elif answer not in OCCASIONS:
        row.fault("occasion", "Say on which occasion the bottle was weighed.", "occasion", choices)
    return answer


def _air(row: Row) -> tuple[str, str, str]:
    air = []
    for name, (unit, low, high) in _AIR.items():
        number = row.number(name, unit)
        if number and not low <= Decimal(number) <= high:
            row.fault(name, f"{number} {unit} is not between {low} and {high}. Check the unit.")
        air.append(number)
    pressure, temperature, humidity = air
    if any(air):
        row.require("pressure", "the air pressure too")
        row.require("temperature", "the air temperature too")
    else:
        row.findings.note("Readings without pressure and temperature count as already corrected.")
    return pressure, temperature, humidity
