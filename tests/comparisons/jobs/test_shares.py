"""Nobody can keep the workers to themselves: turns, giving way, time limits and stopping."""

from datetime import timedelta
from threading import Event

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from comparisons import clock, jobs
from comparisons.actions import calculations, evaluations
from comparisons.background import runner
from comparisons.intake import read_results
from comparisons.jobs import shares
from comparisons.models import Job, Stage
from tests.database import refused
from tests.processes import wait_for

State = Job.State
# Far more work than a test waits for.
ENDLESS = ("hierarchical-skew-student", {"draws": 400_000, "leave_one_out": True})


def scripted(job_input, progress):
    return scripted.script(job_input["name"], progress)


@pytest.fixture
def queue(db, monkeypatch):
    monkeypatch.setattr("comparisons.jobs.running.SECONDS_BETWEEN_REPORTS", 0)
    jobs.register("scripted-by-name", f"{__name__}.scripted")

    def queued(name, owner, personal=True):
        return jobs.enqueue("scripted-by-name", {"name": name}, owner=owner, personal=personal)

    return queued


def state_of(job):
    job.refresh_from_db()
    return job.state


def later(**time):
    return clock.at(clock.now() + timedelta(**time))


def order_of_running():
    ran = []
    scripted.script = lambda name, _: ran.append(name) or {}
    jobs.run_queued()
    return ran


def table(user, count=3):
    rows = "\n".join(f"Lab {n};{7 + n % 17 / 10};0.1;4" for n in range(count))
    calculation = calculations.calculate(read_results(f"Lab;Value;u;dof\n{rows}").rows, by=user)
    calculations.cancel_calculations(calculation, [calculation.jobs.get().pk], by=user)
    return calculation


def test_comparisons_go_first_and_then_people_take_turns(queue, cast):
    for name in ("a1", "a2", "a3"):
        queue(name, cast.outsider)
    queue("b1", cast.member)
    for name in ("c1", "c2"):
        queue(name, cast.coordinator, personal=False)
    queue("d1", cast.chair, personal=False)
    assert order_of_running() == ["c1", "d1", "c2", "a1", "b1", "a2", "a3"]


def test_a_share_is_of_time_and_is_forgotten_after_an_hour(queue, cast):
    long = queue("long", cast.outsider)
    start = clock.now() - timedelta(minutes=4)
    Job.objects.filter(pk=long.pk).update(state="done", started_at=start, finished_at=clock.now())
    for turn, expected in ((later(seconds=0), "bba"), (later(hours=2), "abb")):
        for name, owner in (("a", cast.outsider), ("b", cast.member), ("b", cast.member)):
            queue(name, owner)
        with turn:
            assert "".join(order_of_running()) == expected


def test_a_running_calculation_gives_way_and_loses_no_attempt(queue, cast):
    calculation, seen = queue("calculation", cast.outsider), []

    def script(name, progress):
        seen.append(name)
        if len(seen) == 1:
            queue("mean", cast.coordinator, personal=False)
            progress(0.1)
            seen.append("an idle worker had its chance")
            with later(seconds=3):
                progress(0.2)
        return {}

    scripted.script = script
    jobs.run_queued()
    assert seen == ["calculation", "an idle worker had its chance", "mean", "calculation"]
    assert (state_of(calculation), calculation.attempts) == (State.DONE, 1)


@pytest.mark.parametrize(("workers_held", "state"), [(1, State.DONE), (2, State.QUEUED)])
def test_only_whoever_holds_several_workers_gives_way_to_an_equal(queue, cast, workers_held, state):
    *_, last = [queue("held", cast.outsider) for _ in range(workers_held)]
    *_, attempt = [jobs.claim_next() for _ in range(workers_held)]
    other = queue("other", cast.member)
    scripted.script = lambda _, progress: progress(0.5) or {}
    with later(seconds=3):
        attempt.run()
    assert state_of(last) == state
    assert jobs.claim_next().job == other


@pytest.mark.parametrize(("personal", "minutes"), [(True, 5), (False, 15)])
def test_a_job_is_stopped_at_its_time_limit(queue, cast, personal, minutes):
    job, reached = queue("slow", cast.member, personal), []

    def script(_, progress):
        for minute in range(20):
            with later(minutes=minute, seconds=30):
                progress(0.5)
            reached.append(minute)

    scripted.script = script
    jobs.run_queued()
    assert (state_of(job), len(reached)) == (State.FAILED, minutes)
    assert f"limit of {minutes} minutes" in job.error


def test_a_job_that_outlasted_a_stop_of_the_site_is_not_out_of_time(queue, cast, settings):
    settings.REDIS_URL = ""
    job = queue("interrupted", cast.member)
    jobs.claim_next()
    with later(hours=3):
        jobs.sweep()
    assert state_of(job) == State.QUEUED


