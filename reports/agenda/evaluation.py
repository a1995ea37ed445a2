"""The way from results to reference values."""

from collections.abc import Iterator

from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.agenda import Step, Tab
from comparisons.models import Comparison, Stage, User
from comparisons.wording import listed
from reports.evaluating.state import states


def steps(user: User, comparison: Comparison) -> Iterator[Step]:
    if comparison.stage not in (Stage.CHECKING, Stage.DRAFT_A, Stage.DRAFT_B):
        return
    if not access.sees_all_results(user, comparison):
        return
    results = reverse("results", args=[comparison.pk])
    if not access.may(user, Permission.COORDINATE, comparison):
        if comparison.stage != Stage.DRAFT_B:
            yield Step("See the results", results, "Everybody's results are open to you.", rank=70)
        return
    found = states(user, comparison, comparison.measurands.all())
    unsettled = [state for state in found if state.nominated and not state.settled]
    if waiting := [state.measurand for state in unsettled if not state.adoptable]:
        detail = f"There is no evaluation of the results as they stand for {listed(waiting)}."
        yield Step("Evaluate the results", results, detail, rank=40)
    if evaluated := [state.measurand for state in unsettled if state.adoptable]:
        detail = f"Compare the candidates for {listed(evaluated)}, and adopt one with your reasons."
        yield Step("Choose the reference values", results, detail, rank=41)


def tabs(user: User, comparison: Comparison) -> Iterator[Tab]:
    if access.sees_all_results(user, comparison):
        yield Tab("Results", reverse("results", args=[comparison.pk]), 60)
