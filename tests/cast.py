"""One fixed cast, and a comparison that can be played to any stage through the real actions."""

from dataclasses import dataclass
from datetime import timedelta

from django.urls import reverse

from comparisons import clock, jobs
from comparisons.actions import (
    deadlines,
    evaluations,
    planning,
    protocols,
    registration,
    stages,
    submissions,
)
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import Institute, Job, Measurand, Stage, User, WorkingGroup
from tests import replay
from tests.processes import wait_for

PASSWORD = "a long test password"
VALUES = {"participant": "7.601", "rival": "7.654321", "coordinator": "7.623"}


@dataclass
class Cast:
    group: WorkingGroup
    admin: User  # no institute
    chair: User  # Lab H, which does not take part
    member: User  # Lab M, which does not take part
    coordinator: User  # Lab C, which takes part
    participant: User  # Lab A
    colleague: User  # Lab A
    rival: User  # Lab B
    outsider: User  # Lab Z


def person(role, institute=None, **details):
    if institute:
        institute = Institute.objects.get_or_create(acronym=institute)[0]
    return User.objects.create_user(f"{role}@example.org", PASSWORD, institute=institute, **details)


def assemble():
    cast = Cast(
        group=WorkingGroup.objects.create(acronym="WG"),
        admin=person("admin", is_administrator=True),
        chair=person("chair", "Lab H"),
        member=person("member", "Lab M"),
        coordinator=person("coordinator", "Lab C"),
        participant=person("participant", "Lab A"),
        colleague=person("colleague", "Lab A"),
        rival=person("rival", "Lab B"),
        outsider=person("outsider", "Lab Z"),
    )
    cast.group.memberships.create(user=cast.chair, is_chair=True)
    cast.group.memberships.create(user=cast.member)
    return cast


def result(value="7.601", u="0.020", measurand="Pb", unit="mg/kg", **details):
    return ReportedResult(measurand, value, unit, standard_uncertainty=u, **details)


def content(*args, **details):
    return Content((result(*args, **details),))


class Story:
    """EX-K1 measures Pb in mg/kg. Lab A, Lab B and Lab C take part."""

    def __init__(self, cast, code="EX-K1", **details):
        self.cast, by = cast, cast.coordinator
        details = planning.Details(code, "Lead in an invented powder", [cast.group], **details)
        self.comparison = comparison = planning.create_comparison(details, by=by)
        self.measurand = self.add_measurand("Pb")
        protocols.draft_protocol(comparison, material="A powder.", planned_method="mean", by=by)
        protocols.publish_protocol(comparison, by=by)
        deadlines.set_deadline(comparison, clock.now() + timedelta(days=30), by=by)
        for user in self.reporters.values():
            registration.invite_institute(comparison, user.institute, agreed=True, by=by)

    @property
    def reporters(self):
        return {role: getattr(self.cast, role) for role in VALUES}

    def add_measurand(self, name, unit="mg/kg", **details):
        measurand = Measurand(comparison=self.comparison)
        by = self.cast.coordinator
        return planning.save_measurand(measurand, name=name, unit=unit, **details, by=by)

    def amend(self, **terms):
        by = self.cast.coordinator
        protocols.draft_protocol(self.comparison, amendment="New terms.", **terms, by=by)
        protocols.publish_protocol(self.comparison, by=by)

    def part(self, user):
        return self.comparison.participants.get(institute=user.institute)

    def url(self, name, *args):
        return reverse(name, args=[self.comparison.pk, *args])

    def url_of(self, user, name, *args):
        return self.url(name, self.part(user).pk, *args)

    def send(self, user, value="7.601", **options):
        sent = content(value) if isinstance(value, str) else value
        return submissions.send(self.part(user), sent, by=user, **options)

    def evaluate(self, method="mean", options=None, *, adopt=True, measurand=None):
        by = self.cast.coordinator
        run = evaluations.start_evaluation(measurand or self.measurand, method, options, by=by)
        jobs.run_queued()
        wait_for(lambda: not Job.objects.get(pk=run.job_id).pending)  # a worker may have taken it
        run.job.refresh_from_db()
        if adopt:
            evaluations.adopt(run, reason="As planned.", by=by)
        return run

    def everyone_reports(self):
        """Whoever is still expected sends their usual value, and all lock."""
        for role, user in self.reporters.items():
            part = self.part(user)
            if part.takes_part and not part.locked_at:
                if not part.submissions.exists():
                    self.send(user, VALUES[role])
                submissions.lock_results(part, by=user)

    def reach(self, stage):
        """Up to Draft A. Nobody has reported on reaching Measurement; nothing is evaluated."""
        self.play_once(f"reach {stage}", lambda: self._reach(stage))
        return self

    def play_once(self, name, step):
        """A step of set-up that other tests may have played on the same rows."""
        outcome = replay.played((type(self), self.comparison.pk, name), step)
        self.comparison.refresh_from_db()
        return outcome

    def _reach(self, stage):
        comparison, by = self.comparison, self.cast.coordinator
        comparison.refresh_from_db()
        while comparison.stage != stage:
            match comparison.stage:
                case Stage.PLANNING:
                    protocols.authorise(comparison, by=self.cast.chair)
                    stages.open_call(comparison, by=by)
                case Stage.REGISTRATION:
                    stages.start_measurement(comparison, by=by)
                case Stage.MEASUREMENT:
                    self.everyone_reports()
                    stages.close_reporting(comparison, by=by)
                case Stage.CHECKING:
                    stages.disclose(comparison, by=by)
                case _:
                    raise ValueError(f"{stage} cannot be reached from {comparison.stage}")

    def after_the_deadline(self, days=1):
        return clock.at(self.comparison.deadline + timedelta(days=days))
