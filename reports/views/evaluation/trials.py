"""Trying another set of results or another method, and checking a run with the sampler.

Each is a form whose answer `static/js/trials.js` fetches. Without the script, it is a page.
"""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.access.evaluated import trial_job
from comparisons.actions import Refused, evaluations, trials
from comparisons.common.digests import digest
from comparisons.common.wording import listed
from comparisons.models import Comparison, Job
from comparisons.status.runs import Freshness, included_in, title_of
from comparisons.views.base import Request, act_in, posted
from reports.evaluations.measurand_state import MeasurandState, Run, states
from reports.evaluations.trial_basis import TrialBasis
from reports.exhibits.measurand import Evaluated, Measurand
from reports.exhibits.sampler_check import SamplerCheck
from reports.exhibits.side_by_side import Side, side_by_side
from reports.exhibits.tables.wording import reference_in_words
from reports.forms.trial import KeepTrialForm, TrialForm

_GONE = "This has been stopped, because you have tried something else meanwhile."


def trial(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    sent = request.POST if request.method == "POST" else request.GET
    with access.only_reading():
        state, basis = _load(request, comparison_id, measurand_id, sent)
        comparison = state.measurand.comparison
        keeps = access.may(request.user, Permission.COORDINATE, comparison)
        keeps = keeps and not evaluations.why_not_evaluate(comparison)
        return trial_page(
            request,
            basis,
            back=basis.start.url if basis.start and basis.like else state.url,
            keep_url=reverse("keep_trial", args=[comparison_id, measurand_id]) if keeps else "",
            comparison=comparison,
        )


def trial_page(
    request: Request,
    basis: TrialBasis,
    *,
    back: str,
    keep_url: str,
    comparison: Comparison | None = None,
) -> HttpResponse:
    chosen = request.GET if "method" in request.GET else None
    form = TrialForm(request.POST if request.method == "POST" else chosen, basis=basis)
    beside = basis.beside

    def shown(job: Job) -> dict[str, Any]:
        standing = Side(_name_of(beside), beside.job.output) if beside and beside.done else None
        return {
            "both": side_by_side(standing, Side("Trial", job.output), basis.described),
            "said": f"Trial: {reference_in_words(job.output, basis.described)}.",
            "outdated": beside and beside.freshness == Freshness.OUT_OF_DATE,
            "keep_url": keep_url,
            "included": included_in(job.input["results"]),
            "input_digest": digest(job.input),
        }

    title = basis.described.titled("trial")
    context = {"trial": form, "title": title, "back": back, "comparison": comparison}
    return _respond(request, context, form.job_input, shown)


def keep(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    """The address holds the trial, and the digest of the input whose figures were shown."""
    state, basis = _load(request, comparison_id, measurand_id, request.GET)
    measurand, comparison = state.measurand, state.measurand.comparison
    access.require(request.user, Permission.COORDINATE, comparison)
    try:
        tried = TrialForm(request.GET, basis=basis).job_input()
    except Refused:
        tried = {}
    is_as_shown = bool(tried) and digest(tried) == request.GET.get("shown")
    changed = trials.changed_by(tried, state.nominated) if is_as_shown else []
    form = KeepTrialForm(*posted(request), changed=changed)

    def perform(sent: dict[str, Any]) -> HttpResponse:
        if not is_as_shown:
            raise Refused(trials.CHANGED)
        by = request.user
        return redirect(
            trials.keep_trial(measurand, tried, form.reasons, remark=sent["remark"], by=by)
        )

    choices = [(name, each) for name, values in request.GET.lists() for each in values]
    return act_in(
        comparison,
        request,
        form,
        perform,
        title=f"Keep the trial for {measurand} as a run",
        button="Keep it as a run",
        back=f"{basis.url}?{urlencode([pair for pair in choices if pair[0] != 'shown'])}",
        blocked=evaluations.why_not_evaluate(comparison) or ("" if is_as_shown else trials.CHANGED),
        consequences=_consequences(state, tried["method"], changed) if is_as_shown else [],
    )


def _consequences(
    state: MeasurandState, method: str, changed: list[access.CurrentResult]
) -> list[str]:
    name, comparison = state.described().terms.reference, state.measurand.comparison
    said = [
        f"It becomes an evaluation by the method “{title_of(method)}”, with the figures that the "
        f"trial showed. That goes on the record. It gives the {name} only if you then adopt it."
    ]
    for fate, were_excluded in (("excluded", False), ("included again", True)):
        if names := [each.label for each in changed if bool(each.exclusion) == were_excluded]:
            said.append(f"The result{'s' * (len(names) > 1)} of {listed(names)} will be {fate}.")
    if changed:
        when = "at once" if comparison.disclosed_at else "when the results are disclosed"
        said.append(f"Your reasons go on the record. The participants read them {when}.")
    if changed and state.adoption:
        said.append(
            f"The adopted {name} will be out of date until you adopt another, and approvals of a "
            "draft that has been issued will no longer hold."
        )
    return said


def check(request: Request, comparison_id: int, evaluation_id: int) -> HttpResponse:
    evaluation = access.get_evaluation(request.user, comparison_id, evaluation_id)
    measurand = evaluation.measurand
    (state,) = states(request.user, measurand.comparison, [measurand])
    run = next(each for each in state.runs if each.evaluation == evaluation)
    described = state.described_for(run, request.user)
    return sampler_check_page(request, run, described, measurand.comparison)


def sampler_check_page(
    request: Request, run: Run, described: Measurand, comparison: Comparison | None = None
) -> HttpResponse:
    """With the run's own seed, so that everybody who checks gets the same answer."""
    if not run.is_integrated:
        raise Http404
    integrated: Evaluated = run.job.output

    def sampling() -> dict[str, Any]:
        options = {"computation": "mcmc", "leave_one_out": "no", "bilateral": "no"}
        return run.job.input | {"options": run.job.input["options"] | options}

    def shown(job: Job) -> dict[str, Any]:
        sides = Side("Integration", integrated), Side("Sampler", job.output)
        found = SamplerCheck.of(integrated, job.output, described)
        return {"both": side_by_side(*sides, described), "check": found, "said": found.verdict}

    title = described.titled(f"evaluation {run.number}, checked with the sampler")
    context = {"title": title, "back": run.url, "comparison": comparison}
    return _respond(request, context, sampling, shown, slow=True)


def _respond(
    request: Request,
    context: dict[str, Any],
    job_input: Callable[[], dict[str, Any]],
    shown: Callable[[Job], dict[str, Any]],
    *,
    slow: bool = False,
) -> HttpResponse:
    """Only a POST computes. One that is `waiting` only looks, or two windows would take turns to
    replace each other's job."""
    if request.method == "POST":
        try:
            if "waiting" in request.POST:
                job = trial_job(request.user, job_input())
            else:
                job = trials.try_out(job_input(), slow=slow, by=request.user)
        except Refused as refusal:
            context["fault"] = str(refusal)
        else:
            context |= {"job": job, "fault": job.error if job else _GONE}
            if job and job.state == Job.State.DONE:
                context |= shown(job)
    if request.htmx:  # type: ignore[attr-defined]
        return render(request, "reports/evaluation/trial_answer.html", context)
    context["layout"] = "comparisons/base.html" if context["comparison"] else "base.html"
    return render(request, "reports/evaluation/trial.html", context)


def _name_of(run: Run) -> str:
    return "Adopted" if run.adopted else f"Evaluation {run.number}"


def _load(
    request: Request, comparison_id: int, measurand_id: int, sent: QueryDict
) -> tuple[MeasurandState, TrialBasis]:
    """Without the runs' outcomes, of which a trial reads only one."""
    measurand = access.get_unblinded_measurand(request.user, comparison_id, measurand_id)
    (state,) = states(request.user, measurand.comparison, [measurand])
    like = next(
        (run for run in state.runs if run.done and str(run.number) == sent.get("like")), None
    )
    basis = TrialBasis.of(state, like)
    if basis is None or (sent.get("like") and not like):
        raise Http404
    return state, basis
