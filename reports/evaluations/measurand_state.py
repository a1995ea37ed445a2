"""Where the evaluation of each measurand stands, as far as one reader may see it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.urls import reverse

from comparisons import access
from comparisons.access.evaluated import adoptions_in_force
from comparisons.access.reported import label
from comparisons.access.shared_answers import until_written
from comparisons.common.page_cache import remember
from comparisons.intake import pretty_unit, standard_uncertainty
from comparisons.intake.content import ReportedResult
from comparisons.models import (
    Adoption,
    CmcLimit,
    Comparison,
    Evaluation,
    Job,
    Measurand,
    Study,
    User,
)
from comparisons.status import links
from comparisons.status.assigned import why_not_compare
from comparisons.status.runs import (
    Freshness,
    Frozen,
    departure,
    follows_plan,
    freshness_of,
    frozen_results,
    left_out,
    planned_method,
    title_of,
)
from reports.exhibits import measurand as drawn
from reports.exhibits.figures.results import Shown
from reports.exhibits.headline import Headline
from reports.exhibits.terms import terms_for


@dataclass(frozen=True)
class Run:
    """An evaluation, of a comparison's measurand or in the calculator."""

    number: int
    job: Job
    url: str
    freshness: Freshness = Freshness.CURRENT
    adopted: bool = False
    evaluation: Evaluation | None = None
    planned: str = ""  # the protocol's method

    @property
    def done(self) -> bool:
        return self.job.state == Job.State.DONE

    @property
    def title(self) -> str:
        return title_of(self.job.input["method"])

    @property
    def is_link(self) -> bool:
        return "link" in self.job.input

    @property
    def is_integrated(self) -> bool:
        return self.done and (self.job.output["convergence"] or {}).get("kind") == "integration"

    @property
    def left_out(self) -> list[str]:
        return left_out(self.job)

    @property
    def departure(self) -> str:
        return departure(self.planned, self.job)

    @cached_property
    def headline(self) -> Headline | None:
        return Headline.of(self.job.output) if self.done else None


@dataclass(frozen=True)
class MeasurandState:
    measurand: Measurand
    results: list[access.CurrentResult]
    evaluations: list[Evaluation]
    adoption: Adoption | None
    planned: str  # the protocol's method
    basis: links.Basis | None  # of a follow-up's link
    cmc_limits: list[CmcLimit]

    @property
    def url(self) -> str:
        return reverse("measurand_results", args=[self.measurand.comparison_id, self.measurand.pk])

    @cached_property
    def nominated(self) -> list[access.CurrentResult]:
        return [each for each in self.results if each.nominated]

    @property
    def excluded(self) -> list[access.CurrentResult]:
        return [each for each in self.nominated if each.exclusion]

    @property
    def has_impurities(self) -> bool:
        return any(each.reported.impurities for each in self.nominated)

    @cached_property
    def frozen(self) -> list[Frozen]:
        return frozen_results(self.nominated)

    @cached_property
    def runs(self) -> list[Run]:
        return [
            Run(
                each.number,
                each.job,
                each.get_absolute_url(),
                freshness_of(each.job, self.frozen, self.basis),
                adopted=self.adoption is not None and self.adoption.evaluation_id == each.pk,
                evaluation=each,
                planned=self.planned,
            )
            for each in self.evaluations
        ]

    @property
    def adoptable(self) -> list[Run]:
        return [run for run in self.runs if run.done and run.freshness == Freshness.CURRENT]

    @cached_property
    def proposed(self) -> Run | None:
        """The latest by the protocol's method. If that names none, only the sole candidate."""
        if not self.planned:
            return self.adoptable[0] if len(self.adoptable) == 1 else None
        return next((r for r in self.adoptable[::-1] if follows_plan(self.planned, r.job)), None)

    @cached_property
    def leading(self) -> Run | None:
        """The adopted run or, until there is one, the proposed one."""
        return next((run for run in self.runs if run.adopted), self.proposed)

    @property
    def settled(self) -> bool:
        return any(run.adopted for run in self.adoptable)

    @property
    def why_not_compare(self) -> str:
        return why_not_compare(self.measurand.comparison, self.nominated)

    def described(self, digits: dict[str, ReportedResult] | None = None) -> drawn.Measurand:
        """With the results' own digits: by default the current ones."""
        if digits is None:
            digits = {each.label: each.reported for each in self.nominated}
        reasons = {each.label: each.exclusion for each in self.excluded}
        return drawn.Measurand(
            self.measurand.name,
            pretty_unit(self.measurand.unit),
            {name: as_reported(result, reasons.get(name, "")) for name, result in digits.items()},
            supports_cmc=self.measurand.comparison.kind != Comparison.Kind.PILOT,
            cmc_limits=as_decisions(self.cmc_limits, self.nominated),
            terms=terms_for(self.measurand.comparison.get_kind_display()),
        )

    def described_for(self, run: Run, user: User) -> drawn.Measurand:
        """An old run keeps the digits of the versions, and the parent, that it was made from."""
        return replace(self.described(self._digits_of(run, user)), parent=run.job.input.get("link"))

    def _digits_of(self, run: Run, user: User) -> dict[str, ReportedResult] | None:
        if run.freshness != Freshness.OUT_OF_DATE:
            return None
        used = access.submissions(user, self.measurand.comparison).filter(
            evaluations=run.evaluation
        )
        then = [
            access.CurrentResult(submission, result, "")
            for submission in used
            for result in submission.content.results
            if result.measurand == self.measurand.name
            and result.study == Study.KEY
            and not result.information
        ]
        label(then)
        return {each.label: each.reported for each in then}


