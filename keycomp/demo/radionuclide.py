"""A real table in the coordinator's calculator: the activity of caesium-134."""

from comparisons import jobs
from comparisons.actions import calculations
from comparisons.intake import read_results
from keycomp.demo.accounts import Accounts
from keycomp.published import FOLDER

TITLE = "Cs-134, from the report on BIPM.RI(II)-K1.Cs-134 (2022)"


def caesium(accounts: Accounts) -> None:
    table = read_results((FOLDER / "fields/cs-134.csv").read_bytes(), unit="kBq")
    calculation = calculations.calculate(
        table.rows, title=TITLE, method="power-moderated-mean", by=accounts.coordinator
    )
    jobs.run(calculation.jobs.get().pk)
