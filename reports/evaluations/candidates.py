"""The runs of one measurand side by side."""

from collections.abc import Sequence

from comparisons.status.runs import Freshness
from estimators import Pattern
from reports.evaluations.measurand_state import Run
from reports.exhibits.evaluation_tabs import Exhibit
from reports.exhibits.figures.candidates import Candidate, candidates_figure
from reports.exhibits.measurand import Measurand, pattern_of
from reports.exhibits.tables.reference import candidates_table

_MOST = 24


def candidates_exhibit(runs: Sequence[Run], measurand: Measurand) -> Exhibit | None:
    """The latest runs that are not out of date, and the adopted one."""
    latest = [run for run in runs if run.done and run.freshness != Freshness.OUT_OF_DATE][-_MOST:]
    candidates = [
        Candidate(run.job.output, run.number, run.adopted)
        for run in runs
        if run.adopted or run in latest
    ]
    if not candidates:
        return None
    table = candidates_table(candidates, measurand)
    if any(pattern_of(each.evaluation) != Pattern.ONE_VALUE for each in candidates):
        return Exhibit(tables=(table,))
    return Exhibit((candidates_figure(candidates, measurand),), (table,))
