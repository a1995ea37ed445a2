"""Excluding results, running evaluations, and adopting one as the reference value."""

import secrets
from dataclasses import asdict
from math import isinf
from typing import Any

from django.db import transaction

from comparisons import access, events, jobs
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record, require_stage, required
from comparisons.intake import to_result
from comparisons.models import (
    AFTER_DISCLOSURE,
    Adoption,
    Comparison,
    Evaluation,
    Measurand,
    Participant,
    Stage,
    User,
)
from estimators import METHODS, EvaluationError, Result, evaluate


@transaction.atomic
def exclude(participant: Participant, measurand: Measurand, *, reason: str, by: User) -> None:
    """Leave a result out of the reference value. It still gets its degree of equivalence."""
    comparison = _begin(measurand, by)
    current = [each for each in _nominated(measurand, by) if each.participant == participant]
    if not current:
        raise Refused(f"{participant} has nominated no result for {measurand}.")
    if current[0].exclusion:
        raise Refused(f"The result of {participant} is already excluded.")
    participant.exclusions.create(measurand=measurand, reason=required(reason))
    text = f"Excluded the result of {participant} from the reference value for {measurand}."
    record(comparison, events.EXCLUDED, text, by=by, about=participant, reason=reason)


@transaction.atomic
def include(participant: Participant, measurand: Measurand, *, reason: str, by: User) -> None:
    comparison = _begin(measurand, by)
    required(reason)
    if not participant.exclusions.filter(measurand=measurand).delete()[0]:
        raise Refused(f"The result of {participant} is not excluded.")
    text = f"Included the result of {participant} for {measurand} again."
    record(comparison, events.INCLUDED, text, by=by, about=participant, reason=reason)


@transaction.atomic
def start_evaluation(
    measurand: Measurand,
    method: str,
    options: dict[str, Any] | None = None,
    *,
    seed: int | None = None,
    reason: str = "",
    by: User,
) -> Evaluation:
    """Freeze the results as they stand, and queue the job."""
    comparison = _begin(measurand, by)
    if method not in METHODS:
        raise Refused(f"There is no method {method}.", "method")
    current = _nominated(measurand, by)
    job_input = {
        "results": [_frozen(each) for each in current],
        "method": method,
        "options": options or {},
        "seed": secrets.randbelow(2**31) if seed is None else seed,
    }
    job = jobs.enqueue("evaluation", job_input)
    evaluation = measurand.evaluations.create(method=method, job=job, reason=reason, started_by=by)
    evaluation.submissions.set(each.submission for each in current)
    text = f"Started evaluation {evaluation.pk} of {measurand}: {METHODS[method].title}."
    record(comparison, events.EVALUATED, text, by=by, reason=reason)
    return evaluation


def compute(job_input: dict[str, Any], progress: jobs.Progress) -> dict[str, Any]:
    """The job behind an evaluation."""
    try:
        return evaluate(
            [Result(**result) for result in job_input["results"]],
            job_input["method"],
            seed=job_input["seed"],
            progress=progress,
            **job_input["options"],
        ).to_dict()
    except EvaluationError as error:
        raise jobs.JobFailed(str(error)) from None


def is_current(evaluation: Evaluation, *, seen_by: User) -> bool:
    """Whether its results and exclusions are still those that stand."""
    now = [_frozen(each) for each in _nominated(evaluation.measurand, seen_by)]
    return now == evaluation.job.input["results"]


@transaction.atomic
def adopt(evaluation: Evaluation, *, reason: str, by: User) -> Adoption:
    measurand = evaluation.measurand
    comparison = _begin(measurand, by)
    evaluation.job.refresh_from_db()
    if evaluation.outcome is None:
        raise Refused("This evaluation has not finished.")
    if not is_current(evaluation, seen_by=by):
        raise Refused("The results or exclusions have changed since this evaluation. Run it again.")
    adoption = evaluation.adoptions.create(reason=required(reason), by=by)
    text = f"Adopted evaluation {evaluation.pk} as the reference value for {measurand}."
    record(comparison, events.ADOPTED, text, by=by, reason=reason)
    return adoption


def _begin(measurand: Measurand, by: User) -> Comparison:
    comparison = begin(measurand.comparison)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, Stage.CHECKING, *AFTER_DISCLOSURE)
    return comparison


def _nominated(measurand: Measurand, user: User) -> list[access.CurrentResult]:
    return [
        each for each in access.results(user, measurand.comparison, measurand) if each.nominated
    ]


def _frozen(current: access.CurrentResult) -> dict[str, Any]:
    result = to_result(current.reported, str(current.participant), included=not current.exclusion)
    infinite = result.dof is None or isinf(result.dof)  # JSON has no infinity
    return asdict(result) | {"dof": None if infinite else result.dof}
