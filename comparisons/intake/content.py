"""What an institute reports, and what the protocol asks of it.

Numbers are text in plain decimal or E notation, so that the reported digits survive.
Empty text means "not reported", never zero. Dates are ISO 8601.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple, Self

_PURITY_UNITS = ("kg/kg", "g/g", "g/kg", "mg/g", "%")
_OF_A_CIRCULATION = ("artefact", "visit", "shared_uncertainty")


@dataclass(frozen=True)
class Replicate:
    value: str
    bottle: str = ""
    date: str = ""
    sample_mass: str = ""  # g


@dataclass(frozen=True)
class BudgetLine:
    source: str
    contribution: str  # |c|·u, in the unit of the result
    dof: str = ""
    evaluation_type: str = ""  # "A" or "B"


@dataclass(frozen=True)
class MoistureWeighing:
    """Masses in g. The wet and the dry mass include the container."""

    wet_mass: str
    dry_mass: str
    container_mass: str = ""
    bottle: str = ""


@dataclass(frozen=True)
class Impurity:
    """One element of a purity result, in mg/kg."""

    element: str
    value: str
    standard_uncertainty: str = ""
    basis: str = "measured"  # "measured", "estimated" or "limit"
    technique: str = ""
    subcontracted: bool = False


class Place(NamedTuple):
    """A submission nominates one result for each."""

    measurand: str
    study: str
    which: str = ""


def which_of(artefact: str, visit: str | int) -> str:
    return f"{artefact}, visit {visit or 1}" if artefact else ""


@dataclass(frozen=True)
class ReportedResult:
    measurand: str  # its name; an information value may name another quantity
    value: str
    unit: str = ""
    study: str = "key"  # "key" or "pilot"
    information: bool = False
    less_than: bool = False
    standard_uncertainty: str = ""
    expanded_uncertainty: str = ""
    coverage_factor: str = ""
    dof: str = ""
    as_typed: dict[str, str] = field(default_factory=dict)  # fields that had to be converted
    replicate_count: str = ""
    sample_mass: str = ""  # g, the smallest used
    bottles: str = ""
    measured_from: str = ""
    measured_to: str = ""
    technique: str = ""
    calibration: str = ""
    calibrant: str = ""
    traceability: str = ""
    quality_control: str = ""
    sample_preparation: str = ""
    replicates: tuple[Replicate, ...] = ()
    budget: tuple[BudgetLine, ...] = ()
    impurities: tuple[Impurity, ...] = ()
    # In a circulation:
    artefact: str = ""
    visit: str = ""  # "2" for the second time that this institute had that artefact
    shared_uncertainty: str = ""  # the part of u that is common to all the institute's results

    @property
    def which(self) -> str:
        """Tells apart an institute's several results for one measurand."""
        return which_of(self.artefact, self.visit)

    @property
    def place(self) -> Place:
        return Place(self.measurand, self.study, self.which)

    @property
    def u(self) -> float | None:
        """The reported u, or failing that U/k."""
        if self.standard_uncertainty:
            return float(self.standard_uncertainty)
        if self.expanded_uncertainty and self.coverage_factor:
            return float(Decimal(self.expanded_uncertainty) / Decimal(self.coverage_factor))
        return None

    def to_dict(self) -> dict[str, Any]:
        tables = {
            name: _rows(getattr(self, name)) for name in ("replicates", "budget", "impurities")
        }
        stated = {k: v for k, v in vars(self).items() if v or k not in _OF_A_CIRCULATION}
        return stated | tables | {"as_typed": dict(self.as_typed)}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        tables: dict[str, type] = {
            "replicates": Replicate,
            "budget": BudgetLine,
            "impurities": Impurity,
        }
        rows: dict[str, Any] = {
            name: tuple(row_class(**row) for row in stored.get(name, ()))
            for name, row_class in tables.items()
        }
        return cls(**(stored | rows))


@dataclass(frozen=True)
class Content:
    """The whole of one submission, apart from its attachments."""

    results: tuple[ReportedResult, ...] = ()
    moisture: tuple[MoistureWeighing, ...] = ()
    answers: dict[str, str] = field(default_factory=dict)  # by the question's text
    comments: str = ""

    @property
    def nominated(self) -> dict[Place, ReportedResult]:
        return {each.place: each for each in self.results if not each.information}

    def to_dict(self) -> dict[str, Any]:
        """As `dataclasses.asdict` gives it, which is many times slower, and under a lock."""
        return vars(self) | {
            "results": tuple(each.to_dict() for each in self.results),
            "moisture": _rows(self.moisture),
            "answers": dict(self.answers),
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        return cls(
            results=tuple(ReportedResult.from_dict(row) for row in stored.get("results", ())),
            moisture=tuple(MoistureWeighing(**row) for row in stored.get("moisture", ())),
            answers=stored.get("answers", {}),
            comments=stored.get("comments", ""),
        )


@dataclass(frozen=True)
class Question:
    text: str
    kind: str = "text"  # "text", "number" or "choice"
    choices: tuple[str, ...] = ()
    unit: str = ""


@dataclass(frozen=True)
class AskedMeasurand:
    name: str
    unit: str
    expected_low: str = ""
    expected_high: str = ""
    studies: tuple[str, ...] = ("key",)  # those that this institute registered for
    in_pilot: bool = True  # a parallel pilot study, if there is one, offers it


@dataclass(frozen=True)
class Visit:
    """One stay of one artefact at an institute. The days are the real ones, or else the planned."""

    artefact: str
    number: int  # counts the institute's stays with that artefact
    first_day: str
    last_day: str
    received: bool
    slot: int = field(default=0, compare=False)  # the same for artefacts that came together

    @property
    def which(self) -> str:
        return which_of(self.artefact, self.number)

    @property
    def days(self) -> str:
        return f"{self.first_day} to {self.last_day}"


@dataclass(frozen=True)
class Asked:
    """What the protocol asks of one institute."""

    comparison: str
    title: str
    institute: str
    measurands: tuple[AskedMeasurand, ...]
    pilot_code: str = ""
    protocol_version: int = 1
    instructions: str = ""
    minimum_replicates: int | None = None
    minimum_sample_mass: str = ""  # g
    dry_mass_procedure: str = ""
    questions: tuple[Question, ...] = ()
    bottles: tuple[str, ...] = ()
    pattern: str = "one-value"
    visits: tuple[Visit, ...] = ()  # in a circulation, each asks for every measurand

    @property
    def circulates(self) -> bool:
        return self.pattern == "circulation"

    @property
    def registered(self) -> list[tuple[str, str]]:
        """Each measurand with its study."""
        return [(each.name, study) for each in self.measurands for study in each.studies]


def is_purity(measurand: AskedMeasurand) -> bool:
    """Whether its forms should ask for impurities."""
    return "purity" in measurand.name.lower() or measurand.unit in _PURITY_UNITS


def _rows(table: tuple[object, ...]) -> tuple[dict[str, Any], ...]:
    return tuple(dict(vars(row)) for row in table)
