"""A follow-up's parent, and the link to it."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.access.evaluated import entered_parent, possible_parents
from comparisons.actions import linking
from comparisons.forms.paste_boxes import LOOK, look_at
from comparisons.intake import pretty_unit
from comparisons.intake.kinds.nist_formats import write_decision_tree
from comparisons.models import Comparison, Link, Measurand
from comparisons.status import links
from comparisons.status.links import Entered
from comparisons.views.base import Request, act_in, coordinated, posted
from reports.evaluations.reported_results import given_table
from reports.forms.linking import LinkForm, LinkingLaboratoriesForm, ParentForm, PublishedParentForm


def show_links(request: Request, comparison_id: int) -> HttpResponse:
    comparison = access.get_comparison(request.user, comparison_id)
    if comparison.kind != Comparison.Kind.FOLLOW_UP:
        raise Http404
    coordinates = access.may(request.user, Permission.COORDINATE, comparison)
    bases, rows = links.bases(comparison), []
    for measurand in comparison.measurands.all():
        basis = bases.get(measurand.pk)
        entered = _entered(request, basis.link) if basis else None
        table = given_table(entered.results) if entered else None
        rows.append((measurand, basis, entered, table, linking.why_not_link(measurand, basis)))
    context = {
        "comparison": comparison,
        "rows": rows,
        "may_name": coordinates and not linking.why_not_name(comparison),
    }
    return render(request, "reports/evaluation/links.html", context)


def name_parent(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    measurand, link, laboratories = _load(request, comparison_id, measurand_id)
    parents = possible_parents(request.user)
    initial = {"parent": link.parent_id} if link else {}
    form = ParentForm(*posted(request), parents=parents, initial=initial, **laboratories)
    return _naming(
        request,
        measurand,
        form,
        lambda sent: linking.name_parent(
            measurand, sent["parent"], form.correlations, by=request.user
        ),
        title=f"Name the parent for {measurand}",
    )


def enter_parent(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    measurand, link, laboratories = _load(request, comparison_id, measurand_id)
    initial: dict[str, Any] = {"unit": measurand.unit}
    if link and (entered := _entered(request, link)):
        initial = vars(entered) | {"code": link.parent_code, "source": link.source}
        initial["table"] = write_decision_tree(entered.results).decode("utf-8-sig")
    form = PublishedParentForm(*posted(request), initial=initial, **laboratories)
    if LOOK in request.POST:
        return look_at(request.POST[LOOK], form)

    def perform(sent: dict[str, Any]) -> None:
        credit = {name: sent[name] for name in ("code", "source")}
        linking.enter_parent(measurand, form.entered, form.correlations, **credit, by=request.user)

    title = f"Enter the parent for {measurand} from its report"
    return _naming(request, measurand, form, perform, title=title)


def start_link(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    measurand = access.get_unblinded_measurand(request.user, comparison_id, measurand_id)
    comparison = coordinated(request, comparison_id)
    basis = links.bases(comparison).get(measurand.pk)
    initial = {"methods": ["fixed"], "sample_sd": _batch_spread(request, measurand)}

    def perform(sent: dict[str, Any]) -> HttpResponse:
        started = linking.start_links(
            measurand,
            sent["methods"],
            sample_sd=float(sent["sample_sd"] or 0),
            reason=sent["reason"],
            by=request.user,
        )
        if len(started) == 1:
            return redirect(started[0])
        return redirect("candidates", comparison_id, measurand_id)

    return act_in(
        comparison,
        request,
        LinkForm(*posted(request), unit=pretty_unit(measurand.unit), initial=initial),
        perform,
        title=f"Link {measurand} to {basis.link.parent_code if basis else 'its parent'}",
        button="Compute the link",
        back=reverse("links", args=[comparison_id]),
        blocked=linking.why_not_link(measurand, basis),
    )


def _batch_spread(request: Request, measurand: Measurand) -> str:
    """That of the last link, or else of the homogeneity study."""
    runs = access.evaluations(request.user, measurand.comparison).filter(measurand=measurand)
    spreads = [
        (study.analysis or {}).get("sample_sd")
        for study in access.studies(request.user, measurand.comparison)
        if study.measurand == measurand
    ]
    spreads += [run.job.input["options"].get("sample_sd") for run in runs.defer("job__output")]
    return next((f"{spread:.6g}" for spread in reversed(spreads) if spread), "")


def _entered(request: Request, link: Link) -> Entered | None:
    stored = entered_parent(request.user, link)
    return Entered.from_dict(stored) if stored else None


def _load(
    request: Request, comparison_id: int, measurand_id: int
) -> tuple[Measurand, Link | None, dict[str, Any]]:
    comparison = coordinated(request, comparison_id)
    measurand = get_object_or_404(comparison.measurands, pk=measurand_id)
    link = measurand.links.last()
    participants = sorted(access.participants(request.user, comparison), key=str)
    return (
        measurand,
        link,
        {"participants": participants, "earlier": link.correlations if link else {}},
    )


def _naming(
    request: Request, measurand: Measurand, form: LinkingLaboratoriesForm, perform: Any, title: str
) -> HttpResponse:
    comparison = measurand.comparison
    return act_in(
        comparison,
        request,
        form,
        perform,
        title=title,
        button="Save the parent",
        back=comparison.url("links"),
        done="The parent is saved.",
        blocked=linking.why_not_name(comparison),
        template="reports/evaluation/parent.html",
    )
