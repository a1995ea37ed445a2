import json
from datetime import timedelta

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from rest_framework.throttling import UserRateThrottle

from comparisons import clock, jobs
from comparisons.actions import accounts
from comparisons.models import Stage, Submission
from keycomp.api.models import Token
from keycomp.api.tokens import create_token
from reports.actions import issuing
from tests.cast import PASSWORD
from tests.database import nothing_stored

RESULT = {"measurand": "Pb", "value": "7.6010", "standard_uncertainty": "0.020"}


class Program:
    def __init__(self, user, base="/api/v1/"):
        self.token, self.base = create_token("A script", by=user), base
        self.client = Client(
            enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.token}"}
        )

    def get(self, path="", expect=200):
        return self.checked(self.client.get(self.base + path), expect)

    def post(self, path, body=None, expect=201, **headers):
        sent = body if isinstance(body, str) else json.dumps(body or {})
        response = self.client.post(self.base + path, sent, "application/json", headers=headers)
        return self.checked(response, expect)

    @staticmethod
    def checked(response, expect):
        assert response.status_code == expect, response.text
        return response.json() if response.content else None


@pytest.fixture
def rival(story, cast):
    """A program at the rival's own address, during Measurement."""
    story.reach(Stage.MEASUREMENT)
    program = Program(cast.rival, story.url_of(cast.rival, "api_participant"))
    program.get()  # the token's first use of the day is stored
    return program


def test_a_whole_comparison_through_the_api(cast):
    details = {"code": "EX-K9", "title": "Lead", "groups": ["WG"]}
    base = f"/api/v1/comparisons/{Program(cast.coordinator).post('comparisons/', details)['id']}/"
    coordinator, chair = Program(cast.coordinator, base), Program(cast.chair, base)
    lead = coordinator.post("measurands/", {"name": "Pb", "unit": "mg/kg", "expected_low": "5,5"})
    assert lead["expected_low"] == "5.5"
    questions = [{"text": "Current", "kind": "number", "unit": "mA"}]
    coordinator.post("protocol/", {"material": "Soil.", "questions": questions})
    coordinator.post("deadline/", {"deadline": str(clock.now() + timedelta(days=9))}, 200)
    people = {"Lab A": Program(cast.participant, base), "Lab B": Program(cast.rival, base)}
    for name in people:
        last = coordinator.post("participants/", {"institute": name, "agreed": True})
    assert "Only a chair" in coordinator.post("steps/", {"step": "authorise"}, 403)["detail"]
    assert "must authorise" in coordinator.post("steps/", {"step": "call"}, 409)["detail"]
    chair.post("steps/", {"step": "authorise"}, 200)
    for step in ("call", "start"):
        coordinator.post("steps/", {"step": step}, 200)

    bottle = f"bottles/{coordinator.post('bottles/', {'numbers': ['007']})['bottles'][0]['id']}/"
    today = {"on": str(clock.now().date())}
    coordinator.post(f"{bottle}allocation/", {"participant": last["id"]}, 200)
    coordinator.post(f"{bottle}dispatch/", today, 200)
    people["Lab A"].post(f"{bottle}receipt/", today, 404)
    assert people["Lab B"].post(f"{bottle}receipt/", today, 200)["state"] == "received"

    for program, value in zip(people.values(), ("7.0", "8.0"), strict=True):
        (own,) = program.get("participants/")["results"]
        sent = {
            "results": [RESULT | {"value": value}],
            "answers": {"Current": "0.1 A"},
            "lock": True,
        }
        receipt = program.post(f"participants/{own['id']}/submissions/", sent)
        assert float(receipt["content"]["answers"]["Current"]) == 100
    assert coordinator.get("submissions/")["count"] == 0
    coordinator.get("evaluations/", 404)

    coordinator.post("steps/", {"step": "close"}, 200)
    exclusion = {"measurand": lead["id"], "participant": last["id"], "reason": "A test."}
    coordinator.post("exclusions/", exclusion, 204)
    assert chair.get("exclusions/")["results"] == [exclusion]
    coordinator.post("exclusions/", exclusion | {"included": True}, 204)
    started = coordinator.post("evaluations/", {"measurand": lead["id"], "method": "mean"}, 202)
    assert (started["state"], started["outcome"]) == ("queued", None)
    jobs.run_queued()
    evaluation = f"evaluations/{started['id']}/"
    assert coordinator.post(f"{evaluation}adoption/", {"reason": "Agreed."}, 200)["adopted"]
    people["Lab A"].get(evaluation, 404)
    coordinator.post("steps/", {"step": "disclose"}, 200)
    assert people["Lab A"].get(evaluation)["outcome"]["reference"]["value"] == 7.5


