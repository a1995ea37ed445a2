import gc
from contextlib import nullcontext
from inspect import signature

import pytest
import redis
from django.conf import settings
from django.contrib.contenttypes.management import create_contenttypes
from django.core.cache import cache
from django.db.models.signals import post_migrate
from django.test import Client
from hypothesis.internal.conjecture import providers

from comparisons.background.loops import Background
from tests import replay
from tests.cast import Story, assemble
from tests.database import environment_of_this_database, forget_what_pages_remember
from tests.processes import KEYCOMP, Process


def pytest_configure():
    # The product has no use for Django's permissions, which every flush would make again.
    post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")
    post_migrate.disconnect(create_contenttypes)
    # Hypothesis would parse all our source for constants to try, and so draw anew with each edit.
    providers._get_local_constants = lambda: providers._local_constants


def pytest_runtest_setup():
    # As the server does once it has loaded: what is still alive need not be searched again.
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def _set_up_is_shared(request):
    """See `tests/replay.py`. Tests then share digests, so each starts with nothing remembered."""
    forget_what_pages_remember()
    cache.clear()  # of how often each person has asked
    patches = "monkeypatch" in signature(request.function).parameters  # a plugin gives all that one
    with nullcontext() if patches or "settings" in request.fixturenames else replay.allowed():
        yield


@pytest.fixture
def cast(db):
    return replay.played("cast", assemble)


@pytest.fixture
def story(cast):
    """A comparison in Planning. `story.reach(stage)` plays it on."""
    story = replay.played("story", lambda: Story(cast))
    story.cast = cast
    return story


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
