"""Least CMCs that an earlier release found or printed, and that this one would not."""

from collections.abc import Iterator
from dataclasses import dataclass

from comparisons import access
from comparisons.access import Viewer
from comparisons.access.evaluated import adoptions_in_force
from comparisons.common.page_cache import remember
from comparisons.models import Comparison, Job, Stage, User
from estimators import ENGINE_VERSION
from estimators.repetition import conclude_again
from estimators.rounding import read_figure, within
from reports.compose.cmc_support import printed_does
from reports.drafts.working_copy_cache import WorkingCopyCache
from reports.evaluations.measurand_state import MeasurandState, load_outcomes, states
from reports.exhibits.tables.claims import NO_CLAIM, least_cmc
from reports.models import Version


@dataclass(frozen=True)
class CorrectedClaims:
    measurand_id: int
    url: str  # where the remedy starts
    finding: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.finding} {self.remedy}"


def corrected_claims(user: Viewer, comparison: Comparison) -> list[CorrectedClaims]:
    """For coordinators and chairs. One for each measurand that is affected."""
    if not (isinstance(user, User) and access.roles(user, comparison).organiser):
        return []
    if comparison.kind == Comparison.Kind.PILOT or comparison.stage == Stage.ABANDONED:
        return []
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
        load_outcomes([run])
        if run.job.output["engine_version"] == ENGINE_VERSION:
            continue
        measurand = state.measurand
        if changes := "; ".join(_found_otherwise(state, run.job)):
            yield CorrectedClaims(
                measurand.pk,
                state.url,
                f"{measurand}: the rules for the least CMC have been corrected since the reference "
                f"value was evaluated. They would now give: {changes}.",
                "The remedy is to evaluate again and adopt the new run"
                + (f", and then to {reissue}." if reissue else "."),
            )
        elif latest and (changes := "; ".join(_rounded_down(state, run.job, latest))):
            yield CorrectedClaims(
                measurand.pk,
                comparison.url("working_copy"),
                f"{measurand}: version {latest.label} rounds a least CMC down. Rounded up, as it "
                f"now is, it would be: {changes}.",
                f"The remedy is to {reissue}.",
            )


def _found_otherwise(state: MeasurandState, job: Job) -> Iterator[str]:
    described = state.described()
    rows = remember(
        ["concluded again", str(job.pk)],
        lambda: conclude_again(job.output, quickly=True)["results"],
    )
    for stored, row in zip(job.output["results"], rows, strict=True):
        then, now = (least_cmc(each, described).text for each in (stored, row))
        if then != now:
            amount = now if now == NO_CLAIM else described.with_unit(now)
            yield f"{row['laboratory']} {amount}, not {then}"


def _rounded_down(state: MeasurandState, job: Job, version: Version) -> Iterator[str]:
    described, name = state.described(), state.measurand.name
    institutes = {str(each.participant): each.participant.institute_id for each in state.nominated}
    for row in job.output["results"]:
        least = least_cmc(row, described)
        for printed in printed_does(version.support, institutes[row["laboratory"]]):
            then = read_figure(printed.least) if printed.measurand == name else None
            if then and (exact := row["minimum_cmc_expanded"]) and not within(exact, float(then)):
                yield f"{row['laboratory']} {described.with_unit(least.text)}, not {printed.least}"