def test_the_embedded_runner_leaves_a_silent_job_behind(
    transactional_db, queue, cast, settings, monkeypatch
):
    settings.REDIS_URL, settings.JOB_SECONDS = "", 0
    monkeypatch.setattr(runner, "SECONDS_TO_STOP", 0.01)
    job, let_go, returned = queue("silent", cast.member), Event(), Event()

    def script(*_):
        jobs.sweep()
        let_go.wait(120)
        returned.set()
        raise SystemExit

    scripted.script = script
    runner.run_next_job()
    assert not returned.is_set()
    assert (state_of(job), "took longer" in job.error) == (State.FAILED, True)
    let_go.set()


def test_one_person_cannot_queue_without_end(story, cast, monkeypatch):
    monkeypatch.setattr(shares, "MOST_FOR_COMPARISONS", 2)
    story.reach(Stage.CHECKING)
    own = table(cast.coordinator)
    for _ in range(shares.MOST_PERSONAL):
        calculations.start_calculation(own, "mean", by=cast.coordinator)
    with refused("at most 50 evaluations"):
        calculations.start_calculation(own, "mean", by=cast.coordinator)
    table(cast.member)
    methods = {"mean": {}, "median": {}}
    with refused("at most 2 evaluations"):
        evaluations.start_evaluations(
            [story.measurand], methods | {"reml": {}}, by=cast.coordinator
        )
    assert evaluations.start_evaluations([story.measurand], methods, by=cast.coordinator)


def test_a_real_worker_puts_a_comparison_before_running_and_waiting_fits(story, cast, worker):
    story.reach(Stage.CHECKING)
    own, by = table(cast.outsider, 50), cast.outsider
    first, *rest = [calculations.start_calculation(own, *ENDLESS, by=by) for _ in range(4)]
    wait_for(lambda: state_of(first) == State.RUNNING)
    mean = evaluations.start_evaluation(story.measurand, "mean", by=cast.coordinator).job
    wait_for(lambda: state_of(mean) == State.DONE)
    wait_for(lambda: state_of(first) == State.RUNNING)
    assert [state_of(job) for job in rest] == [State.QUEUED] * 3

    # There is one worker, so each further job shows that the one before has stopped.
    calculations.cancel_calculations(own, [first.pk], by=by)
    wait_for(lambda: state_of(rest[0]) == State.RUNNING)
    assert (state_of(first), first.cancelled, first.output) == (State.FAILED, True, None)
    calculations.delete_calculation(own, by=by)
    next_one = calculations.start_calculation(table(by), "mean", by=by)
    wait_for(lambda: state_of(next_one) == State.DONE)


@pytest.fixture
def short_limit(site_environment, settings):
    settings.JOB_SECONDS = 6
    site_environment["KEYCOMP_JOB_SECONDS"] = "6"


def test_a_real_worker_keeps_the_time_limit(short_limit, cast, worker):
    own = table(cast.outsider, 50)
    job = calculations.start_calculation(own, *ENDLESS, by=cast.outsider)
    wait_for(lambda: state_of(job) == State.FAILED)
    assert "limit of 2 seconds" in job.error


def test_jobs_that_the_release_queued_get_their_owners_and_run(story, cast, transactional_db):
    story.reach(Stage.CHECKING)
    own = calculations.start_calculation(table(cast.member), "mean", by=cast.member)
    mean = evaluations.start_evaluation(story.measurand, "mean", by=cast.coordinator).job
    graph = MigrationExecutor(connection).loader.graph
    ours = next(node for node in graph.node_map.values() if node.key[1].endswith("_fair_jobs"))
    try:
        MigrationExecutor(connection).migrate(
            [each.key for each in ours.parents if each.key[0] == "comparisons"]
        )
    finally:
        MigrationExecutor(connection).migrate(graph.leaf_nodes())
    jobs.run_queued(limit=1)
    assert (state_of(mean), mean.owner, mean.personal) == (State.DONE, cast.coordinator, False)
    jobs.run_queued()
    assert (state_of(own), own.owner, own.personal) == (State.DONE, cast.member, True)


def test_a_patient_job_gives_way_to_one_that_is_awaited(queue, cast, monkeypatch):
    monkeypatch.setattr(shares, "AWAITED", set())
    monkeypatch.setattr(shares, "PATIENT", {"scripted-by-name"})
    jobs.register("watched", f"{__name__}.scripted", awaited=True)
    queue("print", cast.coordinator, personal=False)
    queue("next print", cast.coordinator, personal=False)
    ran = []

    def script(name, progress):
        ran.append(name)
        if len(ran) == 1:
            jobs.enqueue("watched", {"name": "issue"}, owner=cast.coordinator)
            with later(seconds=3):
                progress(0.5)
        return {}

    scripted.script = script
    jobs.run_queued()
    assert ran == ["print", "issue", "print", "next print"]
