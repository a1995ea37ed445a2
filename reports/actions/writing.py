"""Changing the working copy."""

from collections.abc import Callable, Sequence

from django.db import transaction

from comparisons.actions.base import Refused, record, required
from comparisons.models import Comparison, User
from reports.actions.authoring import begin_writing, rearranged, require_writer
from reports.actions.unlocked import prepare_then_store
from reports.compose.editor_outline import Outline
from reports.document import prose_limits
from reports.document.prose import Placement, Prose
from reports.drafts.passages import read_passage
from reports.drafts.working_copy import WorkingReport
from reports.models import Claim, WorkingCopy, events


class EditedMeanwhile(Refused):
    """Somebody else has saved the section since this editor opened it."""


def write(comparison: Comparison, key: str, text: str, *, revision: int, by: User) -> None:
    """Save a section's prose. `revision` is the one that the editor started from; 0 for none.

    All that is slow comes before the transaction. Issuing checks the prose and the facts again.
    """
    comparison.refresh_from_db()
    require_writer(comparison, by)
    working = WorkingReport.cached(comparison, by)
    outline = working.outline
    if key not in outline.titles:
        raise Refused("The report no longer has this section.")
    prose = read_passage(working, key, text)
    problems = _problems(outline, key, text, prose)
    starting = outline.starting_texts[key]
    unchanged = text.strip() in (starting.strip(), outline.suggested(key))
    placed = {each.key for each in prose.blocks if isinstance(each, Placement)}
    entries = outline.entries
    brought = {each: key for each in placed if each in entries and entries[each].parent != key}
    replaces, entry = outline.fingerprint(key), outline.entry_of(key)
    what = entry.for_the_record if entry else f"“{outline.titles[key]}”"
    accepted = WorkingCopy.objects.filter(comparison=comparison)
    first_facts = None if accepted.exists() else working.live_as_accepted()
    with transaction.atomic():
        begin_writing(comparison, by)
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
            key=key,
            revision=revision + 1,
            text=text,
            starting_text=unchanged,
            replaces=replaces,
            by=by,
        )
        if brought:
            with rearranged(comparison) as arrangement:
                arrangement.parents.update(brought)
        if first_facts and not accepted.exists():
            WorkingCopy.objects.create(comparison=comparison, **first_facts)
        record(comparison, events.WRITTEN, f"Edited {what} in the report.", by=by)


def _problems(outline: Outline, key: str, text: str, prose: Prose) -> Sequence[str]:
    try:
        prose_limits.check_length(text)
        others = outline.sizes
        before = others.pop(key, prose_limits.Size())
        prose_limits.check_report(others.values(), before, prose.size)
    except prose_limits.TooLarge as error:
        return [str(error)]
    return prose.problems


def refresh(comparison: Comparison, *, by: User) -> None:
    """Bring the results and evaluations as they now stand into the working copy."""

    def prepare() -> Callable[[], None]:
        require_writer(comparison, by)
        working = WorkingReport.cached(comparison, by)
        accepted = working.live_as_accepted() if working.out_of_date else None

        def store() -> None:
            if accepted:
                working.accept_live_facts(accepted)
                record(comparison, events.REFRESHED, "Refreshed the report's working copy.", by=by)

        return store

    prepare_then_store(comparison, prepare)


@transaction.atomic
def add_claim(
    comparison: Comparison,
    analyte_group: str,
    matrix_type: str,
    scope: str = "",
    *,
    other_comparison: str = "",
    by: User,
) -> Claim:
    """With `other_comparison`, it only fills a cell of the capability matrix."""
    begin_writing(comparison, by)
    if comparison.kind == Comparison.Kind.PILOT:
        raise Refused("A pilot study supports no CMC claims.")
    claim = Claim(
        comparison=comparison,
        analyte_group=required(analyte_group, "analyte_group"),
        matrix_type=required(matrix_type, "matrix_type"),
        scope=scope.strip(),
        other_comparison=other_comparison.strip(),
    )
    if str(claim).casefold() in (str(each).casefold() for each in comparison.claims.all()):
        raise Refused(f"There is a claim for {claim} already. Remove it first to change it.")
    claim.save()
    record(comparison, events.WRITTEN, f"Added the claim for {claim} to the report.", by=by)
    return claim


@transaction.atomic
def remove_claim(claim: Claim, *, by: User) -> None:
    comparison = claim.comparison
    begin_writing(comparison, by)
    if comparison.claims.filter(pk=claim.pk).delete()[0]:
        record(comparison, events.WRITTEN, f"Removed the claim for {claim}.", by=by)
