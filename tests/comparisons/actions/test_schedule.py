from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import access, clock
from comparisons.actions import (
    Refused,
    artefacts,
    deadlines,
    directory,
    erasing,
    handovers,
    planning,
    registration,
    slots,
    stages,
    submissions,
    withdrawal,
)
from comparisons.actions.reminders import send_reminders
from comparisons.models import Artefact, Loop, Mail, Slot, Stage
from comparisons.status.deadlines import deadline_of
from comparisons.status.visits import visits_of
from tests.circulation import circulation_at
from tests.database import nothing_stored


@pytest.fixture
def story(cast):
    return circulation_at(Stage.MEASUREMENT, cast)


@pytest.fixture
def by(cast):
    return cast.coordinator


def plan(story, loop=0):
    """Each slot's institute, and its first and last day counted from the start."""
    return [
        (str(s.participant)[-1], (s.starts_on - story.start).days, (s.ends_on - story.start).days)
        for s in story.slots(loop)
    ]


def on(story, days):
    return story.start + timedelta(days)


def asked(story, user):
    return [(each.artefact, each.number) for each in visits_of(story.part(user))]


def told(words="The schedule has changed"):
    mails = Mail.objects.filter(subject__contains=words)
    found = sorted({str(each.user.institute)[-1] for each in mails})
    mails.delete()
    return found


def refused(words, action, *args, **kwargs):
    with nothing_stored(), pytest.raises(Refused, match=words):
        action(*args, **kwargs)


PLANNED = [("C", 0, 13), ("A", 21, 34), ("B", 42, 55), ("C", 63, 76)]


def test_a_loop_is_laid_out_with_returns_to_the_pilot(story, cast, by):
    assert plan(story) == PLANNED
    order = [story.part(each) for each in (cast.rival, story.fourth, cast.participant)]
    terms = {"starts_on": story.start, "weeks": 1, "transport_days": 0, "return_after": 2}
    refused("would overlap", slots.lay_out, story.loops[0], order, **terms, by=by)
    slots.lay_out(story.loops[0], order, **terms, replace=True, by=by)
    assert plan(story) == [(who, 7 * n, 7 * n + 6) for n, who in enumerate("CBDCAC")]
    assert told() == ["A", "B", "C", "D"]


def test_more_slots_go_on_from_where_the_loop_is(story, cast, by):
    story.travel(to=1)
    others = [story.part(story.fourth)]
    slots.lay_out(story.loops[0], others, starts_on=on(story, 40), weeks=1, replace=True, by=by)
    assert plan(story) == [*PLANNED[:2], ("D", 40, 46), ("C", 54, 60)]


def test_a_whole_schedule_can_be_given_again(story, by):
    story.travel(to=1)
    rows = [slots.Planned(s.loop, s.participant, s.starts_on, s.ends_on) for s in story.slots()]
    rows[3] = rows[3]._replace(ends_on=on(story, 90))
    slots.set_schedule(story.comparison, rows, by=by)
    assert plan(story) == [*PLANNED[:3], ("C", 63, 90)]
    assert told() == ["C"]


def test_inserting_a_slot_makes_room_or_is_refused(story, by):
    new = {
        "participant": story.part(story.fourth),
        "starts_on": on(story, 42),
        "ends_on": on(story, 48),
    }
    refused("would overlap", slots.save_slot, Slot(loop=story.loops[0]), **new, by=by)
    slots.save_slot(Slot(loop=story.loops[0]), **new, make_room=True, by=by)
    assert plan(story) == [*PLANNED[:2], ("D", 42, 48), ("B", 56, 69), ("C", 77, 90)]
    assert told() == ["B", "C", "D"]


def test_slots_are_changed_swapped_and_removed(story, by):
    _, first, second, _ = story.slots()
    longer = {"starts_on": first.starts_on, "ends_on": on(story, 44), "make_room": True}
    slots.save_slot(first, participant=first.participant, **longer, by=by)
    slots.swap_slots(first, second, by=by)
    assert plan(story) == [("C", 0, 13), ("B", 21, 44), ("A", 52, 65), ("C", 73, 86)]
    slots.remove_slots([first], close_gaps=True, by=by)
    assert plan(story) == [("C", 0, 13), ("A", 21, 34), ("C", 42, 55)]


