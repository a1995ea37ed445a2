"""The impurities behind a purity: all elements together, and each on its own."""

from typing import Any

from django.http import Http404, HttpResponse
from django.urls import reverse

from comparisons import access
from comparisons.access.evaluated import impurity_evaluations
from comparisons.actions import evaluations, impurities
from comparisons.intake.content import ReportedResult
from comparisons.models import ImpurityEvaluation, Job, Measurand
from comparisons.status.runs import frozen_elements, impurities_are_current
from comparisons.views.base import Request, act_in, coordinated, posted
from reports.evaluations.measurand_state import MeasurandState, state_of
from reports.exhibits.evaluation_tabs import Exhibit
from reports.exhibits.figures.impurities import described, overview_figure
from reports.exhibits.figures.results import Shown, results_figure
from reports.exhibits.tables import impurities as tables
from reports.exhibits.tables.equivalence import doe_table
from reports.exhibits.tables.reference import reference_table
from reports.forms.impurities import ImpuritiesForm
from reports.views.evaluation.results import page
from reports.views.evaluation.runs import progress_fragment


def overview(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    state, runs, context = _load(request, comparison_id, measurand_id)
    check = Exhibit(tables=(tables.by_difference_table(_stated(state), state.described()),))
    exhibits = [check]
    if in_force := context["in_force"]:
        elements, shown = in_force.job.output, described(state.measurand.name, {})
        verdicts = tables.compatibility_table(elements, shown)
        exhibits = [
            Exhibit(tables=(tables.elements_table(elements, shown),)),
            Exhibit((overview_figure(elements, shown),), (verdicts,)),
            check,
        ]
        context["words"] = tables.impurities_in_words(elements)
    context |= {"exhibits": exhibits, "last": runs[-1] if runs else None}
    return page(request, state.measurand.comparison, "impurities", **context)


def element(request: Request, comparison_id: int, measurand_id: int, symbol: str) -> HttpResponse:
    state, _, context = _load(request, comparison_id, measurand_id)
    if symbol not in context["elements"]:
        raise Http404
    stated = _stated(state)
    shown, reported = described(symbol, stated), tables.element_table(symbol, stated)
    if context["in_force"] and not context["out_of_date"]:
        evaluation = context["in_force"].job.output[symbol]
        value = reference_table(evaluation, shown)
        exhibits = [Exhibit((results_figure(evaluation, shown),), (value,), narrow=True)]
        if evaluation["reference"]["value"] is not None:
            exhibits.append(Exhibit(tables=(doe_table(evaluation, shown),)))
    else:
        points = [
            Shown(row["laboratory"], row["value"], row["standard_uncertainty"], kind)
            for row in context["elements"][symbol]
            for kind in ["limit" if row["less_than"] else "included"]
        ]
        exhibits = [Exhibit((results_figure(None, shown, points),))]
    context |= {"symbol": symbol, "exhibits": [*exhibits, Exhibit(tables=(reported,))]}
    return page(request, state.measurand.comparison, "impurities", **context)


def progress(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    measurand = access.get_unblinded_measurand(request.user, comparison_id, measurand_id)
    return progress_fragment(request, _waiting(measurand, _runs(request, measurand)))


def evaluate(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    state, runs, context = _load(request, comparison_id, measurand_id)
    comparison, initial = coordinated(request, comparison_id), {}
    if runs:
        earlier = runs[-1].job.input
        initial = earlier["options"] | {"declined": earlier["declined"], "reason": runs[-1].reason}
    form = ImpuritiesForm(*posted(request), elements=context["elements"], initial=initial)
    return act_in(
        comparison,
        request,
        form,
        lambda sent: impurities.start_impurities(
            state.measurand,
            declined=sent["declined"],
            options=form.settings,
            reason=sent["reason"],
            by=request.user,
        ),
        title=f"Evaluate the impurities for {state.measurand}",
        intro="All elements are evaluated in one job. The new run takes the place of any earlier "
        "one, here and in the report.",
        button="Evaluate all elements",
        back=reverse("impurities", args=[comparison_id, measurand_id]),
        blocked=evaluations.why_not_evaluate(comparison),
    )


def _load(
    request: Request, comparison_id: int, measurand_id: int
) -> tuple[MeasurandState, list[ImpurityEvaluation], dict[str, Any]]:
    measurand = access.get_unblinded_measurand(request.user, comparison_id, measurand_id)
    state, runs = state_of(request.user, measurand), _runs(request, measurand)
    elements = frozen_elements(state.nominated)
    in_force = next((run for run in reversed(runs) if run.job.state == Job.State.DONE), None)
    context = {
        "measurand": measurand,
        "elements": elements,
        "in_force": in_force,
        "out_of_date": in_force and not impurities_are_current(in_force, elements),
    }
    return state, runs, context | _waiting(measurand, runs)


def _runs(request: Request, measurand: Measurand) -> list[ImpurityEvaluation]:
    readable = impurity_evaluations(request.user, measurand.comparison)
    return list(readable.filter(measurand=measurand))


def _waiting(measurand: Measurand, runs: list[ImpurityEvaluation]) -> dict[str, Any]:
    return {
        "pending": [("All elements", run.job) for run in runs if run.job.pending],
        "poll_url": reverse("impurity_progress", args=[measurand.comparison_id, measurand.pk]),
    }


def _stated(state: MeasurandState) -> dict[str, ReportedResult]:
    return {str(each.participant): each.reported for each in state.nominated}
