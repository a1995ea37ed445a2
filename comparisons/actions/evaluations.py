"""Excluding results, running evaluations, and adopting one as the reference value."""

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from enum import StrEnum
from math import isinf
from typing import Any

from django.db import transaction

from comparisons import access, events, jobs
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record, refuse_if, required, why_not_in
from comparisons.actions.notices import notify, participants_people
from comparisons.intake import to_result
from comparisons.models import (
    AFTER_DISCLOSURE,
    Adoption,
    Comparison,
    Evaluation,
    Job,
    Measurand,
    Participant,
    Stage,
    User,
)
from comparisons.wording import counted, listed
from estimators import METHODS, EvaluationError, Result, evaluate
from estimators.options import read_options

# A result as a job holds it: the arguments of `estimators.Result`.
Frozen = dict[str, Any]


class Standing(StrEnum):
    """How the input of an evaluation compares with the results and exclusions that stand now."""

    CURRENT = "current"
    OTHER_SET = "other set"
    OUT_OF_DATE = "out of date"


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


def start_evaluation(
    measurand: Measurand,
    method: str,
    options: dict[str, Any] | None = None,
    *,
    without: Collection[str] | None = None,
    seed: int | None = None,
    reason: str = "",
    by: User,
) -> Evaluation:
    methods = {method: options or {}}
    return start_evaluations(
        [measurand], methods, without=without, seed=seed, reason=reason, by=by
    )[0]


@transaction.atomic
def start_evaluations(
    measurands: Sequence[Measurand],
    methods: Mapping[str, dict[str, Any]],
    *,
    without: Collection[str] | None = None,
    seed: int | None = None,
    reason: str = "",
    by: User,
) -> list[Evaluation]:
    """Freeze the results as they stand, and queue a job for each measurand and method.

    `without` names the laboratories to leave out in these runs only, in place of the excluded ones.
    """
    comparison, nominated = _begin_with_results(measurands, by)
    started = []
    for measurand in measurands:
        current = nominated[measurand.name]
        results = frozen_results(current)
        for method, options in methods.items():
            job = queue(measurand.name, results, method, options, without, seed)
            number = measurand.evaluations.count() + 1
            evaluation = measurand.evaluations.create(
                number=number, method=method, job=job, reason=reason, started_by=by
            )
            evaluation.submissions.add(*(each.submission for each in current))
            text = f"Started evaluation {number} for {measurand}: {METHODS[method].title}"
            text += f", without {listed(left_out(job))}." if left_out(job) else "."
            reasons = filter(None, [reason, options.get("overrule_reason")])
            record(comparison, events.EVALUATED, text, by=by, reason="\n".join(reasons))
            started.append(evaluation)
    return started


def queue(
    subject: str,
    results: list[Frozen],
    method: str,
    options: dict[str, Any],
    without: Collection[str] | None,
    seed: int | None,
) -> Job:
    """Refuse at once what can be seen to fail, and leave the rest to a job."""
    if method not in METHODS:
        raise Refused(f"There is no method {method}.", "method")
    try:
        read_options(METHODS[method].options, options, method)
    except EvaluationError as error:
        raise Refused(str(error)) from None
    if without is not None:
        if unknown := set(without) - {row["laboratory"] for row in results}:
            raise Refused(f"{subject} has no result from {listed(sorted(unknown))}.")
        results = [row | {"included": row["laboratory"] not in without} for row in results]
    if not results:
        raise Refused(f"No result has been nominated for {subject}.")
    included = sum(row["included"] and not row["less_than"] for row in results)
    if included < (least := METHODS[method].minimum_results):
        raise Refused(
            f"The method “{METHODS[method].title}” needs at least {least} results, but "
            f"{subject} has {counted(included, 'included result')}."
        )
    seed = secrets.randbelow(2**31) if seed is None else seed
    job_input = {"results": results, "method": method, "options": options, "seed": seed}
    return jobs.enqueue("evaluation", job_input)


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


def frozen(result: Result) -> Frozen:
    infinite = result.dof is None or isinf(result.dof)  # JSON has no infinity
    return vars(result) | {"dof": None if infinite else result.dof}


def frozen_results(nominated: Iterable[access.CurrentResult]) -> list[Frozen]:
    return [
        frozen(to_result(each.reported, str(each.participant), included=not each.exclusion))
        for each in nominated
    ]


