"""Everybody's results, with the reference values and degrees of equivalence that stand."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import evaluations
from comparisons.forms.base import ReasonForm
from comparisons.intake import pretty_unit
from comparisons.models import Comparison, Evaluation, Exclusion, Job, Study, User
from comparisons.status.runs import Freshness
from comparisons.views.base import Request, act_in, posted
from estimators import Pattern
from reports.drafts.corrected_claims import corrected_claims
from reports.evaluations.measurand_state import (
    MeasurandState,
    as_shown,
    load_outcomes,
    load_summaries,
    state_of,
    states,
)
from reports.evaluations.reported_results import reported_rows
from reports.exhibits.evaluation_tabs import (
    DoeChoice,
    Exhibit,
    doe_exhibit,
    laboratories_exhibit,
    link_exhibit,
)
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.equivalence import has_relative_does
from reports.exhibits.figures.patterns import of_artefact, reference_figures
from reports.exhibits.figures.results import Shown, results_figure
from reports.exhibits.measurand import Evaluated, Measurand, has_does, pattern_of
from reports.exhibits.tables.linking import parent_in_words
from reports.exhibits.tables.patterns import correlations_table
from reports.exhibits.tables.reference import reference_tables
from reports.exhibits.tables.wording import method_in_words
from reports.exhibits.terms import Terms, terms_for
from reports.forms.trial import offered_trial

# With more measurands than this, each plot is left to the measurand's own page.
_MOST_PLOTS = 6


def terms_of(comparison: Comparison) -> Terms:
    return terms_for(comparison.get_kind_display())


def page(request: Request, comparison: Comparison, template: str, **context: Any) -> HttpResponse:
    coordinates = access.may(request.user, Permission.COORDINATE, comparison)
    blocked = evaluations.why_not_evaluate(comparison) if coordinates else ""
    context |= {"comparison": comparison, "may_evaluate": coordinates and not blocked}
    context |= {"blocked": blocked, "measurands": comparison.measurands.all()}
    context["terms"] = terms_of(comparison)
    if coordinates or any(job.owner_id == request.user.pk for _, job in context.get("pending", ())):
        context["cancel_url"] = comparison.url("cancel_jobs")
    if measurand := context.get("measurand"):
        context["unit"] = pretty_unit(measurand.unit)
    return render(request, f"reports/evaluation/{template}.html", context)


def waiting(comparison: Comparison, runs: Iterable[Evaluation]) -> dict[str, Any]:
    """For `progress.html`."""
    return {
        "pending": [(str(each), each.job) for each in runs if each.job.pending],
        "poll_url": comparison.url("evaluation_progress"),
    }


def overview(request: Request, comparison_id: int) -> HttpResponse:
    comparison = access.get_unblinded(request.user, comparison_id)
    runs = access.evaluations(request.user, comparison)
    return page(
        request,
        comparison,
        "overview",
        every=SimpleLazyObject(lambda: _every_measurand(request.user, comparison)),
        corrected_claims=corrected_claims(request.user, comparison),
        **waiting(comparison, runs.filter(job__state__in=Job.PENDING)),
    )


def _every_measurand(user: User, comparison: Comparison) -> dict[str, Any]:
    found = states(user, comparison, comparison.measurands.all())
    plotted = [state for state in found if state.results and len(found) <= _MOST_PLOTS]
    leading = [state.leading for state in found if state.leading]
    (load_outcomes if plotted else load_summaries)(leading)
    return {
        "states": found,
        "plots": [(state, _figures(state)) for state in plotted],
        "has_nominals": sum(bool(state.measurand.nominal) for state in found) > 1,
        "to_evaluate": any(state.nominated and not state.adoptable for state in found),
        "to_adopt": any(state.adoptable and not state.settled for state in found),
    }


def measurand_results(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    measurand = access.get_unblinded_measurand(request.user, comparison_id, measurand_id)
    state = state_of(request.user, measurand)
    context: dict[str, Any] = {}
    if run := state.leading:
        outcome, choice = run.job.output, DoeChoice.from_query(request.GET)
        described = state.described_for(run, request.user)
        words = method_in_words(outcome, described.terms)
        context = {"run": run, "outcome": outcome, "words": words}
        context["references"] = SimpleLazyObject(lambda: _references(outcome, described))
        if pattern_of(outcome) == Pattern.CIRCULATION:
            context["by_institute"] = SimpleLazyObject(
                lambda: laboratories_exhibit(outcome, described)
            )
        if has_does(outcome):
            context["choice"] = choice
            context["does"] = SimpleLazyObject(lambda: doe_exhibit(outcome, described, choice))
            context["has_relative"] = has_relative_does(outcome)
        if run.is_link:
            context["linked"] = link_exhibit(outcome, described)
            context["words"].insert(0, parent_in_words(outcome, described))
    corrected = corrected_claims(request.user, measurand.comparison)
    pilot = [each for each in state.results if each.reported.study == Study.PILOT]
    others = [each for each in state.results if each.reported.study != Study.PILOT]
    return page(
        request,
        measurand.comparison,
        "measurand",
        state=state,
        measurand=measurand,
        figures=_figures(state),
        trial=offered_trial(state),
        corrected_claims=[each for each in corrected if each.measurand_id == measurand.pk],
        rows=SimpleLazyObject(lambda: reported_rows(others)),
        pilot_rows=reported_rows(pilot),
        **waiting(measurand.comparison, state.evaluations),
        **context,
    )


def _references(outcome: Evaluated, described: Measurand) -> Exhibit | None:
    """What the headline cannot hold."""
    own = pattern_of(outcome) != Pattern.ONE_VALUE
    tables = [
        *(reference_tables(outcome, described) if own else ()),
        correlations_table(outcome, described),
    ]
    return Exhibit(tables=tuple(filter(None, tables))) if any(tables) else None


def _figures(state: MeasurandState) -> SimpleLazyObject:
    """Lazy, like the tables: a template needs them only for a part that it has not kept."""
    return SimpleLazyObject(lambda: _drawn(state))


def _drawn(state: MeasurandState) -> list[Figure]:
    """The results as they stand; with a band only if it was computed from just these."""
    run = state.leading
    outcome = run.job.output if run and run.freshness == Freshness.CURRENT else None
    described = state.described()
    if outcome and pattern_of(outcome) != Pattern.ONE_VALUE:
        return list(reference_figures(outcome, described))
    others: dict[str, list[Shown]] = {each.reported.artefact: [] for each in state.results}
    for each in state.results:
        if not (outcome and each.nominated):
            others[each.reported.artefact].append(as_shown(each.label, each.reported, _kind(each)))
    return [
        results_figure(
            outcome, replace(described, name=f"{described.name}{of_artefact(name)}"), own
        )
        for name, own in sorted(others.items())
    ]


def _kind(current: access.CurrentResult) -> str:
    if current.nominated:
        return "excluded" if current.exclusion else "included"
    return "information" if current.information else "pilot"


def set_included(
    request: Request, comparison_id: int, measurand_id: int, participant_id: int, included: bool
) -> HttpResponse:
    measurand = access.get_unblinded_measurand(request.user, comparison_id, measurand_id)
    comparison = measurand.comparison
    access.require(request.user, Permission.COORDINATE, comparison)
    everyone = access.participants(request.user, comparison)
    participant = get_object_or_404(everyone, pk=participant_id)
    change = evaluations.include if included else evaluations.exclude
    which = request.GET.get("which", "")
    whose = Exclusion(participant=participant, which=which).whose
    form = ReasonForm(*posted(request))
    if which and comparison.measurands.count() > 1:
        label = "Do the same for every other measurand of that visit"
        form.fields["everywhere"] = forms.BooleanField(label=label, required=False)

    def perform(sent: dict[str, Any]) -> None:
        others = set()
        if sent.get("everywhere"):
            others = {
                each.reported.measurand
                for each in access.results(request.user, comparison)
                if (each.participant, each.reported.which) == (participant, which)
                and each.nominated
                and bool(each.exclusion) == included
            }
        for each in comparison.measurands.filter(name__in={measurand.name, *others}):
            change(participant, each, which=which, reason=sent["reason"], by=request.user)

    audience = "The participants read it " + (
        "at once." if comparison.disclosed_at else "when the results are disclosed."
    )
    name = terms_of(comparison).reference
    kept = "is still compared with it"
    if comparison.kind != Comparison.Kind.PILOT:
        kept = "still gets its degree of equivalence"
    return act_in(
        comparison,
        request,
        form,
        perform,
        title=f"{'Include' if included else 'Exclude'} the result of {whose} for {measurand}",
        button="Include the result" if included else "Exclude the result",
        back=reverse("measurand_results", args=[comparison_id, measurand_id]),
        done=f"The result of {whose} is {'included again' if included else 'excluded'}.",
        blocked=evaluations.why_not_evaluate(comparison),
        consequences=[
            f"The result will count in the {name} again."
            if included
            else f"The result will not count in the {name}. It {kept}.",
            f"Your reason goes on the record. {audience}",
            f"The {name}, if one was adopted before, must be evaluated and adopted again.",
        ],
    )
