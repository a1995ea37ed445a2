"""Reminders, found by comparing with the clock. Each goes out once for a deadline."""

from datetime import date, timedelta

from comparisons import clock
from comparisons.actions.notices import tell_participant
from comparisons.common.wording import day, listed
from comparisons.models import Comparison, Participant, Stage
from comparisons.status.deadlines import deadlines_in
from comparisons.status.schedule import Stay, stays_in
from comparisons.status.visits import visits_to_report

DAYS_BEFORE = (0, 3, 14)  # the most urgent first: only that one is sent


def send_reminders() -> None:
    circulations = Comparison.objects.filter(pattern=Comparison.Pattern.CIRCULATION)
    for comparison in circulations.filter(stage__in=(Stage.REGISTRATION, Stage.MEASUREMENT)):
        for stay in stays_in(comparison):
            _remind_of(stay, comparison.today)
    for comparison in Comparison.objects.filter(stage=Stage.MEASUREMENT):
        detail = (
            "Please report them on the page below, or ask there for an extension. "
            f"The comparison is coordinated by {listed(comparison.coordinators.all())}."
        )
        silent = _silent(comparison)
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


def _silent(comparison: Comparison) -> list[Participant]:
    taking_part = comparison.participants.filter(state=Participant.State.ACCEPTED)
    taking_part = taking_part.select_related("institute")
    if comparison.is_circulation:  # nobody is asked for results on what has not reached them
        owing = visits_to_report(comparison)
        return [each for each in taking_part.filter(locked_at=None) if owing.get(each.pk)]
    return list(taking_part.filter(submissions=None))


def _remind_of(stay: Stay, today: date) -> None:
    slot, due = stay.slot, stay.due_on
    if due and stay.overdue:
        what = "dispatch" if stay.holds else "receipt"
        key = f"{what} overdue {due}"
        sentence = f"Reminder: please confirm the {what} of the artefacts, planned for {day(due)}."
    elif due and stay.holds and (due - today).days <= DAYS_BEFORE[1]:
        key, sentence = f"dispatch {due}", f"Reminder: dispatch the artefacts by {day(due)}."
    elif stay.state == "planned" and 0 <= (slot.starts_on - today).days <= DAYS_BEFORE[2]:
        key, sentence = f"coming {slot.starts_on}", f"Reminder: your slot is from {slot.period}."
    else:
        return
    tell_participant(slot.participant, sentence, once=f"slot {slot.pk} {slot.participant_id} {key}")
