"""Naming a follow-up's parent, linking to it, and hearing of its errata."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.urls import reverse

from comparisons import access, jobs
from comparisons.access import Permission
from comparisons.access.evaluated import possible_parents
from comparisons.actions import evaluations
from comparisons.actions.base import Refused, begin, record, refuse_if, required, why_not_in
from comparisons.actions.notices import notify
from comparisons.actions.quotations import require_discreet_reason
from comparisons.common.wording import listed
from comparisons.intake import clean_name, same_kind
from comparisons.models import RUNNING, Comparison, Evaluation, Link, Measurand, Stage, User
from comparisons.models.events import Audience, Event
from comparisons.status import links
from comparisons.status.links import Basis, Entered
from comparisons.status.runs import frozen_results
from estimators import EvaluationError
from estimators.linking import LINKS

PARENT_NAMED = Event("parent_named", Audience.ALL)
PARENT_CORRECTED = Event("parent_corrected", Audience.ALL)


def why_not_name(comparison: Comparison) -> str:
    if comparison.kind != Comparison.Kind.FOLLOW_UP:
        return "Only a follow-up comparison has a parent."
    return why_not_in(comparison, *RUNNING, Stage.FINAL)


@transaction.atomic
def name_parent(
    measurand: Measurand, parent: Measurand, correlations: Mapping[str, float], *, by: User
) -> Link:
    """A parent on this site. It can be named early, and linked to once its report is final."""
    _begin(measurand, correlations, by)
    if not possible_parents(by).filter(pk=parent.pk).exists():
        raise Refused("There is no such parent.", "parent")
    refuse_if(_other_kind(measurand, parent.unit))
    return _keep(measurand, correlations, by, parent=parent, parent_code=parent.comparison.code)


@transaction.atomic
def enter_parent(
    measurand: Measurand,
    entered: Entered,
    correlations: Mapping[str, float],
    *,
    code: str,
    source: str,
    by: User,
) -> Link:
    """A parent that is known from its published report."""
    _begin(measurand, correlations, by)
    refuse_if(_other_kind(measurand, entered.unit))
    try:
        refuse_if(_unable_to_link(correlations, entered.figures()))
    except EvaluationError as error:
        raise Refused(str(error)) from None
    code, source = required(clean_name(code), "code"), required(source, "source")
    stored = asdict(entered)
    return _keep(measurand, correlations, by, parent_code=code, source=source, entered=stored)


def _begin(measurand: Measurand, correlations: Mapping[str, float], by: User) -> None:
    comparison = begin(measurand.comparison, measurand)
    access.require(by, Permission.COORDINATE, comparison)
    refuse_if(why_not_name(comparison))
    if not correlations:
        raise Refused("A link needs at least one laboratory that measured in both comparisons.")
    if strangers := set(correlations) - set(map(str, access.participants(by, comparison))):
        raise Refused(f"{listed(sorted(strangers))} cannot link: it is not in {comparison}.")
    for name, correlation in correlations.items():
        if not -1 <= correlation <= 1:
            raise Refused(f"The correlation of {name} must be from −1 to 1, not {correlation:g}.")


def _other_kind(measurand: Measurand, unit: str) -> str:
    if same_kind(unit, measurand.unit):
        return ""
    return (
        f"The parent is in {unit} and {measurand} in {measurand.unit}, which is another kind of "
        "quantity. They cannot be linked."
    )


def _unable_to_link(correlations: Mapping[str, float], figures: links.Figures) -> str:
    rows = figures["parent"]["results"]
    usable = {r["laboratory"] for r in rows if r["standard_uncertainty"] and not r["less_than"]}
    if absent := sorted(set(correlations) - usable):
        return (
            f"The parent has no value with an uncertainty from {listed(absent)}, so it cannot link."
        )
    return ""


def _keep(measurand: Measurand, correlations: Mapping[str, float], by: User, **parent: Any) -> Link:
    link = measurand.links.create(correlations=dict(correlations), by=by, **parent)
    through = listed(f"{name} (r = {r:g})" for name, r in correlations.items())
    text = f"Named {link.parent_code} as the parent for {measurand}, linked through {through}."
    record(measurand.comparison, PARENT_NAMED, text, by=by)
    return link


def why_not_link(measurand: Measurand, basis: Basis | None) -> str:
    if basis is None:
        return f"Name the parent of {measurand} first."
    if not basis.ready:
        return (
            f"{basis.link.parent_code} has not yet published a reference value for it. A link "
            "uses only the figures of a final report."
        )
    return evaluations.why_not_evaluate(measurand.comparison)


@transaction.atomic
def start_links(
    measurand: Measurand,
    methods: Sequence[str],
    *,
    sample_sd: float = 0,
    reason: str = "",
    by: User,
) -> list[Evaluation]:
    """One evaluation for each kind of link. `sample_sd` is that of the follow-up's batch."""
    comparison, nominated = evaluations.begin_with_results([measurand], by)
    basis = links.bases(comparison).get(measurand.pk)
    refuse_if(why_not_link(measurand, basis))
    assert basis is not None
    if not methods or set(methods) - set(LINKS):
        raise Refused(f"Choose the kind of link: {' or '.join(LINKS)}.", "methods")
    parent, link = basis.publication, basis.link
    refuse_if(_other_kind(measurand, parent.measurand.unit if parent else link.entered["unit"]))
    frozen, current = basis.frozen(), nominated[measurand.name]
    refuse_if(_unable_to_link(link.correlations, frozen))
    usable = {str(each.participant) for each in current if not each.exclusion}
    if absent := sorted(set(link.correlations) - usable):
        raise Refused(
            f"{comparison} has no included result from {listed(absent)}, so it cannot link."
        )
    require_discreet_reason(reason, comparison, by)
    refuse_if(jobs.why_no_room(by, len(methods)))
    job_input = {
        "results": frozen_results(current),
        "options": {"sample_sd": sample_sd},
        "link": frozen,
    }
    return [
        evaluations.keep_run(
            measurand,
            jobs.enqueue("evaluation", job_input | {"method": method}, owner=by),
            current,
            reason,
            by,
        )
        for method in methods
    ]


