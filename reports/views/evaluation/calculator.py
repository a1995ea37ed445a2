"""The evaluation pages for a table of one's own, with no comparison."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from comparisons import intake
from comparisons.access.evaluated import calculations, get_calculation
from comparisons.actions import Refused
from comparisons.actions import calculations as actions
from comparisons.actions.attachments import Upload
from comparisons.models import Calculation
from comparisons.status.runs import leaving_out
from comparisons.views.base import Request, act, posted
from comparisons.views.uploads.preview import MOST_ROWS_SHOWN, Look, preview
from estimators import MAXIMUM_RESULTS
from reports.evaluations.candidates import candidates_exhibit
from reports.evaluations.measurand_state import Run, as_reported
from reports.evaluations.reported_results import given_table
from reports.evaluations.trial_basis import TrialBasis
from reports.exhibits.evaluation_tabs import outcome_context
from reports.exhibits.measurand import Measurand
from reports.forms.calculator import TableForm
from reports.forms.evaluation import MethodsForm, OverruleForm
from reports.forms.trial import TrialForm
from reports.views.evaluation.cancelling import cancelling_page
from reports.views.evaluation.runs import (
    like_earlier,
    outcome_file,
    overruling_page,
    progress_fragment,
)
from reports.views.evaluation.trials import sampler_check_page, trial_page

_EXAMPLE = (
    "Laboratory;Value (mg/kg);u;Include\n"
    "Lab A;7.601;0.020;yes\nLab B;7.654;0.012;yes\nLab C;7.623;0.031;yes\nLab D;7.91;0.05;no"
)


def calculator(request: Request) -> HttpResponse:
    def read(upload: Upload, answers: intake.Answers, typed: dict[str, Any]) -> Look:
        table = intake.read_results(
            upload.data,
            unit=typed["unit"],
            uncertainty_required=not typed["impurity"],
            most=MAXIMUM_RESULTS,
            answers=answers,
        )

        def store() -> HttpResponse:
            calculation = actions.calculate(
                table.rows, title=typed["title"], integrate=True, by=request.user
            )
            return redirect("calculation_run", calculation.pk, 1)

        return Look(table, store, {"given": given_table(table.rows[:MOST_ROWS_SHOWN])})

    return preview(
        request,
        read,
        TableForm(*posted(request)),
        template="reports/evaluation/calculator.html",
        title="Calculator",
        intro="Find a reference value and degrees of equivalence for any table of results, with "
        "no comparison. Nobody else on this site can open your tables. You can also upload the "
        "files of the NIST Decision Tree and Consensus Builder.",
        example=_EXAMPLE,
        button="Evaluate",
        back=reverse("calculator"),
        earlier=calculations(request.user).defer("rows"),
    )


def show(request: Request, calculation_id: UUID) -> HttpResponse:
    calculation = get_calculation(request.user, calculation_id)
    runs = _runs(calculation)
    context = _waiting(calculation, runs) | {
        "calculation": calculation,
        "runs": runs,
        "exhibit": candidates_exhibit(runs, _described(calculation)),
        "given": given_table(actions.table_of(calculation)),
    }
    return render(request, "reports/evaluation/calculation.html", context)


def show_run(request: Request, calculation_id: UUID, number: int) -> HttpResponse:
    calculation, run = _load(request, calculation_id, number)
    measurand = _described(calculation)
    context = _waiting(calculation, [run]) | {"calculation": calculation, "run": run}
    if run.done:
        context |= outcome_context(run.job.output, measurand, request.GET)
        context["trial"] = TrialForm(basis=_basis(calculation, run, measurand))
    context["unit"] = measurand.unit
    return render(request, "reports/evaluation/calculation_run.html", context)


def as_json(request: Request, calculation_id: UUID, number: int) -> FileResponse:
    calculation, run = _load(request, calculation_id, number)
    return outcome_file(run.job, f"{calculation} {number}.json")


def progress(request: Request, calculation_id: UUID) -> HttpResponse:
    calculation = get_calculation(request.user, calculation_id)
    return progress_fragment(
        request, _waiting(calculation, _runs(calculation, "job__input", "job__output"))
    )


def evaluate(request: Request, calculation_id: UUID) -> HttpResponse:
    calculation = get_calculation(request.user, calculation_id)
    initial = {"included": [row["laboratory"] for row in calculation.rows if row["included"]]}
    form = MethodsForm(
        *posted(request),
        laboratories=[row["laboratory"] for row in calculation.rows],
        unit=intake.pretty_unit(calculation.unit),
        initial=like_earlier(request, _runs(calculation)) or initial,
    )

    def perform(sent: dict[str, Any]) -> HttpResponse:
        for method, settings in form.runs.items():
            actions.start_calculation(
                calculation,
                method,
                settings,
                without=form.without,
                seed=sent["seed"],
                by=request.user,
            )
        return redirect(calculation if len(form.runs) > 1 else _last_run_url(calculation))

    return act(
        request,
        form,
        perform,
        title=f"Evaluate {calculation}",
        button="Run the evaluation",
        back=calculation.get_absolute_url(),
        template="reports/evaluation/evaluate.html",
    )


def overrule(request: Request, calculation_id: UUID, number: int) -> HttpResponse:
    calculation, run = _load(request, calculation_id, number)
    form = OverruleForm(*posted(request), job_input=run.job.input)

    def perform(sent: dict[str, Any]) -> HttpResponse:
        actions.start_calculation(
            calculation, "decision-tree", form.settings, without=run.left_out, by=request.user
        )
        return redirect(f"{_last_run_url(calculation)}?part=tree")

    return act(request, form, perform, **overruling_page(run, _described(calculation)))


def trial(request: Request, calculation_id: UUID, number: int) -> HttpResponse:
    calculation, run = _load(request, calculation_id, number)
    return trial_page(
        request,
        _basis(calculation, run, _described(calculation)),
        back=run.url,
        keep_url=reverse("keep_calculation_trial", args=[calculation.pk, number]),
    )


@require_POST
def keep_trial(request: Request, calculation_id: UUID, number: int) -> HttpResponse:
    calculation, run = _load(request, calculation_id, number)
    form = TrialForm(request.POST, basis=_basis(calculation, run, _described(calculation)))
    try:
        tried = form.job_input()
        actions.start_calculation(
            calculation,
            tried["method"],
            tried["options"],
            without=form.without,
            seed=tried["seed"],
            by=request.user,
        )
    except Refused as refusal:
        messages.error(request, f"The trial was not kept. {refusal}")
        return redirect(run.url)
    return redirect(_last_run_url(calculation))


def check(request: Request, calculation_id: UUID, number: int) -> HttpResponse:
    calculation, run = _load(request, calculation_id, number)
    return sampler_check_page(request, run, _described(calculation))


def cancel(request: Request, calculation_id: UUID) -> HttpResponse:
    calculation = get_calculation(request.user, calculation_id)
    return cancelling_page(
        request,
        _waiting(calculation, _runs(calculation, "job__input", "job__output"))["pending"],
        lambda chosen: actions.cancel_calculations(calculation, chosen, by=request.user),
        back=calculation.get_absolute_url(),
    )


def delete(request: Request, calculation_id: UUID) -> HttpResponse:
    calculation = get_calculation(request.user, calculation_id)

    def perform(sent: dict[str, Any]) -> HttpResponse:
        actions.delete_calculation(calculation, by=request.user)
        return redirect("calculator")

    return act(
        request,
        None,
        perform,
        title=f"Delete {calculation}",
        button="Delete the table",
        back=calculation.get_absolute_url(),
        done="The table is deleted.",
        consequences=[
            "The table and all its evaluations are deleted. This cannot be undone.",
            "Evaluations that have not ended are stopped.",
        ],
    )


def _runs(calculation: Calculation, *unneeded: str) -> list[Run]:
    links = Calculation.jobs.through.objects.filter(calculation=calculation).order_by("pk")
    return [
        Run(number, link.job, reverse("calculation_run", args=[calculation.pk, number]))
        for number, link in enumerate(links.select_related("job").defer(*unneeded), 1)
    ]


def _last_run_url(calculation: Calculation) -> str:
    return reverse("calculation_run", args=[calculation.pk, calculation.jobs.count()])


def _load(request: Request, calculation_id: UUID, number: int) -> tuple[Calculation, Run]:
    calculation = get_calculation(request.user, calculation_id)
    runs = _runs(calculation)
    if not 1 <= number <= len(runs):
        raise Http404
    return calculation, runs[number - 1]


def _described(calculation: Calculation) -> Measurand:
    digits = {row.laboratory: as_reported(row.result) for row in actions.table_of(calculation)}
    unit = intake.pretty_unit(calculation.unit)
    return Measurand(calculation.title, unit, digits, quantity="Value")  # a title can be anything


def _basis(calculation: Calculation, run: Run, described: Measurand) -> TrialBasis:
    url = reverse("calculation_trial", args=[calculation.pk, run.number])
    results = leaving_out(actions.results_of(calculation), run.left_out)
    return TrialBasis(url, described, results, start=run, beside=run)


def _waiting(calculation: Calculation, runs: list[Run]) -> dict[str, Any]:
    return {
        "pending": [(f"Evaluation {run.number}", run.job) for run in runs if run.job.pending],
        "poll_url": reverse("calculation_progress", args=[calculation.pk]),
        "cancel_url": reverse("cancel_calculations", args=[calculation.pk]),
    }
