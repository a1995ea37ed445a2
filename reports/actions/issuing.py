"""Freezing the working copy as a numbered version, and publishing an approved one.

Each `prepare_*` does the slow work with no lock, and returns the function that stores it.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import (
    Refused,
    record,
    refuse_if,
    require_intact,
    required,
    why_not_in,
)
from comparisons.actions.linking import publish_values
from comparisons.actions.notices import notify, participants_people
from comparisons.actions.stages import advance_review
from comparisons.jobs import Progress
from comparisons.models import Comparison, Stage, User
from reports.actions.freezing import Frozen
from reports.actions.reminders import by_when
from reports.actions.rendering import render_all
from reports.actions.unlocked import prepare_then_store
from reports.compose.cmc_support import support
from reports.compose.composition import Composition
from reports.compose.facts import Erratum
from reports.compose.publishable_text import beyond_participants
from reports.compose.sections.errata import changed_numbers
from reports.document import Document, stored
from reports.document.difference import differences
from reports.drafts import number_changes
from reports.drafts.review_status import ReviewStatus
from reports.drafts.working_copy import WorkingReport
from reports.models import Version, events

A, B, FINAL = Version.Stage.A, Version.Stage.B, Version.Stage.FINAL
Store = Callable[[], Version]


def why_not_draft_a(working: WorkingReport) -> str:
    if working.comparison.stage == Stage.CHECKING:
        return "Disclose the results first: Draft A shows them to every participant."
    return why_not_in(working.comparison, Stage.DRAFT_A, Stage.DRAFT_B) or working.why_not_ready()


def why_not_draft_b(working: WorkingReport) -> str:
    if reason := why_not_draft_a(working):
        return reason
    review = ReviewStatus(working.comparison)
    if review.latest and number_changes.since(review.latest, working):
        return (
            f"The numbers have changed since version {review.latest.label}, which voids the "
            "approvals. Issue a new Draft A for the participants to approve."
        )
    return review.why_not_agreed()


def why_not_erratum(working: WorkingReport) -> str:
    return why_not_in(working.comparison, Stage.FINAL) or working.why_not_ready()


def require_still_ahead(comments_due: date | None, comparison: Comparison) -> None:
    if comments_due and comments_due < comparison.today:
        raise Refused("That day has passed.", "comments_due")


def unwatched(done: float) -> None:
    """The progress of what is not a job."""


def issue_draft_a(
    comparison: Comparison, *, note: str = "", comments_due: date | None = None, by: User
) -> Version:
    prepare = partial(prepare_draft_a, comparison, note, comments_due, by, unwatched)
    return prepare_then_store(comparison, prepare)


def issue_draft_b(
    comparison: Comparison, *, note: str = "", comments_due: date | None = None, by: User
) -> Version:
    prepare = partial(prepare_draft_b, comparison, note, comments_due, by, unwatched)
    return prepare_then_store(comparison, prepare)


def propose_erratum(comparison: Comparison, *, note: str, by: User) -> Version:
    """A Draft B that states what it changes. The chairs' approval makes it the final version."""
    return prepare_then_store(comparison, partial(prepare_erratum, comparison, note, by, unwatched))


def publish(approved: Version, *, by: User) -> Version:
    """Make an approved Draft B the final report. Only its title block changes."""
    return prepare_then_store(approved.comparison, partial(prepare_final, approved, by))


def prepare_draft_a(
    comparison: Comparison, note: str, comments_due: date | None, by: User, progress: Progress
) -> Store:
    working = _checked(comparison, by, why_not_draft_a, progress)
    issue = _draft(working, working.composition, A, note, progress, comments_due=comments_due)

    def store() -> Version:
        version = issue()
        sentence = f"Draft A, version {version.label}, is ready. Please approve it, or object."
        detail = f"{by} asks each institute for its comments and its approval. {by_when(version)}"
        notify(
            participants_people(comparison),
            comparison,
            sentence,
            detail=detail.strip(),
            path=version.get_absolute_url(),
        )
        return version

    return store


def prepare_draft_b(
    comparison: Comparison, note: str, comments_due: date | None, by: User, progress: Progress
) -> Store:
    working = _checked(comparison, by, why_not_draft_b, progress)
    issue = _draft(working, _for_the_group(working), B, note, progress, comments_due=comments_due)

    def store() -> Version:
        version = issue()
        if comparison.stage == Stage.DRAFT_A:
            advance_review(comparison, Stage.DRAFT_B, by=by)
        _tell_group(version, f"Draft B, version {version.label}, is ready for the working group.")
        return version

    return store


def prepare_erratum(comparison: Comparison, note: str, by: User, progress: Progress) -> Store:
    working = _checked(comparison, by, why_not_erratum, progress)
    issue = _draft(working, _corrected(working, note), B, note, progress, erratum=True)

    def store() -> Version:
        version = issue()
        sentence = f"An erratum, version {version.label}, is ready for the working group."
        _tell_group(version, sentence)
        return version

    return store


