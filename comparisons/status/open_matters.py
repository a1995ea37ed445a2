"""What nobody has settled yet. A step that cannot be undone lists it first."""

from collections.abc import Iterator

from comparisons import access
from comparisons.access.evaluated import adoptions_in_force
from comparisons.common.wording import counted, listed
from comparisons.models import AnomalyCheck, Comparison, Participant, User
from comparisons.status import links
from comparisons.status.assigned import why_not_compare
from comparisons.status.runs import (
    Freshness,
    can_be_evaluated,
    departure,
    freshness_of,
    frozen_results,
    planned_method,
)


def open_matters(user: User, comparison: Comparison) -> list[str]:
    """Sentences for a coordinator or a chair, once reporting has closed."""
    return [*_with_participants(user, comparison), *_with_reference_values(user, comparison)]


def _with_participants(user: User, comparison: Comparison) -> Iterator[str]:
    unaccepted = list(access.deviations(user, comparison).filter(accepted_by=None))
    states = {
        "not yet reviewed": [each for each in unaccepted if not each.annotation],
        "annotated but not accepted": [each for each in unaccepted if each.annotation],
    }
    for state, deviations in states.items():
        if deviations:
            whose = listed(dict.fromkeys(each.participant for each in deviations))
            yield f"{counted(len(deviations), 'deviation')} from the protocol {state}: {whose}."
    if waiting := listed(dict.fromkeys(s.participant for s in access.awaiting(user, comparison))):
        yield f"A later version of the results waits for a decision: {waiting}."
    taking_part = access.participants(user, comparison).filter(state=Participant.State.ACCEPTED)
    if leaving := listed(taking_part.exclude(withdrawal_reason="")):
        yield f"A withdrawal waits for a chair's ruling: {leaving}."
    checks = access.anomaly_checks(user, comparison).filter(outcome=AnomalyCheck.Outcome.OPEN)
    if unanswered := listed(dict.fromkeys(check.participant for check in checks)):
        yield f"The request to check is unanswered, and disclosure cancels it: {unanswered}."


def _with_reference_values(user: User, comparison: Comparison) -> Iterator[str]:
    results = [each for each in access.results(user, comparison) if each.nominated]
    if uncompared := why_not_compare(comparison, results):
        yield uncompared
    in_force = adoptions_in_force(user, comparison).select_related("evaluation__job")
    jobs = {each.evaluation.measurand_id: each.evaluation.job for each in in_force}
    planned, bases, lacking = planned_method(comparison), links.bases(comparison), []
    for measurand in comparison.measurands.all():
        own = [each for each in results if each.reported.measurand == measurand.name]
        if not (job := jobs.get(measurand.pk)):
            lacking += [measurand] if can_be_evaluated(own) else []
        elif freshness_of(job, frozen_results(own), bases.get(measurand.pk)) != Freshness.CURRENT:
            yield f"{measurand}: the results have changed since the reference value was adopted."
        else:
            if departs := departure(planned, job):
                yield f"{measurand}: {departs}"
            if warnings := len(job.output["warnings"]):
                yield f"{measurand}: the adopted evaluation has {counted(warnings, 'warning')}."
    if lacking:
        yield f"No reference value has been adopted yet for {listed(lacking)}."
