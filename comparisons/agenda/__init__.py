"""What is waiting for a person, and by when. Each app adds its own through the settings."""

from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.utils.module_loading import import_string

from comparisons import clock
from comparisons.models import Comparison, Stage, User


@dataclass(frozen=True)
class Step:
    title: str  # the words on its button
    url: str
    detail: str = ""
    due: datetime | None = None
    blocked: str = ""  # why it cannot be taken yet
    rank: int = 50  # the lowest that is not blocked becomes the main button

    @property
    def overdue(self) -> bool:
        return self.due is not None and self.due < clock.now()


@dataclass(frozen=True)
class Tab:
    title: str
    url: str
    rank: int


def steps(user: User, comparison: Comparison) -> list[Step]:
    if comparison.stage == Stage.ABANDONED:
        return []
    agendas = ["comparisons.agenda.trial.steps"] if comparison.is_trial else settings.AGENDAS
    found = [step for path in agendas for step in import_string(path)(user, comparison)]
    return sorted(found, key=lambda step: (bool(step.blocked), step.rank))


def tabs(user: User, comparison: Comparison) -> list[Tab]:
    found = [tab for path in settings.TABS for tab in import_string(path)(user, comparison)]
    return sorted(found, key=lambda tab: tab.rank)
