"""Freezing the working copy as a numbered version, and publishing an approved one."""

from dataclasses import replace
from datetime import date

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    refuse_if,
    require_intact,
    required,
    why_not_in,
)
from comparisons.actions.linking import publish_values
from comparisons.actions.notices import notify, participants_people
from comparisons.actions.stages import advance_review
from comparisons.common.digests import digest
from comparisons.common.wording import day
from comparisons.models import Comparison, Stage, User
from reports.actions.reminders import by_when
from reports.actions.rendering import render_all
from reports.compose.cmc_support import support
from reports.compose.composition import Composition
from reports.compose.facts import Erratum
from reports.compose.publishable_text import beyond_participants
from reports.compose.sections.errata import changed_numbers
from reports.document import Document, stored
from reports.document.difference import differences
from reports.drafts import number_changes
from reports.drafts.review_status import ReviewStatus
from reports.drafts.version_audit import seal_of
from reports.drafts.working_copy import WorkingReport
from reports.models import Version, events

A, B, FINAL = Version.Stage.A, Version.Stage.B, Version.Stage.FINAL
_NOTICES = {
    A: "Confidential: for the participants only",
    B: "Confidential: for the participants and the working group only",
    FINAL: "",
}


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


@transaction.atomic
def issue_draft_a(
    comparison: Comparison, *, note: str = "", comments_due: date | None = None, by: User
) -> Version:
    working = _begin(comparison, by)
    refuse_if(why_not_draft_a(working))
    version = _issue(working, working.composition, A, note, comments_due=comments_due)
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


@transaction.atomic
def issue_draft_b(
    comparison: Comparison, *, note: str = "", comments_due: date | None = None, by: User
) -> Version:
    working = _begin(comparison, by)
    refuse_if(why_not_draft_b(working))
    public = _for_the_group(working)
    version = _issue(working, public, B, note, comments_due=comments_due)
    if comparison.stage == Stage.DRAFT_A:
        advance_review(comparison, Stage.DRAFT_B, by=by)
    _tell_group(version, f"Draft B, version {version.label}, is ready for the working group.")
    return version


@transaction.atomic
def propose_erratum(comparison: Comparison, *, note: str, by: User) -> Version:
    """A Draft B that states what it changes. The chairs' approval makes it the final version."""
    working = _begin(comparison, by)
    refuse_if(why_not_erratum(working))
    published = ReviewStatus(comparison).last(FINAL)
    if published is None:
        raise Refused("There is no final report to correct.")
    public = _for_the_group(working)
    # Under the generated captions: the authors' own may cite numbers that do not stay the same.
    changes = changed_numbers(published.document, working.document(Composition(public.facts, {})))
    erratum = Erratum(published.label, required(note, "note"), tuple(changes))
    facts = replace(public.facts, errata=(*public.facts.errata, erratum))
    corrected = Composition(facts, public.written, public.pictures)
    version = _issue(working, corrected, B, note, erratum=True)
    _tell_group(version, f"An erratum, version {version.label}, is ready for the working group.")
    return version


def publish(approved: Version, *, by: User) -> Version:
    """Make an approved Draft B the final report. Only its title block changes."""
    comparison = approved.comparison
    version = Version(
        comparison=comparison,
        stage=FINAL,
        note=approved.note if approved.erratum else "",
        issued_by=by,
        **{name: getattr(approved, name) for name in _KEPT},
    )
    _freeze(version, approved.document)
    text = f"Published the final report, version {version.label}, with the digest {version.digest}."
    record(comparison, events.PUBLISHED, text, by=by, seal=seal_of(version))
    adopted = {each["name"]: each.get("adopted") for each in version.facts["measurands"]}
    publish_values(comparison, version.label, adopted)
    if comparison.stage != Stage.FINAL:
        advance_review(comparison, Stage.FINAL, by=by)
    for earlier in comparison.versions.filter(stage=FINAL, number__lt=version.number):
        render_all(earlier)  # so that its files say that it is superseded
    _tell_group(version, f"The final report, version {version.label}, is public.")
    return version


_KEPT = ("erratum", "round", "numbers_digest", "facts", "written", "support")


def _begin(comparison: Comparison, by: User) -> WorkingReport:
    access.require(by, Permission.COORDINATE, begin(comparison))
    require_intact(comparison, outcomes=True)
    return WorkingReport(comparison, by)


def _for_the_group(working: WorkingReport) -> Composition:
    whole = working.on(working.live)
    public = beyond_participants(whole)
    if public.problems and not whole.problems:  # which the working copy therefore does not show
        why = "The pilot study is in Draft A only, so no other text can cite a part of it."
        raise Refused(" ".join([why, *public.problems]))
    return public


def _issue(
    working: WorkingReport,
    composition: Composition,
    stage: Version.Stage,
    note: str,
    *,
    erratum: bool = False,
    comments_due: date | None = None,
) -> Version:
    comparison, facts = working.comparison, composition.facts
    refuse_if(" ".join(composition.problems))
    if comments_due and comments_due < comparison.today:
        raise Refused("That day has passed.", "comments_due")
    document, latest = working.document(composition), ReviewStatus(comparison).latest
    numbers = facts.numbers_digest()
    new_round = latest is None or number_changes.differ(latest, facts)
    if latest and latest.stage == stage and not new_round and _same_text(latest, document):
        raise Refused(f"Nothing has changed since version {latest.label}.")
    version = Version(
        comparison=comparison,
        stage=stage,
        note=note.strip(),
        erratum=erratum,
        comments_due=comments_due,
        issued_by=working.user,
        numbers_digest=numbers,
        round=(latest.round if latest else 0) + new_round,
        facts=facts.to_dict(),
        written=composition.used,
        support=support(facts, document),
    )
    _freeze(version, document)
    working.accept_live_facts()
    text = f"Issued {version}, with the digest {version.digest}."
    record(
        comparison,
        events.DRAFT_ISSUED,
        text,
        by=working.user,
        reason=version.note,
        seal=seal_of(version),
    )
    return version


def _same_text(latest: Version, document: Document) -> bool:
    # Issuing a draft adds a line to the timeline, which is no reason for another.
    changes = differences(stored.load(latest.read("stored_document")), document)
    return {change.key for change in changes} <= {"timeline-table"}


def _freeze(version: Version, document: Document) -> None:
    comparison = version.comparison
    version.number = comparison.versions.filter(stage=version.stage).count() + 1
    titled = replace(
        document,
        stage=version.get_stage_display(),
        version=f"version {version.label}",
        date=day(comparison.today),
        notice=_NOTICES[Version.Stage(version.stage)],
    )
    version.record_length = comparison.entries.count()
    version.stored_document = stored.dump(titled)
    version.digest = digest(version.content)
    version.save()
    render_all(version)


def _tell_group(version: Version, sentence: str) -> None:
    comparison = version.comparison
    people = [*participants_people(comparison), *access.members(comparison)]
    people += comparison.coordinators.all()
    asks = f"{version.issued_by} asks for the members' comments, and for the chair's approval."
    detail = "" if version.is_final else f"{asks} {by_when(version)}".strip()
    notify(people, comparison, sentence, detail=detail, path=version.get_absolute_url())
