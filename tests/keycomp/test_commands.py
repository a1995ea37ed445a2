"""The `keycomp` command, as real processes."""

import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from http.cookiejar import CookieJar
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from django.core.management import call_command

COMMAND = [sys.executable, "-m", "keycomp"]
EMBEDDED = os.environ | {
    "DATABASE_URL": "",
    "REDIS_URL": "",
    "DJANGO_SETTINGS_MODULE": "keycomp.settings",
}


@contextmanager
def serving(*words):
    """Yields the greeting, once the site is up on a free port."""
    command = [*COMMAND, *map(str, words), "--port", "0"]
    with subprocess.Popen(command, env=EMBEDDED, stdout=subprocess.PIPE, text=True) as process:
        try:
            greeting = ""
            while "Ctrl+C" not in greeting:
                line = process.stdout.readline()
                assert line, greeting
                greeting += line
            yield greeting
        finally:
            process.terminate()


class Visitor:
    def __init__(self, greeting):
        self.site = re.search(r"serving at (http://127\.0\.0\.1:\d+)/", greeting)[1]
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))

    def get(self, path):
        return self.opener.open(self.site + path).read().decode()

    def sign_in(self, email, password):
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', self.get("/accounts/login/"))[1]
        form = {"username": email, "password": password, "csrfmiddlewaretoken": token}
        self.opener.open(f"{self.site}/accounts/login/", urlencode(form).encode())


def test_the_demo_serves_its_comparisons_and_keeps_them(tmp_path):
    with serving("demo", "--data-dir", tmp_path) as greeting:
        visitor = Visitor(greeting)
        visitor.sign_in("coordinator@example.org", re.search(r"all of them: (\w+)", greeting)[1])
        listed = visitor.get("/comparisons/")
        for code in ("CCQM-K96.2023", "CCQM-K160", "CCQM-K73", "EXAMPLE-K1"):
            assert code in listed

    with serving("demo", "--data-dir", tmp_path, "--password", "chosen") as greeting:
        rival = Visitor(greeting)
        rival.sign_in("rival@example.org", "chosen")
        overview = rival.get(re.search(r'href="(\S+)">EXAMPLE-K1', rival.get("/comparisons/"))[1])
        part = re.search(r'href="(\S+)">Our part', overview)[1]
        assert "7.654321" in rival.get(f"{part}submissions/1/")


def test_serve_starts_an_empty_site_with_plotly_compressed_and_cached(tmp_path):
    with serving("serve", "--data-dir", tmp_path / "new") as greeting:
        visitor = Visitor(greeting)
        assert "/setup/" in greeting
        assert "Welcome to KeyComp" in visitor.get("/")
        (script,) = (tmp_path / "new/static/plotly").glob("plotly.min.*.js")
        address = f"{visitor.site}/static/plotly/{script.name}"
        response = visitor.opener.open(Request(address, headers={"Accept-Encoding": "gzip"}))
        assert response.headers["Content-Encoding"] == "gzip"
        assert "immutable" in response.headers["Cache-Control"]
    assert (tmp_path / "new").stat().st_mode & 0o077 == 0


def run(*words):
    return subprocess.run(
        [*COMMAND, *map(str, words)], env=EMBEDDED, capture_output=True, text=True
    )


def test_a_port_in_use_gets_one_line_and_no_data_folder(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        failed = run("serve", "--port", taken.getsockname()[1], "--data-dir", tmp_path / "new")
    assert failed.returncode == 1
    assert re.fullmatch(r"keycomp: cannot listen .* Try another --port.\n", failed.stderr)
    assert not (tmp_path / "new").exists()


def test_a_worker_says_that_it_needs_redis():
    failed = run("worker")
    assert failed.returncode == 2
    assert "REDIS_URL" in failed.stderr


def test_manage_runs_djangos_commands(tmp_path):
    assert "no issues" in run("manage", "--data-dir", tmp_path, "check").stdout


def test_the_migrations_match_the_models(db):
    call_command("makemigrations", check=True, dry_run=True)  # exits if they do not
