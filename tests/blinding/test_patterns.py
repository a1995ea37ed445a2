"""The walk, for comparisons of the other patterns."""

import pytest

from comparisons.access import audit
from comparisons.models import Entry, Job, Mail
from tests.blinding import table
from tests.blinding.patterns import PLANTED, ROLES, STAGES, planted_at
from tests.blinding.test_blinding import steady
from tests.blinding.walk import addresses, fetch
from tests.database import forget_what_pages_remember

each_pattern = pytest.mark.parametrize("kind", PLANTED)


@each_pattern
@pytest.mark.parametrize("stage", STAGES)
def test_each_secret_is_found_by_exactly_those_who_may_know_it(cast, visit, caplog, kind, stage):
    planted = planted_at(stage, kind, cast)
    runs = [planted.ids["evaluation_id"], planted.earlier_run]
    walk, wrong = list(addresses(planted, {"evaluation_id": runs})), []
    for role in ROLES:
        client = visit(planted.person(role))
        reads_report = stage == "final" or table.report_readers(role, stage)
        for name, route, address in walk:
            _, text = fetch(client, "get", address)
            for secret in planted.secrets:
                if secret.knows(role, stage):
                    if name in secret.routes and secret.text not in text:
                        wrong.append(f"{name} hides {secret.text} from {role}")
                    leaks = route.report and not secret.published  # others will read that report
                else:
                    leaks = not (secret.published and route.report and reads_report)
                if leaks and secret.text in text:
                    wrong.append(f"{name} leaks {secret.text} to {role}")
    assert wrong == []
    written = [
        *Mail.objects.values_list("subject", "body"),
        *Entry.objects.values("text", "reason"),
    ]
    assert [each.text for each in planted.secrets if each.text in f"{written}{caplog.text}"] == []


@each_pattern
@pytest.mark.parametrize(
    ("stage", "role"), [("measurement", "coordinator"), ("checking", "participant")]
)
def test_no_page_of_the_blind_depends_on_a_secret(cast, visit, monkeypatch, kind, stage, role):
    """The audit would notice the change, and say so on these pages."""
    monkeypatch.setattr(audit, "mismatches_for", lambda *_, **__: [])
    planted = planted_at(stage, kind, cast)
    planted.ids["participant_id"] = planted.story.part(planted.person(role)).pk
    client = visit(planted.person(role))

    def pages():
        fetched = {name: fetch(client, "get", address) for name, _, address in addresses(planted)}
        return {
            name: steady(text)
            for name, (_, text) in fetched.items()
            if "spreadsheetml" not in text[:400]
        }

    client.get("/accounts/two-factor/")  # its random key then stays in the session
    before = pages()
    planted.change_what_is_hidden()
    Job.objects.update(output=None, state=Job.State.FAILED, error="another outcome")
    forget_what_pages_remember()
    after = pages()
    assert {"comparison", "participant", "record"} <= set(before)
    assert [name for name in before if before[name] != after[name]] == []
