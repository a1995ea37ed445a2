"""Evaluations are as secret as the results in them."""

from typing import Any, TypeVar
from uuid import UUID

from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from comparisons.access.blinding import (
    Sight,
    disclosed_to,
    public_comparisons,
    sees_all_results,
    sight,
)
from comparisons.access.people import Viewer, comparisons, get_comparison
from comparisons.common.digests import digest
from comparisons.models import (
    Adoption,
    Calculation,
    Comparison,
    Evaluation,
    ImpurityEvaluation,
    Job,
    Link,
    Measurand,
    Stage,
    User,
)

Runs = TypeVar("Runs", Evaluation, ImpurityEvaluation)


def evaluations(user: Viewer, comparison: Comparison) -> QuerySet[Evaluation]:
    return _readable(Evaluation.objects.all(), user, comparison)


def impurity_evaluations(user: Viewer, comparison: Comparison) -> QuerySet[ImpurityEvaluation]:
    return _readable(ImpurityEvaluation.objects.all(), user, comparison)


def standing_impurities(user: Viewer, comparison: Comparison) -> dict[int, ImpurityEvaluation]:
    """The latest run that ended well, by the measurand's id."""
    done = impurity_evaluations(user, comparison).filter(job__state=Job.State.DONE)
    return {run.measurand_id: run for run in done.defer("job__output")}


def _readable(runs: QuerySet[Runs], user: Viewer, comparison: Comparison) -> QuerySet[Runs]:
    seen = sight(user, comparison)
    runs = runs.none() if seen == Sight.OWN else runs.filter(measurand__comparison=comparison)
    if seen == Sight.DISCLOSED:
        # A run from before a withdrawal still holds the withdrawn result.
        undisclosed = comparison.participants.exclude(pk__in=disclosed_to(comparison))
        runs = runs.exclude(submissions__participant__in=undisclosed)
    return runs.select_related("job", "measurand")


def get_evaluation(user: Viewer, comparison_id: int, evaluation_id: int) -> Evaluation:
    runs = evaluations(user, get_comparison(user, comparison_id))
    return get_object_or_404(runs.defer("job__output"), pk=evaluation_id)


def adoptions_in_force(user: Viewer, comparison: Comparison) -> QuerySet[Adoption]:
    made = Adoption.objects.filter(evaluation__measurand__comparison=comparison)
    latest = dict(made.values_list("evaluation__measurand", "pk"))
    return made.filter(pk__in=latest.values(), evaluation__in=evaluations(user, comparison))


def adoptions(user: Viewer, comparison: Comparison) -> dict[int, Adoption]:
    """The adoption in force, with its outcome, by the measurand's id."""
    in_force = adoptions_in_force(user, comparison)
    return {
        adoption.evaluation.measurand_id: adoption
        for adoption in in_force.select_related("evaluation__job", "evaluation__measurand")
    }


def get_unblinded(user: Viewer, comparison_id: int) -> Comparison:
    """For pages about everybody's results. To anyone else they do not exist."""
    comparison = get_comparison(user, comparison_id)
    if not sees_all_results(user, comparison):
        raise Http404
    return comparison


def get_unblinded_measurand(user: Viewer, comparison_id: int, measurand_id: int) -> Measurand:
    return get_object_or_404(get_unblinded(user, comparison_id).measurands, pk=measurand_id)


def calculations(user: User) -> QuerySet[Calculation]:
    """Their own. No role shows anybody else's."""
    return Calculation.objects.filter(owner=user)


def get_calculation(user: User, calculation_id: UUID) -> Calculation:
    return get_object_or_404(calculations(user), pk=calculation_id)


def trial_job(user: User, job_input: dict[str, Any]) -> Job | None:
    """Found by its input, so only by somebody who can still read every result that it holds."""
    own = Job.objects.filter(kind="trial", owner=user).last()
    return own if own and digest(own.input) == digest(job_input) else None


def possible_parents(user: Viewer) -> QuerySet[Measurand]:
    """Measurands with a reference value of their own, to come or published. This shows no value."""
    known = Q(comparison__in=comparisons(user)) | Q(comparison__in=public_comparisons())
    return (
        Measurand.objects.filter(known, comparison__closed_at__isnull=False)
        .filter(comparison__kind__in=(Comparison.Kind.KEY, Comparison.Kind.SUPPLEMENTARY))
        .filter(comparison__pattern=Comparison.Pattern.ONE_VALUE)
        .exclude(comparison__stage=Stage.ABANDONED)
        .select_related("comparison")
        .order_by("comparison__code", "pk")
    )


def entered_parent(user: Viewer, link: Link) -> dict[str, Any] | None:
    """The figures that were typed in. They hint at the follow-up's value, so the blind get none."""
    typed_them = link.by_id == user.pk
    return link.entered if typed_them or sees_all_results(user, link.measurand.comparison) else None
