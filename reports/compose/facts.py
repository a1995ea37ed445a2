"""All that a report is made from, as plain data. Imports no Django.

Issued versions and archives store this as JSON: add fields with defaults, and never rename one.
Whoever may read a version may read its facts, so they hold no address and no private message.
A field goes beyond Draft A only if `publishable.PUBLIC_FIELDS` names it.
Dates are ISO 8601, and reported numbers are text.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import MISSING, dataclass, field, fields, is_dataclass, replace
from functools import cache, cached_property
from types import UnionType
from typing import Any, Self, get_args, get_origin, get_type_hints

from comparisons.common.digests import digest
from comparisons.intake import StudyMeasurement
from comparisons.intake.content import (
    MoistureWeighing,
    Question,
    ReportedResult,
)
from reports.document.protocol_prose import read_protocol
from reports.document.structure import Author, Block
from reports.exhibits.measurand import CmcLimit


@dataclass(frozen=True)
class Result:
    reported: ReportedResult
    exclusion: str = ""  # the reason for leaving it out of the reference value
    after_disclosure: bool = False  # and so for information only
    in_pilot: bool = False  # an information value that goes with the pilot study
    label: str = ""  # its name in an evaluation, if that is not its institute's
    # What the coordinator gave its sample or standard, as keywords of `estimators.Result`.
    assigned: dict[str, str] = field(default_factory=dict)
    assigned_late: bool = False  # entered with a reason, after reporting closed
    sample: str = ""  # whose reference value that is
    sample_named: bool = False  # by the coordinator, after reporting closed
    response_unit: str = ""
    not_blind: bool = False  # somebody of its own institute entered such values

    @property
    def kind(self) -> str:
        if self.in_pilot or self.reported.study == "pilot":
            return "pilot"
        return "information" if self.reported.information or self.after_disclosure else "nominated"


@dataclass(frozen=True)
class MassChange:
    packing: str
    before: float  # g
    after: float


@dataclass(frozen=True)
class Bottle:
    number: str
    dispatched_on: str = ""
    received_on: str = ""
    trouble: str = ""
    mass_changes: tuple[MassChange, ...] = ()


@dataclass(frozen=True)
class Deviation:
    description: str
    annotation: str = ""
    in_pilot: bool = False


@dataclass(frozen=True)
class Exchange:
    """A formal request and its answer: an extension, or a check for errors."""

    on: str
    subject: str
    outcome: str


@dataclass(frozen=True)
class Correction:
    on: str
    reason: str
    before: ReportedResult | None
    after: ReportedResult | None
    after_disclosure: bool = False
    in_pilot: bool = False

    @property
    def subject(self) -> ReportedResult:
        subject = self.after or self.before
        assert subject is not None
        return subject


@dataclass(frozen=True)
class Participant:
    institute: int  # its id on the site that issued the report
    acronym: str
    name: str = ""
    country: str = ""
    status: str = ""
    pilot_only: bool = False
    reported_on: str = ""
    receipt: str = ""  # the digest of the submission that counts
    results: tuple[Result, ...] = ()
    moisture: tuple[MoistureWeighing, ...] = ()
    answers: dict[str, str] = field(default_factory=dict)
    bottles: tuple[Bottle, ...] = ()
    deviations: tuple[Deviation, ...] = ()
    exchanges: tuple[Exchange, ...] = ()
    corrections: tuple[Correction, ...] = ()

    def label_of(self, result: Result) -> str:
        return result.label or self.acronym


@dataclass(frozen=True)
class Withdrawal:
    acronym: str
    on: str
    reason: str = ""
    pilot_only: bool = False


@dataclass(frozen=True)
class Study:
    kind: str  # "homogeneity" or "stability"
    condition: str = ""
    statement: str = ""
    measurements: tuple[StudyMeasurement, ...] = ()
    factor: str = ""  # enlarges the spread of a few bottles


@dataclass(frozen=True)
class Measurand:
    name: str
    unit: str
    expected_low: str = ""
    expected_high: str = ""
    studies: tuple[Study, ...] = ()
    adopted: dict[str, Any] | None = None  # `Evaluation.to_dict()`
    reason: str = ""  # for adopting it
    other_candidates: tuple[dict[str, Any], ...] = ()
    link: dict[str, Any] | None = None  # the parent, if the adopted evaluation is a link
    impurities: dict[str, Any] | None = None  # an `Evaluation.to_dict()` for each element
    impurities_reason: str = ""
    cmc_limits: tuple[CmcLimit, ...] = ()
    nominal: str = ""  # of `Facts.nominal_quantity`


@dataclass(frozen=True)
class Artefact:
    name: str
    description: str = ""
    replaces: str = ""
    withdrawn_because: str = ""


@dataclass(frozen=True)
class Stay:
    """A slot as it went, without its address, its tracking number and its notes."""

    institute: str
    artefacts: tuple[str, ...] = ()
    planned_from: str = ""
    planned_to: str = ""
    received_on: str = ""
    dispatched_on: str = ""


@dataclass(frozen=True)
class Loop:
    name: str
    artefacts: tuple[Artefact, ...] = ()
    stays: tuple[Stay, ...] = ()


@dataclass(frozen=True)
class Protocol:
    version: int
    material: str = ""
    instructions: str = ""
    minimum_replicates: int | None = None
    minimum_sample_mass: str = ""
    dry_mass_procedure: str = ""
    planned_method: str = ""
    measuring_period: str = ""
    mass_change_limit: str = "0.02"  # %
    questions: tuple[Question, ...] = ()
    amendments: tuple[str, ...] = ()
    bottles_are_weighed: bool = False
    in_markdown: bool = False  # its three texts. Release 0.1.0 stored them as plain text.

    def blocks(self, text: str, key: str) -> tuple[Block, ...]:
        """One of its texts, for the part of the report with this key."""
        return read_protocol(text, key, markdown=self.in_markdown)


@dataclass(frozen=True)
class Milestone:
    on: str
    what: str


@dataclass(frozen=True)
class Claim:
    """What a comparison supports: one cell of the core capability matrix."""

    comparison: str
    analyte_group: str
    matrix_type: str
    scope: str = ""


@dataclass(frozen=True)
class EarlierValue:
    """Another comparison's reference value, for a measurand or for one of its impurities."""

    measurand: str
    source: str
    value: str
    standard_uncertainty: str
    element: str = ""


