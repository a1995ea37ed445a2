"""CCQM-K160, from its final report of March 2024."""

from datetime import date
from functools import partial

from comparisons.actions import bottles, evaluations, material, planning, roles, stages
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import Participant, Role, Study
from keycomp.demo.replay import PLACEHOLDERS, Replay, on, reported
from keycomp.published import read_rows

RANGES = {"Pt": ("1000", "4000"), "Pd": ("1000", "4000"), "Rh": ("100", "500")}
DESIGNATED = ("BAM", "JSI", "LGC")
HOMOGENEITY = {"Pt": ("0.79", "0.63"), "Pd": ("1.49", "0.22"), "Rh": ("0.81", "0.61")}  # F and p


class K160(Replay):
    """LGC coordinates and takes part. The demo's coordinator is the results coordinator."""

    def prepare(self) -> None:
        self.rows = read_rows("k160/participants.csv")
        self.enlist(self.rows)
        with on("2021-03-01"):
            self._plan()
        with on("2021-05-03"):
            for row in self.rows:
                studies = {Study.KEY: row["registered_key"], Study.PILOT: row["registered_pilot"]}
                choices = [
                    (self.measurands[name], study)
                    for study, names in studies.items()
                    for name in names.split()
                ]
                designated = row["laboratory"] in DESIGNATED
                status = (
                    Participant.Status.DESIGNATED if designated else Participant.Status.NATIONAL
                )
                self.register(row["laboratory"], choices, status=status)
            for name, (f, p) in HOMOGENEITY.items():
                statement = (
                    f"Ten bottles were measured three times each. The report gives F = {f} against "
                    f"a critical value of 2.39 (p = {p}), and not the measurements."
                )
                measurand, by = self.measurands[name], self.people["LGC"]
                material.enter_study(measurand, "homogeneity", statement=statement, by=by)
            stages.start_measurement(self.comparison, by=self.coordinator)

    def _plan(self) -> None:
        self.create(
            "CCQM-K160",
            "Platinum group elements in automotive catalyst",
            pilot_code="CCQM-P203",
            coordinating_institutes=[self.institute("LGC")],
            source="The figures are those of the participating institutes, "
            "from the final report of "
            f"CCQM-K160 (March 2024), coordinated by LGC.\n\n{PLACEHOLDERS} The bottles' numbers "
            "are not at hand, so each is named after its institute.",
        )
        comparison, by = self.comparison, self.coordinator
        roles.grant(self.people["LGC"], Role.COORDINATOR, comparison, by=by)
        planning.name_results_coordinator(comparison, by, by=self.people["LGC"])
        planning.allow_early_view(comparison, by=self.accounts.chair)
        self.measurands = {
            name: self.add_measurand(name, "mg/kg", expected_low=low, expected_high=high)
            for name, (low, high) in RANGES.items()
        }
        self.set_deadline("2022-02-18")
        self.call(
            material="An unused automotive catalyst on cordierite, milled, in bottles of 100 g.",
            instructions="Samples of 0.2 g are recommended.",
            dry_mass_procedure="Report the mass fractions on a dry-mass basis.",
            minimum_replicates=5,
        )

    def measure(self) -> None:
        self.note("2021-05-19", self._ship)
        self.note("2021-11-22", self._reach_nis)
        self.note("2022-02-01", partial(self.set_deadline, "2022-05-06", "As the report records."))
        for row in self.rows:
            name = row["laboratory"]
            day = "2022-05-07" if name == "NIS" else "2022-05-06"
            self.note(day, partial(self.send, name, self._content(row)))
        self.live()

    def _ship(self) -> None:
        by, abroad = self.people["LGC"], [name for name in self.people if name != "LGC"]
        parcels = bottles.create_bottles(self.comparison, abroad, by=by)
        for name, bottle in zip(abroad, parcels, strict=True):
            bottles.allocate([bottle], self.part(name), by=by)
        bottles.dispatch(parcels, on=date(2021, 5, 19), by=by)

    def _reach_nis(self) -> None:
        parcel = list(self.part("NIS").bottles.all())
        bottles.confirm_receipt(parcel, on=date(2021, 11, 22), by=self.people["NIS"])

    def _content(self, method: dict[str, str]) -> Content:
        results = [
            reported(
                row,
                measurand,
                technique=method["technique"],
                calibration=method["calibration_rh" if name == "Rh" else "calibration_pt_pd"],
                calibrant=method["calibrants"],
                quality_control=method["quality_control"],
                sample_preparation=method["sample_preparation"],
                sample_mass=method["sample_mass_g"].split()[0],
            )
            for name, measurand in self.measurands.items()
            for row in read_rows(f"k160/{name.lower()}.csv")
            if row["laboratory"] == method["laboratory"]
        ]
        if method["laboratory"] == "JSI":
            results.append(
                ReportedResult("Rh", "201", "mg/kg", information=True, standard_uncertainty="20")
            )
        return Content(tuple(results))

    def conclude(self) -> None:
        by = self.coordinator
        with on("2022-05-09"):
            stages.close_reporting(self.comparison, by=by)
            self.accept_deviations()
            reason = "A suspected interference; excluded by agreement."
            evaluations.exclude(self.part("PTB"), self.measurands["Pt"], reason=reason, by=by)
            for measurand in self.measurands.values():
                run = self.evaluate(measurand, "decision-tree")
                self.adopt(run, "The decision tree's choice, as in the published report.")
            stages.disclose(self.comparison, by=by)
