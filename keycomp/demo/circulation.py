"""EXAMPLE-K3: invented resistors that drift, in two loops. Its Draft A waits for approval."""

from datetime import date
from functools import partial
from math import hypot

from comparisons.actions import artefacts, handovers, slots, stages
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import Comparison, Loop, Slot
from comparisons.status.visits import visits_of
from keycomp.demo.invented import SOURCE
from keycomp.demo.replay import Replay, on
from reports.actions import issuing, writing

CODE, PILOT, UNIT, START = "EXAMPLE-K3", "Lab C", "µΩ/Ω", date(2023, 2, 6)
# Each resistor's deviation from its nominal value at the start, its drift a year, and its route.
LOOPS = {
    "R1": (4.50, 1.10, ("Lab A", "Lab B", "Lab D", "Lab E")),
    "R2": (-2.20, -0.45, ("Lab F", "Lab G", "Lab J", "Lab K")),
}
# Each laboratory's error and standard uncertainty. The pilot's error is the same at every visit.
ERRORS = {
    PILOT: (0.06, 0.12),
    "Lab A": (-0.11, 0.15),
    "Lab B": (0.04, 0.09),
    "Lab D": (0.71, 0.20),
    "Lab E": (-0.16, 0.18),
    "Lab F": (0.09, 0.11),
    "Lab G": (-0.21, 0.25),
    "Lab J": (-0.05, 0.14),
    "Lab K": (0.18, 0.30),
}
REPEATABILITY, SCATTER = 0.03, (0.02, -0.03, 0.01)  # of the pilot's three visits
FREQUENCIES = {"0.4": 0.0, "1": 0.12, "2": 0.35}  # in kHz, and what each adds
INTRODUCTION = (
    "In {{code}}, two invented 100 Ω resistors went round in two loops, and returned to the pilot "
    "laboratory after every second institute. All of its figures are invented."
)


class Resistors(Replay):
    def prepare(self) -> None:
        accounts, by = self.accounts, self.coordinator
        self.people = {"Lab A": accounts.participant, "Lab B": accounts.rival, PILOT: by}
        self.enlist({"laboratory": name} for name in ERRORS if name not in self.people)
        with on("2022-10-03"):
            self.create(
                CODE,
                "AC resistance at 100 Ω, invented",
                pattern=Comparison.Pattern.CIRCULATION,
                pilot_laboratory=self.institute(PILOT),
                nominal_quantity="Frequency (kHz)",
                coordinating_institutes=[self.institute(PILOT)],
                source=SOURCE,
            )
            for frequency in FREQUENCIES:
                self.add_measurand(_name(frequency), UNIT, nominal=frequency)
            self.call(
                material="Two 100 Ω resistors, each in its own thermostat.",
                instructions="Report the relative deviation from 100 Ω, at 23 °C.",
                measuring_period=2,
            )
        with on("2023-01-09"):
            for name in self.people:
                self.register(name, address=f"The goods entrance of {name}")
            for number, (resistor, (_, _, route)) in enumerate(LOOPS.items(), start=1):
                loop = Loop(comparison=self.comparison)
                artefacts.save_loop(loop, name=f"Loop {number}", by=by)
                artefacts.add_artefacts(loop, [(resistor, "100 Ω")], by=by)
                route_taken = [self.part(name) for name in route]
                slots.lay_out(loop, route_taken, starts_on=START, weeks=6, return_after=2, by=by)
            stages.start_measurement(self.comparison, by=by)

    def measure(self) -> None:
        for loop in self.comparison.loops.all():
            *passing, last = loop.slots.all()
            for slot in (*passing, last):
                self.note(str(slot.starts_on), partial(self._receive, slot))
            for slot in passing:
                self.note(str(slot.ends_on), partial(self._dispatch, slot))
        ends = self.comparison.participants.values_list("institute__acronym", "slots__ends_on")
        for name, day in dict(sorted(ends)).items():
            self.note(str(day), partial(self._report, name))
        self.live()

    def _receive(self, slot: Slot) -> None:
        handovers.confirm_receipt(slot, on=slot.starts_on, by=self.people[str(slot.participant)])

    def _dispatch(self, slot: Slot) -> None:
        handovers.dispatch(slot, on=slot.ends_on, by=self.people[str(slot.participant)])

    def _report(self, name: str) -> None:
        (error, u), results = ERRORS[name], []
        for visit in visits_of(self.part(name)):
            value, drift, _ = LOOPS[visit.artefact]
            value += drift * (date.fromisoformat(visit.first_day) - START).days / 365.25
            value += SCATTER[visit.number - 1] * (name == PILOT)
            for frequency, added in FREQUENCIES.items():
                harder = 1 + added  # the higher the frequency
                results.append(
                    ReportedResult(
                        _name(frequency),
                        f"{value + added + error * harder:.3f}",
                        UNIT,
                        standard_uncertainty=f"{hypot(u * harder, REPEATABILITY):.3f}",
                        shared_uncertainty=f"{u * harder:.3f}" if name == PILOT else "",
                        artefact=visit.artefact,
                        visit=str(visit.number),
                        measured_from=visit.first_day,
                        technique="Coaxial bridge",
                    )
                )
        self.send(name, Content(tuple(results)), lock=True)

    def conclude(self) -> None:
        with on("2024-03-04"):
            by = self.coordinator
            stages.close_reporting(self.comparison, by=by)
            for measurand in self.comparison.measurands.all():
                run = self.evaluate(measurand, "circulation", options={"drift": "linear"})
                self.adopt(run, "The pilot’s repeats show a steady drift of both resistors.")
            stages.disclose(self.comparison, by=by)
            writing.write(self.comparison, "introduction", INTRODUCTION, revision=0, by=by)
            issuing.issue_draft_a(self.comparison, by=by)


def _name(frequency: str) -> str:
    return f"Resistance at {frequency} kHz"
