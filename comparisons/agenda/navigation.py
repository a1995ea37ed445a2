"""The tabs that this app gives a comparison."""

from collections.abc import Iterator

from comparisons import access
from comparisons.agenda import Tab
from comparisons.models import Comparison, User


def tabs(user: User, comparison: Comparison) -> Iterator[Tab]:
    def tab(title: str, name: str, rank: int) -> Tab:
        return Tab(title, comparison.url(name), rank)

    held = access.roles(user, comparison)
    yield tab("Overview", "comparison", 0)
    yield tab("Protocol", "protocol", 10)
    if held.participant:
        yield Tab("Our part", held.participant.get_absolute_url(), 15)
    if held.organiser:
        yield tab("Participants", "board", 20)
    if held.organiser and comparison.has_bottles:
        yield tab("Bottles", "bottles", 30)
    if comparison.is_circulation:
        yield tab("Schedule", "schedule", 30)
    if held.organiser or access.sees_all_results(user, comparison):
        yield tab("Deviations", "deviations", 50)
    yield tab("Record", "record", 90)
