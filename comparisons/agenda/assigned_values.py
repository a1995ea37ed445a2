"""The reference values or responses that a coordinator has yet to enter, and their tab."""

from collections.abc import Iterator

from comparisons import access
from comparisons.access.shared_answers import until_written
from comparisons.agenda import Step, Tab
from comparisons.common.wording import counted, listed
from comparisons.models import ASSIGNED, Comparison, Stage, User
from comparisons.status import assigned


def steps(user: User, comparison: Comparison) -> list[Step]:
    if comparison.pattern not in ASSIGNED or comparison.stage == Stage.PLANNING:
        return []
    if not access.roles(user, comparison).coordinator:
        return []
    key: list[object] = ["assigned values", user.pk]
    return until_written(user, comparison, key, lambda: list(_steps(user, comparison)))


def _steps(user: User, comparison: Comparison) -> Iterator[Step]:
    what, url = ASSIGNED[comparison.pattern], comparison.url("assigned_values")
    lacking = [line for line in assigned.lines(user, comparison) if line.lacking]
    if whose := listed(dict.fromkeys(line.participant for line in lacking if line.doubt)):
        if comparison.closed_at:
            yield Step("Say which samples were measured", url, f"By {whose}.", rank=37)
        else:
            detail = f"There is none for {whose}."
            yield Step("Allocate samples", comparison.url("bottles"), detail, rank=28)
    if missing := sum(not line.doubt for line in lacking):
        detail = f"{counted(missing, what)} missing."
        if not comparison.closed_at:
            detail += " They can wait until reporting has closed."
        yield Step(f"Enter the {what}s", url, detail, rank=38 if comparison.closed_at else 62)


def tabs(user: User, comparison: Comparison) -> Iterator[Tab]:
    if assigned.is_shown(user, comparison):
        yield Tab(assigned.tab_title(comparison), comparison.url("assigned_values"), 42)
