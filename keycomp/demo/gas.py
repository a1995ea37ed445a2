"""EXAMPLE-K4: an invented gas comparison, in which each cylinder has its own reference value."""

from comparisons import clock
from comparisons.actions import assigned_values, bottles, stages
from comparisons.intake import ListedValue
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import Comparison
from keycomp.demo.invented import SOURCE
from keycomp.demo.replay import Replay, on

CODE, GAS, UNIT = "EXAMPLE-K4", "CO2", "µmol/mol"
# The cylinder, its gravimetric value with u, and the laboratory's result with u and its technique.
CYLINDERS = {
    "Lab A": ("D4101", "419.862", "0.041", "419.91", "0.08", "CRDS"),
    "Lab B": ("D4102", "420.315", "0.042", "420.22", "0.11", "GC-FID with a methaniser"),
    "Lab C": ("D4103", "420.048", "0.041", "420.07", "0.06", "CRDS"),
    "Lab D": ("D4104", "419.577", "0.043", "419.75", "0.21", "NDIR"),
    "Lab E": ("D4105", "420.731", "0.042", "420.29", "0.13", "NDIR"),
    "Lab F": ("D4106", "420.190", "0.041", "420.14", "0.09", "FTIR"),
}
SPARE = ("D4107", "419.954", "0.042")


class Gas(Replay):
    def prepare(self) -> None:
        accounts, by = self.accounts, self.coordinator
        self.people = {"Lab A": accounts.participant, "Lab B": accounts.rival, "Lab C": by}
        self.enlist({"laboratory": name} for name in CYLINDERS if name not in self.people)
        with on("2024-02-05"):
            self.create(
                CODE,
                "Carbon dioxide in synthetic air, invented",
                pattern=Comparison.Pattern.OWN_REFERENCE,
                coordinating_institutes=[self.institute("Lab C")],
                source=SOURCE,
            )
            self.measurand = self.add_measurand(GAS, UNIT, expected_low="410", expected_high="430")
            self.set_deadline("2024-09-30")
            self.call(
                material="Seven mixtures of carbon dioxide in synthetic air, each prepared by "
                "gravimetry in a 10 L aluminium cylinder.",
                instructions="Measure against your own standards, and leave at least 3 MPa.",
            )
        with on("2024-04-08"):
            for name in self.people:
                self.register(name)
            numbers = [row[0] for row in (*CYLINDERS.values(), SPARE)]
            stock = bottles.create_bottles(self.comparison, numbers, by=by)
            for cylinder, name in zip(stock, CYLINDERS, strict=False):
                bottles.allocate([cylinder], self.part(name), by=by)
            stages.start_measurement(self.comparison, by=by)
            bottles.dispatch(stock[:-1], on=clock.now().date(), by=by)

    def measure(self) -> None:
        with on("2024-04-22"):
            for name, user in self.people.items():
                parcel = list(self.part(name).bottles.all())
                bottles.confirm_receipt(parcel, on=clock.now().date(), by=user)
        for day, (name, (cylinder, _, _, value, u, technique)) in enumerate(CYLINDERS.items(), 10):
            result = ReportedResult(
                GAS, value, UNIT, standard_uncertainty=u, technique=technique, bottles=cylinder
            )
            with on(f"2024-09-{day}"):
                self.send(name, Content((result,)), lock=True)
        with on("2024-09-20"):
            rows = [
                ListedValue(GAS, row[1], row[2], row[0]) for row in (*CYLINDERS.values(), SPARE)
            ]
            assigned_values.enter_values(self.comparison, rows, by=self.coordinator)

    def conclude(self) -> None:
        with on("2024-10-07"):
            stages.close_reporting(self.comparison, by=self.coordinator)
            run = self.evaluate(self.measurand, self.comparison.pattern)
            self.adopt(run, "The gravimetric values, as the protocol plans.")
            stages.disclose(self.comparison, by=self.coordinator)
