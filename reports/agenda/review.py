"""What the report asks of each person, and its tab."""

from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from comparisons import access
from comparisons.access.review import chaired_groups, may_write
from comparisons.access.shared_answers import until_written
from comparisons.agenda import Step, Tab
from comparisons.clock import end_of_day
from comparisons.common.wording import counted, listed
from comparisons.models import AFTER_DISCLOSURE, Comparison, Stage, User
from reports.drafts import number_changes, version_access
from reports.drafts.review_status import ReviewStatus
from reports.drafts.working_copy import WorkingReport
from reports.models import Thread, Version

A, B = Version.Stage.A, Version.Stage.B


def tabs(user: User, comparison: Comparison) -> Iterator[Tab]:
    if may_write(user, comparison) or (
        comparison.disclosed_at and version_access.versions(user, comparison).exists()
    ):
        yield Tab("Report", comparison.url("review"), 70)


def steps(user: User, comparison: Comparison) -> list[Step]:
    key: list[object] = ["review steps", user.pk]
    return until_written(user, comparison, key, lambda: list(_steps(user, comparison)))


def _steps(user: User, comparison: Comparison) -> Iterator[Step]:
    if comparison.stage not in AFTER_DISCLOSURE:
        return
    held, review = access.roles(user, comparison), ReviewStatus(comparison)
    draft_a, draft_b = review.under_review(A), review.under_review(B)
    if held.coordinator:
        yield from _coordinating(user, review)
    if draft_a and held.participant and held.participant.takes_part:
        verdict = review.verdicts[held.participant]
        unanswered = not verdict or (not verdict.approves and verdict.version_id != draft_a.pk)
        working = WorkingReport.cached(comparison, user)
        if unanswered and not number_changes.since(draft_a, working):
            detail = f"Read version {draft_a.label}, then approve it or object."
            yield Step("Review Draft A", draft_a.get_absolute_url(), detail, _due(draft_a), rank=30)
    if held.chair:
        if detail := waiting_for_chair(user, review):
            url = f"{reverse('chair_review')}#comparison-{comparison.pk}"
            yield Step(
                "Review Draft B" if draft_b else "Consider objections",
                url,
                detail,
                _due(draft_b),
                rank=30,
            )
    elif draft_b and not held.coordinator and not review.returned:
        concerned = draft_b.erratum and held.participant and held.participant.takes_part
        if held.member or concerned:
            title = "Read the erratum" if draft_b.erratum else "Read Draft B"
            detail = f"You can comment on version {draft_b.label} until it is approved."
            yield Step(title, draft_b.get_absolute_url(), detail, _due(draft_b), rank=60)


def _due(draft: Version | None) -> datetime | None:
    if not (draft and draft.comments_due):
        return None
    return end_of_day(draft.comments_due, draft.comparison.time_zone)


def waiting_for_chair(user: User, review: ReviewStatus) -> str:
    """What this chair is asked to decide, if anything."""
    if draft := review.under_review(B):
        groups = chaired_groups(user, review.comparison)
        if undecided := [group for group in groups if not review.rulings[group]]:
            name = (
                f"the erratum, version {draft.label},"
                if draft.erratum
                else f"version {draft.label}"
            )
            return f"Approve {name} for {listed(undecided)}, or return it."
    if review.under_review(A) and review.objections and not review.going_on:
        objecting = listed(each.participant for each in review.objections)
        return f"Objections to Draft A from {objecting}. You can decide to go on."
    return ""


def _coordinating(user: User, review: ReviewStatus) -> Iterator[Step]:
    comparison = review.comparison

    if not review.latest and comparison.stage == Stage.DRAFT_A:
        lacking = comparison.measurands.exclude(evaluations__adoptions__isnull=False)
        blocked = f"No reference value has been adopted for {listed(lacking)}." if lacking else ""
        planned = comparison.draft_a_planned
        due = end_of_day(planned, comparison.time_zone) if planned else None
        detail = "The report is filled in from the data. Read it, add your text, and issue it."
        yield Step("Issue Draft A", comparison.url("working_copy"), detail, due, blocked, rank=40)
    # Until a value is adopted anew, the step that waits is the evaluation.
    working = WorkingReport.cached(comparison, user)
    if review.latest and number_changes.adopted_since(review.latest, working):
        title = "Propose an erratum" if comparison.stage == Stage.FINAL else "Issue a new Draft A"
        detail = f"The numbers have changed since version {review.latest.label}."
        yield Step(title, comparison.url("working_copy"), detail, rank=37)
    elif review.under_review(A):
        if review.objections:
            detail = f"From {listed(each.participant for each in review.objections)}."
            yield Step("Answer objections", comparison.url("review"), detail, rank=38)
        yield Step(
            "Issue Draft B",
            comparison.url("issue_draft_b"),
            blocked=review.why_not_agreed(),
            rank=40,
        )
    if review.under_review(B) and review.returned:
        yield Step("Revise Draft B", comparison.url("review"), "A chair has returned it.", rank=38)
    unresolved = Thread.objects.filter(version__comparison=comparison, resolved_by=None).count()
    if unresolved and review.latest and not review.latest.is_final:
        detail = f"{counted(unresolved, 'comment')} on the report still open."
        yield Step("Answer comments", f"{comparison.url('review')}#comments", detail, rank=39)