@dataclass(frozen=True)
class Erratum:
    replaces: str  # the label of a final version
    statement: str
    changes: tuple[str, ...] = ()


@dataclass(frozen=True)
class WentOn:
    """A chair's decision to go on without every approval. Who withheld it, and why, is not here:
    that is for the readers of Draft A."""

    on: str
    draft: str  # the label of that Draft A
    over_objection: bool = False


@dataclass(frozen=True)
class Facts:
    code: str
    title: str
    kind: str
    protocol: Protocol
    supports_cmc: bool = True
    pilot_code: str = ""
    source: str = ""
    groups: tuple[str, ...] = ()
    coordinating_institutes: tuple[str, ...] = ()
    authors: tuple[Author, ...] = ()  # until the coordinator lists them
    timeline: tuple[Milestone, ...] = ()
    measurands: tuple[Measurand, ...] = ()
    participants: tuple[Participant, ...] = ()
    withdrawals: tuple[Withdrawal, ...] = ()
    claims: tuple[Claim, ...] = ()
    earlier_claims: tuple[Claim, ...] = ()  # of the working groups' finished comparisons
    errata: tuple[Erratum, ...] = ()
    went_on: WentOn | None = None
    outside_claims: tuple[Claim, ...] = ()  # of comparisons that did not run on the site
    earlier_values: tuple[EarlierValue, ...] = ()
    pattern: str = ""  # a `Comparison.Pattern`; empty for bottles, as it was before there were any
    pilot_laboratory: str = ""
    nominal_quantity: str = ""
    loops: tuple[Loop, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return _dump(self)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        return _load(cls, stored)

    @property
    def all_claims(self) -> list[Claim]:
        """Those that fill the capability matrix."""
        return [*self.earlier_claims, *self.outside_claims, *self.claims]

    def results(self, *kinds: str, of: str = "") -> Iterator[tuple[Participant, Result]]:
        return (pair for pair in self._results_of.get(of, ()) if pair[1].kind in kinds)

    @cached_property
    def _results_of(self) -> dict[str, list[tuple[Participant, Result]]]:
        """By measurand, and all of them under ""."""
        found = defaultdict(list)
        for participant in self.participants:
            for result in participant.results:
                for name in ("", result.reported.measurand):
                    found[name].append((participant, result))
        return found

    def inputs_digest(self) -> str:
        """Changes with any result or evaluation, and so makes the working copy out of date."""
        reported = tuple((each.results, each.moisture, each.answers) for each in self.participants)
        return digest(_dump((reported, self.measurands)))

    def numbers_digest(self) -> str:
        """Changes with the numbers that participants approve, and not with wording or remarks."""
        results = [
            [each.institute, result.kind, bool(result.exclusion), *stated(result.reported)]
            for each, result in self.results("nominated", "information")
        ]
        evaluated = [
            [
                [[each.value for each in study.measurements] for study in measurand.studies],
                [(measurand.adopted or {}).get(part) for part in _CONCLUSIONS],
                *sorted([each.laboratory, each.floor] for each in measurand.cmc_limits),
                *([measurand.link["version"]] if measurand.link else []),
                *(
                    [element, *(evaluation[part] for part in _CONCLUSIONS)]
                    for element, evaluation in (measurand.impurities or {}).items()
                ),
            ]
            for measurand in self.measurands
        ]
        return digest([results, evaluated])


_CONCLUSIONS = ("reference", "dark_uncertainty", "results")


def request_to_check(measurand: str) -> str:
    """The subject of that exchange. Without a measurand, it is about every result."""
    return f"Asked to check {measurand or 'its results'} for errors"


def for_report(result: ReportedResult) -> ReportedResult:
    """Without what no report shows."""
    return replace(result, as_typed={})


def figures_only(result: ReportedResult) -> ReportedResult:
    kept = ["measurand", "value", "unit", "study", "information", "less_than", "dof"]
    kept += ["standard_uncertainty", "expanded_uncertainty", "coverage_factor"]
    if result.artefact:
        kept += ["artefact", "visit", "shared_uncertainty", "measured_from", "measured_to"]
    return ReportedResult(**{name: getattr(result, name) for name in kept})


def stated(result: ReportedResult) -> tuple[str, ...]:
    """The figures that make a result what it is."""
    circulated = result.which, result.shared_uncertainty, result.measured_from, result.measured_to
    return (
        result.measurand,
        f"< {result.value}" if result.less_than else result.value,
        result.standard_uncertainty,
        result.expanded_uncertainty,
        result.coverage_factor,
        result.dof,
        *(circulated if result.artefact else ()),
    )


def _dump(part: Any) -> Any:
    """Unlike `asdict`, this does not copy the evaluations, which are large.

    A field that is empty by default is left out while it is, so a new one changes no digest.
    """
    if isinstance(part, tuple):
        return [_dump(item) for item in part]
    if is_dataclass(part):
        kind: type = type(part)
        empty = _empty_defaults(kind)
        return {
            name: _dump(value)
            for name in part.__dataclass_fields__
            if (value := getattr(part, name)) or value != empty.get(name, MISSING)
        }
    return part


@cache
def _empty_defaults(kind: type) -> dict[str, Any]:
    defaults = {each.name: each.default for each in fields(kind)}
    defaults |= {each.name: {} for each in fields(kind) if each.default_factory is dict}
    return {name: value for name, value in defaults.items() if not value}


_field_types = cache(get_type_hints)


def _load(kind: Any, stored: Any) -> Any:
    if stored is None:
        return None
    if get_origin(kind) is UnionType:
        return _load(get_args(kind)[0], stored)
    if get_origin(kind) is tuple:
        return tuple(_load(get_args(kind)[0], item) for item in stored)
    if isinstance(kind, type) and is_dataclass(kind):
        types = _field_types(kind)
        return kind(**{name: _load(types[name], value) for name, value in stored.items()})
    return stored
