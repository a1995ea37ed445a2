"""Playing a comparison's history through the actions that users call, with the clock set back."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from datetime import UTC, date, datetime, time
from typing import Any

from comparisons import clock, jobs
from comparisons.actions import (
    deadlines,
    deviations,
    evaluations,
    planning,
    protocols,
    registration,
    stages,
    submissions,
)
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import (
    Comparison,
    Deviation,
    Evaluation,
    Institute,
    Measurand,
    Participant,
    Study,
    User,
)
from comparisons.status.runs import site_defaults
from keycomp.demo.accounts import Accounts

PLACEHOLDERS = (
    "This is a replay by example accounts. Where the report gives no date for a step, "
    "the date here "
    "is a placeholder. What the report does not print, such as replicates and budgets, "
    "is left empty."
)


def on(day: str | date) -> AbstractContextManager[None]:
    """Noon, UTC."""
    day = date.fromisoformat(day) if isinstance(day, str) else day
    return clock.at(datetime.combine(day, time(12), UTC))


def reported(row: Mapping[str, str], measurand: Measurand, **details: Any) -> ReportedResult:
    """A row of a published table of results."""
    figures = ("standard_uncertainty", "expanded_uncertainty", "coverage_factor")
    details |= {name: row.get(name, "") for name in figures}
    return ReportedResult(
        measurand.name,
        row["value"],
        measurand.unit,
        replicate_count=row.get("replicates", ""),
        **details,
    )


class Replay:
    """A subclass tells one history in three parts, so that tests can look in between."""

    comparison: Comparison

    def __init__(self, accounts: Accounts) -> None:
        self.accounts, self.coordinator = accounts, accounts.coordinator
        self.people: dict[str, User] = {}
        self._diary: list[tuple[str, Callable[[], object]]] = []

    def prepare(self) -> None:
        """From the plan to the start of the measurements."""
        raise NotImplementedError

    def measure(self) -> None:
        """Until everything has been reported."""
        raise NotImplementedError

    def conclude(self) -> None:
        """From closing to disclosure."""
        raise NotImplementedError

    def play(self) -> Comparison:
        self.prepare()
        self.measure()
        self.conclude()
        self.comparison.refresh_from_db()
        return self.comparison

    def enlist(self, participants: Iterable[Mapping[str, str]]) -> None:
        for row in participants:
            name = row["laboratory"]
            self.people[name] = self.accounts.of(name, row.get("country", ""))

    def institute(self, name: str) -> Institute:
        return Institute.objects.get(acronym=name)

    def part(self, name: str) -> Participant:
        return self.comparison.participants.get(institute__acronym=name)

    def create(self, code: str, title: str, **details: Any) -> None:
        details.setdefault("groups", [self.accounts.group])
        planned = planning.Details(code, title, **details)
        self.comparison = planning.create_comparison(planned, by=self.coordinator)

    def add_measurand(self, name: str, unit: str, **details: Any) -> Measurand:
        measurand = Measurand(comparison=self.comparison)
        return planning.save_measurand(
            measurand, name=name, unit=unit, **details, by=self.coordinator
        )

    def set_deadline(self, day: str, reason: str = "") -> None:
        deadlines.set_deadline(
            self.comparison, self.end_of(day), reason=reason, by=self.coordinator
        )

    def end_of(self, day: str) -> datetime:
        return clock.end_of_day(date.fromisoformat(day), self.comparison.time_zone)

    def call(self, **terms: Any) -> None:
        """Publish the protocol, have it authorised, and call the enlisted institutes."""
        comparison, by = self.comparison, self.coordinator
        protocols.draft_protocol(comparison, **terms, by=by)
        protocols.publish_protocol(comparison, by=by)
        protocols.authorise(comparison, by=self.accounts.chair)
        for institute in map(self.institute, self.people):
            if institute != comparison.pilot_laboratory:  # which naming it has invited
                registration.invite_institute(comparison, institute, by=by)
        stages.open_call(comparison, by=by)

    def register(
        self, name: str, choices: registration.Choices | None = None, **shipping: Any
    ) -> None:
        choices = choices or [(each, Study.KEY) for each in self.comparison.measurands.all()]
        details, by = registration.Shipping(**shipping), self.people[name]
        participant = registration.register(self.comparison, choices, details, by=by)
        registration.decide_registration(participant, accept=True, by=self.coordinator)

    def note(self, day: str, step: Callable[[], object]) -> None:
        """Put a step in the diary, which `live` then follows in the order of its days."""
        self._diary.append((day, step))

    def live(self) -> None:
        for day, step in sorted(self._diary, key=lambda entry: entry[0]):
            with on(day):
                step()
        self._diary.clear()

    def send(self, name: str, content: Content, *, lock: bool = False) -> None:
        submissions.send(self.part(name), content, lock=lock, by=self.people[name])

    def accept_deviations(self, annotation: Callable[[Deviation], str] = lambda _: "") -> None:
        for deviation in Deviation.objects.filter(
            participant__comparison=self.comparison, holds=True
        ):
            note = annotation(deviation)
            deviations.annotate_deviation(
                deviation, annotation=note, accept=True, by=self.coordinator
            )

    def evaluate(self, measurand: Measurand, method: str, **settings: Any) -> Evaluation:
        settings["options"] = site_defaults(method) | settings.get("options", {})
        run = evaluations.start_evaluation(measurand, method, **settings, by=self.coordinator)
        jobs.run(run.job_id)
        return run

    def adopt(self, run: Evaluation, reason: str) -> None:
        evaluations.adopt(run, reason=reason, by=self.coordinator)
