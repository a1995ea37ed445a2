"""What the record can say about a report. No entry quotes a comment."""

from comparisons.models.events import Audience, Event

WRITTEN = Event("report_written", Audience.PRIVATE)
REFRESHED = Event("report_refreshed", Audience.PRIVATE)
DRAFT_ISSUED = Event("draft_issued", Audience.RESULTS)
COMMENTED = Event("report_commented", Audience.RESULTS)
VERDICT_GIVEN = Event("verdict_given", Audience.RESULTS)
CHAIR_RULED = Event("chair_ruled", Audience.RESULTS)
REMINDED = Event("draft_reminded", Audience.RESULTS)
PUBLISHED = Event("report_published", Audience.ALL)

# None of these can change a result or an evaluation.
KEYS = [
    event.key
    for event in (
        WRITTEN,
        REFRESHED,
        DRAFT_ISSUED,
        COMMENTED,
        VERDICT_GIVEN,
        CHAIR_RULED,
        REMINDED,
        PUBLISHED,
    )
]
