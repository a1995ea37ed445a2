from collections.abc import Iterator

from django.urls import reverse

from comparisons.agenda import Tab
from comparisons.models import Comparison, User


def tabs(user: User, comparison: Comparison) -> Iterator[Tab]:
    yield Tab("Material", reverse("material", args=[comparison.pk]), 40)
