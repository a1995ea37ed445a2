"""CCQM-K73, from its final report of October 2012."""

from datetime import date
from functools import partial

from comparisons.actions import (
    bottles,
    deadlines,
    evaluations,
    material,
    stages,
    weighings,
    withdrawal,
)
from comparisons.intake import StudyMeasurement
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import Bottle, Deviation, Occasion, Participant
from keycomp.demo.replay import PLACEHOLDERS, Replay, on, reported
from keycomp.published import read_rows

NAME = "Amount content of H⁺"
INFORMATION = {
    "CENAM": [(NAME, "0.100884", "0.000038")],
    "NIM": [(NAME, "0.101070", "0.000114"), ("Amount content of Cl⁻", "0.100922", "0.000102")],
}
WITHDRAWALS = {"VNIIFTRI": "No import licence.", "DFM": "Trouble with the equipment."}
BEFORE = {
    "bagged_before_g": Occasion.DISPATCH_BAGGED,
    "unbagged_before_g": Occasion.DISPATCH_UNBAGGED,
}
AFTER = {"bagged_after_g": Occasion.ARRIVAL, "unbagged_after_g": Occasion.USE}
CANDIDATES = ("mean", "median", "weighted-mean", "dersimonian-laird")
SECOND_SET = ("IPQ", "UMTS", "INTI", "GUM")  # left out


class K73(Replay):
    def prepare(self) -> None:
        self.rows = read_rows("k73/participants.csv")
        self.masses = read_rows("k73/bottle-masses.csv")
        self.enlist(self.rows)
        with on("2009-04-01"):
            self.create(
                "CCQM-K73",
                "Amount content of H⁺ in hydrochloric acid",
                pilot_code="CCQM-P19.2",
                coordinating_institutes=[self.institute("NIST"), self.institute("CENAM")],
                source="The figures are those of the participating institutes, "
                "from the final report "
                f"of CCQM-K73 (October 2012), coordinated by NIST and CENAM.\n\n{PLACEHOLDERS}",
            )
            self.measurand = self.add_measurand(NAME, "mol/kg")
            self.set_deadline("2009-09-30")
            self.call(
                material="Hydrochloric acid of about 0.1 mol/kg, in 64 bottles.",
                bottles_are_weighed=True,
                planned_method="dersimonian-laird",
            )
        with on("2009-06-24"):
            self._fill_bottles()
            stages.start_measurement(self.comparison, by=self.coordinator)

    def _fill_bottles(self) -> None:
        by = self.coordinator
        stock = bottles.create_bottles(self.comparison, [str(n) for n in range(1, 65)], by=by)
        bottles.set_aside([stock[0], stock[-1]], Bottle.State.HOMOGENEITY, by=by)
        for name in self.people:
            own = [stock[int(row["bottle"]) - 1] for row in self._masses_of(name)]
            self.register(name, status=Participant.Status.NATIONAL, bottles_wanted=len(own))
            if own:
                bottles.allocate(own, self.part(name), by=by)
            self._weigh(name, BEFORE, by_institute=False)
        measured = [StudyMeasurement(**row) for row in read_rows("k73/characterisation.csv")]
        statement = "The carboy, and the first and last bottles that were filled from it."
        material.enter_study(self.measurand, "homogeneity", measured, statement=statement, by=by)

    def _masses_of(self, name: str) -> list[dict[str, str]]:
        return [row for row in self.masses if row["laboratory"] == name]

    def _weigh(self, name: str, columns: dict[str, Occasion], *, by_institute: bool) -> None:
        by = self.people[name] if by_institute else self.coordinator
        for row in self._masses_of(name):
            bottle = self.comparison.bottles.get(number=row["bottle"])
            for column, occasion in columns.items():
                if row[column]:
                    weighings.weigh(bottle, occasion, row[column], by=by)

    def measure(self) -> None:
        results = {row["laboratory"]: row for row in read_rows("k73/results.csv")}
        for row in self.rows:
            name = row["laboratory"]
            if row["received"]:
                self.note(row["received"], partial(self._receive, name, row["received"]))
            if row["reported"]:
                nominated = reported(
                    results[name],
                    self.measurand,
                    technique=row["method"],
                    measured_from=row["measured_from"],
                    measured_to=row["measured_to"],
                )
                content = Content((nominated, *map(_information, INFORMATION.get(name, []))))
                self.note(row["reported"], partial(self.send, name, content))
        for name, reason in WITHDRAWALS.items():
            leave = partial(
                withdrawal.withdraw, self.part(name), reason=reason, by=self.people[name]
            )
            self.note("2009-09-30", leave)
        self.note("2009-09-30", self._extend)
        self.live()

    def _receive(self, name: str, day: str) -> None:
        parcel = list(self.part(name).bottles.all())
        bottles.confirm_receipt(parcel, on=date.fromisoformat(day), by=self.people[name])
        self._weigh(name, AFTER, by_institute=True)

    def _extend(self) -> None:
        until, reason = self.end_of("2009-10-07"), "As the report records."
        deadlines.grant_extension(self.part("INTI"), until, reason=reason, by=self.coordinator)

    def conclude(self) -> None:
        by, measurand = self.coordinator, self.measurand
        with on("2009-10-19"):
            stages.close_reporting(self.comparison, by=by)
            on_time = "The published report counts this as on time."
            self.accept_deviations(lambda each: on_time if each.kind == Deviation.Kind.LATE else "")
        with on("2009-10-20"):
            stages.disclose(self.comparison, by=by)
            for name in ("IPQ", "UMTS"):
                reason = "Left out in the published report."
                evaluations.exclude(self.part(name), measurand, reason=reason, by=by)
            runs = {method: self.evaluate(measurand, method) for method in CANDIDATES}
            for method in CANDIDATES:
                reason = "The second set of results in the published report."
                self.evaluate(measurand, method, without=SECOND_SET, reason=reason)
            self.adopt(
                runs["dersimonian-laird"], "The published report's choice among these candidates."
            )


def _information(figures: tuple[str, str, str]) -> ReportedResult:
    quantity, value, expanded = figures
    return ReportedResult(
        quantity,
        value,
        "mol/kg",
        information=True,
        expanded_uncertainty=expanded,
        coverage_factor="2",
    )
