"""Which of a report's facts go beyond the participants: into Draft B, and so to the public."""

from collections.abc import Iterator
from dataclasses import is_dataclass, replace
from typing import Any

from comparisons.intake import StudyMeasurement
from comparisons.intake.content import (
    BudgetLine,
    Impurity,
    MoistureWeighing,
    Question,
    Replicate,
    ReportedResult,
)
from reports.compose.facts import (
    Artefact,
    Bottle,
    Claim,
    Correction,
    Deviation,
    EarlierValue,
    Erratum,
    Exchange,
    Facts,
    Loop,
    MassChange,
    Measurand,
    Milestone,
    Participant,
    Protocol,
    Result,
    Stay,
    Study,
    WentOn,
    Withdrawal,
    request_to_check,
)
from reports.document.structure import Author
from reports.exhibits.measurand import CmcLimit

# Any other field goes back to its default in Draft B. Before naming one here, see to it that
# `without_pilot_study` takes out of it whatever belongs to the pilot study.
PUBLIC_FIELDS: dict[type, str] = {
    Facts: """code title kind protocol supports_cmc pilot_code source groups coordinating_institutes
        authors timeline measurands participants withdrawals claims earlier_claims
        outside_claims earlier_values errata
        went_on pattern pilot_laboratory nominal_quantity loops""",
    Protocol: """version material instructions minimum_replicates minimum_sample_mass
        dry_mass_procedure planned_method measuring_period mass_change_limit questions
        amendments bottles_are_weighed in_markdown""",
    Question: "text kind choices unit",
    Author: "name institute",
    Milestone: "on what",
    Measurand: """name unit expected_low expected_high studies adopted reason other_candidates link
        impurities impurities_reason cmc_limits nominal""",
    Loop: "name artefacts stays",
    Artefact: "name description replaces withdrawn_because",
    Stay: "institute artefacts planned_from planned_to received_on dispatched_on",
    CmcLimit: "reason floor laboratory",
    Study: "kind condition statement measurements factor",
    StudyMeasurement: "value bottle date days",
    Participant: """institute acronym name country status reported_on receipt results moisture
        answers bottles deviations exchanges corrections""",
    Result: """reported exclusion after_disclosure label assigned assigned_late sample
        sample_named response_unit not_blind""",
    ReportedResult: """measurand value unit study information less_than standard_uncertainty
        expanded_uncertainty coverage_factor dof replicate_count sample_mass bottles measured_from
        measured_to technique calibration calibrant traceability quality_control sample_preparation
        replicates budget impurities artefact visit shared_uncertainty""",
    Replicate: "value bottle date sample_mass",
    BudgetLine: "source contribution dof evaluation_type",
    Impurity: "element value standard_uncertainty basis technique subcontracted",
    MoistureWeighing: "wet_mass dry_mass container_mass bottle",
    Bottle: "number dispatched_on received_on trouble mass_changes",
    MassChange: "packing before after",
    Deviation: "description annotation",
    Exchange: "on subject outcome",
    Correction: "on reason before after after_disclosure",
    Withdrawal: "acronym on reason",
    Claim: "comparison analyte_group matrix_type scope",
    EarlierValue: "measurand source value standard_uncertainty element",
    Erratum: "replaces statement changes",
    WentOn: "on draft over_objection",
}


def without_pilot_study(facts: Facts) -> Facts:
    """A parallel pilot study stays out of all that goes beyond the participants."""
    participants = tuple(_in_comparison(p) for p in facts.participants if not p.pilot_only)
    gone = {each.acronym for each in facts.participants if each.pilot_only}
    authors = tuple(author for author in facts.authors if author.institute not in gone)
    withdrawals = tuple(each for each in facts.withdrawals if not each.pilot_only)
    gone |= {each.acronym for each in facts.withdrawals if each.pilot_only}
    loops = tuple(
        replace(loop, stays=tuple(stay for stay in loop.stays if stay.institute not in gone))
        for loop in facts.loops
    )
    return _public(
        replace(
            facts, participants=participants, authors=authors, withdrawals=withdrawals, loops=loops
        )
    )


def _public(part: Any) -> Any:
    if isinstance(part, tuple):
        return tuple(_public(item) for item in part)
    if not is_dataclass(part):
        return part
    kind: type = type(part)
    return kind(**{name: _public(getattr(part, name)) for name in PUBLIC_FIELDS[kind].split()})


def _in_comparison(participant: Participant) -> Participant:
    """What is left of an institute that may also have reported in the pilot study."""
    results = tuple(each for each in participant.results if each.kind != "pilot")
    pilot = {each.reported.measurand for each in participant.results if each.kind == "pilot"}
    pilot |= {each.subject.measurand for each in participant.corrections if each.in_pilot}
    nominated = {each.reported.measurand for each in results if each.kind == "nominated"}
    checks = {request_to_check(name) for name in pilot - nominated}
    if pilot and not results:  # so all that it sent was for the pilot study
        participant = replace(participant, reported_on="", receipt="", moisture=(), answers={})
        checks.add(request_to_check(""))
    return replace(
        participant,
        results=results,
        deviations=tuple(each for each in participant.deviations if not each.in_pilot),
        exchanges=tuple(each for each in participant.exchanges if each.subject not in checks),
        corrections=tuple(_outside_pilot(participant.corrections)),
    )


def _outside_pilot(corrections: tuple[Correction, ...]) -> Iterator[Correction]:
    """A reason that was given for a pilot result too may quote it."""
    shared = {each.reason for each in corrections if each.in_pilot}
    for each in corrections:
        if not each.in_pilot:
            yield replace(each, reason="") if each.reason in shared else each
