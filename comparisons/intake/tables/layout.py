"""What a kind of table consists of, and which of the user's columns is which."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from comparisons.intake import limits
from comparisons.intake.tables.headings import Heading, parse_heading

_NOT_WORDS = re.compile(r"\(.*|[\W_]+")

STATISTICS = (
    r"((arithmetic|weighted|overall|grand|robust|gd|dsl)?(mean|average|median)(value|of.*)?"
    r"|avg|mittelwert|moyenne|promedio|u?kcrv.*|s?crv|(keycomparison)?referencevalue.*"
    r"|consensus(value)?|assignedvalue|dersimonianlaird|(grand|sub)?total|sum|count|numberof.+|birgeratio|χ.?|τ|minimum|maximum"
    r"|r?sd|stdev|stddev|(relative)?standard(deviation|error).*|made|.*uncertainty)"
)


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

    def rank(self, heading: Heading) -> int:
        if not heading.words:
            return 0
        if re.fullmatch(self.headings, heading.words):
            return 2
        return 1 if self.loose and re.fullmatch(self.loose, heading.words) else 0


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    summary: str = STATISTICS  # labels of rows that are computed from the others
    unit: str = ""  # expected, so that a heading may state even a unit that nobody knows
    most: int = limits.ROWS  # results of one measurand
    remarks: bool = True  # whether a row of words alone is a note, not data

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

    def is_summary(self, label: str) -> bool:
        if label == "n":  # the count, where N may be a laboratory or nitrogen
            return self.summary == STATISTICS
        words = _NOT_WORDS.sub("", label[:80].lower().removeprefix("u("))
        return bool(words and self._summary.fullmatch(words))

    @cached_property
    def _summary(self) -> re.Pattern[str]:
        return re.compile(self.summary)


LABORATORY = Column(
    "laboratory",
    "Laboratory",
    r"(participating)?(lab|labs|labor|labo|laborator(y|ies|io)|laboratoire|institut(e|es|o|ion)?"
    r"|nmi|nmidi|nmiordi|participants?)(name|code|id|labels?|acronym)?|лаборатория",
    loose="name|acronym|organi[sz]ation|label|code|id|study|di",
)
VALUE = Column(
    "value",
    "Value",
    r"(reported|measured|measurement)?(values?|results?)(xi?)?|valeur|valor|(mess)?wert|значение",
    "number",
    required=True,
    loose=r"[xwy]i?|(reported|measured|mean)?(mean|average|(mass|amount|mole)(fraction|content)"
    r"|amountofsubstance(fraction|content)|concentration|content|purity|assay"
    r"|(electrolytic)?conductivity|ph)(value|[xwckνκγ]i?|of.+)?",
)
UNIT = Column("unit", "Unit", "units?|unite|einheit|unidad")
MEASURAND = Column("measurand", "Measurand", "measurands?|analyte", loose="element|quantity")
BOTTLE = Column(
    "bottle",
    "Bottle",
    "(bottle|ampoule|vial|flask|cylinder)s?(no|nr|number|id|used)?",
    loose="sample(no|nr|number|id)?",
)
DATE = Column(
    "date", "Date", "date|datum|fecha|(measurement|analysis)date|dateof.+|measuredon", "date"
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
    r"(effective|eff)?(dof|df|degrees?offreedom)(ν|nu|v)?(eff)?|(ν|nu|v)(eff|i)?",
    "number",
)
TECHNIQUE = Column("technique", "Technique", "(measurement)?technique", loose="method")
