"""Sharing the workers: whose turn it is, who must give way, and how long a job may take."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.db.models import Min, Q

from comparisons import clock
from comparisons.common.wording import counted
from comparisons.models import Job, User

MOST_PERSONAL, MOST_FOR_COMPARISONS = 50, 1000  # one person's unfinished evaluations
REMEMBERED = timedelta(hours=1)  # for how long the time that somebody has used counts
PATIENCE = timedelta(seconds=2)  # an idle worker would have taken a job by then
# Kinds of job, as `register` describes them.
AWAITED: set[str] = set()
PATIENT: set[str] = set()


def time_limit(personal: bool) -> timedelta:
    return timedelta(seconds=settings.JOB_SECONDS) / (3 if personal else 1)


def out_of_time(personal: bool) -> str:
    seconds = round(time_limit(personal).total_seconds())
    limit = counted(seconds, "second") if seconds % 60 else counted(seconds // 60, "minute")
    return f"It took longer than this site's limit of {limit}, and was stopped."


def why_no_room(owner: User, more: int = 1, *, personal: bool = False) -> str:
    most = MOST_PERSONAL if personal else MOST_FOR_COMPARISONS
    own = Job.objects.filter(state__in=Job.PENDING, owner=owner, personal=personal)
    if own.count() + more <= most:
        return ""
    return (
        f"You can have at most {most} evaluations waiting or running. "
        "Start fewer at once, wait for some to end, or cancel some."
    )


def next_in_turn() -> UUID | None:
    """What is awaited comes first, then comparisons. Within each, the oldest job of whoever has
    had least of the workers."""
    for personal, kinds in ((False, Q(kind__in=AWAITED)), (False, Q()), (True, Q())):
        waiting = Job.objects.filter(kinds, state=Job.State.QUEUED, personal=personal)
        by_age = waiting.values("owner").annotate(since=Min("created_at")).order_by("since")
        if owners := [each["owner"] for each in by_age]:
            first = owners[0] if len(owners) == 1 else _least_served(owners, personal)
            if job_id := waiting.filter(owner=first).values_list("pk", flat=True).first():
                return job_id
            return next_in_turn()  # another worker has just taken it
    return None


def must_give_way(job: Job) -> bool:
    """To a comparison, to what is awaited, or to somebody who has no worker while this job's
    owner has several."""
    kept_waiting = Job.objects.filter(state=Job.State.QUEUED, created_at__lt=clock.now() - PATIENCE)
    if job.personal and kept_waiting.filter(personal=False).exists():
        return True
    if job.kind in PATIENT and kept_waiting.filter(kind__in=AWAITED).exists():
        return True
    running = _running(job.personal)
    if running[job.owner_id] < 2:
        return False
    owners = kept_waiting.filter(personal=job.personal).values_list("owner", flat=True)
    return any(not running[owner] for owner in owners.order_by().distinct())


def _running(personal: bool) -> Counter[int | None]:
    running = Job.objects.filter(state=Job.State.RUNNING, personal=personal)
    return Counter(running.values_list("owner", flat=True))


def _least_served(owners: Sequence[int | None], personal: bool) -> int | None:
    now, running = clock.now(), _running(personal)
    used: dict[int | None, timedelta] = defaultdict(timedelta)
    recent = Job.objects.filter(started_at__gt=now - REMEMBERED, personal=personal)
    for owner, start, end in recent.order_by().values_list("owner", "started_at", "finished_at"):
        used[owner] += (end or now) - (start or now)
    return min(owners, key=lambda owner: (running[owner], used[owner]))
