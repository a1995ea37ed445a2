from collections.abc import Iterator

from comparisons.agenda import Step, Tab
from comparisons.models import Comparison, User


def steps(user: User, comparison: Comparison) -> Iterator[Step]:
    yield from ()


def tabs(user: User, comparison: Comparison) -> Iterator[Tab]:
    yield from ()
