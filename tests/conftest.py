from contextlib import nullcontext

import pytest
import redis
from django.conf import settings
from django.test import Client

from comparisons.background.loops import Background
from tests.cast import Story, assemble
from tests.database import environment_of_this_database
from tests.processes import KEYCOMP, Process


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
    _empty_the_queue()
    yield environment_of_this_database()
    _empty_the_queue()


def _empty_the_queue():
    if settings.REDIS_URL:
        with redis.Redis.from_url(settings.REDIS_URL) as broker:
            broker.delete(settings.CELERY_TASK_DEFAULT_QUEUE)


@pytest.fixture
def worker(site_environment):
    """Whatever runs jobs in this mode: the embedded runner, or a real Celery worker on Redis."""
    background = Background()
    background.start()
    command = [*KEYCOMP, "worker", "--concurrency=1"]
    with Process(command, site_environment) if settings.REDIS_URL else nullcontext():
        yield
        background.stop()
