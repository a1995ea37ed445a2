"""The `keycomp` command, as real processes."""

import re
import secrets
import socket

from django.core.management import call_command

from tests.processes import Site, embedded_environment, keycomp
from tests.remote import Visitor

EMBEDDED = embedded_environment()


def test_the_demo_serves_its_comparisons_and_keeps_them(tmp_path):
    with Site(EMBEDDED, "demo", "--data-dir", tmp_path) as site:
        password = re.search(r"all of them: (\w+)", site.greeting)[1]
        listed = Visitor(site).sign_in("coordinator@example.org", password).get("/comparisons/")
        for code in ("CCQM-K96.2023", "CCQM-K160", "CCQM-K73", "EXAMPLE-K1"):
            assert code in listed

    with Site(EMBEDDED, "demo", "--data-dir", tmp_path, "--password", "chosen") as site:
        rival = Visitor(site).sign_in("rival@example.org", "chosen")
        overview = rival.get(re.search(r'href="(\S+)">EXAMPLE-K1<', rival.get("/comparisons/"))[1])
        part = re.search(r'href="(\S+)">Our part', overview)[1]
        assert "7.654321" in rival.get(f"{part}submissions/1/")


def test_serve_starts_an_empty_site_with_plotly_compressed_and_cached(tmp_path):
    with Site(EMBEDDED, "serve", "--data-dir", tmp_path / "new") as site:
        assert "/setup/" in site.greeting
        assert "Welcome to KeyComp" in Visitor(site).get("/")
        (script,) = (tmp_path / "new/static/plotly").glob("plotly.min.*.js")
        with Visitor(site).open(
            f"/static/plotly/{script.name}", **{"Accept-Encoding": "gzip"}
        ) as sent:
            assert sent.headers["Content-Encoding"] == "gzip"
            assert "immutable" in sent.headers["Cache-Control"]
    assert (tmp_path / "new").stat().st_mode & 0o077 == 0


def test_a_port_in_use_gets_one_line_and_no_data_folder(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        failed = keycomp(EMBEDDED, "serve", "--port", port, "--data-dir", tmp_path / "new")
    assert failed.returncode == 1
    assert re.fullmatch(r"keycomp: cannot listen .* Try another --port.\n", failed.stderr)
    assert not (tmp_path / "new").exists()


def test_a_worker_says_that_it_needs_redis():
    failed = keycomp(EMBEDDED, "worker")
    assert failed.returncode == 2
    assert "REDIS_URL" in failed.stderr


def test_a_site_at_an_https_address_passes_the_deployment_checks():
    public = {"KEYCOMP_URL": "https://keycomp.example.org", "SECRET_KEY": secrets.token_hex(32)}
    checked = keycomp(EMBEDDED | public, "manage", "check", "--deploy", "--fail-level", "WARNING")
    assert (checked.returncode, checked.stderr) == (0, "")
    assert "no issues (0 silenced)" in checked.stdout


def test_the_migrations_match_the_models(db):
    call_command("makemigrations", check=True, dry_run=True)  # exits if they do not
