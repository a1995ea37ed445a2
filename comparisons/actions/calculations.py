"""The calculator: evaluations of somebody's own table, outside any comparison and its record."""

from collections.abc import Collection, Sequence
from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import Http404

from comparisons import jobs
from comparisons.access.evaluated import calculations
from comparisons.actions.base import refuse_if
from comparisons.actions.evaluations import queue
from comparisons.actions.trials import forget_trial
from comparisons.intake import LaboratoryResult, standard_uncertainty
from comparisons.intake.content import ReportedResult
from comparisons.models import Calculation, Job, User
from comparisons.status.runs import Frozen, frozen, site_defaults
from estimators import METHODS, Pattern


@transaction.atomic
def calculate(
    rows: Sequence[LaboratoryResult],
    *,
    title: str = "",
    method: str = "",
    integrate: bool = False,
    by: User,
) -> Calculation:
    """Keep a table, and start an evaluation: by default the first that suits it."""
    first = rows[0].result
    calculation = by.calculations.create(
        title=(title or first.measurand or "Untitled table")[:120],
        unit=first.unit[:40],
        rows=[asdict(row) for row in rows],
    )
    method = method or _first_method(rows)
    options = site_defaults(method) if integrate else {}
    start_calculation(calculation, method, options, by=by)
    return calculation


def _first_method(rows: Sequence[LaboratoryResult]) -> str:
    if rows[0].pattern != Pattern.ONE_VALUE:
        return rows[0].pattern  # which is also the name of its method
    included = [row.result for row in rows if row.included and not row.result.less_than]
    if not all(map(standard_uncertainty, included)):
        return "median-or-mean"
    enough = len(included) >= METHODS["decision-tree"].minimum_results
    return "decision-tree" if enough else "dersimonian-laird"


@transaction.atomic
def start_calculation(
    calculation: Calculation,
    method: str,
    options: dict[str, Any] | None = None,
    *,
    without: Collection[str] | None = None,
    seed: int | None = None,
    by: User,
) -> Job:
    _begin(calculation, by)
    refuse_if(jobs.why_no_room(by, personal=True))
    results = results_of(calculation)
    job = queue("the table", results, method, options or {}, without, seed, owner=by, personal=True)
    calculation.jobs.add(job)
    return job


@transaction.atomic
def cancel_calculations(calculation: Calculation, chosen: Collection[UUID], *, by: User) -> None:
    """Stop the table's jobs with these ids, unless they have ended meanwhile."""
    _begin(calculation, by)
    for job in calculation.jobs.filter(pk__in=chosen).only("pk"):
        jobs.cancel(job)


@transaction.atomic
def delete_calculation(calculation: Calculation, *, by: User) -> None:
    """With its jobs, which hold copies of the table. One that is running stops."""
    _begin(calculation, by)
    calculation.jobs.only("pk").delete()
    forget_trial(by)
    calculation.delete()


def table_of(calculation: Calculation) -> list[LaboratoryResult]:
    return [
        LaboratoryResult(**row | {"result": ReportedResult.from_dict(row["result"])})
        for row in calculation.rows
    ]


def pattern_of(calculation: Calculation) -> Pattern:
    return Pattern(calculation.rows[0].get("pattern", Pattern.ONE_VALUE))


def results_of(calculation: Calculation) -> list[Frozen]:
    return [frozen(row.to_result()) for row in table_of(calculation)]


def _begin(calculation: Calculation, by: User) -> None:
    if not calculations(by).select_for_update().filter(pk=calculation.pk).exists():
        raise Http404
