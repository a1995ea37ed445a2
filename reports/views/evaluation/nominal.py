"""The DoEs of all measurands together, against their nominal values."""

from django.http import Http404, HttpResponse

from comparisons import access
from comparisons.status.runs import Freshness
from comparisons.views.base import Request
from reports.evaluations.measurand_state import load_outcomes, states
from reports.exhibits.evaluation_tabs import Exhibit
from reports.exhibits.figures.nominal import AtNominal, nominal_figure, points
from reports.exhibits.tables.patterns import nominal_table
from reports.views.evaluation.results import page


def against_nominal(request: Request, comparison_id: int) -> HttpResponse:
    comparison = access.get_unblinded(request.user, comparison_id)
    found = states(request.user, comparison, comparison.measurands.exclude(nominal=""))
    if len(found) < 2:
        raise Http404
    shown = [(state, state.leading) for state in found if state.leading]
    load_outcomes(run for _, run in shown)
    by_unit: dict[str, list[AtNominal]] = {}
    for state, run in shown:
        each = AtNominal(float(state.measurand.nominal), run.job.output, state.described())
        by_unit.setdefault(state.measurand.unit, []).append(each)
    names = {point.laboratory for alike in by_unit.values() for point in points(alike)}
    chosen = request.GET.get("institute") if request.GET.get("institute") in names else None
    exhibits = [
        Exhibit(
            (nominal_figure(alike, comparison.nominal_quantity, chosen),),
            (nominal_table(alike, comparison.nominal_quantity, chosen),),
            wide=not chosen,
        )
        for alike in by_unit.values()
        if any(chosen in (None, point.laboratory) for point in points(alike))
    ]
    return page(
        request,
        comparison,
        "nominal",
        exhibits=exhibits,
        institutes=sorted(names, key=str.casefold),
        chosen=chosen,
        unevaluated=[state.measurand for state in found if not state.leading],
        provisional=[state.measurand for state, run in shown if not run.adopted],
        outdated=[state.measurand for state, run in shown if run.freshness != Freshness.CURRENT],
    )
