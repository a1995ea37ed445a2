from threading import Event, Thread, get_ident
from types import SimpleNamespace

import pytest

from keycomp import dispatcher
from tests.processes import wait_for


class Channel:
    """Stands for a connection with one request, which ends when the test says so."""

    def __init__(self, **request):
        self.requests, self.started, self.may_end = [SimpleNamespace(**request)], Event(), Event()

    def service(self):
        self.thread = get_ident()
        self.started.set()
        self.may_end.wait()
        if self.requests[0] == SimpleNamespace():
            raise ValueError("A malformed request")


@pytest.fixture
def arrives():
    serving, channels = dispatcher.Dispatcher(threads=4), []

    def arrive(**request):
        channels.append(channel := Channel(**request))
        serving.add_task(channel)
        return channel

    yield arrive
    for each in channels:
        each.may_end.set()
    for each in channels:
        wait_for(each.started.is_set)
    serving.shutdown()


def test_a_page_does_not_wait_behind_forms_and_those_take_turns(arrives, monkeypatch):
    monkeypatch.setattr(dispatcher, "SECONDS_ALONE", None)
    forms = [arrives(command="POST") for _ in range(6)]
    wait_for(arrives(command="GET").started.is_set)
    for number, form in enumerate(forms, start=1):
        wait_for(form.started.is_set)
        assert sum(each.started.is_set() for each in forms) == number
        form.may_end.set()


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_a_slow_request_goes_on_beside_the_next(arrives, method):
    arrives(command=method)
    wait_for(arrives(command=method).started.is_set)


def test_a_request_that_fails_gives_up_its_turn(arrives, monkeypatch):
    monkeypatch.setattr(dispatcher, "SECONDS_ALONE", None)
    arrives().may_end.set()
    wait_for(arrives(command="POST").started.is_set)


def test_requests_that_follow_each_other_share_a_thread(arrives, monkeypatch):
    monkeypatch.setattr(dispatcher, "SECONDS_ALONE", None)
    forms = [arrives(command="POST") for _ in range(6)]
    for form in forms:
        form.may_end.set()
    wait_for(forms[-1].started.is_set)
    assert len({form.thread for form in forms}) == 1


def test_stopping_lets_a_running_request_finish_and_starts_no_other(monkeypatch):
    monkeypatch.setattr(dispatcher, "SECONDS_ALONE", None)
    monkeypatch.setattr(dispatcher, "SECONDS_TO_FINISH", 120)
    serving = dispatcher.Dispatcher(threads=2)
    running, waiting = Channel(command="POST"), Channel(command="POST")
    assert not serving.has_queue()
    for each in (running, waiting):
        serving.add_task(each)
    wait_for(running.started.is_set)
    assert serving.has_queue()
    (stopping := Thread(target=serving.shutdown)).start()
    wait_for(lambda: serving._stopping)
    assert stopping.is_alive()
    running.may_end.set()
    stopping.join()
    assert not waiting.started.is_set()
