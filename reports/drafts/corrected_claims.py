"""Least CMCs and warnings that an earlier release gave, and that this one would not."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from comparisons import access
from comparisons.access import Viewer
from comparisons.access.evaluated import adoptions_in_force
from comparisons.access.shared_answers import until_written
from comparisons.common.page_cache import remember
from comparisons.common.wording import listed
from comparisons.models import Comparison, Job, Stage, User
from comparisons.status.runs import Freshness
from estimators import ENGINE_VERSION
from estimators.repetition import conclude_again
from estimators.rounding import read_figure, within
from reports.compose.cmc_support import printed_does
from reports.compose.sections.institutes import InstituteCmc, results_by_institute
from reports.drafts.working_copy_cache import WorkingCopyCache
from reports.evaluations.measurand_state import MeasurandState, Run, load_outcomes, states
from reports.exhibits.measurand import Row, name_of
from reports.exhibits.tables.claims import NO_CLAIM, least_cmc
from reports.models import Version


@dataclass(frozen=True)
class CorrectedClaims:
    measurand_id: int
    url: str  # where the remedy starts
    finding: str
    remedy: str
    title: str = "CMCs to correct"

    def __str__(self) -> str:
        return f"{self.finding} {self.remedy}"


def corrected_claims(user: Viewer, comparison: Comparison) -> list[CorrectedClaims]:
    """For coordinators and chairs."""
    if not (isinstance(user, User) and access.roles(user, comparison).organiser):
        return []
    if comparison.kind == Comparison.Kind.PILOT or comparison.stage == Stage.ABANDONED:
        return []
    return until_written(user, comparison, ["corrected"], lambda: _corrected(user, comparison))


def _corrected(user: User, comparison: Comparison) -> list[CorrectedClaims]:
    jobs = list(adoptions_in_force(user, comparison).values_list("evaluation__job", flat=True))

    def any_is_earlier() -> bool:
        outcomes = Job.objects.filter(pk__in=jobs).values_list("output", flat=True).iterator(1)
        return any(each and each["engine_version"] != ENGINE_VERSION for each in outcomes)

    if not remember(["earlier engine", list(map(str, jobs))], any_is_earlier):
        return []
    return WorkingCopyCache(comparison, user).until_document_changes(
        "corrected claims", lambda: list(_of_each_measurand(user, comparison))
    )


def _of_each_measurand(user: User, comparison: Comparison) -> Iterator[CorrectedClaims]:
    latest = comparison.versions.last()
    reissue = "issue a new version of the report" if latest else ""
    if comparison.stage == Stage.FINAL:
        reissue = "propose an erratum"
    for state in states(user, comparison, comparison.measurands.all()):
        if not (state.settled and (run := state.leading)):
            continue
        if not _is_earlier(run):
            continue
        measurand = state.measurand
        again = remember(["concluded", str(run.job.pk)], partial(_concluded_again, run.job))
        url, remedy = _next_step(state, run)
        remedy += f", and then to {reissue}." if reissue else "."
        if changes := "; ".join(_found_otherwise(state, run.job, again["results"])):
            yield CorrectedClaims(
                measurand.pk,
                url,
                f"{measurand}: the rules for the least CMC have been corrected since the reference "
                f"value was evaluated. They would now give: {changes}.",
                remedy,
            )
            continue
        if lacking := _unsaid(run.job, again, final=comparison.stage == Stage.FINAL):
            finding = f"{measurand} was evaluated by an earlier release. {lacking}"
            yield CorrectedClaims(measurand.pk, url, finding, remedy, "Warnings to correct")
        if latest and (changes := "; ".join(_rounded_down(state, run.job, latest))):
            yield CorrectedClaims(
                measurand.pk,
                comparison.url("working_copy"),
                f"{measurand}: version {latest.label} rounds a least CMC down. Rounded up, as it "
                f"now is, it would be: {changes}.",
                f"The remedy is to {reissue}.",
            )


def _concluded_again(job: Job) -> dict[str, Any]:
    again = conclude_again(job.output, quickly=True)
    return {"results": again["results"], "warnings": again.get("warnings")}


def _next_step(state: MeasurandState, adopted: Run) -> tuple[str, str]:
    """Where it is taken, and what it is. The new run starts from the old one's settings."""
    alike = [
        run for run in state.runs if run.number > adopted.number and run.title == adopted.title
    ]
    if alike and alike[-1].freshness == Freshness.CURRENT and not _is_earlier(alike[-1]):
        return alike[-1].url, f"The remedy is to adopt evaluation {alike[-1].number}"
    start = state.measurand.comparison.url("evaluate", state.measurand.pk)
    url = state.url if adopted.is_link else f"{start}?like={adopted.number}"
    return url, "The remedy is to evaluate again and adopt the new run"


def _is_earlier(run: Run) -> bool:
    load_outcomes([run])
    return bool(run.job.output) and run.job.output["engine_version"] != ENGINE_VERSION


def _unsaid(job: Job, again: dict[str, Any], *, final: bool) -> str:
    """A final report is not reopened for the wording of a warning."""
    if weak := [name_of(row) for row in again["results"] if row["agrees_only_through"]]:
        return (
            f"It does not say that {listed(weak)} would not agree with the reference value by "
            "the stated uncertainty alone."
        )
    stored, p = job.output["warnings"], job.output["diagnostics"]["chi_squared_p"]
    if again["warnings"] is None:  # a simulation is not run again for this
        differ = bool(stored) or (p is not None and p < 0.05)
    else:
        differ = again["warnings"] != stored
    return "Its warnings have since been corrected." if differ and not final else ""


def _found_otherwise(state: MeasurandState, job: Job, rows: list[Row]) -> Iterator[str]:
    described = state.described()
    for stored, row in zip(job.output["results"], rows, strict=True):
        then, now = (least_cmc(each, described).text for each in (stored, row))
        if then != now:
            amount = now if now == NO_CLAIM else described.with_unit(now)
            yield f"{name_of(row)} {amount}, not {then}"


def _rounded_down(state: MeasurandState, job: Job, version: Version) -> Iterator[str]:
    described, name = state.described(), state.measurand.name
    institutes = {str(each.participant): each.participant.institute_id for each in state.nominated}
    for rows in results_by_institute(job.output).values():
        claim = InstituteCmc.of(rows, described)
        row, least = claim.deciding, claim.least
        for printed in printed_does(version.support, institutes[row["laboratory"]]):
            then = read_figure(printed.least) if printed.measurand == name else None
            if then and (exact := row["minimum_cmc_expanded"]) and not within(exact, float(then)):
                yield f"{row['laboratory']} {described.with_unit(least.text)}, not {printed.least}"
