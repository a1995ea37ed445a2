"""The facts of the comparison as a whole."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import F

from comparisons import access
from comparisons.access.evaluated import standing_impurities
from comparisons.common.wording import counted
from comparisons.intake import StudyMeasurement, pretty_unit
from comparisons.models import Comparison, Evaluation, User, events
from comparisons.status.runs import (
    frozen_elements,
    impurities_are_current,
    planned_method,
    still_counts,
)
from reports.compose import facts
from reports.compose.cmc_support import claims_in
from reports.compose.pattern_words import words_for
from reports.document.structure import Author
from reports.drafts import version_access
from reports.drafts.gathering.circulation import loops, pilot_laboratory
from reports.drafts.gathering.earlier_history import EarlierHistory
from reports.drafts.gathering.participants import local_date, participants, withdrawals
from reports.drafts.review_status import ReviewStatus
from reports.evaluations.measurand_state import as_decisions
from reports.models import EarlierValue, Ruling, Version
from reports.models import events as review_events

_MILESTONES = {
    events.AUTHORISED.key: "Comparison authorised",
    events.CALL_OPENED.key: "Call for participation",
    events.REPORTING_CLOSED.key: "Reporting closed",
    events.DISCLOSED.key: "Results disclosed to the participants",
}
_MOVED = events.DEADLINE_MOVED.key
# Large, and shown only for the adopted evaluation.
_NOT_FOR_CANDIDATES = ("bilateral", "posterior")


def gather(user: User, comparison: Comparison) -> facts.Facts:
    """The same for everyone who sees the results: it holds only those who still take part."""
    if not access.sees_all_results(user, comparison):
        raise PermissionDenied("A report is made from results that you cannot see.")
    groups, current = list(comparison.groups.all()), access.results(user, comparison)
    earlier = EarlierHistory.of(user, comparison)
    taking_part = tuple(participants(user, comparison, current, earlier))
    claims, circulated = list(comparison.claims.all()), tuple(loops(comparison))
    timeline = _timeline(user, comparison, earlier, circulated)
    return facts.Facts(
        code=comparison.code,
        title=comparison.title,
        kind=comparison.get_kind_display(),
        protocol=_protocol(comparison),
        supports_cmc=comparison.kind != Comparison.Kind.PILOT,
        pilot_code=comparison.pilot_code,
        source=comparison.source,
        groups=tuple(f"{g.acronym} ({g.name})" if g.name else g.acronym for g in groups),
        coordinating_institutes=tuple(map(str, comparison.coordinating_institutes.all())),
        authors=_authors(user, comparison, current),
        timeline=tuple(sorted(timeline, key=lambda each: each.on)),
        measurands=tuple(_measurands(user, comparison, current)),
        participants=taking_part,
        withdrawals=tuple(withdrawals(comparison)),
        claims=tuple(
            facts.Claim(comparison.code, each.analyte_group, each.matrix_type, each.scope)
            for each in claims
            if not each.other_comparison
        ),
        outside_claims=tuple(
            facts.Claim(each.other_comparison, each.analyte_group, each.matrix_type, each.scope)
            for each in claims
            if each.other_comparison
        ),
        earlier_values=tuple(
            facts.EarlierValue(
                e.measurand.name, e.source, e.value, e.standard_uncertainty, e.element
            )
            for e in EarlierValue.objects.filter(measurand__comparison=comparison).select_related(
                "measurand"
            )
        ),
        earlier_claims=tuple(
            claim
            for version in version_access.finished()
            .filter(comparison__groups__in=groups)
            .distinct()
            if version.comparison != comparison
            for claim in claims_in(version.support)
        ),
        errata=_errata(comparison),
        went_on=_went_on(comparison, taking_part),
        pattern="" if comparison.pattern == Comparison.Pattern.ONE_VALUE else comparison.pattern,
        pilot_laboratory=pilot_laboratory(comparison),
        nominal_quantity=comparison.nominal_quantity,
        loops=circulated,
    )


def _protocol(comparison: Comparison) -> facts.Protocol:
    published = list(comparison.protocols.exclude(published_at=None))
    if not published:
        return facts.Protocol(version=1)
    protocol, period = published[-1], published[-1].measuring_period
    return facts.Protocol(
        version=protocol.version,
        material=protocol.material,
        instructions=protocol.instructions,
        minimum_replicates=protocol.minimum_replicates,
        minimum_sample_mass=protocol.minimum_sample_mass,
        dry_mass_procedure=protocol.dry_mass_procedure,
        planned_method=planned_method(comparison),
        measuring_period=counted(period, protocol.measuring_period_unit[:-1]) if period else "",
        mass_change_limit=protocol.mass_change_limit,
        questions=protocol.asked_questions,
        amendments=tuple(f"Version {p.version}: {p.amendment}" for p in published if p.amendment),
        bottles_are_weighed=protocol.bottles_are_weighed,
        in_markdown=protocol.in_markdown,
    )


def _authors(
    user: User, comparison: Comparison, current: list[access.CurrentResult]
) -> tuple[Author, ...]:
    """The coordinators and those who sent results, if they have given a name.

    Where a coordinator entered the results, those of the institute who acted for it stand in.
    """
    senders = {each.submission.sent_by_id for each in current}
    if entered := {each.participant.pk for each in current if each.submission.by_coordinator}:
        acts = access.entries(user, comparison).exclude(event__in=review_events.KEYS)
        own = acts.filter(about__in=entered, by__institute=F("about__institute"))
        senders |= set(own.values_list("by", flat=True))
    people = [
        *comparison.coordinators.select_related("institute").order_by("name"),
        *User.objects.filter(pk__in=senders).select_related("institute").order_by("name"),
    ]
    named = (person for person in people if person.name and "@" not in person.name)
    known_as: dict[int | None, str] = {
        each.institute_id: str(each) for each in comparison.participants.select_related("institute")
    }
    authors = (
        Author(each.name, known_as.get(each.institute_id, str(each.institute or "")))
        for each in named
    )
    return tuple(dict.fromkeys(authors))


def _timeline(
    user: User, comparison: Comparison, history: EarlierHistory, circulated: tuple[facts.Loop, ...]
) -> Iterator[facts.Milestone]:
    """In the order of the process, which then settles the order within a day."""
    entries = list(access.entries(user, comparison).filter(event__in=[*_MILESTONES, _MOVED]))

    def recorded(*wanted: events.Event) -> Iterator[facts.Milestone]:
        keys = [event.key for event in wanted]
        for key in keys:
            if stated := history.days.get(key):
                yield facts.Milestone(stated.isoformat(), _MILESTONES[key])
        for entry in entries:
            if entry.event in keys and not history.covers(entry.at):
                yield facts.Milestone(local_date(entry.at, comparison), _MILESTONES[entry.event])

    yield from recorded(events.AUTHORISED, events.CALL_OPENED)
    sent = comparison.bottles.exclude(dispatched_on=None).order_by("dispatched_on").first()
    if sent and sent.dispatched_on:
        what = f"First {words_for(comparison.pattern).item}s dispatched"
        yield facts.Milestone(sent.dispatched_on.isoformat(), what)
    if left := [s.dispatched_on for loop in circulated for s in loop.stays if s.dispatched_on]:
        yield facts.Milestone(min(left), "First artefacts dispatched")
    for before, move in pairwise(entry for entry in entries if entry.event == _MOVED):
        earlier = before.text.partition(" deadline to ")[2].removesuffix(".")
        yield facts.Milestone(local_date(move.at, comparison), f"Deadline moved from {earlier}")
    if comparison.deadline:
        yield facts.Milestone(local_date(comparison.deadline, comparison), "Reporting deadline")
    yield from recorded(events.REPORTING_CLOSED, events.DISCLOSED)
    for version in comparison.versions.filter(number=1):
        what = f"{version.get_stage_display()} first issued"
        yield facts.Milestone(local_date(version.issued_at, comparison), what)


def _measurands(
    user: User, comparison: Comparison, current: list[access.CurrentResult]
) -> Iterator[facts.Measurand]:
    nominated: dict[str, list[access.CurrentResult]] = defaultdict(list)
    for result in current:
        if result.nominated:
            nominated[result.reported.measurand].append(result)
    adoptions = access.adoptions(user, comparison)
    runs: dict[int, list[Evaluation]] = defaultdict(list)
    for run in access.evaluations(user, comparison).filter(job__state="done"):
        runs[run.measurand_id].append(run)
    studies, impurities = access.studies(user, comparison), standing_impurities(user, comparison)
    limits = list(access.cmc_limits(user, comparison))
    for measurand in comparison.measurands.all():
        adoption, elements = adoptions.get(measurand.pk), impurities.get(measurand.pk)
        # An old run may hold the results of an institute that has withdrawn.
        if adoption and not still_counts(adoption, nominated[measurand.name]):
            adoption = None
        if elements and not impurities_are_current(
            elements, frozen_elements(nominated[measurand.name])
        ):
            elements = None
        yield facts.Measurand(
            name=measurand.name,
            unit=pretty_unit(measurand.unit),
            expected_low=measurand.expected_low,
            expected_high=measurand.expected_high,
            studies=tuple(_study(each) for each in studies if each.measurand == measurand),
            adopted=adoption.evaluation.outcome if adoption else None,
            reason=adoption.reason if adoption else "",
            other_candidates=_others(adoption.evaluation, runs[measurand.pk]) if adoption else (),
            link=adoption.evaluation.job.input.get("link") if adoption else None,
            impurities=elements.job.output if elements else None,
            impurities_reason=elements.reason if elements else "",
            cmc_limits=as_decisions(
                (each for each in limits if each.measurand == measurand), nominated[measurand.name]
            ),
            nominal=measurand.nominal,
        )


def _others(adopted: Evaluation, runs: list[Evaluation]) -> tuple[dict[str, Any], ...]:
    """The latest run of each other choice on the same results, whichever of them it left out."""

    def results(run: Evaluation) -> list[dict[str, Any]]:
        return [row | {"included": None} for row in run.job.input["results"]]

    def same_parent(run: Evaluation) -> bool:
        return run.job.input.get("link") in (None, adopted.job.input.get("link"))

    def choice(outcome: dict[str, Any]) -> str:
        included = [row["included"] for row in outcome["results"]]
        # Sampled or integrated, it is the same candidate.
        options = {name: each for name, each in outcome["options"].items() if name != "computation"}
        return repr([outcome["requested_method"], options, included])

    latest = {
        choice(r.outcome): r.outcome
        for r in runs
        if r.outcome and results(r) == results(adopted) and same_parent(r)
    }
    assert adopted.outcome is not None
    latest.pop(choice(adopted.outcome), None)
    return tuple(
        {name: part for name, part in outcome.items() if name not in _NOT_FOR_CANDIDATES}
        for outcome in latest.values()
    )


def _study(study: access.SeenStudy) -> facts.Study:
    measurements = tuple(StudyMeasurement(**row) for row in study.measurements)
    factor = (study.analysis or {}).get("factor") or ""
    return facts.Study(study.kind, study.condition, study.statement, measurements, factor)


def _went_on(
    comparison: Comparison, taking_part: tuple[facts.Participant, ...]
) -> facts.WentOn | None:
    """The answers of the pilot study's guests do not count: later versions do not show them."""
    if not Ruling.objects.filter(version__comparison=comparison, kind=Ruling.Kind.GO_ON).exists():
        return None
    review, shown = ReviewStatus(comparison), {p.institute for p in taking_part if not p.pilot_only}
    lacking = [review.verdicts[p] for p in review.not_approving if p.institute_id in shown]
    if not (lacking and (ruling := review.going_on)):
        return None
    draft = comparison.versions.get(pk=ruling.version_id)  # `ruling.version` would load it whole
    return facts.WentOn(local_date(ruling.at, comparison), draft.label, any(lacking))


def _errata(comparison: Comparison) -> tuple[facts.Erratum, ...]:
    published = comparison.versions.filter(stage=Version.Stage.FINAL).last()
    return tuple(
        facts.Erratum(each["replaces"], each["statement"], tuple(each["changes"]))
        for each in (published.support["errata"] if published else ())
    )
