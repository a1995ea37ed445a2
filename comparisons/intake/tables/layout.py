"""What a kind of table consists of, and which of the user's columns is which."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from comparisons.intake import limits
from comparisons.intake.notation.elements import elements_in
from comparisons.intake.notation.names import name_key
from comparisons.intake.notation.units import is_known
from comparisons.intake.tables.words.headings import Heading, parse_heading
from comparisons.intake.tables.words.summaries import STATISTICS, names_an_estimate, run_together


@dataclass(frozen=True)
class Column:
    """`headings` and `loose` are patterns for `Heading.words`. A loose match gives way."""

    field: str
    label: str
    headings: str
    kind: Literal["text", "number", "date"] = "text"
    required: bool = False
    loose: str = ""
    repeats: bool = False  # further columns of this kind get the fields "value#2" and so on
    unitless: bool = False
    argument: str = ""  # a pattern for the y of a heading "u(y)"

    def rank(self, heading: Heading) -> int:
        if not heading.words or (self.unitless and is_known(heading.unit) and heading.unit != "1"):
            return 0
        if re.fullmatch(self.headings, heading.words):
            return 2
        if self.argument and re.fullmatch(self.argument, run_together(heading.argument)):
            return 2
        return 1 if self.loose and re.fullmatch(self.loose, heading.words) else 0


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    summary: str = STATISTICS  # labels of rows that are computed from the others
    unit: str = ""  # expected, so that a heading may state even a unit that nobody knows
    most: int = limits.ROWS  # results of one measurand
    free_form: bool = True  # or else a sheet of our own workbook, in which each row is data
    measurands: tuple[str, ...] = ()  # that the table may speak of, if they are known
    of_laboratories: bool = False  # each row is one laboratory's result, which counts or not

    @cached_property
    def by_field(self) -> dict[str, Column]:
        return {column.field: column for column in self.columns}

    @property
    def required(self) -> list[Column]:
        return [column for column in self.columns if column.required]

    def kind(self, name: str) -> str:
        return self.by_field[name.partition("#")[0]].kind

    def heading(self, text: str) -> Heading:
        return parse_heading(text, self.unit)

    def match(self, heading: Heading) -> tuple[int, str]:
        """The rank and field of the column that a heading fits best."""
        best = max(self.columns, key=lambda column: column.rank(heading))
        return (rank, best.field) if (rank := best.rank(heading)) else (0, "")

    def recognise(self, cells: list[str]) -> int:
        """How many different columns a row names."""
        words = [cell for cell in cells if cell and not cell[0].isdigit()][:40]
        return len({self.match(self.heading(cell))[1] for cell in words} - {""})

    def is_summary(self, label: str) -> bool | None:
        """None if the label may be that of a computed row, or a name."""
        if label == "n":  # the count, where N may be a laboratory or nitrogen
            return self.summary == STATISTICS
        words = run_together(label)
        if words and self._summary.fullmatch(words):
            return True
        return self.summary == STATISTICS and names_an_estimate(
            label, of_laboratories=self.of_laboratories
        )

    def measurand_named(self, name: str) -> str:
        """The known measurand of this name, or the only one of this element."""
        alike = [known for known in self.measurands if name_key(known) == name_key(name)]
        if not alike and len(name.split()) == 1 and (elements := elements_in(name)):
            alike = [known for known in self.measurands if elements_in(known) == elements]
        return alike[0] if len(alike) == 1 else ""

    @cached_property
    def _summary(self) -> re.Pattern[str]:
        return re.compile(self.summary)


LABORATORY = Column(
    "laboratory",
    "Laboratory",
    r"((name|code|number)(of)?|participating)?(labs?|laborator(y|ies)|institut(es?|ion)"
    r"|nmi|nmidi|nmiordi|participants?)(of)?(name|code|id|labels?|acronym)?",
    loose="name|acronym|organi[sz]ation|label|code|id|study|di|slab|lab(oratory)?(no|number)",
)
VALUE = Column(
    "value",
    "Value",
    r"(reported|measured|measurement)?(of)?(values?|results?)(of)?(reported|measured|measurement)?"
    r"(xi?)?",
    "number",
    required=True,
    loose=r"[xwy]i?|(reported|measured|mean)?(mean|average|(mass|amount|mole)(fraction|content)"
    r"|amountofsubstance(fraction|content)|concentration|content|purity|assay"
    r"|(electrolytic)?conductivity|ph)(value|[xwckνκγ]i?|of.+)?",
)
VALUES = replace(  # replicates side by side
    VALUE,
    headings=rf"{VALUE.headings}|(value|result|replicate|rep|run|measurement|x)\d+",
    repeats=True,
)
UNIT = Column("unit", "Unit", "units?(of)?(measure(ment)?|value)?|(value|result)unit")
MEASURAND = Column(
    "measurand", "Measurand", "measurands?|analyte", loose="element|quantity|component|compound"
)
BOTTLE = Column(
    "bottle",
    "Bottle",
    "(bottle|ampoule|vial|flask|cylinder)s?(no|nr|number|id|used)?|(no|number)(of)?bottle",
    loose="sample(no|nr|number|id)?",
)
DATE = Column(
    "date",
    "Date",
    "dates?|(measurement|analysis)(dates?|period)|dates?of.+|datemeasurement|measuredon",
    "date",
)
SAMPLE_MASS = Column(
    "sample_mass",
    "Sample mass",
    "(smallest|minimum)?(sample|testportion)(mass|weight|size)",
    "number",
    loose="mass",
)
DOF = Column(
    "dof",
    "Degrees of freedom",
    r"(effective|eff)?(dof|df|degrees?offreedom)(ν|nu|v)?(eff(ective)?)?|(ν|nu|v)(eff|i)?",
    "number",
    unitless=True,
)
TECHNIQUE = Column("technique", "Technique", "(measurement)?technique", loose="method")
_THE_REFERENCE = "(the)?(kcrv|s?crv|rv|ref(erence)?(value)?|consensus(value)?|mean|average)"
_ITS_WORKING = "(calculation|calc|computation|evaluation)?"
SELECTING = (
    Column(
        "include",
        "Included",
        f"(included?|used?)((in|for)?({_THE_REFERENCE})?{_ITS_WORKING})|(in|for){_THE_REFERENCE}",
    ),
    Column("exclude", "Excluded", f"excluded?((from|of)?({_THE_REFERENCE})?{_ITS_WORKING})"),
)