def prepare_final(approved: Version, by: User) -> Store:
    comparison = approved.comparison
    final = Version(
        comparison=comparison,
        stage=FINAL,
        note=approved.note if approved.erratum else "",
        issued_by=by,
        **{name: getattr(approved, name) for name in _KEPT},
    )
    adopted = {each["name"]: each.get("adopted") for each in final.facts["measurands"]}
    frozen = Frozen.of(final, approved.stored_document)

    def store() -> Version:
        version = frozen.save()
        name = f"the final report, version {version.label}"
        text = f"Published {name}, with the digest {version.digest}."
        record(comparison, events.PUBLISHED, text, by=by, seal=frozen.seal)
        publish_values(comparison, version.label, adopted)
        if comparison.stage != Stage.FINAL:
            advance_review(comparison, Stage.FINAL, by=by)
        for earlier in comparison.versions.filter(stage=FINAL, number__lt=version.number):
            render_all(earlier)  # so that its files say that it is superseded
        _tell_group(version, f"The final report, version {version.label}, is public.")
        return version

    return store


_KEPT = ("erratum", "round", "numbers_digest", "facts", "written", "support")


def _checked(
    comparison: Comparison, by: User, why_not: Callable[[WorkingReport], str], progress: Progress
) -> WorkingReport:
    access.require(by, Permission.COORDINATE, comparison)
    require_intact(comparison, outcomes=True)
    progress(0.1)
    working = WorkingReport(comparison, by)
    refuse_if(why_not(working))
    progress(0.25)
    return working


def _corrected(working: WorkingReport, note: str) -> Composition:
    published = ReviewStatus(working.comparison).last(FINAL)
    if published is None:
        raise Refused("There is no final report to correct.")
    public = _for_the_group(working)
    # Under the generated captions: the authors' own may cite numbers that do not stay the same.
    generated = working.document(Composition(public.facts, {}, reusing=public.generated))
    changes = changed_numbers(published.document, generated)
    erratum = Erratum(published.label, required(note, "note"), tuple(changes))
    facts = replace(public.facts, errata=(*public.facts.errata, erratum))
    return Composition(facts, public.written, public.pictures)


def _for_the_group(working: WorkingReport) -> Composition:
    whole = working.composition
    public = beyond_participants(whole)
    if public.problems and not whole.problems:  # which the working copy therefore does not show
        why = "The pilot study is in Draft A only, so no other text can cite a part of it."
        raise Refused(" ".join([why, *public.problems]))
    return public


def _draft(
    working: WorkingReport,
    composition: Composition,
    stage: Version.Stage,
    note: str,
    progress: Progress,
    *,
    erratum: bool = False,
    comments_due: date | None = None,
) -> Store:
    comparison, facts, by = working.comparison, composition.facts, working.user
    refuse_if(" ".join(composition.problems))
    require_still_ahead(comments_due, comparison)
    progress(0.55)
    document, latest = working.document(composition), ReviewStatus(comparison).latest
    numbers = facts.numbers_digest()
    new_round = latest is None or number_changes.differ(latest, facts)
    if latest and latest.stage == stage and not new_round and _same_text(latest, document):
        raise Refused(f"Nothing has changed since version {latest.label}.")
    progress(0.7)
    draft = Version(
        comparison=comparison,
        stage=stage,
        note=note.strip(),
        erratum=erratum,
        comments_due=comments_due,
        issued_by=by,
        numbers_digest=numbers,
        round=(latest.round if latest else 0) + new_round,
        facts=facts.to_dict(),
        written=composition.used,
        support=support(facts, document),
    )
    frozen = Frozen.of(draft, stored.dump(document))
    progress(0.9)
    accepted = working.live_as_accepted()

    def store() -> Version:
        version = frozen.save()
        working.accept_live_facts(accepted)
        text = f"Issued {version}, with the digest {version.digest}."
        record(comparison, events.DRAFT_ISSUED, text, by=by, reason=version.note, seal=frozen.seal)
        return version

    return store


def _same_text(latest: Version, document: Document) -> bool:
    # Issuing a draft adds a line to the timeline, which is no reason for another.
    return {change.key for change in differences(latest.to_read(), document)} <= {"timeline-table"}


def _tell_group(version: Version, sentence: str) -> None:
    comparison = version.comparison
    people = [*participants_people(comparison), *access.members(comparison)]
    people += comparison.coordinators.all()
    asks = f"{version.issued_by} asks for the members' comments, and for the chair's approval."
    detail = "" if version.is_final else f"{asks} {by_when(version)}".strip()
    notify(people, comparison, sentence, detail=detail, path=version.get_absolute_url())
