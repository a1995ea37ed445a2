"""What the record can say, and to whom."""

from enum import StrEnum
from typing import NamedTuple


class Audience(StrEnum):
    ALL = "all"  # whoever can open the comparison
    PARTY = "party"  # organisers and the institute concerned; after disclosure, all participants
    PRIVATE = "private"  # organisers and the institute concerned, always
    RESULTS = "results"  # only those who see everybody's results


class Event(NamedTuple):
    key: str
    audience: Audience


SITE_CHANGED = Event("site_changed", Audience.PRIVATE)

CREATED = Event("created", Audience.ALL)
DETAILS_CHANGED = Event("details_changed", Audience.ALL)
COORDINATORS_CHANGED = Event("coordinators_changed", Audience.ALL)
EARLY_VIEW_CHANGED = Event("early_view_changed", Audience.ALL)
MEASURANDS_CHANGED = Event("measurands_changed", Audience.ALL)
PROTOCOL_DRAFTED = Event("protocol_drafted", Audience.PRIVATE)
PROTOCOL_PUBLISHED = Event("protocol_published", Audience.ALL)
PROTOCOL_RETURNED = Event("protocol_returned", Audience.PRIVATE)
AUTHORISED = Event("authorised", Audience.ALL)
CHAIRS_CHANGED = Event("chairs_changed", Audience.ALL)
PEOPLE_CHANGED = Event("people_changed", Audience.PARTY)
IMPORTED = Event("imported", Audience.ALL)
TAKING_OVER = Event("taking_over", Audience.ALL)

CALL_OPENED = Event("call_opened", Audience.ALL)
REGISTRATION_TOGGLED = Event("registration_toggled", Audience.ALL)
MEASUREMENT_STARTED = Event("measurement_started", Audience.ALL)
REPORTING_CLOSED = Event("reporting_closed", Audience.ALL)
DISCLOSED = Event("disclosed", Audience.ALL)
STAGE_CHANGED = Event("stage_changed", Audience.ALL)
ABANDONED = Event("abandoned", Audience.ALL)

INVITED = Event("invited", Audience.PARTY)
REGISTERED = Event("registered", Audience.PARTY)
REGISTRATION_DECIDED = Event("registration_decided", Audience.PARTY)
WITHDRAWAL_ASKED = Event("withdrawal_asked", Audience.PARTY)
WITHDRAWAL_REFUSED = Event("withdrawal_refused", Audience.PARTY)
WITHDRAWN = Event("withdrawn", Audience.PARTY)

BOTTLES_CHANGED = Event("bottles_changed", Audience.PARTY)
BOTTLE_DISPATCHED = Event("bottle_dispatched", Audience.PARTY)
BOTTLE_RECEIVED = Event("bottle_received", Audience.PARTY)
BOTTLE_TROUBLE = Event("bottle_trouble", Audience.PARTY)
BOTTLE_WEIGHED = Event("bottle_weighed", Audience.PARTY)
MATERIAL_STUDIED = Event("material_studied", Audience.ALL)
STUDY_WITHDRAWN = Event("study_withdrawn", Audience.ALL)

VALUES_ASSIGNED = Event("values_assigned", Audience.ALL)
VALUES_WITHDRAWN = Event("values_withdrawn", Audience.ALL)
SAMPLE_NAMED = Event("sample_named", Audience.PARTY)

ARTEFACTS_CHANGED = Event("artefacts_changed", Audience.ALL)
SCHEDULE_CHANGED = Event("schedule_changed", Audience.ALL)
ARTEFACTS_RECEIVED = Event("artefacts_received", Audience.PRIVATE)  # with the note on the condition
ARTEFACTS_DISPATCHED = Event("artefacts_dispatched", Audience.PARTY)

DEADLINE_MOVED = Event("deadline_moved", Audience.ALL)
EXTENSION_ASKED = Event("extension_asked", Audience.PRIVATE)
EXTENSION_GRANTED = Event("extension_granted", Audience.PARTY)
EXTENSION_DECLINED = Event("extension_declined", Audience.PARTY)

SUBMITTED = Event("submitted", Audience.PARTY)
LOCKED = Event("locked", Audience.PARTY)
SUBMISSION_DECIDED = Event("submission_decided", Audience.PARTY)
CHECK_ASKED = Event("check_asked", Audience.PARTY)
CHECK_ANSWERED = Event("check_answered", Audience.PARTY)
DEVIATION_NOTICED = Event("deviation_noticed", Audience.PARTY)
DEVIATION_ANNOTATED = Event("deviation_annotated", Audience.PARTY)
MESSAGE_SENT = Event("message_sent", Audience.PRIVATE)

EXCLUDED = Event("excluded", Audience.RESULTS)
INCLUDED = Event("included", Audience.RESULTS)
EVALUATED = Event("evaluated", Audience.RESULTS)
JOB_CANCELLED = Event("job_cancelled", Audience.RESULTS)
CMC_LIMITED = Event("cmc_limited", Audience.RESULTS)
ADOPTED = Event("adopted", Audience.RESULTS)
