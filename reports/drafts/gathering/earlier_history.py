"""What happened before a comparison came to this site. The day of its coming dates none of it."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Self

from comparisons import access, clock
from comparisons.models import Comparison, Takeover, User, events


@dataclass(frozen=True)
class EarlierHistory:
    until: datetime | None = None  # None if it began here
    days: dict[str, date | None] = field(default_factory=dict)  # as stated, by the event's key
    reported_on: dict[str, str] = field(default_factory=dict)  # by the participant's id

    @classmethod
    def of(cls, user: User, comparison: Comparison) -> Self:
        if takeover := Takeover.objects.filter(comparison=comparison).first():
            days = {
                events.AUTHORISED.key: takeover.authorised_on,
                events.CALL_OPENED.key: takeover.called_on,
                events.REPORTING_CLOSED.key: takeover.closed_on,
                events.DISCLOSED.key: takeover.disclosed_on,
            }
            return cls(takeover.ended_at or clock.now(), days, takeover.reported_on)
        imported = access.entries(user, comparison).filter(event=events.IMPORTED.key).first()
        return cls(imported.at if imported else None)

    def covers(self, moment: datetime) -> bool:
        return self.until is not None and moment <= self.until
