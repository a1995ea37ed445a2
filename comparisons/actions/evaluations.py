"""Excluding results, running evaluations, and adopting one as the reference value."""

import secrets
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.db import transaction

from comparisons import access, jobs
from comparisons.access import Permission
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    refuse_if,
    require_intact,
    required,
    why_not_in,
)
from comparisons.actions.notices import notify, participants_people
from comparisons.actions.quotations import require_discreet_reason
from comparisons.common.wording import counted, listed
from comparisons.models import (
    AFTER_DISCLOSURE,
    Adoption,
    Comparison,
    Evaluation,
    Exclusion,
    Job,
    Measurand,
    Participant,
    Stage,
    User,
    events,
    statements,
)
from comparisons.status import links
from comparisons.status.assigned import why_not_compare
from comparisons.status.runs import (
    Freshness,
    Frozen,
    departure,
    freshness_of,
    frozen_results,
    leaving_out,
    left_out,
    planned_method,
    title_of,
    why_not_adopt,
)
from estimators import METHODS, EvaluationError
from estimators.covariances import CORRELATING, without_laboratories
from estimators.options import COMMON, read_options
from estimators.result import labels


@transaction.atomic
def exclude(
    participant: Participant, measurand: Measurand, *, which: str = "", reason: str, by: User
) -> None:
    """Leave a result out of the reference value. It still gets its degree of equivalence.

    `which` is that of the `ReportedResult`, if the institute has several for the measurand.
    """
    comparison = _begin(measurand, by)
    own = [each for each in _nominated(measurand, by) if each.participant == participant]
    if not own:
        raise Refused(f"{participant} has nominated no result for {measurand}.")
    which = _one_of([each.reported.which for each in own], which, participant)
    exclusion = Exclusion(participant=participant, measurand=measurand, which=which)
    if any(each.exclusion for each in own if each.reported.which == which):
        raise Refused(f"The result of {exclusion.whose} is already excluded.")
    require_discreet_reason(reason, comparison, by)
    exclusion.reason = required(reason)
    exclusion.save()
    text, seal = statements.exclusion(exclusion.whose, measurand), statements.of_which(which)
    record(comparison, events.EXCLUDED, text, by=by, about=participant, reason=reason, seal=seal)


@transaction.atomic
def include(
    participant: Participant, measurand: Measurand, *, which: str = "", reason: str, by: User
) -> None:
    comparison = _begin(measurand, by)
    require_discreet_reason(required(reason), comparison, by)
    excluded = {each.which: each for each in participant.exclusions.filter(measurand=measurand)}
    if not excluded or (which and which not in excluded):
        raise Refused(f"The result of {participant} is not excluded.")
    exclusion = excluded[_one_of(list(excluded), which, participant)]
    exclusion.delete()
    text = statements.inclusion(exclusion.whose, measurand)
    seal = statements.of_which(exclusion.which)
    record(comparison, events.INCLUDED, text, by=by, about=participant, reason=reason, seal=seal)


def _one_of(own: list[str], which: str, participant: Participant) -> str:
    if which in own or (len(own) == 1 and not which):
        return which or own[0]
    choices = "; ".join(f"“{each}”" for each in own)
    raise Refused(f"Say which result of {participant} is meant: {choices}.", "which")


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
    as_before: bool = False,
    by: User,
) -> list[Evaluation]:
    """Freeze the results as they stand, and queue a job for each measurand and method.

    `without` names the laboratories to leave out in these runs only, in place of the excluded ones.
    With `as_before`, each measurand keeps its `lasting_options`, unless others are given.
    """
    comparison, nominated = begin_with_results(measurands, by)
    require_discreet_reason(reason, comparison, by)
    refuse_if(why_not_compare(comparison, (r for each in measurands for r in nominated[each.name])))
    refuse_if(jobs.why_no_room(by, len(measurands) * len(methods)))
    for asked in map(METHODS.get, methods):
        if asked and asked.pattern != comparison.pattern:
            pattern = comparison.get_pattern_display().lower()
            raise Refused(f"The method “{asked.title}” is not for {pattern}.", "method")
    started = []
    for measurand in measurands:
        current = nominated[measurand.name]
        results = frozen_results(current)
        lasting = lasting_options(measurand, current, by) if as_before else {}
        kept = {name: value for name, value in lasting.items() if value}
        for method, options in methods.items():
            job = queue(measurand.name, results, method, kept | options, without, seed, owner=by)
            started.append(keep_run(measurand, job, current, reason, by))
    return started


