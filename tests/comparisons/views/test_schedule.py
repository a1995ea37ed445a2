import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from comparisons import agenda
from comparisons.actions import artefacts, slots, withdrawal
from comparisons.intake import InputError
from comparisons.intake.kinds.schedule import read_schedule
from comparisons.models import Artefact, Comparison, Stage
from reports.document import stored
from reports.drafts.protocol_document import document_of
from tests.cast import Story
from tests.circulation import circulation_at
from tests.database import forget_what_pages_remember

OF_BOTTLES = re.compile(r"bottle|weighing|dry.mass|moisture|\bsamples?\b|>Material<", re.IGNORECASE)


@pytest.fixture
def story(cast):
    return circulation_at(Stage.MEASUREMENT, cast)


def posted(client, url, **data):
    response = client.post(url, data)
    assert response.status_code == 302, re.findall(r"(?s)error.{200}", response.text)
    return response


def order(story, loop=0):
    return "".join(str(slot.participant)[-1] for slot in story.slots(loop))


def steps(story, user):
    return [step.title for step in agenda.steps(user, story.comparison) if not step.blocked]


def test_a_circulation_is_planned_on_its_pages(cast, visit):
    client = visit(cast.coordinator)
    details = {"code": "EX-K3", "title": "Detectors", "kind": "key", "time_zone": "UTC"}
    details |= {"groups": cast.group.pk, "pattern": "circulation"}
    posted(client, reverse("new_comparison"), **details)
    comparison = Comparison.objects.get(code="EX-K3")
    assert agenda.steps(cast.coordinator, comparison)[0].title == "Name the pilot laboratory"
    more = {
        "pilot_laboratory": cast.coordinator.institute_id,
        "nominal_quantity": "Wavelength (nm)",
    }
    posted(client, comparison.url("edit_comparison"), **details, **more)
    posted(client, comparison.url("add_measurand"), name="R", unit="A/W", nominal="0.400 µm")
    institutes = [cast.participant.institute_id, cast.rival.institute_id]
    posted(client, comparison.url("invite_institute"), institutes=institutes)
    posted(client, comparison.url("add_loop"), name="North", artefacts="T1; a trap\n\nT2\tsilicon")
    lay_out = comparison.url("lay_out", comparison.loops.get().pk)
    assert "Lab A\nLab B</textarea>" in client.get(lay_out).text
    when = {"starts_on": "2031-03-03", "weeks": 4, "transport_days": 7, "return_after": 1}
    assert (
        "Not on the list of participants: Lab Z"
        in client.post(lay_out, {"participants": "Lab Z", **when}).text
    )
    posted(client, lay_out, participants="lab b, Lab A", **when)
    posted(
        client,
        comparison.url("edit_protocol"),
        material="Traps.",
        measuring_period=6,
        measuring_period_unit="weeks",
    )
    posted(client, comparison.url("edit_comparison"), **details | more | {"pattern": ""})

    comparison.refresh_from_db()
    assert (comparison.pattern, comparison.measurands.get().nominal) == ("circulation", "400")
    assert [str(s.participant)[-1] for s in comparison.loops.get().slots.all()] == list("CBCAC")
    for text in (
        client.get(comparison.url("protocol")).text,
        str(stored.dump(document_of(comparison.protocol))),
    ):
        for words in ("a trap", "silicon", "7 Apr 2031", "6 weeks after the end of", "400"):
            assert words in text
        assert not OF_BOTTLES.search(text)


def test_the_slots_and_artefacts_are_changed_on_their_pages(story, cast, visit):
    client, loop = visit(cast.coordinator), story.loops[0].pk
    story.travel(to=0)
    _, a, b, _ = story.slots()
    posted(client, story.url("swap_slots"), one=a.pk, other=b.pk)
    days = {"starts_on": b.starts_on, "ends_on": b.ends_on, "make_room": "on"}
    posted(client, story.url("insert_slot", loop), participant=story.part(story.fourth).pk, **days)
    assert order(story) == "CBDAC"
    posted(client, story.url("remove_slots", loop), slots=[a.pk])
    posted(client, story.url("delay_slot", b.pk), days=5, reason="Snow.")
    assert (order(story), story.slots()[2].starts_on) == ("CDAC", b.starts_on + timedelta(26))
    lost = {"last_slot": story.slots()[0].pk, "reason": "Lost.", "name": "W4"}
    posted(client, story.url("withdraw_artefact", Artefact.objects.get(name="W2").pk), **lost)
    page = visit(cast.rival).get(story.url("schedule")).text
    assert "replaces W2" in page
    assert "<td>W1, W4</td>" in page
    assert "Delay" not in page


