import re

import pytest
from django.http import HttpResponse
from django.urls import get_resolver, path

from comparisons.models import Entry, Job, Mail, Submission
from tests.blinding import table
from tests.blinding.table import ROLES, STAGES
from tests.blinding.walk import ROUTES, addresses, fetch, routes_in, unlisted
from tests.blinding.world import UNSENT, VALUE, WITH_ALL_RESULTS, WITH_THE_VALUE, world_at
from tests.database import forget_what_pages_remember

SECRETS = (VALUE, UNSENT, *WITH_THE_VALUE, *WITH_ALL_RESULTS)


def test_every_route_is_in_the_walk():
    patterns = get_resolver().url_patterns
    assert unlisted(patterns) == []
    assert set(ROUTES) == {name for name, _ in routes_in(patterns)}


def test_a_new_route_that_is_left_out_is_noticed():
    new = [
        path("a/", HttpResponse, name="new"),
        path("b/", HttpResponse),
        path("c/", HttpResponse, name="home"),
    ]
    assert unlisted([*get_resolver().url_patterns, *new]) == ["b/", "home", "new"]


def forbidden(role, stage, route):
    secrets = [] if role == "rival" else [UNSENT]
    if route.report and table.report_readers(role, stage):
        return secrets if table.readers(role, stage) else [*secrets, "planted-bytes"]
    if not table.readers(role, stage):
        secrets += [VALUE, *WITH_THE_VALUE]
    if not table.unblinded(role, stage):
        secrets += WITH_ALL_RESULTS
    return secrets


@pytest.mark.parametrize("stage", STAGES)
def test_the_value_is_found_exactly_where_the_table_allows_it(cast, visit, stage):
    world = world_at(stage, cast)
    walk, wrong, finders = list(addresses(world)), [], set()
    for role in ROLES:
        client = visit(getattr(cast, role, None))
        blind = stage in ("measurement", "checking") and role in table.INSIDE
        for name, route, address in walk:
            for method in ("get", "post") if blind else ("get",):
                _, text = fetch(client, method, address)
                leaked = [secret for secret in forbidden(role, stage, route) if secret in text]
                if leaked:
                    wrong.append(f"{method} {name} leaks {leaked} to {role}")
                if method == "get" and (VALUE in text) != route.shows(role, stage):
                    wrong.append(f"{name} {'shows' if VALUE in text else 'hides'} it for {role}")
                if VALUE in text:
                    finders.add(role)
    assert wrong == []
    reports = any(route.report for route in ROUTES.values())
    assert finders == {
        role
        for role in ROLES
        if table.readers(role, stage) or (reports and table.report_readers(role, stage))
    }


def steady(text):
    """Without what differs between two requests anyway."""
    return re.sub(
        r'name="csrfmiddlewaretoken" value="\w+"|\'Expires\': \'[^\']*\'|DTSTAMP:\w+', "", text
    )


@pytest.mark.parametrize(
    ("stage", "role"),
    [("measurement", "coordinator"), ("measurement", "participant"), ("checking", "participant")],
)
def test_no_page_of_the_blind_depends_on_the_value(cast, visit, stage, role):
    """This also catches a rounded value, a difference, or the order of a list."""
    world = world_at(stage, cast)
    world.ids["participant_id"] = world.part(getattr(cast, role)).pk
    client = visit(getattr(cast, role))

    def pages():
        fetched = {name: fetch(client, "get", address) for name, _, address in addresses(world)}
        return {name: steady(text) for name, (_, text) in fetched.items() if "text/" in text[:200]}

    client.get("/accounts/two-factor/")  # its random key then stays in the session
    before = pages()
    planted = Submission.objects.filter(participant=world.part(cast.rival))
    stored = planted.get().stored_content
    stored["results"][0] |= {"value": "0.5", "standard_uncertainty": "3", "replicates": []}
    planted.update(stored_content=stored)
    Job.objects.update(output=None, state=Job.State.FAILED, error="another outcome")
    forget_what_pages_remember()
    after = pages()
    assert {"comparison", "participant", "record"} <= set(before)
    assert [name for name in before if before[name] != after[name]] == []


@pytest.mark.parametrize("stage", ["measurement", "checking"])
def test_a_hidden_thing_looks_like_a_missing_one(cast, visit, stage):
    world = world_at(stage, cast)
    client = visit(cast.participant)
    real = list(addresses(world))
    world.ids |= {"participant_id": 999_999, "evaluation_id": 999_999}
    compared = 0
    for (name, _, hidden), (_, _, missing) in zip(real, addresses(world), strict=True):
        if hidden != missing:
            seen = [fetch(client, "get", address) for address in (hidden, missing)]
            assert len({(status, steady(text)) for status, text in seen}) == 1, name
            compared += 1
    assert compared > 20


def test_mail_holds_no_secret_and_the_record_no_value(cast):
    world_at("final", cast)
    mail = "".join(f"{mail.subject}{mail.body}" for mail in Mail.objects.all())
    assert "Receipt: version 1 from Lab B" in mail
    assert [secret for secret in SECRETS if secret in mail] == []
    open_entries = Entry.objects.exclude(audience="results")
    record = "".join(f"{entry.text}{entry.reason}" for entry in open_entries)
    assert "Sent by Lab B" in record
    assert [secret for secret in SECRETS if secret in record] == []
