"""Reminders, found by comparing with the clock. Each goes out once for a deadline."""

from datetime import timedelta

from comparisons import clock
from comparisons.actions.notices import tell_participant
from comparisons.common.wording import listed
from comparisons.models import Comparison, Participant, Stage
from comparisons.status.deadlines import deadlines_in

DAYS_BEFORE = (0, 3, 14)  # the most urgent first: only that one is sent


def send_reminders() -> None:
    for comparison in Comparison.objects.filter(stage=Stage.MEASUREMENT):
        detail = (
            "Please report them on the page below, or ask there for an extension. "
            f"The comparison is coordinated by {listed(comparison.coordinators.all())}."
        )
        silent = comparison.participants.filter(state=Participant.State.ACCEPTED, submissions=None)
        silent = silent.select_related("institute")
        deadlines = deadlines_in(comparison, silent)
        for participant in silent:
            if deadline := deadlines.get(participant.pk):
                left = deadline.at - clock.now()
                due = [days for days in DAYS_BEFORE if left < timedelta(days=days)]
                if due:
                    when = clock.in_words(deadline.at, comparison.time_zone)
                    tense = "are" if due[0] else "were"
                    key = f"reminder {participant.pk} {deadline.at.timestamp()} {due[0]}"
                    sentence = f"Reminder: the results of {participant} {tense} due by {when}."
                    tell_participant(participant, sentence, detail=detail, once=key)
