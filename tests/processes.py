"""Real processes for tests and benchmarks, all on loopback."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

KEYCOMP = [sys.executable, "-m", "keycomp"]


class Process:
    """A process and its children. Leaving the `with` block kills them."""

    def __init__(self, command, environment=None):
        self.popen = subprocess.Popen(
            [str(word) for word in command],
            env=environment,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def read_until(self, words):
        printed = ""
        while words not in printed:
            line = self.popen.stdout.readline()
            assert line, f"It ended after printing: {printed}"
            printed += line
        return printed

    def kill(self):
        with suppress(ProcessLookupError):
            if self.popen.returncode is None:
                os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()
        self.popen.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()


class Site(Process):
    """`keycomp serve` or `keycomp demo` on a free port, once it answers."""

    def __init__(self, environment, *words, command=KEYCOMP):
        super().__init__([*command, *words, "--port", 0], environment)
        self.greeting = self.read_until("Ctrl+C")
        self.address = re.search(r"serving at (http://127\.0\.0\.1:\d+)/", self.greeting)[1]


class Redis(Process):
    """One that keeps nothing, so that a restart loses every message."""

    def __init__(self, port, *more):
        where = ["--bind", "127.0.0.1", "--port", port]
        super().__init__(["redis-server", *where, "--save", "", *more])
        self.read_until("Ready to accept connections")


def keycomp(environment, *words):
    command = [*KEYCOMP, *map(str, words)]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def embedded_environment():
    unset = {"DATABASE_URL": "", "REDIS_URL": "", "EMAIL_URL": ""}
    return os.environ | unset | {"DJANGO_SETTINGS_MODULE": "keycomp.settings"}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=120):
    """The limit only ends a test that would otherwise hang."""
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "It never happened."
        time.sleep(0.02)