def test_a_json_number_keeps_its_digits(rival):
    sent = '{"results": [{"measurand": "Pb", "value": 0.513910, "standard_uncertainty": 1.0e-5}]}'
    (result,) = rival.post("submissions/", sent)["content"]["results"]
    assert (result["value"], float(result["standard_uncertainty"])) == ("0.513910", 1e-5)


def test_what_is_read_can_be_sent_again_unchanged(rival):
    details = {
        "unit": "µg/g",
        "replicates": [{"value": "7.60", "bottle": "007"}, {"value": "7.602"}],
        "budget": [{"source": "Weighing; drift", "contribution": "0.020", "dof": "9"}],
    }
    limit = {
        "measurand": "Cd",
        "unit": "mg/kg",
        "value": "0.01",
        "less_than": True,
        "information": True,
    }
    sent = {
        "results": [RESULT | details, limit],
        "moisture": [{"wet_mass": "1", "dry_mass": "0.9"}],
    }
    content = rival.post("submissions/", sent)["content"]
    assert content["results"][0]["budget"][0]["source"] == "Weighing; drift"
    again = rival.post("submissions/", content, **{"Idempotency-Key": "2"})["content"]
    assert content["results"][0]["as_typed"]
    content["results"][0]["as_typed"] = {}
    assert again == content


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "run 1"}])
def test_a_retried_submission_is_not_doubled(rival, headers):
    sent = {"results": [RESULT], "lock": True}
    first = rival.post("submissions/", sent, **headers)
    with nothing_stored():
        assert rival.post("submissions/", sent, 200, **headers) == first


def test_a_key_cannot_be_reused_for_other_results(rival):
    key = {"Idempotency-Key": "run 1"}
    rival.post("submissions/", {"results": [RESULT]}, **key)
    with nothing_stored():
        rival.post("submissions/", {"results": [RESULT | {"value": "8"}]}, 409, **key)


def test_all_the_faults_come_together_and_nothing_is_stored(rival):
    results = [RESULT | {"standard_uncertainty": "-1"}, RESULT | {"measurand": "Zn"}]
    with nothing_stored():
        unreadable = rival.post("submissions/", {"results": results}, 422)
        misshapen = rival.post("submissions/", {"results": [{"measurand": "Pb"}]}, 400)
        rival.post("submissions/", "{", 400)
        rival.post("submissions/", r'{"\ud800": 1}', 400)
    fields = [fault["field"] for fault in unreadable["faults"] + misshapen["faults"]]
    assert fields == ["results.0.standard_uncertainty", "results.1.measurand", "results.0.value"]


@pytest.mark.parametrize(
    ("change", "field", "message"),
    [
        ({"replicate": []}, "replicate", "There is no such field. Is it replicates?"),
        ({"budget": [{"source": "A", "contribution": 1, "ν": 4}]}, "budget.0.ν", "no such field"),
        ({"technique": 1.5}, "technique", "Give text."),
        ({"less_than": "no"}, "less_than", "Give true or false."),
        ({"value": True}, "value", "Give a number"),
    ],
)
def test_a_misspelt_or_mistyped_field_is_refused_and_not_dropped(rival, change, field, message):
    with nothing_stored():
        (fault,) = rival.post("submissions/", {"results": [RESULT | change]}, 400)["faults"]
    assert fault["field"] == f"results.0.{field}"
    assert message in fault["message"]


