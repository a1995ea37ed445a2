"""The pages and the API of reference values and responses."""

import pytest

from comparisons import agenda
from comparisons.actions import bottles
from comparisons.models import AssignedValue, Stage
from tests.comparisons.views.test_uploads import Page
from tests.own_standards import PATTERNS, OwnReference, ReferenceFunction, story_at


def titles(story):
    story.comparison.refresh_from_db()
    return [step.title for step in agenda.steps(story.cast.coordinator, story.comparison)]


def post(client, story, route, *more, **sent):
    return client.post(story.url(route, *more), sent, content_type="application/json")


def test_a_bottle_comparison_has_no_such_page(story, cast, visit):
    assert "Samples’ values" not in visit(cast.coordinator).get(story.url("comparison")).text
    for route in ("assigned_values", "upload_assigned_values", "api_assigned_values"):
        assert visit(cast.coordinator).get(story.url(route)).status_code == 404


@pytest.mark.parametrize("kind", PATTERNS)
def test_others_see_that_a_value_is_there_and_what_is_missing(cast, visit, kind):
    story = story_at(Stage.MEASUREMENT, kind, cast, entered=False)
    url, value = story.url("assigned_values"), story.usual["rival"][0]
    assert "Lab C takes part too" in visit(cast.coordinator).get(url).text
    story.enter(story.listed("rival"))
    own, chairs = (visit(user).get(url).text for user in (cast.coordinator, cast.chair))
    assert value in own
    assert value not in chairs
    assert all(words in chairs for words in ("Missing: 2 of 3", ">hidden<", "Somebody of Lab C"))
    assert visit(cast.rival).get(url).status_code == 404


def test_standards_that_are_sent_in_are_not_called_bottles(cast, visit):
    story = story_at(Stage.CHECKING, ReferenceFunction, cast)
    for route in ("assigned_values", "upload_assigned_values", "withdraw_assigned_values"):
        main = visit(cast.coordinator).get(story.url(route)).text.partition("<h1")[2].lower()
        assert "response" in main
        assert not any(word in main for word in ("bottle", "sample"))


def test_a_pasted_table_is_shown_stored_and_replaced(cast, visit):
    story = story_at(Stage.CHECKING, OwnReference, cast, entered=False)
    client, url = visit(cast.coordinator), story.url("upload_assigned_values")
    assert "Enter the reference values" in titles(story)
    assert "Evaluate the results" not in titles(story)
    for route in ("evaluate", "measurand_results"):
        assert "missing for Lab A (Pb)" in client.get(story.url(route, story.measurand.pk)).text

    def upload(table, **typed):
        shown = Page(client, url, client.post(url, {"text": table, **typed}))
        assert "shown" in shown.fields, shown.text
        return client.post(url, shown.fields | {"store": ""}, follow=True).text

    table = "Cylinder;Reference value;U (k=2)\nC1;7,610;0,008\nC2;7,640;0,008\nC3;7,630;0,008"
    assert "Stored 3 reference values." in upload(table)
    assert "nothing new" in upload(table)
    assert "Enter the reference values" not in titles(story)
    assert "Evaluate the results" in titles(story)
    corrected = table.replace("7,640", "7,641")
    assert (
        "This replaces the reference value for Pb of sample C2"
        in client.post(url, {"text": corrected}).text
    )
    page = upload(corrected, reason="A <b>slip</b>.")
    assert "Stored 1 reference value." in page
    assert "A &lt;b&gt;slip&lt;/b&gt;." in page
    assert "Pb of sample C2: 7.641, with u = 0.004." in page


def test_participants_read_the_reasons_for_changes_since_disclosure(cast, visit):
    story = story_at(Stage.CHECKING, OwnReference, cast)
    story.enter(story.listed("rival", "7.6418"), reason="An early reason.")
    story.reach(Stage.DRAFT_A).enter(story.listed("spare", "7.7779", "0.1"), reason="A spare one.")
    ids = [AssignedValue.objects.get(value="7.6102").pk]
    sent = {"values": ids, "reason": "A late reason."}
    visit(cast.coordinator).post(story.url("withdraw_assigned_values"), sent)
    page = visit(cast.rival).get(story.url("assigned_values")).text
    assert all(words in page for words in ("A late reason.", "C1: withdrawn", "7.6418"))
    assert not any(words in page for words in ("An early reason.", "A spare one.", "7.7779"))


@pytest.mark.parametrize("by_api", [False, True])
def test_an_open_sample_is_said_and_mended(cast, visit, by_api):
    story = story_at(Stage.MEASUREMENT, OwnReference, cast)
    part, client = story.part(cast.participant), visit(cast.coordinator)
    bottles.allocate([story.sample("C4")], part, by=cast.coordinator)
    page = client.get(story.reach(Stage.CHECKING).url("assigned_values")).text
    assert "It does not say which of C1 and C4 was measured." in page
    url = story.url("name_sample", part.pk)
    assert url in page
    assert "Say which samples were measured" in titles(story)
    sent = {"bottle": story.sample("C1").pk, "reason": "They wrote."}
    if by_api:
        post(client, story, "api_name_sample", part.pk, measurands=["Pb"], **sent)
    else:
        client.post(url, Page(client, url).fields | sent)
    assert "None is missing." in client.get(story.url("assigned_values")).text


def test_the_api(cast, visit):
    story = story_at(Stage.MEASUREMENT, ReferenceFunction, cast, entered=False)
    client, route = visit(cast.coordinator), "api_assigned_values"
    row = {"measurand": "Pb", "institute": "Lab B", "value": "1,0040", "standard_uncertainty": 0.02}
    assert post(visit(cast.chair), story, route, values=[row]).status_code == 403
    for fault in ({"value": "x"}, {"institute": "Lab Q"}):
        refusal = post(client, story, route, values=[row, row | fault])
        assert (refusal.status_code, refusal.json()["detail"][:5]) == (422, "Row 2")
    assert post(client, story, route, values=[row]).json() == {"changed": 1}
    assert post(client, story, route, values=[row | {"value": "2"}]).status_code == 409
    own, chairs = (
        each.get(story.url(route)).json()["results"] for each in (client, visit(cast.chair))
    )
    assert [(each["institute"], each["value"]) for each in own] == [
        ("Lab A", None),
        ("Lab B", "1.0040"),
        ("Lab C", None),
    ]
    assert chairs[1] == own[1] | {"value": None, "standard_uncertainty": None}
    post(client, story, "api_withdraw_assigned_values", ids=[own[1]["id"]], reason="In doubt.")
    assert [each["id"] for each in client.get(story.url(route)).json()["results"]] == [None] * 3


def test_a_missing_response_has_a_way_out_and_is_named_before_disclosure(cast, visit):
    story = story_at(Stage.CHECKING, ReferenceFunction, cast, entered=False)
    story.enter(story.listed("participant"), story.listed("coordinator"))
    client = visit(cast.coordinator)
    assert "If a standard cannot be measured" in client.get(story.url("assigned_values")).text
    page = client.get(story.url("disclose")).text
    assert "The response is missing for Lab B (Pb)." in page
    assert "the response that goes with each" in page