def publish_values(
    comparison: Comparison, version: str, outcomes: Mapping[str, Mapping[str, Any] | None]
) -> None:
    """Part of publishing a final report: `outcomes` are its adopted evaluations, by measurand."""
    if comparison.pattern != Comparison.Pattern.ONE_VALUE:
        return  # it has no reference value that a link could carry over
    corrected = set()
    for measurand in comparison.measurands.all():
        outcome = outcomes.get(measurand.name)
        if not outcome or not outcome["reference"]["standard_uncertainty"]:
            continue
        if measurand.publications.exists():
            follow_ups = Comparison.objects.filter(measurands__links__parent=measurand)
            corrected |= set(follow_ups.exclude(stage=Stage.ABANDONED))
        measurand.publications.create(version=version, figures=links.published_figures(outcome))
    for follow_up in sorted(corrected, key=lambda each: each.pk):
        parents = [basis.link.parent for basis in links.bases(follow_up).values()]
        if any(parent and parent.comparison_id == comparison.pk for parent in parents):
            _tell_of_erratum(begin(follow_up), comparison, version)


def _tell_of_erratum(follow_up: Comparison, parent: Comparison, version: str) -> None:
    text = (
        f"The parent, {parent}, has an erratum: version {version}. Earlier links are out of date."
    )
    record(follow_up, PARENT_CORRECTED, text, by=None)
    notify(
        [*follow_up.coordinators.all(), *access.chairs(follow_up)],
        follow_up,
        "The parent comparison has an erratum, so the link must be computed again.",
        path=reverse("links", args=[follow_up.pk]),
    )
