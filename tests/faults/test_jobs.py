"""Workers and Redis fail under a job. It still ends once, with the answer that its seed gives."""

import pytest
from django.conf import settings

from comparisons import clock
from comparisons.actions import evaluations
from comparisons.jobs.evaluation import compute
from comparisons.models import Job, Stage
from keycomp.api.tokens import create_token
from tests.processes import KEYCOMP, Process, Redis, Site, free_port, wait_for
from tests.remote import Visitor

needs_redis = pytest.mark.skipif(not settings.REDIS_URL, reason="Set TEST_REDIS_URL to try Redis.")
LONG_FIT = {"method": "hierarchical-laplace", "options": {"draws": 1_000_000}}


def state_of(job):
    job.refresh_from_db()
    return job.state


def assert_ended_once(job, attempts=1):
    wait_for(lambda: state_of(job) in (Job.State.DONE, Job.State.FAILED))
    assert (job.state, job.attempts) == (Job.State.DONE, attempts)
    assert job.output == compute(job.input, lambda _: None)


def a_worker(environment):
    """With no Redis, it is the scheduler that runs jobs, as the server does."""
    words = ["worker", "--concurrency=2"] if environment["REDIS_URL"] else ["scheduler"]
    return Process([*KEYCOMP, *words], environment)


def test_a_worker_killed_during_a_fit(story, cast, site_environment):
    story.reach(Stage.CHECKING)
    job = evaluations.start_evaluation(story.measurand, **LONG_FIT, by=cast.coordinator).job
    with a_worker(site_environment):
        wait_for(lambda: state_of(job) != Job.State.QUEUED)
    assert state_of(job) == Job.State.RUNNING
    Job.objects.update(lease_ends=clock.now())  # in place of waiting a minute
    with Process([*KEYCOMP, "scheduler"], site_environment), a_worker(site_environment):
        assert_ended_once(job, attempts=2)


@needs_redis
def test_a_message_delivered_twice(story, cast, site_environment):
    from comparisons.jobs.tasks import run_job

    story.reach(Stage.CHECKING)
    by = cast.coordinator
    job = evaluations.start_evaluation(story.measurand, **LONG_FIT, by=by).job
    run_job.delay(str(job.pk))
    last = evaluations.start_evaluation(story.measurand, "mean", by=by).job
    with a_worker(site_environment):  # its two processes take one message each
        assert_ended_once(last)
        assert_ended_once(job)


@needs_redis
def test_redis_down_and_then_restarted_with_nothing_kept(story, cast, site_environment):
    story.reach(Stage.MEASUREMENT)
    port = free_port()
    environment = site_environment | {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}

    with Site(environment, "serve") as site:

        def post(user, address, body):
            token = create_token("A script", by=user)
            return Visitor(site, Authorization=f"Bearer {token}").post_json(address, body)

        def evaluate():
            asked = {"measurand": story.measurand.pk, "method": "hierarchical-gauss"}
            started = post(cast.coordinator, story.url("api_evaluations"), asked)
            return Job.objects.get(evaluation=started["id"])

        result = {"measurand": "Pb", "value": "7.65", "standard_uncertainty": "0.02"}
        receipt = post(cast.rival, story.url_of(cast.rival, "api_send"), {"results": [result]})
        assert story.part(cast.rival).submissions.get().digest == receipt["digest"]
        story.reach(Stage.CHECKING)
        first = evaluate()
        assert (first.state, first.sent_at) == (Job.State.QUEUED, None)

        with Redis(port):
            wait_for(lambda: state_of(first) and first.sent_at)
        # That Redis has died with the message in it.
        Job.objects.update(sent_at=first.sent_at.replace(year=2000))  # in place of waiting a minute
        with a_worker(environment):
            with Redis(port):
                assert_ended_once(first)
            with Redis(port):  # and once more, under the running worker
                assert_ended_once(evaluate())
