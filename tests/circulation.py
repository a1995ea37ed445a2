"""A circulation with two loops, played through the real actions."""

from datetime import timedelta

from comparisons.actions import (
    artefacts,
    handovers,
    planning,
    protocols,
    registration,
    slots,
    submissions,
)
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import Comparison, Loop, Slot
from comparisons.status.schedule import itinerary_of, stay_of
from comparisons.status.visits import visits_of
from tests import replay
from tests.cast import VALUES, Story, person

OFFSETS = {"coordinator": 0, "participant": 0.004, "rival": -0.003, "fourth": 0.002}
ARTEFACTS = {"W1": 0.512, "W2": -0.231, "W3": 0.108}


class Circulation(Story):
    """EX-K2 measures Mass in mg. Lab C, the coordinator's, is the pilot.

        Loop 1, with W1 and W2:  Lab C, Lab A, Lab B, Lab C
        Loop 2, with W3:         Lab C, Lab D, Lab C

    A slot has two weeks, and a week for transport. The first started `days_ago`, so by default
    the whole schedule can be travelled on time and nobody's deadline has passed.
    """

    def __init__(self, cast, code="EX-K2", days_ago=70, **details):
        self.cast, by = cast, cast.coordinator
        self.fourth = person(f"fourth-{code.lower()}", "Lab D")
        details = planning.Details(
            code,
            "Invented mass standards",
            [cast.group],
            pattern=Comparison.Pattern.CIRCULATION,
            **details,
        )
        self.comparison = comparison = planning.create_comparison(details, by=by)
        self.measurand = self.add_measurand("Mass", "mg")
        for user in self.reporters.values():
            part = registration.invite_institute(comparison, user.institute, agreed=True, by=by)
            where = registration.Shipping(
                address=f"1 Street of {part}", customs=f"Carnet of {part}"
            )
            registration.register_for(part, [(self.measurand, "key")], where, by=by)
        piloted = planning.Details(**vars(details) | {"pilot_laboratory": by.institute})
        planning.change_details(comparison, piloted, by=by)
        self.start = comparison.today - timedelta(days_ago)
        self.loops = [
            self.add_loop("Loop 1", ["W1", "W2"], [cast.participant, cast.rival]),
            self.add_loop("Loop 2", ["W3"], [self.fourth]),
        ]
        period = {"measuring_period": 3, "measuring_period_unit": "months"}
        protocols.draft_protocol(comparison, material="Steel weights.", **period, by=by)
        protocols.publish_protocol(comparison, by=by)

    @property
    def reporters(self):
        return {role: getattr(self.cast, role) for role in VALUES} | {"fourth": self.fourth}

    def add_loop(self, name, names, users):
        by = self.cast.coordinator
        loop = artefacts.save_loop(Loop(comparison=self.comparison), name=name, by=by)
        artefacts.add_artefacts(loop, [(each, "") for each in names], by=by)
        slots.lay_out(loop, list(map(self.part, users)), starts_on=self.start, weeks=2, by=by)
        return loop

    def slots(self, loop=0):
        return list(Slot.objects.filter(loop=self.loops[loop]))

    def holder(self, slot):
        return next(u for u in self.reporters.values() if u.institute == slot.participant.institute)

    def travel(self, loop=0, to=None):
        """On time, until slot number `to` (from 0) has the artefacts, or else the last."""
        for slot in self.slots(loop)[: None if to is None else to + 1]:
            stay, today = stay_of(slot), self.comparison.today
            if stay.is_next:
                if (last := stay.previous) and not last.dispatched_on:
                    handovers.dispatch(last, on=min(last.ends_on, today), by=self.holder(last))
                on = min(slot.starts_on, today)
                handovers.confirm_receipt(slot, on=on, by=self.holder(slot))
        return itinerary_of(self.loops[loop])

    def measured(self, user):
        """A result for each visit that it has received."""
        offset = next(OFFSETS[role] for role, each in self.reporters.items() if each == user)
        return Content(
            tuple(
                ReportedResult(
                    "Mass",
                    f"{ARTEFACTS.get(visit.artefact, 0.3) + offset + visit.number / 1e3:.4f}",
                    "mg",
                    standard_uncertainty="0.0050",
                    artefact=visit.artefact,
                    visit=str(visit.number),
                    shared_uncertainty="0.0030",
                    measured_from=visit.first_day,
                )
                for visit in visits_of(self.part(user))
                if visit.received
            )
        )

    def everyone_reports(self):
        """The artefacts go all the way round, and all report and lock."""
        for loop in range(len(self.loops)):
            self.travel(loop)
        for user in self.reporters.values():
            part = self.part(user)
            if part.takes_part and not part.locked_at:
                self.send(user, self.measured(user))
                submissions.lock_results(part, by=user)


def circulation_at(stage, cast):
    """With nothing received yet, up to Measurement. Tests share the rows that this plays."""
    story = replay.played("a circulation", lambda: Circulation(cast))
    story.cast = cast
    return story.reach(stage)
