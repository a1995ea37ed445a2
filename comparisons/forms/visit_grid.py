"""A circulation's results as a grid: a table for each visit, with a row for each measurand.

The cells are not Django fields, of which 2 000 would take seconds to make and to show.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django import forms

from comparisons import intake
from comparisons.common.wording import listed
from comparisons.forms.base import DayField, LongText
from comparisons.intake import InputError
from comparisons.intake.content import Asked, Content, Place, ReportedResult, Visit
from comparisons.intake.notation.names import in_study
from comparisons.intake.values.common_method import METHOD_FIELDS, common_method
from comparisons.intake.values.one_result import BOXES
from comparisons.intake.values.visit_fields import NO_DATE

CELLS = {
    "value": "Value",
    "standard_uncertainty": "Standard uncertainty",
    "expanded_uncertainty": "Expanded uncertainty",
    "coverage_factor": "Coverage factor",
    "shared_uncertainty": "Shared uncertainty",
    "dof": "Degrees of freedom",
    "date": "Own date",
}
MOST_ROWS = 1200  # with their cells, they stay within DATA_UPLOAD_MAX_NUMBER_FIELDS
_LONGEST = 100
_ROW = "row-"
_DETAILS = (*BOXES, *METHOD_FIELDS, "replicate_count", "sample_mass", "bottles")  # have no cell

Dates = tuple[str, str]


def _digest(*parts: str) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def prefix_of(place: Place) -> str:
    """Not its position, which would be another's if the schedule changed while somebody typed."""
    return _ROW + _digest(*place)


def _dates(result: ReportedResult) -> Dates:
    return result.measured_from, result.measured_to


class Cell(NamedTuple):
    name: str
    label: str
    text: str
    invalid: bool


class GridRow:
    """Left empty, it reports nothing. If the page did not have it, it stays as it was."""

    def __init__(
        self, visit: Visit, place: Place, unit: str, before: ReportedResult | None, usual: Dates
    ) -> None:
        self.visit, self.place, self.unit, self.before = visit, place, unit, before
        self.name, self.prefix = in_study(place.measurand, place.study), prefix_of(place)
        self.initial = dict.fromkeys(CELLS, "")
        if before:
            own = "" if _dates(before) == usual else " to ".join(filter(None, _dates(before)))
            typed = intake.typed_fields(before) | {"date": own}
            self.initial = {name: typed[name] for name in CELLS}
        self.typed, self.posted, self.registered = self.initial, False, True
        self.result = before
        self.errors: list[tuple[str, str]] = []
        self.notes: tuple[str, ...] = ()
        self.shows_date = False

    def bind(self, data: Mapping[str, str]) -> None:
        if f"{self.prefix}-value" in data:
            self.posted = True
            self.typed = {name: data.get(f"{self.prefix}-{name}", "").strip() for name in CELLS}

    @property
    def cells(self) -> list[Cell]:
        faulty = {name for name, _ in self.errors}
        return [
            Cell(f"{self.prefix}-{name}", label, self.typed[name], name in faulty)
            for name, label in CELLS.items()
            if name != "date" or self.shows_date
        ]

    @property
    def needs_date(self) -> bool:
        return self.posted and any(self.typed.values()) and not self.typed["date"]

    def read(self, dates: Dates) -> None:
        typed, before = self.typed, self.before
        if not self.posted:
            return
        if not any(typed.values()):
            self.result = None
        elif before and typed == self.initial and (typed["date"] or dates == _dates(before)):
            self.result = before  # untouched, so what was first typed stays with it
        elif long := [name for name, text in typed.items() if len(text) > _LONGEST]:
            self.errors = [(long[0], f"This is longer than {_LONGEST} characters.")]
        else:
            self._read_anew((typed["date"], "") if typed["date"] else dates)

    def _read_anew(self, dates: Dates) -> None:
        typed = {name: text for name, text in self.typed.items() if name != "date"}
        typed |= {"artefact": self.visit.artefact, "visit": str(self.visit.number)}
        typed["measured_from"], typed["measured_to"] = dates
        try:
            reading = intake.read_result(
                typed, measurand=self.place.measurand, unit=self.unit, study=self.place.study
            )
        except InputError as error:
            self.errors = [
                ("date" if fault.field.startswith("measured") else fault.field, fault.message)
                for fault in error.faults
                if fault.message != NO_DATE  # the visit's field says so
            ]
            return
        self.result, self.notes = reading.rows[0], reading.notes
        if self.before:
            self.result = replace(self.result, **{n: getattr(self.before, n) for n in _DETAILS})


class DatesForm(forms.Form):
    measured_from = DayField(label="Measured on, or from", required=False)
    measured_to = DayField(label="Until, if it took several days", required=False)

    def clean(self) -> None:
        first, last = self.days
        if first and last and last < first:
            self.add_error("measured_to", "The last day of measurement is before the first.")

    @property
    def days(self) -> Dates:
        first, last = (str(self.cleaned_data.get(name) or "") for name in self.fields)
        return first, last


