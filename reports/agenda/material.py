from collections.abc import Iterator

from comparisons.agenda import Tab
from comparisons.models import Comparison, User


def tabs(user: User, comparison: Comparison) -> Iterator[Tab]:
    if comparison.has_bottles:
        yield Tab("Material", comparison.url("material"), 40)
