"""Running evaluations, comparing them, and adopting one as the reference value."""

import json
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import evaluations
from comparisons.common.wording import counted
from comparisons.intake import pretty_unit
from comparisons.models import Comparison, Evaluation, Job, Measurand
from comparisons.status.runs import included_in, planned_method, why_not_adopt
from comparisons.views.base import Request, act_in, download, posted
from estimators import Pattern
from estimators.covariances import CORRELATING
from reports.evaluations.candidates import candidates_exhibit
from reports.evaluations.measurand_state import (
    MeasurandState,
    Run,
    load_summaries,
    state_of,
    states,
)
from reports.exhibits import measurand as drawn
from reports.exhibits.evaluation_tabs import outcome_context
from reports.exhibits.quantities import in_a_sentence
from reports.exhibits.tables.diagnostics import tree_table
from reports.exhibits.tables.wording import reference_in_words
from reports.forms.evaluation import (
    AdoptionForm,
    EvaluateAllForm,
    EvaluationForm,
    OverruleForm,
    initial_from,
)
from reports.forms.trial import offered_trial
from reports.views.evaluation.results import page, terms_of, waiting

_FORM = "reports/evaluation/evaluate.html"


def candidates(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    measurand = access.get_unblinded_measurand(request.user, comparison_id, measurand_id)
    state = state_of(request.user, measurand)
    return page(
        request,
        measurand.comparison,
        "candidates",
        state=state,
        measurand=measurand,
        exhibit=candidates_exhibit(state.runs, state.described()),
        **waiting(measurand.comparison, state.evaluations),
    )


def show(request: Request, comparison_id: int, evaluation_id: int) -> HttpResponse:
    state, run, evaluation = _load(request, comparison_id, evaluation_id)
    comparison = state.measurand.comparison
    context = {}
    if run.done:
        described = state.described_for(run, request.user)
        context = outcome_context(run.job.output, described, request.GET)
        context["trial"] = offered_trial(state, run)
    return page(
        request,
        comparison,
        "run",
        state=state,
        measurand=state.measurand,
        run=run,
        **waiting(comparison, [evaluation]),
        **context,
    )


def as_json(request: Request, comparison_id: int, evaluation_id: int) -> FileResponse:
    evaluation = access.get_evaluation(request.user, comparison_id, evaluation_id)
    limits = access.cmc_limits(request.user, evaluation.measurand.comparison)
    decided = [
        {
            "laboratory": each.participant and str(each.participant),
            "floor": each.floor or None,
            "reason": each.reason,
        }
        for each in limits
        if each.measurand_id == evaluation.measurand_id
    ]
    beside = {"cmc_limits_not_applied_above": decided} if decided else {}
    return outcome_file(evaluation.job, f"{evaluation}.json", **beside)


def outcome_file(job: Job, name: str, **beside: object) -> FileResponse:
    if job.output is None:
        raise Http404
    text = json.dumps(job.output | beside, ensure_ascii=False, indent=1)
    return download(text.encode(), name, "application/json")


def progress(request: Request, comparison_id: int) -> HttpResponse:
    """Polled while jobs run. When the last has ended, the page that asks is loaded again."""
    comparison = access.get_unblinded(request.user, comparison_id)
    unfinished = access.evaluations(request.user, comparison).filter(job__output__isnull=True)
    return progress_fragment(request, waiting(comparison, unfinished))


def progress_fragment(request: Request, context: dict[str, Any]) -> HttpResponse:
    if not context["pending"]:
        return HttpResponseClientRefresh()
    return render(request, "reports/evaluation/progress.html", context)


def evaluate_all(request: Request, comparison_id: int) -> HttpResponse:
    comparison = _coordinated(request, comparison_id)
    measurands, planned = comparison.measurands.all(), planned_method(comparison)
    initial = {"measurands": measurands, "methods": [planned]}
    if comparison.pattern != Pattern.ONE_VALUE:
        initial = _common_settings(states(request.user, comparison, measurands)) | initial
    units = {each.unit for each in measurands}
    alike = comparison.pattern != Pattern.ONE_VALUE and len(units) == 1
    form = EvaluateAllForm(
        *posted(request),
        measurands=measurands,
        pattern=comparison.pattern,
        unit=pretty_unit(units.pop()) if alike else "",
        initial=initial,
    )
    own = "set a prior in the measurand's unit"
    if comparison.pattern != Pattern.ONE_VALUE:
        own = "state other correlations"
    return act_in(
        comparison,
        request,
        form,
        lambda sent: _start(request, list(sent["measurands"]), form, as_before=True),
        title="Evaluate the results",
        intro="Each measurand is evaluated without its excluded results, and with any correlations "
        f"of its last run. To try another set of results, or to {own}, start from the measurand's "
        "own page.",
        button="Run the evaluation",
        back=reverse("results", args=[comparison_id]),
        blocked=evaluations.why_not_evaluate(comparison),
        planned=planned,
        template=_FORM,
    )


def _common_settings(found: list[MeasurandState]) -> dict[str, Any]:
    """Those on which the last runs agree, so that a drift is not lost after an exclusion."""
    last = [initial_from(state.runs[-1].job.input) for state in found if state.runs]
    return {
        name: value
        for name, value in (last[0].items() if last else ())
        if name not in CORRELATING and all(each.get(name) == value for each in last)
    }


def evaluate(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    comparison = _coordinated(request, comparison_id)
    measurand = access.get_unblinded_measurand(request.user, comparison_id, measurand_id)
    state = state_of(request.user, measurand)
    planned = state.planned
    initial = {"methods": [planned], "included": included_in(state.frozen)}
    if state.runs:  # a pattern's one method keeps all its settings
        given = state.runs[-1].job.input
        lasting = evaluations.lasting_options(measurand, state.nominated, request.user)
        last = initial_from(given | {"options": given["options"] | lasting})
        kept = CORRELATING if comparison.pattern == Pattern.ONE_VALUE else last
        initial = {name: last[name] for name in kept if name in last} | initial
    form = EvaluationForm(
        *posted(request),
        laboratories=[each.label for each in state.nominated],
        pattern=comparison.pattern,
        unit=pretty_unit(measurand.unit),
        initial=like_earlier(request, state.runs) or initial,
    )
    form.fields["included"].help_text = (
        "Change these to try another set of results. That excludes nobody. A run can be adopted "
        "only if it leaves out the excluded results and no others."
    )
    return act_in(
        comparison,
        request,
        form,
        lambda sent: _start(request, [measurand], form, form.without),
        title=f"Evaluate {measurand}",
        button="Run the evaluation",
        back=state.url,
        blocked=evaluations.why_not_evaluate(comparison) or state.why_not_compare,
        planned=planned,
        template=_FORM,
    )


def like_earlier(request: Request, runs: list[Run]) -> dict[str, Any]:
    """The settings of the run in `?like=`, with the option in `&with=` switched on."""
    for run in runs:
        if str(run.number) == request.GET.get("like"):
            wanted = {"leave_one_out", "bilateral"}.intersection(request.GET.getlist("with"))
            return initial_from(run.job.input) | dict.fromkeys(wanted, "yes")
    return {}


def overrule(request: Request, comparison_id: int, evaluation_id: int) -> HttpResponse:
    state, run, _ = _load(request, comparison_id, evaluation_id)
    comparison = _coordinated(request, comparison_id)
    form = OverruleForm(*posted(request), job_input=run.job.input)

    def perform(sent: dict[str, Any]) -> HttpResponse:
        started = evaluations.start_evaluation(
            state.measurand,
            "decision-tree",
            form.settings,
            without=run.left_out,
            by=request.user,
        )
        return redirect(f"{started.get_absolute_url()}?part=tree")

    return act_in(comparison, request, form, perform, **overruling_page(run, state.described()))


def overruling_page(run: Run, measurand: drawn.Measurand) -> dict[str, Any]:
    has_tree = run.done and run.job.output["decision_tree"]
    return {
        "title": f"Overrule the decision tree for {measurand.name}",
        "intro": "This starts a new evaluation with your answers. The old one is kept.",
        "button": "Run with these answers",
        "back": f"{run.url}?part=tree",
        "blocked": "" if has_tree else "This evaluation has no path through the decision tree.",
        "path": tree_table(run.job.output, measurand) if has_tree else None,
        "template": "reports/evaluation/overrule.html",
    }


def adopt(request: Request, comparison_id: int, evaluation_id: int) -> HttpResponse:
    state, run, evaluation = _load(request, comparison_id, evaluation_id)
    comparison = _coordinated(request, comparison_id)
    consequences, name = [], terms_of(comparison).reference
    quantity = in_a_sentence(state.measurand.name)
    if run.done:
        found = reference_in_words(run.job.output, state.described())
        consequences = [
            f"The {name} for {quantity} will be {found}, by the method "
            f"“{run.job.output['title']}”.",
            *filter(None, [run.departure]),
            *(f"Warning: {each}" for each in run.job.output["warnings"]),
            *_after_adoption(comparison),
        ]
    return act_in(
        comparison,
        request,
        AdoptionForm(*posted(request)),
        lambda sent: evaluations.adopt(evaluation, reason=sent["reason"], by=request.user),
        title=f"Adopt evaluation {run.number} for {state.measurand}",
        button=f"Adopt as the {name}",
        back=state.url,
        done=f"Evaluation {run.number} now gives the {name} for {quantity}.",
        blocked=why_not_adopt(run.job, state.frozen, state.basis),
        consequences=consequences,
    )


def adopt_several(request: Request, comparison_id: int) -> HttpResponse:
    comparison = _coordinated(request, comparison_id)
    found = states(request.user, comparison, comparison.measurands.all())
    load_summaries([run for state in found for run in state.adoptable])
    choices = {
        state.measurand.pk: (
            state.measurand.name,
            [(run.number, _offer(run, state)) for run in reversed(state.adoptable)],
        )
        for state in found
        if state.adoptable
    }
    form, name = AdoptionForm(*posted(request), choices=choices), terms_of(comparison).reference
    form.initial = {
        f"measurand_{state.measurand.pk}": state.proposed.number
        for state in found
        if state.proposed and not state.settled
    }

    def perform(sent: dict[str, Any]) -> None:
        chosen = [
            evaluation
            for state in found
            for evaluation in state.evaluations
            if form.chosen.get(evaluation.measurand_id) == evaluation.number
        ]
        evaluations.adopt_all(chosen, reason=sent["reason"], by=request.user)

    return act_in(
        comparison,
        request,
        form,
        perform,
        title=f"Adopt {name}s",
        button=f"Adopt these {name}s",
        back=reverse("results", args=[comparison_id]),
        done=f"The {name}s are adopted.",
        blocked="" if choices else "No measurand has an evaluation of its results as they stand.",
        consequences=_after_adoption(comparison),
    )


def _offer(run: Run, state: MeasurandState) -> str:
    outcome = run.job.output
    words = f"{run.number}. {outcome['title']}: {reference_in_words(outcome, state.described())}"
    remarks = ["departs from the protocol"] if run.departure else []
    remarks += [counted(len(outcome["warnings"]), "warning")] if outcome["warnings"] else []
    return f"{words} ({'; '.join(remarks)})" if remarks else words


def _after_adoption(comparison: Comparison) -> list[str]:
    when = "at once" if comparison.disclosed_at else "when the results are disclosed"
    return [
        f"The participants see the {terms_of(comparison).reference} and your reasons {when}.",
        "You can adopt another evaluation later. Both adoptions then stay on the record.",
    ]


def _load(
    request: Request, comparison_id: int, evaluation_id: int
) -> tuple[MeasurandState, Run, Evaluation]:
    evaluation = access.get_evaluation(request.user, comparison_id, evaluation_id)
    state = state_of(request.user, evaluation.measurand)
    return state, next(run for run in state.runs if run.evaluation == evaluation), evaluation


def _coordinated(request: Request, comparison_id: int) -> Comparison:
    comparison = access.get_unblinded(request.user, comparison_id)
    access.require(request.user, Permission.COORDINATE, comparison)
    return comparison


def _start(
    request: Request,
    measurands: list[Measurand],
    form: EvaluationForm,
    without: list[str] | None = None,
    *,
    as_before: bool = False,
) -> HttpResponse:
    """Leads to the narrowest page that shows all the new runs."""
    seed, reason = form.cleaned_data["seed"], form.cleaned_data["reason"]
    started = evaluations.start_evaluations(
        measurands,
        form.runs,
        without=without,
        seed=seed,
        reason=reason,
        as_before=as_before,
        by=request.user,
    )
    if len(started) == 1:
        return redirect(started[0])
    if len(measurands) == 1:
        return redirect("candidates", measurands[0].comparison_id, measurands[0].pk)
    return redirect("results", measurands[0].comparison_id)
