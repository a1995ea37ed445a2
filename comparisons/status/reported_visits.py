"""Which visits of a circulation still wait for their results."""

from collections import defaultdict

from comparisons import access
from comparisons.intake.content import Visit
from comparisons.models import Comparison, User
from comparisons.status.visits import visits_in


def visits_to_report(user: User, comparison: Comparison) -> dict[int, list[Visit]]:
    """By participant: those that it has received, and for which no result counts yet."""
    if not comparison.is_circulation:
        return {}
    visits, reported = visits_in(comparison), access.reported_visits(user, comparison)
    waiting = defaultdict(list)
    for key in access.participants(user, comparison).values_list("pk", flat=True):
        for visit in visits.get(key, ()):
            if visit.received and visit.which not in reported.get(key, ()):
                waiting[key].append(visit)
    return dict(waiting)
