"""Reminding those who have not answered a draft."""

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet

from comparisons import access, clock
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record
from comparisons.actions.notices import notify
from comparisons.actions.reminders import DAYS_BEFORE
from comparisons.common.wording import day, listed
from comparisons.models import AFTER_DISCLOSURE, Comparison, User
from reports.drafts import number_changes
from reports.drafts.review_status import ReviewStatus
from reports.drafts.working_copy import WorkingReport
from reports.models import Version, events


def by_when(version: Version) -> str:
    return f"Please answer by {day(version.comments_due)}." if version.comments_due else ""


def silent(review: ReviewStatus) -> dict[str, QuerySet[User]]:
    """The people of each institute or working group whose answer to the latest draft is awaited."""
    if review.under_review(Version.Stage.A):
        awaited = (each for each, verdict in review.verdicts.items() if not verdict)
        return {str(each): each.institute.users.all() for each in awaited}
    if review.under_review(Version.Stage.B) and not review.returned:
        chairs = access.chairs(review.comparison)
        return {
            f"the chair of {group}": chairs.filter(
                memberships__group=group, memberships__is_chair=True
            )
            for group in review.groups_not_approving
        }
    return {}


@transaction.atomic
def remind_the_silent(comparison: Comparison, *, by: User) -> list[str]:
    """Returns who was reminded. Nobody gets two such reminders on one day."""
    access.require(by, Permission.COORDINATE, begin(comparison))
    review = ReviewStatus(comparison)
    if not (review.latest and (awaited := silent(review))):
        raise Refused("There is nobody to remind.")
    if number_changes.since(review.latest, WorkingReport(comparison, by)):
        raise Refused("The numbers have changed, so nobody can approve. Issue a new version.")
    _remind(review.latest, awaited, f"{by} is", f"asked {comparison.today}")
    record(
        comparison,
        events.REMINDED,
        f"Reminded {listed(awaited)} of version {review.latest.label}.",
        by=by,
    )
    return list(awaited)


def send_reminders() -> None:
    """Each goes out once, as the date for comments comes nearer."""
    dated = Version.objects.filter(comments_due__gte=clock.now().date() - timedelta(days=7))
    for version in dated.filter(comparison__stage__in=AFTER_DISCLOSURE):
        assert version.comments_due is not None
        comparison = version.comparison
        end = clock.end_of_day(version.comments_due, comparison.time_zone)
        # Not those that were due already when the draft was issued, and its own mail went out.
        due = [d for d in DAYS_BEFORE if version.issued_at < end - timedelta(days=d) < clock.now()]
        review = ReviewStatus(comparison)
        if due and review.latest == version and not number_changes.results_touched_since(version):
            _remind(version, silent(review), "The coordinators are", str(due[0]))


def _remind(version: Version, awaited: dict[str, QuerySet[User]], who: str, occasion: str) -> None:
    comparison, due = version.comparison, version.comments_due
    when = f"It was due by {day(due)}." if due and due < comparison.today else by_when(version)
    notify(
        (person for people in awaited.values() for person in people),
        comparison,
        f"Reminder: please give your answer to {version}.",
        detail=f"{who} waiting for you to approve it, or to say why not. {when}".strip(),
        path=version.get_absolute_url(),
        once=f"draft {version.pk} {occasion}",
    )
