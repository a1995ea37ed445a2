"""Evaluations are as secret as the results in them."""

from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from comparisons.access.blinding import Sight, disclosed_to, sees_all_results, sight
from comparisons.access.people import Viewer, get_comparison
from comparisons.models import Adoption, Calculation, Comparison, Evaluation, Measurand, User


def evaluations(user: Viewer, comparison: Comparison) -> QuerySet[Evaluation]:
    seen = sight(user, comparison)
    if seen == Sight.OWN:
        return Evaluation.objects.none()
    runs = Evaluation.objects.filter(measurand__comparison=comparison)
    if seen == Sight.DISCLOSED:
        # A run from before a withdrawal still holds the withdrawn result.
        undisclosed = comparison.participants.exclude(pk__in=disclosed_to(comparison))
        runs = runs.exclude(submissions__participant__in=undisclosed)
    return runs.select_related("job", "measurand")


def get_evaluation(user: Viewer, comparison_id: int, evaluation_id: int) -> Evaluation:
    runs = evaluations(user, get_comparison(user, comparison_id))
    return get_object_or_404(runs, pk=evaluation_id)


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
