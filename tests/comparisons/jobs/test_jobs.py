import logging
from datetime import timedelta

import pytest
from django.conf import settings

from comparisons import clock, jobs
from comparisons.actions.evaluations import start_evaluation
from comparisons.jobs.queue import MOST_ATTEMPTS
from comparisons.models import Job, Stage
from keycomp.logs import DiscreetFormatter
from tests.processes import wait_for

State = Job.State


def scripted(job_input, progress):
    return scripted.script(job_input, progress)


@pytest.fixture
def job(db):
    jobs.register("scripted", f"{__name__}.scripted")
    return jobs.enqueue("scripted", {"value": 7.654321})


def state_of(job):
    job.refresh_from_db()
    return job.state


def sweep_later():
    with clock.at(clock.now() + timedelta(minutes=5)):
        jobs.sweep()


@pytest.fixture
def no_broker(settings):
    settings.REDIS_URL = ""


def test_a_second_delivery_does_nothing(job):
    runs = []

    def script(job_input, progress):
        runs.append(jobs.run(job.pk))  # delivered again while it is running
        return job_input

    scripted.script = script
    assert [jobs.run(job.pk), jobs.run(job.pk)] == [True, False]
    assert runs == [False]
    assert (state_of(job), job.attempts, job.output) == (State.DONE, 1, {"value": 7.654321})


def test_a_job_whose_worker_died_is_queued_again_up_to_a_cap(job, no_broker):
    def die(*_):
        raise SystemExit

    scripted.script = die
    states = []
    for _ in range(MOST_ATTEMPTS):
        with pytest.raises(SystemExit):
            jobs.run(job.pk)
        jobs.sweep()
        assert state_of(job) == State.RUNNING  # its lease still holds
        sweep_later()
        states.append(state_of(job))
    assert states == [State.QUEUED, State.QUEUED, State.FAILED]
    scripted.script = lambda *_: {"well": True}
    assert jobs.run_again(job)
    assert jobs.run_queued() == 1
    assert (state_of(job), job.error) == (State.DONE, "")


def test_a_worker_that_lost_its_lease_cannot_overwrite_the_outcome(job, no_broker):
    def slow(*_):
        sweep_later()
        scripted.script = lambda *_: {"by": "the second worker"}
        jobs.run(job.pk)
        return {"by": "the first worker"}

    scripted.script = slow
    jobs.run(job.pk)
    assert (state_of(job), job.output) == (State.DONE, {"by": "the second worker"})


def test_progress_is_stored_while_the_job_runs(job, monkeypatch):
    monkeypatch.setattr("comparisons.jobs.running.SECONDS_BETWEEN_REPORTS", 0)

    def script(_, progress):
        progress(0.4)
        return {"seen": Job.objects.get().progress}

    scripted.script = script
    jobs.run(job.pk)
    assert (state_of(job), job.output, job.progress) == (State.DONE, {"seen": 0.4}, 1)


def test_a_crash_is_kept_with_the_job_and_its_values_stay_out_of_the_log(job, caplog):
    scripted.script = lambda job_input, _: int(str(job_input["value"]))
    with caplog.at_level(logging.ERROR):
        jobs.run(job.pk)
    assert state_of(job) == State.FAILED
    assert "7.654321" in job.error
    logged = DiscreetFormatter().format(caplog.records[0])
    assert "ValueError" in logged
    assert "7.654321" not in logged


def test_figures_survive_the_database_exactly(db):
    figures = {"z": 6.02214076e23, "a": 6.62607015e-34, "whole": 5.0, "text": "0.513910"}
    assert repr(Job.objects.get(pk=jobs.enqueue("scripted", figures).pk).input) == repr(figures)


def test_the_real_runner_evaluates_a_comparison(story, cast, worker):
    """The embedded runner, or with TEST_REDIS_URL a Celery worker in another process."""
    story.reach(Stage.CHECKING)
    job = start_evaluation(story.measurand, "hierarchical-gauss", by=cast.coordinator).job
    wait_for(lambda: state_of(job) in (State.DONE, State.FAILED))
    assert (job.state, job.attempts) == (State.DONE, 1)
    assert 7.601 < job.output["reference"]["value"] < 7.654321
    assert (job.sent_at is not None) == bool(settings.REDIS_URL)
