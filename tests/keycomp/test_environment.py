"""Settings as an operator writes them, and the files and pages that must agree with them."""

import re
from pathlib import Path

import pytest
from django.conf import settings
from kombu import Connection

from comparisons.actions.drafts import Upload
from comparisons.forms.uploads import SourceForm
from comparisons.intake import limits
from keycomp import environment
from tests.processes import embedded_environment, keycomp

ROOT = Path(__file__).parents[2]
HOSTING = (ROOT / "docs/hosting.md").read_text()


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *((each, each) for each in ("a#b", "12#34", "a/b?c", "p@ss:w", "[a];b+c d", "$x", "5%")),
        ("a%23b%25", "a#b%"),
    ],
)
def test_a_password_may_hold_any_sign(monkeypatch, written, meant):
    monkeypatch.setenv("M", f"smtp+tls://me@example.org:{written}@mail.example.org:587")
    monkeypatch.setenv("D", f"postgres://me:{written}@db/site?application_name=a@b")
    monkeypatch.setenv("R", f"redis://:{written}@queue/3")
    mail, database = environment.mail("M"), environment.database("D")
    assert [mail[f"EMAIL_{key}"] for key in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT")] == [
        *("me@example.org", meant, "mail.example.org", 587)
    ]
    assert [database[key] for key in ("PASSWORD", "HOST", "NAME")] == [meant, "db", "site"]
    redis = Connection(environment.redis_url("R"))  # it only parses, until it is used
    assert (redis.password, redis.hostname, redis.virtual_host) == (meant, "queue", "3")


def test_a_path_with_an_at_sign_is_no_password(monkeypatch):
    monkeypatch.setenv("D", "sqlite:////srv/me@lab/site.sqlite3")
    assert environment.database("D")["NAME"] == "/srv/me@lab/site.sqlite3"


def test_a_dollar_is_a_dollar_and_an_empty_setting_is_not_set(tmp_path):
    given = dict.fromkeys(_documented(), "") | {"SECRET_KEY": "$HOME", "KEYCOMP_DATA_DIR": tmp_path}
    code = "from django.conf import settings as s; print(s.SECRET_KEY, s.CELERY_TASK_DEFAULT_QUEUE)"
    shown = keycomp(embedded_environment() | given, "manage", "shell", "-v0", "-c", code)
    assert (shown.stdout, shown.stderr) == ("$HOME keycomp\n", "")


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("KEYCOMP_URL", "https://example.org/keycomp/", "no path"),
        ("KEYCOMP_URL", "example.org", "https://"),
        ("KEYCOMP_TRUSTED_PROXY", "proxy.example.org", "numeric"),
        ("KEYCOMP_API_RATE", "many", "whole number"),
        ("EMAIL_URL", "smtp://me:secret@mail.example.org:port", "smtp+tls://"),
        ("REDIS_URL", "redis://:secret@queue:port/0", "redis://"),
    ],
)
def test_a_setting_that_cannot_work_gets_one_line(name, value, advice):
    failed = keycomp(embedded_environment() | {name: value}, "manage", "check")
    assert failed.returncode == 1
    assert re.fullmatch(f"keycomp: {name} must be .*{re.escape(advice)}.*\n", failed.stderr)
    assert "secret" not in failed.stderr


def _documented():
    return set(re.findall(r"^\| `([A-Z_]+)` \|", HOSTING, re.MULTILINE))


def test_every_setting_is_documented_and_passed_on_by_compose():
    source = (ROOT / "keycomp/settings.py").read_text()
    read = set(re.findall(r"""env\.\w+\(["']([A-Z_]+)""", source))
    read -= {"KEYCOMP_EXPOSED", "KEYCOMP_COLLECTED_STATIC"}  # `serve` sets these itself
    assert read == _documented()
    shared = (ROOT / "docker-compose.yml").read_text().partition("\nservices:")[0]
    passed_on = set(re.findall(r"^    ([A-Z_]+): \$\{\1:", shared, re.MULTILINE))
    assert read - passed_on == {"KEYCOMP_DATA_DIR", "DATABASE_URL", "REDIS_URL"}  # its own


def test_the_documented_limit_of_the_proxy_lets_the_largest_file_be_confirmed_or_replaced():
    limit = int(re.search(r"client_max_body_size (\d+)m;", HOSTING)[1]) * 2**20
    form = SourceForm({})
    form.upload = Upload("large.xlsx", bytes(limits.FILE_BYTES), original=True)
    assert len(form.carried) < settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    assert len(form.carried) + limits.FILE_BYTES < limit == settings.LARGEST_REQUEST