class MethodForm(forms.Form):
    """A field that is left as it was changes no earlier result."""

    technique = forms.CharField(max_length=20_000, required=False)
    calibration = forms.CharField(max_length=20_000, required=False)
    traceability = forms.CharField(
        label="Source of traceability", max_length=20_000, required=False
    )
    replicate_count = forms.IntegerField(
        label="Number of replicates",
        min_value=1,
        max_value=10**6,
        required=False,
        help_text="Behind each result.",
    )
    quality_control = LongText(required=False, rows=2)

    def __init__(self, data: Any, *, before: Content) -> None:
        super().__init__(data, prefix="method")
        self.initial = common_method(before.results, self.fields)
        for name in self.fields.keys() - self.initial.keys() if before.nominated else ():
            self.fields[
                name
            ].help_text = "Your results differ in this. Leave it empty to keep that."

    def applied_to(self, result: ReportedResult, *, is_new: bool) -> ReportedResult:
        texts = {name: intake.clean_text(str(v or "")) for name, v in self.cleaned_data.items()}
        given: dict[str, Any] = {}
        for name, text in texts.items():
            was = self.initial.get(name, "")
            if "".join(text.split()) != "".join(was.split()):  # a line drops line breaks
                given[name] = text
            elif is_new:
                given[name] = was
        return replace(result, **given) if given else result


@dataclass
class VisitTable:
    visit: Visit
    rows: list[GridRow]

    @property
    def shows_dates(self) -> bool:
        return any(row.typed["date"] for row in self.rows)


class Stay:
    """The artefacts that came together. They share the date of measurement."""

    def __init__(self, data: Any, visits: list[Visit], asked: Asked, before: Content) -> None:
        self.first, names = visits[0], {visit.which for visit in visits}
        earlier = {place: each for place, each in before.nominated.items() if place.which in names}
        usual = next(iter(Counter(map(_dates, earlier.values())).most_common(1)), [("", "")])[0]
        self.dates = DatesForm(
            data,
            prefix=f"stay-{self.first.slot or _digest(self.first.which)}",
            initial=dict(zip(DatesForm.base_fields, usual, strict=True)),
        )
        self.tables = [
            VisitTable(each, list(_rows(each, asked, earlier, usual))) for each in visits
        ]
        self.rows = [row for table in self.tables for row in table.rows]
        for table in self.tables:
            for row in table.rows:
                row.bind(data or {})
            shows_dates = table.shows_dates
            for row in table.rows:
                row.shows_date = shows_dates
        self.reported = all(any(row.before for row in table.rows) for table in self.tables)

    @property
    def title(self) -> str:
        numbers = {table.visit.number for table in self.tables}
        if len(numbers) > 1:
            return "; ".join(table.visit.which for table in self.tables)
        return f"Visit {numbers.pop()} of {listed(table.visit.artefact for table in self.tables)}"

    @property
    def touched(self) -> bool:
        return bool(self.dates.errors) or any(r.errors or r.typed != r.initial for r in self.rows)

    def is_valid(self) -> bool:
        self.dates.is_valid()
        days = self.dates.days
        if not (any(days) or self.dates.errors) and any(row.needs_date for row in self.rows):
            self.dates.add_error("measured_from", NO_DATE)
        for row in self.rows:
            row.read(("", "") if self.dates.errors else days)
        return not (self.dates.errors or any(row.errors for row in self.rows))


def _rows(
    visit: Visit, asked: Asked, earlier: dict[Place, ReportedResult], usual: Dates
) -> Iterator[GridRow]:
    units = {measurand.name: measurand.unit for measurand in asked.measurands}
    unregistered = [(each.name, "key") for each in asked.measurands if not each.studies]
    registered = [Place(*each, visit.which) for each in asked.registered]
    offered = [*registered, *(Place(*each, visit.which) for each in unregistered)]
    own = [place for place in earlier if place.which == visit.which]
    for place in dict.fromkeys([*offered, *own] if visit.received else own):
        before = earlier.get(place)
        row = GridRow(
            visit, place, before.unit if before else units[place.measurand], before, usual
        )
        row.registered = place in registered
        yield row


class Grid:
    def __init__(self, data: Any, *, asked: Asked, before: Content) -> None:
        self.data, self.method = data, MethodForm(data, before=before)
        together: dict[object, list[Visit]] = {}
        for visit in sorted(_visits(asked, before), key=lambda each: each.first_day):
            together.setdefault(visit.slot or visit.which, []).append(visit)
        self.stays = [Stay(data, visits, asked, before) for visits in together.values()]
        self.rows = [row for stay in self.stays for row in stay.rows]

    @property
    def too_large(self) -> bool:
        return len(self.rows) > MOST_ROWS

    @property
    def strays(self) -> list[str]:
        """Values that were typed into rows which the form no longer has."""
        known = {f"{row.prefix}-value" for row in self.rows}
        names = (name for name in self.data if name.startswith(_ROW) and name.endswith("-value"))
        return [self.data[name] for name in names if name not in known and self.data[name].strip()]

    def is_valid(self) -> bool:
        return all([self.method.is_valid(), *(stay.is_valid() for stay in self.stays)])

    @property
    def results(self) -> list[ReportedResult]:
        return [
            self.method.applied_to(row.result, is_new=row.before is None)
            for row in self.rows
            if row.result
        ]

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for row in self.rows for note in row.notes))


def _visits(asked: Asked, before: Content) -> list[Visit]:
    """The received ones, and any other of which there is a result, so that it can be removed."""
    visits = {visit.which: visit for visit in asked.visits if visit.received}
    for result in before.nominated.values():
        gone = Visit(result.artefact, int(result.visit or 1), "", "", received=False)
        visits.setdefault(result.which, gone)
    return list(visits.values())