def lasting_options(
    measurand: Measurand, current: list[access.CurrentResult], user: User
) -> dict[str, Any]:
    """What its last run said of the measurand itself: the degree of its reference function, and
    the correlations, less those of results that have gone since."""
    runs = access.evaluations(user, measurand.comparison).filter(measurand=measurand)
    if not (last := runs.values_list("job__input", flat=True).last()):
        return {}
    kept = {name: value for name, value in last["options"].items() if name == "degree"}
    # Any other unknown name is a slip, which the run must still refuse.
    gone = {each["laboratory"] for each in last["results"]}
    gone -= {str(each.participant) for each in current}
    for option in COMMON:
        if option.name in CORRELATING and (stated := option.read(last["options"].get(option.name))):
            kept[option.name] = without_laboratories(option.name, stated, gone)
    return kept


def keep_run(
    measurand: Measurand, job: Job, used: list[access.CurrentResult], reason: str, by: User
) -> Evaluation:
    """Number and record a queued job. The calling action has made its checks."""
    method, number = job.input["method"], measurand.evaluations.count() + 1
    evaluation = measurand.evaluations.create(
        number=number, method=method, job=job, reason=reason, started_by=by
    )
    evaluation.submissions.add(*(each.submission for each in used))
    text = f"Started evaluation {number} for {measurand}: {title_of(method)}"
    text += f", without {listed(left_out(job))}." if left_out(job) else "."
    reasons = filter(None, [reason, job.input["options"].get("overrule_reason")])
    record(measurand.comparison, events.EVALUATED, text, by=by, reason="\n".join(reasons))
    return evaluation


def queue(
    subject: str,
    results: list[Frozen],
    method: str,
    options: dict[str, Any],
    without: Collection[str] | None,
    seed: int | None,
    *,
    owner: User | None = None,
    personal: bool = False,
) -> Job:
    job_input = checked_input(subject, results, method, options, without, seed)
    return jobs.enqueue("evaluation", job_input, owner=owner, personal=personal)


def checked_input(
    subject: str,
    results: list[Frozen],
    method: str,
    options: dict[str, Any],
    without: Collection[str] | None,
    seed: int | None,
) -> dict[str, Any]:
    """Refuse at once what can be seen to fail, and leave the rest to a job."""
    if method not in METHODS:
        raise Refused(f"There is no method {method}.", "method")
    try:
        read_options(METHODS[method].options, options, method)
    except EvaluationError as error:
        raise Refused(str(error)) from None
    if without is not None:
        if unknown := set(without) - set(labels(results)):
            raise Refused(f"{subject} has no result from {listed(sorted(unknown))}.")
        results = leaving_out(results, without)
    if not results:
        raise Refused(f"No result has been nominated for {subject}.")
    included = sum(row["included"] and not row["less_than"] for row in results)
    if included < (least := METHODS[method].minimum_results):
        raise Refused(
            f"The method “{METHODS[method].title}” needs at least {least} results, but "
            f"{subject} has {counted(included, 'included result')}."
        )
    seed = secrets.randbelow(2**31) if seed is None else seed
    return {"results": results, "method": method, "options": options, "seed": seed}


def is_current(evaluation: Evaluation, *, seen_by: User) -> bool:
    """Whether its results and exclusions are still those that stand."""
    now = frozen_results(_nominated(evaluation.measurand, seen_by))
    basis = links.bases(evaluation.measurand.comparison).get(evaluation.measurand_id)
    return freshness_of(evaluation.job, now, basis) == Freshness.CURRENT


def why_not_evaluate(comparison: Comparison) -> str:
    return why_not_in(comparison, Stage.CHECKING, *AFTER_DISCLOSURE)


def adopt(evaluation: Evaluation, *, reason: str, by: User) -> Adoption:
    return adopt_all([evaluation], reason=reason, by=by)[0]


@transaction.atomic
def adopt_all(runs: Sequence[Evaluation], *, reason: str, by: User) -> list[Adoption]:
    """Make each of these evaluations the reference value of its measurand."""
    comparison, nominated = begin_with_results([run.measurand for run in runs], by)
    require_discreet_reason(reason, comparison, by)
    planned, bases, adoptions = planned_method(comparison), links.bases(comparison), []
    for run in runs:
        run.job.refresh_from_db()
        now = frozen_results(nominated[run.measurand.name])
        refuse_if(why_not_adopt(run.job, now, bases.get(run.measurand_id)))
        adoptions.append(run.adoptions.create(reason=required(reason), by=by))
        text = f"{statements.adoption(run)} {departure(planned, run.job)}".strip()
        record(comparison, events.ADOPTED, text, by=by, reason=reason, seal=run.seal)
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
    require_intact(comparison)
    return comparison


def begin_with_results(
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
