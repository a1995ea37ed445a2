"""Changing the working copy."""

from collections.abc import Sequence

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record, require_stage, required
from comparisons.models import AFTER_DISCLOSURE, Comparison, Stage, User
from reports.compose.composition import AUTHORS
from reports.compose.editor_outline import Outline
from reports.document import prose_limits
from reports.document.prose import read_typed
from reports.drafts.working_copy import WorkingReport
from reports.models import Claim, WorkingCopy, events


class EditedMeanwhile(Refused):
    """Somebody else has saved the section since this editor opened it."""


def write(comparison: Comparison, key: str, text: str, *, revision: int, by: User) -> None:
    """Save a section's prose. `revision` is the one that the editor started from; 0 for none.

    All that is slow comes before the transaction. Issuing checks the prose and the facts again.
    """
    comparison.refresh_from_db()
    _require_writer(comparison, by)
    working = WorkingReport.cached(comparison, by)
    outline = working.outline
    if key not in outline.titles:
        raise Refused("The report no longer has this section.")
    problems = _problems(outline, key, text)
    unchanged = text.strip() == outline.starting_texts[key].strip()
    accepted = WorkingCopy.objects.filter(comparison=comparison)
    first_facts = None if accepted.exists() else working.live_as_accepted()
    with transaction.atomic():
        _begin(comparison, by)
        latest = comparison.passages.filter(key=key).last()
        if revision != (latest.revision if latest else 0):
            raise EditedMeanwhile(
                f"{latest.by if latest else 'Somebody'} saved this section while you were writing. "
                "Your text is not saved yet. Compare it with theirs, and save again to replace "
                "theirs."
            )
        if problems:
            raise Refused(" ".join(problems), "text")
        comparison.passages.create(
            key=key, revision=revision + 1, text=text, starting_text=unchanged, by=by
        )
        if first_facts and not accepted.exists():
            WorkingCopy.objects.create(comparison=comparison, **first_facts)
        record(comparison, events.WRITTEN, f"Edited “{outline.titles[key]}” in the report.", by=by)


def _problems(outline: Outline, key: str, text: str) -> Sequence[str]:
    try:
        prose_limits.check_length(text)
        if key == AUTHORS:
            return ()
        prose, others = read_typed(text, outline.citations), dict(outline.sizes)
        before = others.pop(key, prose_limits.Size())
        prose_limits.check_report(others.values(), before, prose.size)
    except prose_limits.TooLarge as error:
        return [str(error)]
    return prose.problems


@transaction.atomic
def refresh(comparison: Comparison, *, by: User) -> None:
    """Bring the results and evaluations as they now stand into the working copy."""
    working = _begin(comparison, by)
    if working.out_of_date:
        working.accept_live_facts()
        record(comparison, events.REFRESHED, "Refreshed the report's working copy.", by=by)


@transaction.atomic
def add_claim(
    comparison: Comparison, analyte_group: str, matrix_type: str, scope: str = "", *, by: User
) -> Claim:
    _begin(comparison, by)
    if comparison.kind == Comparison.Kind.PILOT:
        raise Refused("A pilot study supports no CMC claims.")
    claim = Claim(
        comparison=comparison,
        analyte_group=required(analyte_group, "analyte_group"),
        matrix_type=required(matrix_type, "matrix_type"),
        scope=scope.strip(),
    )
    if str(claim).casefold() in (str(each).casefold() for each in comparison.claims.all()):
        raise Refused(f"There is a claim for {claim} already. Remove it first to change it.")
    claim.save()
    record(comparison, events.WRITTEN, f"Added the claim for {claim} to the report.", by=by)
    return claim


@transaction.atomic
def remove_claim(claim: Claim, *, by: User) -> None:
    comparison = claim.comparison
    _begin(comparison, by)
    if comparison.claims.filter(pk=claim.pk).delete()[0]:
        record(comparison, events.WRITTEN, f"Removed the claim for {claim}.", by=by)


def _begin(comparison: Comparison, by: User) -> WorkingReport:
    _require_writer(begin(comparison), by)
    return WorkingReport(comparison, by)


def _require_writer(comparison: Comparison, by: User) -> None:
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, Stage.CHECKING, *AFTER_DISCLOSURE)
