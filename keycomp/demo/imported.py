"""Comparisons that the demo imports from their tables: a purity, a follow-up and a linked pair."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from comparisons import intake, jobs
from comparisons.actions import directory, evaluations, imports, impurities, linking, planning
from comparisons.intake import LaboratoryResult
from comparisons.intake.content import Impurity
from comparisons.models import Comparison, Evaluation, Institute
from keycomp.demo.accounts import Accounts
from keycomp.published import FOLDER, read_rows
from reports.actions import approval, issuing

Kind = Comparison.Kind
INVENTED = "Invented figures of invented institutes, to show a link."
PARENT = """Laboratory;Value;u
Lab A;10.012;0.006
Lab B;9.995;0.004
Lab C;10.003;0.005
Lab D;10.001;0.010
Lab E;9.990;0.008
Lab F;10.060;0.007
Lab G;10.006;0.003"""
FOLLOW_UP = """Laboratory;Value;u
Lab A;10.262;0.006
Lab B;10.251;0.005
Lab G;10.259;0.003
Lab F;10.249;0.007
Lab K;10.290;0.009"""
COUNTRIES = {"INM": "Romania", "MKEH": "Hungary", "NRC": "Canada", "VNIIM": "Russia"}
# By solution: unit, linked reference value, its uncertainty, and the spread between bottles.
K36_1 = {
    "a": ("S/m", 0.51437, 0.00012, 0.000030),
    "b": ("mS/m", 5.3977, 0.0020, 0.0017),
}


def purity(accounts: Accounts) -> Comparison:
    rows = _table("p149/purity.csv", "Purity of zinc", "kg/kg")
    comparison = _import(
        accounts,
        [replace(row, result=replace(row.result, impurities=_impurities(row))) for row in rows],
        code="CCQM-P149",
        title="Purity of zinc",
        kind=Kind.PILOT,
        source="The figures are those of the participating institutes, from Vogl and others, "
        "Metrologia (2018), doi:10.1088/1681-7575/aaa677.\n\nThis example holds the impurities "
        "of two elements only, so they do not add up to the purities.",
    )
    zinc, by = comparison.measurands.get(), accounts.coordinator
    candidates = {"mean": {}, "median": {"uncertainty": "muller"}, "folded-power": {}}
    runs = evaluations.start_evaluations([zinc], candidates, by=by)
    _adopt_last(runs, "As in the published report: the values are skewed near 1 kg/kg.", accounts)
    reason = "As in the published report: the results spread too widely."
    jobs.run(impurities.start_impurities(zinc, declined=["N", "Ga"], reason=reason, by=by).job_id)
    return comparison


def _impurities(reporter: LaboratoryResult) -> tuple[Impurity, ...]:
    return tuple(
        Impurity(
            element,
            row["value"].removeprefix("<"),
            row["standard_uncertainty"],
            "limit" if row["value"].startswith("<") else "measured",
        )
        for element, name in (("N", "nitrogen"), ("Ga", "gallium"))
        for row in read_rows(f"p149/{name}.csv")
        if row["laboratory"] == reporter.laboratory
    )


def conductivity(accounts: Accounts) -> Comparison:
    rows = [
        replace(row, result=replace(row.result, measured_from=printed["date"]))
        for key, (unit, *_) in K36_1.items()
        for row, printed in zip(
            _table(f"k36.1/{key}.csv", f"Conductivity of solution {key}", unit),
            read_rows(f"k36.1/{key}.csv"),
            strict=True,
        )
    ]
    comparison = _import(
        accounts,
        rows,
        code="CCQM-K36.1",
        title="Electrolytic conductivity",
        kind=Kind.FOLLOW_UP,
        coordinating_institutes=[accounts.of("DFM", "Denmark").institute],
        source="The figures are those of the participating institutes, from the final report of "
        "CCQM-K36.1 with its erratum (October 2010), coordinated by DFM.",
    )
    reason = (
        "The report linked to CCQM-K36 by a joint fit with r = 0.5. The parent's results are not "
        "at hand, so the linked value is given as the report's tables imply it. U(d) of the "
        "linking laboratories therefore differs from the published one."
    )
    for measurand, (_, value, u, spread) in zip(
        comparison.measurands.all(), K36_1.values(), strict=True
    ):
        given = {"value": value, "standard_uncertainty": u, "sample_sd": spread}
        runs = evaluations.start_evaluations([measurand], {"given": given}, by=accounts.coordinator)
        _adopt_last(runs, reason, accounts)
    return comparison


def linked_pair(accounts: Accounts) -> Comparison:
    by, name = accounts.coordinator, "Mass fraction of copper"
    parent = _import(
        accounts,
        _named(intake.read_results(PARENT).rows, name, "mg/g"),
        code="EXAMPLE-K2",
        title="Copper in an invented solution",
        source=INVENTED,
    )
    subset = {"largest-consistent-subset": {"sample_sd": 0.002}}
    runs = evaluations.start_evaluations([parent.measurands.get()], subset, by=by)
    _adopt_last(runs, "An example: one result lies far from the others.", accounts)
    approval.decide_to_go_on(
        issuing.issue_draft_a(parent, by=by), reason=INVENTED, by=accounts.chair
    )
    draft_b = issuing.issue_draft_b(parent, by=by)
    approval.rule_on_draft_b(draft_b, approves=True, reason=INVENTED, by=accounts.chair)

    follow_up = _import(
        accounts,
        _named(intake.read_results(FOLLOW_UP).rows, name, "mg/g"),
        code="EXAMPLE-K2.1",
        title="Copper in an invented solution: a follow-up",
        kind=Kind.FOLLOW_UP,
        source=INVENTED,
    )
    copper, correlations = follow_up.measurands.get(), {"Lab A": 0.5, "Lab B": 0.5, "Lab G": 0.5}
    linking.name_parent(copper, parent.measurands.get(), correlations, by=by)
    runs = linking.start_links(copper, ["joint", "fixed"], sample_sd=0.003, by=by)
    _adopt_last(runs, "An example: the parent's value stays as published.", accounts)
    return follow_up


def _table(file: str, measurand: str, unit: str) -> list[LaboratoryResult]:
    return _named(intake.read_results((FOLDER / file).read_bytes()).rows, measurand, unit)


def _named(rows: Iterable[LaboratoryResult], measurand: str, unit: str) -> list[LaboratoryResult]:
    return [
        replace(row, result=replace(row.result, measurand=measurand, unit=unit)) for row in rows
    ]


def _import(accounts: Accounts, rows: list[LaboratoryResult], **details: Any) -> Comparison:
    planned = planning.Details(groups=[accounts.group], **details)
    for acronym in sorted(COUNTRIES.keys() & {row.laboratory for row in rows}):
        country = COUNTRIES[acronym]
        directory.save_institute(Institute(), acronym=acronym, country=country, by=accounts.admin)
    return imports.import_comparison(planned, rows, by=accounts.coordinator)


def _adopt_last(runs: list[Evaluation], reason: str, accounts: Accounts) -> None:
    for run in runs:
        jobs.run(run.job_id)
    evaluations.adopt(runs[-1], reason=reason, by=accounts.coordinator)
