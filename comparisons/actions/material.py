"""Homogeneity and stability studies."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from statistics import fmean
from typing import Any

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record, require_stage, required
from comparisons.actions.bottles import take_for_study
from comparisons.actions.patterns import require_bottles
from comparisons.intake import StudyMeasurement
from comparisons.models import RUNNING, MaterialStudy, Measurand, Stage, User, events
from estimators import EvaluationError, material

MOST_MEASUREMENTS = 5000


@transaction.atomic
def enter_study(
    measurand: Measurand,
    kind: str,
    measurements: Sequence[StudyMeasurement] = (),
    *,
    condition: str = "",
    statement: str = "",
    factor: str = "",
    by: User,
) -> MaterialStudy:
    """Store a study with its analysis, in place of any earlier one under the same condition.

    With no measurements, the statement says why there are none. A `factor` enlarges the spread of
    a few bottles, to give the `sample_sd` of an evaluation.
    """
    comparison = begin(measurand.comparison, measurand)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *RUNNING, Stage.FINAL)
    require_bottles(comparison)
    if kind not in MaterialStudy.Kind.values:
        raise Refused("A study is of homogeneity or of stability.", "kind")
    if len(measurements) > MOST_MEASUREMENTS:
        raise Refused(f"A study can have {MOST_MEASUREMENTS} measurements.")
    if not measurements:
        required(statement, "statement")
    try:
        analysis = _analysis(kind, measurements, factor) if measurements else None
    except EvaluationError as error:
        raise Refused(str(error)) from None
    verb = "Replaced" if _standing(measurand, kind, condition.strip()) else "Entered"
    study = measurand.studies.create(
        kind=kind,
        condition=condition.strip(),
        statement=statement.strip(),
        measurements=[asdict(measurement) for measurement in measurements],
        analysis=analysis,
        entered_by=by,
    )
    record(comparison, events.MATERIAL_STUDIED, f"{verb} the study: {study}.", by=by)
    take_for_study(comparison, {each.bottle for each in measurements}, kind, by)
    return study


@transaction.atomic
def withdraw_study(measurand: Measurand, study_id: int, *, reason: str, by: User) -> None:
    """It counts no longer, and no earlier study takes its place. Its measurements are kept."""
    comparison = begin(measurand.comparison, measurand)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *RUNNING, Stage.FINAL)
    required(reason, "reason")
    study = measurand.studies.filter(pk=study_id).first()
    if study is None or study != _standing(measurand, study.kind, study.condition):
        raise Refused("This study has been replaced or withdrawn already.")
    measurand.studies.create(
        kind=study.kind, condition=study.condition, withdrawn=True, entered_by=by
    )
    record(
        comparison, events.STUDY_WITHDRAWN, f"Withdrew the study: {study}.", by=by, reason=reason
    )


def _standing(measurand: Measurand, kind: str, condition: str) -> MaterialStudy | None:
    latest = measurand.studies.filter(kind=kind, condition=condition).last()
    return None if latest is None or latest.withdrawn else latest


def _analysis(kind: str, measurements: Sequence[StudyMeasurement], factor: str) -> dict[str, Any]:
    values = [float(measurement.value) for measurement in measurements]
    if kind == MaterialStudy.Kind.STABILITY:
        if not all(measurement.days for measurement in measurements):
            raise Refused("Each measurement of a stability study needs its time.")
        days = [float(measurement.days) for measurement in measurements]
        return material.stability(days, values).to_dict()
    bottles = defaultdict(list)
    for measurement, value in zip(measurements, values, strict=True):
        bottles[measurement.bottle].append(value)
    analysis = material.homogeneity(bottles).to_dict()
    means = [fmean(each) for each in bottles.values()]
    spread = material.sample_sd(means, float(factor)) if factor else None
    return analysis | {"factor": factor, "sample_sd": spread}
