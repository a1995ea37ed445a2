"""The real dates of a comparison. The day on which one was brought in dates nothing before it."""

from collections.abc import Iterator
from datetime import date, datetime
from zoneinfo import ZoneInfo

from comparisons.models import Comparison, Stage, Takeover


def _takeover(comparison: Comparison) -> Takeover | None:
    return getattr(comparison, "takeover", None)


def past_steps(comparison: Comparison) -> Iterator[tuple[str, date | None]]:
    """Closing and disclosure, if they have happened. The day is None where nobody has stated it."""
    takeover = _takeover(comparison)
    for name, stage, stated, at in (
        ("Reporting closed", Stage.CHECKING, "closed_on", comparison.closed_at),
        ("Disclosed", Stage.DRAFT_A, "disclosed_on", comparison.disclosed_at),
    ):
        if takeover and takeover.has_reached(stage):
            yield name, getattr(takeover, stated)
        elif at:
            yield name, at.astimezone(ZoneInfo(comparison.time_zone)).date()


def was_imported(comparison: Comparison, arrived_at: datetime) -> bool:
    """Whether a version's time of arrival is only that of its entry into a trial."""
    takeover = _takeover(comparison)
    if takeover is None or arrived_at < comparison.created_at:
        return False
    return takeover.ended_at is None or arrived_at <= takeover.ended_at


def stated_arrival(comparison: Comparison, participant_id: int) -> date | None:
    takeover = _takeover(comparison)
    stated = takeover and takeover.reported_on.get(str(participant_id))
    return date.fromisoformat(stated) if stated else None
