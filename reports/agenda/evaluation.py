"""The way from results to reference values."""

from collections.abc import Iterator

from comparisons import access
from comparisons.access import Permission
from comparisons.access.shared_answers import until_written
from comparisons.actions import impurities
from comparisons.agenda import Step, Tab
from comparisons.common.wording import listed
from comparisons.models import AFTER_DISCLOSURE, BEFORE_CLOSING, Comparison, Stage, User
from comparisons.status import links
from reports.drafts import number_changes
from reports.drafts.corrected_claims import corrected_claims
from reports.drafts.working_copy_cache import WorkingCopyCache
from reports.evaluations.measurand_state import MeasurandState, states
from reports.models import Version


def steps(user: User, comparison: Comparison) -> list[Step]:
    key: list[object] = ["evaluation steps", user.pk]
    return until_written(user, comparison, key, lambda: list(_steps(user, comparison)))


def _steps(user: User, comparison: Comparison) -> Iterator[Step]:
    coordinates, stage = access.may(user, Permission.COORDINATE, comparison), comparison.stage
    follow_up = comparison.kind == Comparison.Kind.FOLLOW_UP
    if coordinates and follow_up and stage in BEFORE_CLOSING:
        yield from _naming(comparison)
    if coordinates and stage in (Stage.CHECKING, *AFTER_DISCLOSURE):
        for each in corrected_claims(user, comparison):
            yield Step("Correct the least CMCs", each.url, str(each), rank=36)
        # A finished follow-up has work again when its parent gets an erratum.
        if stage != Stage.FINAL or follow_up or _touched_since_publication(comparison):
            yield from WorkingCopyCache(comparison, user).until_document_changes(
                "evaluation steps", lambda: _from_results(user, comparison, follow_up)
            )
    elif stage in (Stage.CHECKING, Stage.DRAFT_A) and access.sees_all_results(user, comparison):
        results = comparison.url("results")
        yield Step("See the results", results, "Everybody's results are open to you.", rank=70)


def _touched_since_publication(comparison: Comparison) -> bool:
    published = comparison.versions.filter(stage=Version.Stage.FINAL).last()
    return published is not None and number_changes.results_touched_since(published)


def _naming(comparison: Comparison) -> Iterator[Step]:
    if orphans := comparison.measurands.exclude(pk__in=links.bases(comparison)):
        detail = f"Say which comparison {listed(orphans)} will be linked to, and through whom."
        yield Step("Name the parent", comparison.url("links"), detail, rank=55)


def _from_results(user: User, comparison: Comparison, follow_up: bool) -> list[Step]:
    found = states(user, comparison, comparison.measurands.all())
    return [*_evaluating(comparison, found, follow_up), *_impurities(user, comparison, found)]


def _evaluating(
    comparison: Comparison, found: list[MeasurandState], follow_up: bool
) -> Iterator[Step]:
    results = comparison.url("results")
    unsettled = [state for state in found if state.nominated and not state.settled]
    ready = [state for state in unsettled if not state.why_not_compare]
    if waiting := listed(state.measurand for state in ready if not state.adoptable):
        if follow_up:
            detail = f"There is no link on the parent and the results as they stand for {waiting}."
            yield Step("Link to the parent", comparison.url("links"), detail, rank=40)
        else:
            detail = f"There is no evaluation of the results as they stand for {waiting}."
            yield Step("Evaluate the results", results, detail, rank=40)
    if evaluated := listed(state.measurand for state in unsettled if state.adoptable):
        detail = f"Compare the candidates for {evaluated}, and adopt one with your reasons."
        yield Step("Choose the reference values", results, detail, rank=41)


def _impurities(user: User, comparison: Comparison, found: list[MeasurandState]) -> Iterator[Step]:
    results = (each for state in found for each in state.results)
    for purity in impurities.unevaluated(user, comparison, results):
        url = comparison.url("impurities", purity.pk)
        yield Step("Evaluate the impurities", url, f"For {purity}.", rank=39)


def tabs(user: User, comparison: Comparison) -> Iterator[Tab]:
    if comparison.kind == Comparison.Kind.FOLLOW_UP:
        yield Tab("Link", comparison.url("links"), 45)
    if access.sees_all_results(user, comparison):
        yield Tab("Results", comparison.url("results"), 60)