def test_the_past_stays_as_it_is(story, cast, by):
    story.travel(to=1)
    pilot, begun, future, _ = story.slots()
    part = story.part(cast.rival)
    refused("has begun", slots.swap_slots, begun, future, by=by)
    refused("has begun", slots.remove_slots, [begun], by=by)
    refused("is over", slots.delay, pilot, 3, reason="Snow.", by=by)
    refused("has begun", artefacts.remove_loop, story.loops[0], by=by)
    early = {"participant": part, "starts_on": on(story, 15), "ends_on": on(story, 16)}
    refused("which has begun", slots.save_slot, Slot(loop=story.loops[0]), **early, by=by)
    first = story.loops[0].artefacts.first()
    refused("keeps its name", artefacts.change_artefact, first, name="X", by=by)
    refused("can only be withdrawn", artefacts.remove_artefact, first, by=by)
    with pytest.raises(PermissionDenied):
        slots.delay(future, 3, reason="Snow.", by=cast.rival)


def test_a_stated_delay_moves_the_later_slots_and_tells_those_institutes(story, cast, by):
    story.travel(to=1)
    before = deadline_of(story.part(cast.rival)).at
    slots.delay(story.slots()[2], 31, reason="Held in customs.", by=by)
    assert plan(story) == [*PLANNED[:2], ("B", 73, 86), ("C", 94, 107)]
    assert not Mail.objects.filter(body__contains="customs").exists()
    assert told() == ["B", "C"]
    assert deadline_of(story.part(cast.rival)).at >= before + timedelta(28)
    slots.delay(story.slots()[1], 2, reason="A repair.", by=by)
    assert plan(story)[1:3] == [("A", 21, 36), ("B", 75, 88)]
    refused("would overlap", slots.delay, story.slots()[2], -45, reason="Hurry.", by=by)
    assert plan(story, 1) == [("C", 0, 13), ("D", 21, 34), ("C", 42, 55)]


def test_a_late_dispatch_and_a_late_receipt_are_delays(story, cast):
    story.travel(to=1)
    handovers.dispatch(story.slots()[1], on=on(story, 37), tracking="X1", by=cast.participant)
    assert plan(story)[1:] == [("A", 21, 37), ("B", 45, 58), ("C", 66, 79)]
    assert (told(), told("on their way to you")) == (["B", "C"], ["A", "B"])
    handovers.confirm_receipt(story.slots()[2], on=on(story, 50), by=cast.rival)
    assert plan(story)[2:] == [("B", 50, 63), ("C", 71, 84)]
    handovers.dispatch(story.slots()[2], on=on(story, 52), by=cast.rival)
    assert plan(story)[2:] == [("B", 50, 63), ("C", 71, 84)]


def test_receipts_go_in_order_and_a_coordinator_can_stand_in(story, cast, by):
    first, second, third, _ = story.slots()
    receive, dispatch = handovers.confirm_receipt, handovers.dispatch
    refused("Lab C comes before Lab A", receive, second, on=on(story, 21), by=cast.participant)
    refused("Confirm the receipt first", dispatch, first, on=on(story, 1), by=by)
    refused("in the future", receive, first, on=on(story, 90), by=by)
    receive(first, on=story.start, by=by)
    with pytest.raises(PermissionDenied):
        receive(second, on=on(story, 21), by=cast.rival)
    receive(second, on=on(story, 20), by=by)  # though nobody has confirmed the dispatch
    refused("Lab A received them on", dispatch, first, on=on(story, 25), by=by)
    dispatch(first, on=on(story, 18), by=by)
    refused("Lab A received them on", receive, third, on=on(story, 19), by=cast.rival)
    assert plan(story) == PLANNED


def test_a_mistaken_receipt_is_taken_back_and_a_dispatch_corrected(story, cast, by):
    first, second, *_ = story.travel(to=1).slots
    refused("on the record already", handovers.dispatch, first, on=story.start, by=by)
    handovers.take_back_receipt(second, by=by)
    handovers.dispatch(first, on=on(story, 10), tracking="X2", by=by)
    assert (first.dispatched_on, story.slots()[1].received_on) == (on(story, 10), None)
    story.travel(to=1)
    story.send(cast.participant, story.measured(cast.participant))
    refused("has reported results", handovers.take_back_receipt, second, by=by)


def test_damage_is_a_deviation_and_needs_a_description(story, cast):
    slot = story.travel(to=1).latest.slot
    found = {"on": slot.received_on, "damaged": True, "by": cast.participant}
    refused("give the condition", handovers.confirm_receipt, slot, **found)
    handovers.confirm_receipt(slot, condition="A scratch on W2.", **found)
    assert "Damage or loss" in slot.participant.deviations.get().description
    assert told("reports damage") == ["C"]
    assert not Mail.objects.filter(body__contains="scratch").exists()


