"""A comparison's jobs that somebody may cancel: evaluations, versions and files."""

from dataclasses import dataclass

from django.db.models import Q

from comparisons import access
from comparisons.access import Permission
from comparisons.access.evaluated import impurity_evaluations
from comparisons.models import Comparison, Job, User
from reports.drafts import version_access


@dataclass(frozen=True)
class Unfinished:
    job: Job
    name: str  # as in a sentence


def cancellable(user: User, comparison: Comparison) -> list[Unfinished]:
    """Of those that the user can see: all for a coordinator, and for anybody else their own."""
    coordinates = access.may(user, Permission.COORDINATE, comparison)
    wanted = Q(job__state__in=Job.PENDING) & (Q() if coordinates else Q(job__owner=user))
    large = ("job__input", "job__output")
    readable = Q(version__in=version_access.versions(user, comparison).values("pk"))
    if coordinates and access.sees_all_results(user, comparison):
        readable |= Q(version=None)
    printing = comparison.renderings.filter(wanted, readable).select_related("job").defer(*large)
    return [
        *(
            Unfinished(run.job, f"evaluation {run.number} for {run.measurand}")
            for run in access.evaluations(user, comparison).filter(wanted).defer(*large)
        ),
        *(
            Unfinished(run.job, f"the evaluation of the impurities for {run.measurand}")
            for run in impurity_evaluations(user, comparison).filter(wanted).defer(*large)
        ),
        *(
            Unfinished(
                each.job,
                f"the {each.get_format_display()} file of "
                + (f"version {each.version.label}" if each.version else "the working copy"),
            )
            for each in printing
        ),
        *(
            Unfinished(each.job, f"the work on {each}")
            for each in version_access.issuings(user, comparison).filter(wanted)
        ),
    ]