def left_out(job: Job) -> list[str]:
    return [row["laboratory"] for row in job.input["results"] if not row["included"]]


def standing_of(job: Job, now: list[Frozen]) -> Standing:
    then = job.input["results"]
    if then == now:
        return Standing.CURRENT
    before, after = ([row | {"included": True} for row in rows] for rows in (then, now))
    return Standing.OTHER_SET if before == after else Standing.OUT_OF_DATE


def is_current(evaluation: Evaluation, *, seen_by: User) -> bool:
    """Whether its results and exclusions are still those that stand."""
    now = frozen_results(_nominated(evaluation.measurand, seen_by))
    return standing_of(evaluation.job, now) == Standing.CURRENT


def departure(planned: str, job: Job) -> str:
    """A sentence if the job does not follow the method that the protocol planned, or else ""."""
    asked, outcome = job.input["method"], job.output or {}
    if planned not in METHODS:
        return ""
    if planned not in (asked, outcome.get("method")):
        used = outcome.get("title") or METHODS[asked].title
        return f"The protocol names the method “{METHODS[planned].title}”, not “{used}”."
    steps = (outcome.get("decision_tree") or {}).get("steps", ())
    if planned == asked and any(step["overruled"] for step in steps):
        return "The protocol names the decision tree, and one of its tests was overruled."
    return ""


def planned_method(comparison: Comparison) -> str:
    protocol = comparison.protocol
    return protocol.planned_method if protocol else ""


def why_not_evaluate(comparison: Comparison) -> str:
    return why_not_in(comparison, Stage.CHECKING, *AFTER_DISCLOSURE)


def why_not_adopt(job: Job, now: list[Frozen]) -> str:
    if job.output is None:
        return "This evaluation has not finished."
    standing = standing_of(job, now)
    if standing == Standing.OUT_OF_DATE:
        return "The results have changed since this evaluation. Run it again."
    if standing == Standing.OTHER_SET:
        excluded = [row["laboratory"] for row in now if not row["included"]]
        return (
            f"This evaluation leaves out {listed(left_out(job)) or 'no result'}, but the "
            f"exclusions that stand leave out {listed(excluded) or 'no result'}. Run it again, or "
            "first change the exclusions, each with its reason."
        )
    return ""


def adopt(evaluation: Evaluation, *, reason: str, by: User) -> Adoption:
    return adopt_all([evaluation], reason=reason, by=by)[0]


@transaction.atomic
def adopt_all(runs: Sequence[Evaluation], *, reason: str, by: User) -> list[Adoption]:
    """Make each of these evaluations the reference value of its measurand."""
    comparison, nominated = _begin_with_results([run.measurand for run in runs], by)
    planned, adoptions = planned_method(comparison), []
    for run in runs:
        run.job.refresh_from_db()
        refuse_if(why_not_adopt(run.job, frozen_results(nominated[run.measurand.name])))
        adoptions.append(run.adoptions.create(reason=required(reason), by=by))
        text = f"Adopted evaluation {run.number} as the reference value for {run.measurand}. "
        text += departure(planned, run.job)
        record(comparison, events.ADOPTED, text.strip(), by=by, reason=reason)
    if comparison.disclosed_at:
        notify(
            participants_people(comparison),
            comparison,
            "A reference value has been adopted.",
            once=f"adopted-{comparison.pk}-{comparison.today}",  # not once for each measurand
        )
    return adoptions


def _begin(measurand: Measurand, by: User) -> Comparison:
    comparison = begin(measurand.comparison)
    access.require(by, Permission.COORDINATE, comparison)
    refuse_if(why_not_evaluate(comparison))
    return comparison


def _begin_with_results(
    measurands: Sequence[Measurand], by: User
) -> tuple[Comparison, dict[str, list[access.CurrentResult]]]:
    """The nominated results by measurand, read once for all."""
    if len({each.comparison_id for each in measurands}) != 1:
        raise Refused("Choose measurands of one comparison.")
    comparison = _begin(measurands[0], by)
    nominated = defaultdict(list)
    for each in access.results(by, comparison):
        if each.nominated:
            nominated[each.reported.measurand].append(each)
    return comparison, nominated


def _nominated(measurand: Measurand, user: User) -> list[access.CurrentResult]:
    return [
        each for each in access.results(user, measurand.comparison, measurand) if each.nominated
    ]