def test_a_replacement_changes_what_the_later_institutes_are_asked(story, cast, by):
    story.travel(to=1)
    damaged, here = Artefact.objects.get(name="W2"), story.slots()[1]
    terms = {"reason": "Dropped.", "by": by}
    refused("was received", artefacts.withdraw_artefact, damaged, story.slots()[2], **terms)
    refused("in use", artefacts.withdraw_artefact, damaged, here, replacement=("w3", ""), **terms)
    new = artefacts.withdraw_artefact(damaged, here, replacement=("W4", "Spare"), **terms)
    assert (new.replaces, told("artefacts that you are to measure")) == (damaged, ["A", "B", "C"])
    assert asked(story, cast.participant) == [("W1", 1), ("W2", 1)]
    assert asked(story, cast.rival) == [("W1", 1), ("W4", 1)]

    back = {"starts_on": on(story, 42), "ends_on": on(story, 48), "make_room": True}
    slots.save_slot(Slot(loop=story.loops[0]), participant=story.part(by), **back, by=by)
    assert asked(story, by)[:6] == [
        ("W1", 1),
        ("W2", 1),
        ("W1", 2),
        ("W4", 1),
        ("W1", 3),
        ("W4", 2),
    ]
    slots.remove_slots(story.slots()[2:4], by=by)
    assert asked(story, by)[:4] == [("W1", 1), ("W2", 1), ("W1", 2), ("W4", 1)]
    assert asked(story, cast.participant) == [("W1", 1), ("W2", 1)]


def test_a_reported_visit_cannot_be_renamed_or_taken_away(story, cast, by):
    story.travel(to=0)
    story.send(by, story.measured(by))
    first = Artefact.objects.get(name="W1")
    refused("has reported its visit 1 of W1", artefacts.change_artefact, first, name="X", by=by)
    story.travel(to=1)
    story.send(cast.participant, story.measured(cast.participant), lock=True)
    terms = {"reason": "Bent.", "by": by}
    refused("Lab A has reported", artefacts.withdraw_artefact, first, story.slots()[0], **terms)
    again = {"starts_on": on(story, 80), "ends_on": on(story, 85)}
    locked = story.part(cast.participant)
    refused(
        "has locked", slots.save_slot, Slot(loop=first.loop), participant=locked, **again, by=by
    )


def test_an_institute_that_withdraws_gives_up_its_slots_but_passes_on_what_it_has(story, cast):
    story.travel(to=1)
    withdrawal.withdraw(story.part(cast.rival), reason="No staff.", by=cast.rival)
    assert plan(story) == [*PLANNED[:2], PLANNED[3]]
    assert "and then send them to Lab C" in Mail.objects.filter(user=cast.participant).last().body
    withdrawal.withdraw(story.part(cast.participant), reason="No balance.", by=cast.participant)
    handovers.dispatch(story.slots()[1], on=on(story, 30), by=cast.participant)
    assert story.slots()[1].dispatched_on == on(story, 30)


def test_nothing_is_sent_to_an_institute_that_is_only_invited(story, cast, by):
    registration.set_registration_open(story.comparison, is_open=True, by=by)
    invited = registration.invite_institute(story.comparison, cast.member.institute, by=by)
    first, second, *_ = story.travel(to=0).slots
    days = {"starts_on": second.starts_on, "ends_on": second.ends_on}
    slots.save_slot(second, participant=invited, **days, by=by)
    refused("is not taking part", handovers.dispatch, first, on=first.ends_on, by=by)
    registration.decide_registration(invited, accept=False, reason="No answer.", by=by)
    assert plan(story) == [PLANNED[0], *PLANNED[2:]]


def test_the_deadline_runs_from_an_institutes_own_last_slot(story, cast, by):
    story.amend(measuring_period=50, measuring_period_unit="days")

    def due(user):
        return (deadline_of(story.part(user)).at.date() - story.start).days

    assert story.comparison.deadline is None
    assert [due(cast.participant), due(cast.rival), due(by)] == [84, 105, 126]
    story.travel()
    deadlines.set_deadline(story.comparison, clock.end_of_day(on(story, 90), "UTC"), by=by)
    assert [due(cast.participant), due(cast.rival)] == [90, 105]
    until = clock.end_of_day(on(story, 140), "UTC")
    deadlines.grant_extension(story.part(by), until, reason="A move.", by=by)
    with clock.at(clock.end_of_day(on(story, 100), "UTC")):
        sent = [story.send(each, story.measured(each)) for each in (cast.participant, cast.rival)]
        assert "Lab B, Lab C" in stages.why_not_close(story.comparison).replace(" and", ",")
    assert ([each.late for each in sent], due(by)) == ([True, False], 140)


