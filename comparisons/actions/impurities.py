"""Reference values for all the impurities of a purity, in one job."""

from collections.abc import Collection, Iterable
from typing import Any

from django.db import transaction

from comparisons import access, jobs
from comparisons.access.evaluated import standing_impurities
from comparisons.actions.base import Refused, record, refuse_if, required
from comparisons.actions.evaluations import begin_with_results
from comparisons.common.wording import listed
from comparisons.models import Comparison, ImpurityEvaluation, Measurand, User, events
from comparisons.status.runs import frozen_elements, impurities_are_current
from estimators import METHODS, EvaluationError, Result
from estimators.options import read_options
from estimators.purity import evaluate_impurities

METHOD = METHODS["median-or-mean"]


@transaction.atomic
def start_impurities(
    measurand: Measurand,
    *,
    declined: Collection[str] = (),
    options: dict[str, Any] | None = None,
    reason: str = "",
    by: User,
) -> ImpurityEvaluation:
    """The latest run that ends well stands. Elements in `declined` get no reference value."""
    comparison, nominated = begin_with_results([measurand], by)
    elements = frozen_elements(nominated[measurand.name])
    if not elements:
        raise Refused(f"Nobody has reported impurities for {measurand}.")
    if unknown := sorted(set(declined) - set(elements)):
        raise Refused(f"Nobody has reported {listed(unknown)}.", "declined")
    try:
        read_options(METHOD.options, options or {}, METHOD.name)
    except EvaluationError as error:
        raise Refused(str(error)) from None
    refuse_if(jobs.why_no_room(by))
    reason = required(reason) if declined else reason.strip()
    declined = [element for element in elements if element in declined]
    job_input = {"elements": elements, "declined": declined, "options": options or {}}
    run = measurand.impurity_evaluations.create(
        job=jobs.enqueue("impurities", job_input, owner=by), reason=reason, started_by=by
    )
    run.submissions.add(*(each.submission for each in nominated[measurand.name]))
    text = f"Started the evaluation of the impurities for {measurand}"
    text += f", with no reference value for {listed(declined)}." if declined else "."
    record(comparison, events.EVALUATED, text, by=by, reason=reason)
    return run


def compute(job_input: dict[str, Any], progress: jobs.Progress) -> dict[str, Any]:
    """Each element's `to_dict()`."""
    table = {name: [Result(**row) for row in rows] for name, rows in job_input["elements"].items()}
    try:
        found = evaluate_impurities(
            table, declined=job_input["declined"], progress=progress, **job_input["options"]
        )
    except EvaluationError as error:
        raise jobs.JobFailed(str(error)) from None
    return {element: evaluation.to_dict() for element, evaluation in found.items()}


def unevaluated(
    user: User, comparison: Comparison, results: Iterable[access.CurrentResult] | None = None
) -> list[Measurand]:
    """The purities whose impurities have no evaluation as they now stand."""
    listing: dict[str, list[access.CurrentResult]] = {}
    for each in access.results(user, comparison) if results is None else results:
        if each.nominated and each.reported.impurities:
            listing.setdefault(each.reported.measurand, []).append(each)
    if not listing:
        return []
    runs = standing_impurities(user, comparison)
    return [
        each
        for each in comparison.measurands.filter(name__in=listing)
        if each.pk not in runs
        or not impurities_are_current(runs[each.pk], frozen_elements(listing[each.name]))
    ]
