"""Loading versions and comments for one reader. `comparisons.access` makes every decision."""

from django.db.models import Max, Prefetch, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from comparisons import access
from comparisons.access import Viewer
from comparisons.access.review import may_write, sees_draft_a
from comparisons.common.page_cache import remember
from comparisons.models import Comparison, Job, User
from reports.models import Comment, Issuing, Thread, Version


def versions(user: Viewer, comparison: Comparison) -> QuerySet[Version]:
    stages = []
    if sees_draft_a(user, comparison):
        stages = [Version.Stage.A, Version.Stage.B]
    elif access.sees_draft_b(user, comparison):
        stages = [Version.Stage.B]
    public = Q(stage=Version.Stage.FINAL, comparison__in=access.public_comparisons())
    return comparison.versions.filter(public | Q(stage__in=stages))


def get_version(user: Viewer, comparison_id: int, label: str) -> Version:
    comparison = get_object_or_404(Comparison, pk=comparison_id)
    return get_object_or_404(versions(user, comparison), stage=label[0], number=int(label[1:]))


def finished() -> QuerySet[Version]:
    """The final version that stands for each public comparison, the newest first."""
    final = Version.objects.filter(
        stage=Version.Stage.FINAL, comparison__in=access.public_comparisons()
    )
    latest = final.order_by().values("comparison").annotate(latest=Max("pk")).values("latest")
    standing = final.filter(pk__in=latest).select_related("comparison").order_by("-issued_at")
    return standing.defer(None).defer("facts", "written", "stored_document")


def get_writable(user: Viewer, comparison_id: int) -> Comparison:
    comparison = access.get_comparison(user, comparison_id)
    if not may_write(user, comparison):
        raise Http404
    return comparison


def issuings(user: User, comparison: Comparison) -> QuerySet[Issuing]:
    """A writer's drafts, and a chair's own approvals. Why one failed may quote the report."""
    approvals, shown = Q(step=Issuing.Step.APPROVAL), Q(pk=None)
    if may_write(user, comparison):
        shown |= ~approvals
    if access.sees_all_results(user, comparison):
        shown |= approvals & Q(job__owner=user)
    return comparison.issuings.filter(shown).select_related("job")


def unfinished_issuing(user: User, comparison: Comparison) -> Issuing | None:
    """The latest, if it is under way, or has failed and no version has followed."""
    if not (last := issuings(user, comparison).last()) or last.job.state == Job.State.DONE:
        return None
    followed = comparison.versions.filter(issued_at__gt=last.job.created_at).exists()
    return last if last.job.pending or not followed else None


def places(version: Version) -> dict[str, str]:
    """Those that can take a comment."""
    return remember(["places", version.digest], lambda: version.layout().places())


def threads(user: Viewer, comparison: Comparison) -> QuerySet[Thread]:
    comments = Prefetch("comments", Comment.objects.select_related("by__institute"))
    opened_on = Prefetch("version", Version.objects.all())
    return (
        Thread.objects.filter(version__in=versions(user, comparison))
        .select_related("resolved_by")
        .prefetch_related(comments, opened_on)
    )


def open_threads(user: Viewer, comparison: Comparison) -> QuerySet[Thread]:
    return threads(user, comparison).filter(resolved_by=None)


def threads_on(user: Viewer, version: Version) -> QuerySet[Thread]:
    """Those opened on it, and those that were still open when it was issued."""
    if version.is_final:
        return Thread.objects.none()
    carried = Q(resolved_in=None) | Q(resolved_in__gte=version.pk)
    return threads(user, version.comparison).filter(carried, version__lte=version.pk)


def get_thread(user: Viewer, comparison_id: int, thread_id: int) -> Thread:
    comparison = access.get_comparison(user, comparison_id)
    return get_object_or_404(threads(user, comparison), pk=thread_id)
