import os
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import connection
from django.test import Client

from tests.cast import Story, assemble


@pytest.fixture
def cast(db):
    return assemble()


@pytest.fixture
def story(cast):
    """A comparison in Planning. `story.reach(stage)` plays it on."""
    return Story(cast)


@pytest.fixture
def visit():
    """`visit(user)` is a client that is signed in, and `visit(None)` one that is not."""

    def signed_in(user):
        client = Client()
        if user:
            client.force_login(user)
        return client

    return signed_in


@pytest.fixture
def site_environment(transactional_db):
    """The environment in which a `keycomp` process shares this test's database and queue."""
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        url = f"sqlite:///{name}"
    else:
        url = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
    return os.environ | {"DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "keycomp.settings"}


@pytest.fixture
def worker(site_environment):
    """Whatever runs jobs in this mode: the embedded runner, or a real Celery worker on Redis."""
    from comparisons.background import Background

    background = Background()
    background.start()
    process = None
    if settings.REDIS_URL:
        command = [sys.executable, "-m", "keycomp", "worker", "--concurrency=1"]
        process = subprocess.Popen(command, env=site_environment, start_new_session=True)
    yield process
    background.stop()
    if process:
        import redis

        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        queue = settings.CELERY_TASK_DEFAULT_QUEUE
        redis.Redis.from_url(settings.REDIS_URL).delete(queue, f"_kombu.binding.{queue}")