def test_a_result_can_be_late_with_no_common_deadline(story, cast):
    story.travel(to=1)
    with clock.at(deadline_of(story.part(cast.participant)).at + timedelta(hours=1)):
        assert story.send(cast.participant, story.measured(cast.participant)).late


def test_the_pilot_sees_nothing_early_until_its_last_visit_is_in(story, cast, by):
    planning.name_results_coordinator(story.comparison, by, by=by)
    planning.allow_early_view(story.comparison, by=cast.chair)
    story.travel(to=1)
    story.send(cast.participant, story.measured(cast.participant))
    refused("still to come", story.send, by, story.measured(by), lock=True)
    story.send(by, story.measured(by))
    story.travel(0)
    story.travel(1)
    refused(r"still to report W1 \(visit 2\)", submissions.lock_results, story.part(by), by=by)
    assert {str(each.participant) for each in access.results(by, story.comparison)} == {"Lab C"}
    story.send(by, story.measured(by), lock=True)
    assert access.sees_all_results(by, story.comparison)


def test_text_that_travels_may_not_quote_a_value(story, cast, by):
    here = story.travel(to=1).latest.slot
    theirs = story.send(cast.participant, story.measured(cast.participant)).content.results[0].value
    ours = story.send(by, story.measured(by)).content.results[0].value
    note, lab = {"on": here.received_on}, cast.participant
    first, later, words = Artefact.objects.get(name="W1"), story.slots()[2], "is a measured value"
    refused(words, handovers.confirm_receipt, here, **note, condition=f"Reads {theirs}", by=lab)
    refused(words, handovers.dispatch, here, **note, tracking=theirs.replace(".", ","), by=lab)
    refused(words, slots.delay, later, 1, reason=f"It was {ours}.", by=by)
    refused(words, artefacts.change_artefact, first, name="W1", description=ours, by=by)
    refused(words, artefacts.add_artefacts, first.loop, [(f"W {ours}", "")], by=by)
    refused(words, artefacts.withdraw_artefact, first, here, reason=f"No longer {ours}", by=by)
    slots.delay(later, 1, reason=f"A guess: {theirs}.", by=by)  # a refusal would confirm it


def test_reminders_say_what_is_due_once(story):
    story.travel(to=1)

    def reminded(days, words):
        with clock.at(clock.end_of_day(on(story, days), "UTC")):
            send_reminders()
        return sorted({str(m.user.institute) for m in Mail.objects.filter(subject__contains=words)})

    assert reminded(25, "dispatch the artefacts by") == []
    assert reminded(32, "dispatch the artefacts by") == ["Lab A"]
    assert reminded(32, "your slot is from") == ["Lab B", "Lab C"]
    assert reminded(36, "confirm the dispatch") == ["Lab A"]
    count = Mail.objects.count()
    reminded(37, "")
    assert Mail.objects.count() == count
    assert reminded(300, "were due") == ["Lab A", "Lab C"]  # the others never had the artefacts


def test_measurements_need_a_schedule(cast, by):
    story = circulation_at(Stage.REGISTRATION, cast)
    artefacts.save_loop(Loop(comparison=story.comparison), name="Loop 3", by=by)
    refused("lay out the schedule", stages.start_measurement, story.comparison, by=by)


def test_a_circulation_can_be_erased_and_holds_on_to_its_institutes(story, cast, by):
    here = story.travel(to=1).latest.slot
    first = Artefact.objects.get(name="W1")
    artefacts.withdraw_artefact(first, here, reason="Lost.", replacement=("W4", ""), by=by)
    assert directory.why_not_delete(story.comparison.pilot_laboratory)
    erasing.erase(story.comparison)
    assert not any(kind.objects.exists() for kind in (Loop, Slot, Artefact))


def test_the_mail_about_a_delay_names_each_slots_loop(story, cast):
    told()
    slots.delay(story.slots()[1], 3, reason="Customs.", by=cast.coordinator)
    mail = Mail.objects.get(subject__contains="The schedule has changed for Lab C")
    assert "Your slots are now:" in mail.body
    for loop in (0, 1):
        assert f"Loop {loop + 1}: {story.slots(loop)[-1].period}" in mail.body