def test_a_deadline_needs_its_offset(story, cast):
    program = Program(cast.coordinator, story.url("api_comparison"))
    assert "offset" in program.post("deadline/", {"deadline": "2199-01-31T12:00"}, 400)["detail"]


def test_an_ambiguous_file_is_asked_about_and_then_kept(rival):
    table = b"laboratory,value,U\nLab B,7.654321,0.08\n"

    def upload(**more):
        sent = {"file": SimpleUploadedFile("ours.csv", table), **more}
        return rival.client.post(f"{rival.base}submissions/upload/", sent)

    with nothing_stored():
        (fault,) = rival.checked(upload(), 422)["faults"]
    choice = next(key for key, words in fault["choices"].items() if "k = 2" in words)
    (kept,) = rival.checked(upload(answers=json.dumps({fault["key"]: choice})), 201)["attachments"]
    assert b"".join(rival.client.get(f"{rival.base}attachments/{kept['id']}/")) == table
    assert Submission.objects.get().content.results[0].coverage_factor == "2"


def test_reports_are_listed_and_downloaded_by_those_who_may_read_them(story, cast):
    story.reach(Stage.DRAFT_A).evaluate()
    issuing.issue_draft_a(story.comparison, by=cast.coordinator)
    reader, member = (Program(user, story.url("api_reports")) for user in (cast.rival, cast.member))
    (version,) = reader.get()["results"]
    assert "not been made yet" in reader.get("A1/pdf/", 409)["detail"]
    jobs.run_queued()
    assert b"".join(reader.client.get(version["files"]["pdf"])).startswith(b"%PDF")
    assert member.get()["results"] == []
    member.get("A1/pdf/", 404)


def test_lists_come_in_pages(story, cast):
    program = Program(cast.coordinator, story.url("api_participants"))
    first = program.get("?page_size=2")
    second = program.client.get(first["next"]).json()
    names = [each["institute"] for each in first["results"] + second["results"]]
    program.get("?page_size=all", 400)
    program.get("?page=", 400)
    assert (names, second["next"]) == (["Lab A", "Lab B", "Lab C"], None)


def test_a_token_is_shown_once_stored_as_a_digest_and_can_be_revoked(cast, visit):
    client = visit(cast.rival)
    shown = client.post("/accounts/tokens/", {"name": "LIMS", "current": PASSWORD}, follow=True)
    secret = str(list(shown.context["messages"])[-1])
    assert secret not in client.get("/accounts/tokens/").text + str(Token.objects.values().get())
    bearer = Client(headers={"Authorization": f"Bearer {secret}"})
    assert bearer.get("/api/v1/").json()["institute"] == "Lab B"
    assert bearer.get("/accounts/tokens/").status_code == 302  # it opens no page
    revoke = f"/accounts/tokens/{Token.objects.get().pk}/revoke/"
    assert visit(cast.admin).post(revoke).status_code == 404
    client.post(revoke)
    assert bearer.get("/api/v1/").status_code == 401


def test_a_token_ends_with_its_account(cast):
    program = Program(cast.rival)
    accounts.set_active(cast.rival, active=False, by=cast.admin)
    program.get(expect=401)


def test_a_session_cannot_be_ridden_from_another_site(story, cast):
    client = Client(enforce_csrf_checks=True)
    client.force_login(cast.chair)
    with nothing_stored():
        sent = client.post(story.url("api_steps"), {"step": "authorise"}, "application/json")
    assert sent.status_code == 403


def test_each_person_is_throttled_on_their_own(cast, monkeypatch):
    cache.clear()
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "3/day"})
    busy, quiet = Program(cast.rival), Program(cast.participant)
    answers = [busy.client.get("/api/v1/") for _ in range(4)]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 429]
    assert int(answers[-1]["Retry-After"]) > 0
    quiet.get()


def test_the_schema_is_valid(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yml")
    assert (
        "/api/v1/comparisons/{comparison_id}/submissions/" in (tmp_path / "schema.yml").read_text()
    )