def as_decisions(
    limits: Iterable[CmcLimit], nominated: list[access.CurrentResult]
) -> tuple[drawn.CmcLimit, ...]:
    """One on a result lapses with that result, as when it moves to the pilot study."""
    names = {each.participant.pk: str(each.participant) for each in nominated}
    return tuple(
        drawn.CmcLimit(each.reason, each.floor, names.get(each.participant_id or 0, ""))
        for each in limits
        if each.floor or each.participant_id in names
    )


def as_reported(result: ReportedResult, reason: str = "") -> drawn.Reported:
    return drawn.Reported(
        result.value, result.standard_uncertainty, result.expanded_uncertainty, reason
    )


def as_shown(name: str, result: ReportedResult, kind: str) -> Shown:
    kind = "limit" if result.less_than else kind
    return Shown(name, float(result.value), standard_uncertainty(result), kind)


def states(
    user: User, comparison: Comparison, measurands: Iterable[Measurand]
) -> list[MeasurandState]:
    """In a number of queries that does not grow with the comparison. See `load_outcomes`."""
    measurands = list(measurands)
    results: dict[str, list[access.CurrentResult]] = {each.name: [] for each in measurands}
    only = measurands[0] if len(measurands) == 1 else None
    for current in access.results(user, comparison, only):
        results.get(current.reported.measurand, []).append(current)
    key: list[object] = ["evaluated", [each.pk for each in measurands]]
    found = until_written(user, comparison, key, lambda: _evaluated(user, comparison, measurands))
    return [
        replace(state, measurand=each, results=results[each.name])
        for each, state in zip(measurands, found, strict=True)
    ]


def _evaluated(
    user: User, comparison: Comparison, measurands: list[Measurand]
) -> list[MeasurandState]:
    """Without their results."""
    evaluations: dict[int, list[Evaluation]] = {each.pk: [] for each in measurands}
    readable = access.evaluations(user, comparison).filter(measurand__in=measurands)
    for evaluation in readable.select_related("started_by").defer("job__output"):
        evaluations[evaluation.measurand_id].append(evaluation)
    in_force = adoptions_in_force(user, comparison).select_related("evaluation", "by")
    in_force = in_force.filter(evaluation__measurand__in=measurands)
    adoptions = {each.evaluation.measurand_id: each for each in in_force}
    limits = list(access.cmc_limits(user, comparison))
    planned, bases = planned_method(comparison), links.bases(comparison)
    return [
        MeasurandState(
            each,
            [],
            evaluations[each.pk],
            adoptions.get(each.pk),
            planned,
            bases.get(each.pk),
            [limit for limit in limits if limit.measurand_id == each.pk],
        )
        for each in measurands
    ]


def state_of(user: User, measurand: Measurand) -> MeasurandState:
    (state,) = states(user, measurand.comparison, [measurand])
    load_outcomes(state.runs)
    return state


def load_outcomes(runs: Iterable[Run]) -> None:
    """Outcomes are large, so `states` leaves them out. This fetches several in one query."""
    jobs = {run.job.pk: run.job for run in runs}
    for job_id, output in Job.objects.filter(pk__in=jobs).values_list("pk", "output"):
        jobs[job_id].output = output


def load_summaries(runs: list[Run]) -> None:
    """As `load_outcomes`, but only what a headline needs. A finished job never changes."""

    def summaries() -> list[dict[str, Any]]:
        load_outcomes(runs)
        return [_summary(run.job.output) for run in runs]

    kept = remember(["summaries", [str(run.job.pk) for run in runs]], summaries)
    for run, summary in zip(runs, kept, strict=True):
        run.job.output = summary


def _summary(outcome: dict[str, Any]) -> dict[str, Any]:
    verdicts = [{"consistent": row["consistent"]} for row in outcome["results"]]
    return outcome | {"results": verdicts, "bilateral": None, "posterior": None}
