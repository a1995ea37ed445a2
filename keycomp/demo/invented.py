"""EXAMPLE-K1: invented throughout, and still open. Only Lab A has yet to report."""

from datetime import timedelta
from math import hypot
from statistics import stdev

from comparisons import clock
from comparisons.actions import bottles, correspondence, material, stages
from comparisons.intake import StudyMeasurement
from comparisons.intake.content import (
    BudgetLine,
    Content,
    MoistureWeighing,
    Replicate,
    ReportedResult,
)
from comparisons.models import Bottle
from keycomp.demo.accounts import Accounts
from keycomp.demo.replay import Replay, on

CODE = "EXAMPLE-K1"
SOURCE = "This comparison, its laboratories and all of its figures are invented."
DIGESTION = {"text": "Digestion", "kind": "choice", "choices": ["microwave", "hot plate", "fusion"]}
# Value, replicates, the calibration's standard uncertainty, technique, dry mass of 1.0000 g.
RESULTS = {
    "Lab B": ("7.654321", "7.61 7.70 7.66 7.64728", 0.040, "ID-ICP-MS", "0.9851"),
    "Lab C": ("7.588", "7.55 7.62 7.60 7.582", 0.035, "ID-ICP-MS", "0.9848"),
    "Lab D": ("7.71", "7.62 7.80 7.69 7.73", 0.090, "ICP-OES", "0.9856"),
    "Lab E": ("7.32", "7.27 7.36 7.33", 0.050, "ICP-MS", "0.9839"),
    "Lab F": ("7.615", "7.58 7.66 7.59 7.63", 0.055, "ICP-MS", "0.9853"),
}
HOMOGENEITY = {
    "01": "7.58 7.63 7.60",
    "06": "7.64 7.59 7.62",
    "12": "7.61 7.57 7.60",
    "18": "7.62 7.66 7.59",
    "24": "7.56 7.61 7.62",
    "30": "7.63 7.60 7.58",
}
STABILITY = {"0": "7.60 7.63", "14": "7.58 7.62", "28": "7.61 7.57", "56": "7.62 7.59"}


class Invented(Replay):
    def __init__(self, accounts: Accounts) -> None:
        super().__init__(accounts)
        self.today = clock.now().date()

    def _day(self, days_from_today: int) -> str:
        return (self.today + timedelta(days=days_from_today)).isoformat()

    def prepare(self) -> None:
        accounts = self.accounts
        self.people = {"Lab A": accounts.participant, "Lab B": accounts.rival}
        self.people["Lab C"] = accounts.coordinator
        self.enlist({"laboratory": name} for name in RESULTS if name not in self.people)
        with on(self._day(-120)):
            self.create(
                CODE,
                "Lead in an invented soil",
                coordinating_institutes=[self.institute("Lab C")],
                time_zone="Europe/Paris",
                source=SOURCE,
            )
            self.measurand = self.add_measurand("Pb", "mg/kg", expected_low="5", expected_high="10")
            self.set_deadline(self._day(30))
            self.call(
                material="A dried and sieved soil, in 30 amber bottles of 25 g.",
                instructions="Keep the bottle at room temperature, and shake it before sampling.",
                dry_mass_procedure="Dry a separate portion of 1 g at 105 °C to constant mass.",
                minimum_replicates=4,
                minimum_sample_mass="0.25",
                questions=[DIGESTION],
            )
        with on(self._day(-90)):
            for name in self.people:
                self.register(name)
            self._study_the_material()
            bottles.allocate_to_all(self.comparison, by=self.coordinator)
            stages.start_measurement(self.comparison, by=self.coordinator)

    def _study_the_material(self) -> None:
        by, numbers = self.coordinator, [f"{n:02}" for n in range(1, 31)]
        stock = bottles.create_bottles(self.comparison, numbers, by=by)
        studied = [bottle for bottle in stock if bottle.number in HOMOGENEITY]
        bottles.set_aside(studied, Bottle.State.HOMOGENEITY, by=by)
        bottles.set_aside(stock[1:3], Bottle.State.STABILITY, by=by)
        by_bottle = [
            StudyMeasurement(value, bottle)
            for bottle, values in HOMOGENEITY.items()
            for value in values.split()
        ]
        material.enter_study(self.measurand, "homogeneity", by_bottle, by=by)
        by_day = [
            StudyMeasurement(value, days=days)
            for days, values in STABILITY.items()
            for value in values.split()
        ]
        material.enter_study(self.measurand, "stability", by_day, condition="40 °C", by=by)

    def measure(self) -> None:
        with on(self._day(-80)):
            parcels = list(self.comparison.bottles.exclude(participant=None))
            bottles.dispatch(parcels, on=clock.now().date(), by=self.coordinator)
        with on(self._day(-74)):
            for name, user in self.people.items():
                parcel = list(self.part(name).bottles.all())
                bottles.confirm_receipt(parcel, on=clock.now().date(), by=user)
        for days, name in enumerate(RESULTS):
            with on(self._day(-20 + 3 * days)):
                self.send(name, self._content(name), lock=True)
        with on(self._day(-2)):
            text = "Only your result is still to come. Please lock it once it is final."
            correspondence.write(self.part("Lab A"), text, by=self.coordinator)

    def conclude(self) -> None:
        """Left to whoever tries the demo."""

    def _content(self, name: str) -> Content:
        value, measured, calibration, technique, dry_mass = RESULTS[name]
        values, bottle = measured.split(), str(self.part(name).bottles.get())
        repeatability = stdev(map(float, values)) / len(values) ** 0.5
        u = round(hypot(repeatability, calibration), 3)
        result = ReportedResult(
            "Pb",
            value,
            "mg/kg",
            standard_uncertainty=f"{u:.3f}",
            expanded_uncertainty=f"{2 * u:.3f}",
            coverage_factor="2",
            technique=technique,
            bottles=bottle,
            replicates=tuple(Replicate(each, bottle, sample_mass="0.25") for each in values),
            budget=(
                BudgetLine("Repeatability", f"{repeatability:.3f}", str(len(values) - 1), "A"),
                BudgetLine("Calibration", f"{calibration:.3f}", evaluation_type="B"),
            ),
        )
        moisture = (MoistureWeighing("1.0000", dry_mass, bottle=bottle),)
        return Content((result,), moisture, {"Digestion": "microwave"})
