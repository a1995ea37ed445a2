"""A Redis that stalls, and one that is not who it should be."""

import os
import shutil
import signal
import subprocess

import pytest

from comparisons.actions import evaluations
from comparisons.models import Job, Stage
from keycomp.api.tokens import create_token
from tests.processes import KEYCOMP, Process, Redis, Site, free_port, keycomp, wait_for
from tests.remote import Visitor

pytestmark = pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")),
    reason="These start a redis-server of their own.",
)


def test_a_stalled_redis_hangs_no_request_and_loses_no_job(story, cast, site_environment):
    story.reach(Stage.CHECKING)
    port = free_port()
    environment = site_environment | {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    with Redis(port) as redis, Site(environment, "serve") as site:
        program = Visitor(site, Authorization=f"Bearer {create_token('A', by=cast.coordinator)}")

        def evaluate(method):
            asked = {"measurand": story.measurand.pk, "method": method}
            started = program.post_json(story.url("api_evaluations"), asked)
            return Job.objects.get(evaluation=started["id"])

        assert evaluate("mean").sent_at
        os.kill(redis.popen.pid, signal.SIGSTOP)
        assert evaluate("median").sent_at is None
        os.kill(redis.popen.pid, signal.SIGCONT)
        with Process([*KEYCOMP, "worker", "--concurrency=1"], environment):
            wait_for(lambda: Job.objects.filter(state=Job.State.DONE).count() == 2)


def test_a_worker_that_could_not_acknowledge_a_job_takes_the_next(story, cast, site_environment):
    story.reach(Stage.CHECKING)
    port = free_port()
    environment = site_environment | {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    worker = ["sh", "-c", 'exec "$@" 2>&1', "sh", *KEYCOMP, "worker", "--concurrency=1"]

    def start(**fit):
        job = evaluations.start_evaluation(story.measurand, **fit, by=cast.coordinator).job
        row = Job.objects.filter(pk=job.pk)
        row.update(sent_at=None)  # for the scheduler to send to this Redis
        return row

    with (
        Redis(port) as redis,
        Process([*KEYCOMP, "scheduler"], environment),
        Process(worker, environment) as working,
    ):
        first = start(method="hierarchical-laplace", options={"draws": 1_000_000})
        wait_for(lambda: first.get().state != Job.State.QUEUED)
        os.kill(redis.popen.pid, signal.SIGSTOP)
        working.read_until("Couldn't ack")
        os.kill(redis.popen.pid, signal.SIGCONT)
        second = start(method="mean")

        def done():
            # In place of waiting a minute: Redis may hand it to a connection that has timed out.
            second.filter(state=Job.State.QUEUED).update(sent_at=None)
            return second.get().state == Job.State.DONE

        wait_for(done)


COUNT_WAITS = """
import os, signal, redis
from comparisons import jobs
from keycomp import redis_transport

redis_transport.SECONDS_LEFT_ALONE = 3600
for _ in range({before}):
    jobs.enqueue("evaluation", dict())
os.kill({pid}, signal.SIGSTOP)
waits = []
redis.TimeoutError.__init__ = lambda *_, **__: waits.append(1)
counts = []
for _ in range(4):
    jobs.enqueue("evaluation", dict())
    counts.append(len(waits))
print(counts[0] > 0, counts[-1] - counts[0])
"""


@pytest.mark.parametrize("before", [0, 1], ids=["connecting", "connected"])
def test_many_jobs_wait_for_it_only_once(site_environment, before):
    port = free_port()
    with Redis(port) as redis:
        environment = site_environment | {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}
        code = COUNT_WAITS.format(before=before, pid=redis.popen.pid)
        assert keycomp(environment, "manage", "shell", "-v0", "-c", code).stdout == "True 0\n"
    assert Job.objects.filter(sent_at=None).count() == 4


@pytest.mark.parametrize(
    ("name", "trusted", "sent"),
    [("IP:127.0.0.1", True, True), ("IP:127.0.0.1", False, False), ("DNS:other.test", True, False)],
)
def test_rediss_checks_the_certificate_and_its_name(
    site_environment, tmp_path, name, trusted, sent
):
    certificate, key, port = tmp_path / "certificate", tmp_path / "key", free_port()
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext".split()  # noqa: SIM905
    make += [f"subjectAltName={name}", "-out", certificate, "-keyout", key]
    subprocess.run(make, check=True, capture_output=True)
    tls = ["--port", 0, "--tls-port", port, "--tls-auth-clients", "no"]
    url = f"rediss://127.0.0.1:{port}/0" + (f"?ssl_ca_certs={certificate}" if trusted else "")
    code = "from comparisons import jobs; jobs.enqueue('evaluation', {})"
    with Redis(port, *tls, "--tls-cert-file", certificate, "--tls-key-file", key):
        keycomp(site_environment | {"REDIS_URL": url}, "manage", "shell", "-c", code)
    assert bool(Job.objects.get().sent_at) is sent
