"""CCQM-K96.2023, from its final report of January 2025."""

from datetime import date
from functools import partial
from typing import Any

from comparisons.actions import bottles, corrections, deadlines, material, stages
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import Participant
from keycomp.demo.replay import PLACEHOLDERS, Replay, on, reported
from keycomp.published import read_rows

QUESTIONS: dict[str, dict[str, Any]] = {
    "cell": {"text": "Coulometric cell"},
    "main_current_ma": {"text": "Current of the main titration, in mA"},
    "endpoint": {
        "text": "End point",
        "kind": "choice",
        "choices": ["amperometry", "biamperometry", "potentiometry"],
    },
    "largest_uncertainty_sources": {"text": "Largest sources of uncertainty"},
}
# Found by NIM: the mass fraction in mg/kg, and its standard uncertainty.
IMPURITIES = {
    "Na": ("160", "1.25"),
    "Ga": ("4.04", "0.72"),
    "Rb": ("5.58", "0.07"),
    "Zr": ("3.33", "0.05"),
    "Nb": ("3.87", "0.14"),
    "Mo": ("2.36", "0.06"),
}


def _impurities(institute: str) -> list[ReportedResult]:
    return [
        ReportedResult(
            f"Mass fraction of {element}", value, "mg/kg", information=True, standard_uncertainty=u
        )
        for element, (value, u) in IMPURITIES.items()
        if institute == "NIM"
    ]


class K96(Replay):
    def prepare(self) -> None:
        self.rows = read_rows("k96/participants.csv")
        self.enlist(self.rows)
        with on("2023-06-01"):
            self.create(
                "CCQM-K96.2023",
                "Assay of potassium dichromate",
                groups=[self.accounts.group, self.accounts.second_group],
                coordinating_institutes=[self.institute("KRISS")],
                source="The figures are those of the participating institutes, from the final "
                f"report of CCQM-K96.2023 (January 2025), coordinated by KRISS.\n\n{PLACEHOLDERS}",
            )
            self.measurand = self.add_measurand("Amount content of oxidants", "mol/kg")
            self.set_deadline("2023-12-31")
            self.call(
                material="Potassium dichromate in 89 bottles, nominally 3.4 mol/kg.",
                instructions="Dry the sample for 2 h at 110 °C, and correct its mass for buoyancy.",
                minimum_replicates=6,
                minimum_sample_mass="0.3",
                measuring_period=3,
                planned_method="median",
                questions=list(QUESTIONS.values()),
            )
        with on("2023-09-01"):
            for name in self.people:
                self.register(name, status=Participant.Status.NATIONAL)
            by = self.coordinator
            stock = bottles.create_bottles(self.comparison, [str(n) for n in range(1, 90)], by=by)
            for row in self.rows:
                bottles.allocate(
                    [stock[int(row["bottle"]) - 1]], self.part(row["laboratory"]), by=by
                )
            statement = "The report gives a standard deviation between samples of 0.0011 %."
            material.enter_study(self.measurand, "homogeneity", statement=statement, by=by)
            stages.start_measurement(self.comparison, by=by)

    def measure(self) -> None:
        results = {row["laboratory"]: row for row in read_rows("k96/results.csv")}
        for row in self.rows:
            name = row["laboratory"]
            if row["dispatched"]:
                self._note_shipment(row)
            if row["reported"]:
                result = reported(
                    results[name],
                    self.measurand,
                    technique="coulometry",
                    sample_mass=row["sample_mass_g"],
                    bottles=row["bottle"],
                    measured_from=row["measured_from"],
                    measured_to=row["measured_to"],
                )
                answers = {question["text"]: row[key] for key, question in QUESTIONS.items()}
                content = Content((result, *_impurities(name)), answers=answers)
                self.note(row["reported"], partial(self.send, name, content))
        self.note("2023-12-31", self._extend)
        self.live()

    def _note_shipment(self, row: dict[str, str]) -> None:
        parcel = [self.comparison.bottles.get(number=row["bottle"])]
        for day, step, by in (
            (row["dispatched"], bottles.dispatch, self.coordinator),
            (row["received"], bottles.confirm_receipt, self.people[row["laboratory"]]),
        ):
            self.note(day, partial(step, parcel, on=date.fromisoformat(day), by=by))

    def _extend(self) -> None:
        until, reason = self.end_of("2024-01-28"), "Four more weeks, as the report records."
        deadlines.grant_extension(self.part("CMI"), until, reason=reason, by=self.coordinator)

    def conclude(self) -> None:
        by = self.coordinator
        with on("2024-03-18"):
            stages.close_reporting(self.comparison, by=by)
            for name in ("CENAM", "INMETRO"):
                corrections.ask_to_check(self.part(name), by=by)
        with on("2024-04-02"):
            for name in ("CENAM", "INMETRO"):
                corrections.confirm_results(self.part(name), by=self.people[name])
            self.accept_deviations()
            self.evaluate(self.measurand, "mean")
            self.evaluate(self.measurand, "weighted-mean", options={"dispersion_corrected": True})
            self.adopt(
                self.evaluate(self.measurand, "median"), "The published report uses the median."
            )
            stages.disclose(self.comparison, by=by)