def test_a_pasted_table_replaces_the_slots_of_the_loops_that_it_names(story, cast, visit):
    client, url = visit(cast.coordinator), story.url("upload_schedule")
    table = "Loop\tLab\tStart\tEnd\n2\tLab C\t13.01.2031\t20.01.2031\n2\t{}\t27.01.2031\t9.02.2031"
    assert "is not on the list" in client.post(url, {"text": table.format("Lab Q")}).text
    shown = client.post(url, {"text": table.format("Lab B")}).context["shown"]
    assert order(story, 1) == "CDC"
    posted(client, url, text=table.format("Lab B"), shown=shown, store="")
    assert (order(story, 0), order(story, 1)) == ("CABC", "CB")
    assert story.slots(1)[1].period == "27 Jan 2031 to 9 Feb 2031"


def test_a_table_of_slots_is_not_guessed_at():
    for days, words in (("01/02/2031;03/04/2031", "01/02"), ("2031-03-02;2031-03-01", "before")):
        with pytest.raises(InputError, match=words):
            read_schedule(f"Institute;From;To\nLab A;{days}")


def test_an_institute_is_led_through_its_slot(story, cast, visit):
    user, client, slot = cast.participant, visit(cast.participant), story.slots()[1]
    assert steps(story, user) == []
    story.travel(to=0)
    posted(
        visit(cast.coordinator),
        story.slots()[0].url("dispatch_artefacts"),
        on=story.start,
        tracking="Van 7",
    )
    assert steps(story, user) == ["Confirm receipt"]
    assert "Follow up Loop 1" in steps(story, cast.coordinator)
    assert "Van 7" in client.get(story.url_of(user, "participant")).text
    posted(client, slot.url("receive_artefacts"), on=slot.starts_on, condition="Sound.")
    assert steps(story, user) == ["Dispatch the artefacts", "Report your results"]
    assert "Carnet of Lab B" in client.get(slot.url("dispatch_artefacts")).text
    posted(client, slot.url("dispatch_artefacts"), on=slot.ends_on)
    story.send(user, story.measured(user))
    assert steps(story, user) == ["Lock your results"]


PAGES = "comparison protocol edit_protocol board deviations register accept_registrations disclose"
OF_A_PART = "participant register_for add_deviation"


@pytest.mark.parametrize("pattern", ["circulation", "reference-function"])
def test_a_pattern_without_bottles_does_not_speak_of_them(cast, visit, pattern):
    if pattern == "circulation":
        story = circulation_at(Stage.REGISTRATION, cast)
    else:
        story = Story(cast, pattern=pattern).reach(Stage.REGISTRATION)
    client = visit(cast.coordinator)
    urls = [story.url(name) for name in PAGES.split()]
    for url in [*urls, *(story.url_of(cast.rival, name) for name in OF_A_PART.split())]:
        response = client.get(url)
        assert (url, response.status_code, OF_BOTTLES.findall(response.text)) == (url, 200, [])
    gone = [story.url(name) for name in ("bottles", "shipping", "upload_bottles", "material")]
    gone += [story.url_of(cast.rival, "confirm_receipt"), story.url("upload_study", "stability")]
    assert {client.get(url).status_code for url in gone} == {404}


def test_samples_with_their_own_values_keep_their_bottles_and_have_no_schedule(cast, visit):
    story, client = Story(cast, pattern="own-reference"), visit(cast.coordinator)
    found = [
        client.get(story.url(name)).status_code for name in ("bottles", "material", "schedule")
    ]
    assert found == [200, 200, 404]
    assert "planned_method" not in client.get(story.url("edit_protocol")).context["form"].fields


def test_a_longer_schedule_takes_no_more_queries(story, cast, visit):
    client, by = visit(cast.coordinator), cast.coordinator
    here = story.travel(to=1).latest.slot
    first = Artefact.objects.get(name="W1")
    artefacts.withdraw_artefact(first, here, reason="Lost.", replacement=("W4", ""), by=by)
    urls = [
        story.url(name) for name in ("schedule", "comparison", "board", "protocol", "api_slots")
    ]

    def counts():
        for url in [*urls, story.url_of(by, "participant"), story.url("swap_slots")]:
            forget_what_pages_remember()
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200
            yield len(queries)

    before = list(counts())
    users = [cast.rival, story.fourth, cast.participant]
    story.add_loop("Loop 3", ["W5", "W6"], users)
    parts = [story.part(user) for user in users]
    slots.lay_out(story.loops[0], parts, starts_on=story.start + timedelta(99), weeks=1, by=by)
    assert all(now <= then for now, then in zip(counts(), before, strict=True))


def test_an_institute_that_has_withdrawn_is_not_asked_to_measure(story, cast):
    story.travel(to=1)
    withdrawal.withdraw(story.part(cast.participant), reason="No balance.", by=cast.participant)
    (step,) = agenda.steps(cast.participant, story.comparison)
    assert step.detail == "Please pass W1 and W2 on to Lab B."
