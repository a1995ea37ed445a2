"""What one user sends cannot hold up the others: it is limited, and parsed outside the lock."""

import json
from dataclasses import asdict, replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from comparisons import intake
from comparisons.actions import (
    bottle_tables,
    contents,
    drafts,
    imports,
    planning,
    protocols,
    submissions,
    weighings,
)
from comparisons.intake.content import BudgetLine, Content, MoistureWeighing, Replicate
from comparisons.intake.values import submission_size
from comparisons.models import Mail, Occasion, Stage
from keycomp.api import content as api_content
from reports.actions import rendering
from reports.document import prose, prose_limits
from tests.cast import result
from tests.database import forget_what_pages_remember, nothing_stored, refused
from tests.keycomp.api.test_api import RESULT, Program
from tests.reports.reviewing import evaluated, write


def table(columns, rows):
    return f"Table: Wide\n\n{'|a' * columns}|\n{'|-' * columns}|\n" + "|a|\n" * rows + "\n"


def informative(count):
    others = (result(measurand=f"Q{n}", information=True) for n in range(count))
    return Content((result(), *others))


@pytest.fixture
def watch(db, monkeypatch):
    """`watch(module, name)` lists, for each call of that function, whether it held the lock."""
    outside = len(connection.atomic_blocks)

    def watched(module, name):
        locked, function = [], getattr(module, name)

        def call(*args, **options):
            locked.append(len(connection.atomic_blocks) > outside)
            return function(*args, **options)

        monkeypatch.setattr(module, name, call)
        return locked

    return watched


TOO_MUCH_PROSE = {
    "30 columns": table(250, 250) * 4,
    "5 000 cells": table(25, 50) * 4,
    "8 levels deep": "> - " * 1500 + "a",
    "200 000 characters": f"[a]: https://{'b' * 2000}\n\n" + "[a] " * 200,
    "15 000 pieces": "a\n\n" * 8000,
}


@pytest.mark.parametrize("limit", TOO_MUCH_PROSE)
def test_prose_past_a_limit_is_refused_and_the_limit_named(story, cast, visit, limit):
    client, address = visit(cast.coordinator), evaluated(story).url("edit_section", "introduction")
    sent = {"text": TOO_MUCH_PROSE[limit], "revision": 0}
    with nothing_stored():
        assert limit in client.post(address, sent, headers={"HX-Request": "true"}).text
        assert limit in client.post(address, sent).context["form"].errors["text"][0]


def test_a_table_past_the_limit_is_never_built(watch):
    parsed = watch(prose, "_parse")
    assert prose.read_typed(table(250, 250), {}).problems
    assert not parsed
    assert prose.read_typed(table(25, 199), {}).size.cells == 5000


@pytest.mark.parametrize(
    "text",
    [
        "*a " * 1500 + "b" + " a*" * 1500,
        "**" * 1500 + "b" + "**" * 1500,
        "[" * 1500 + "b" + "](https://example.org)" * 1500,
        "- " * prose_limits.DEPTH + "b",
    ],
    ids=["emphasis", "bold", "links", "lists"],
)
def test_deeply_nested_prose_is_saved_and_shown(story, cast, visit, text):
    client, address = visit(cast.coordinator), evaluated(story).url("edit_section", "introduction")
    text = text.replace("b", "innermost")
    assert "innermost" in client.post(address, {"text": text, "revision": 0}, follow=True).text
    assert story.comparison.passages.get().text == text


def test_all_sections_together_have_a_limit_and_can_always_shrink(story, monkeypatch):
    write(evaluated(story), "introduction", table(10, 9))
    monkeypatch.setattr(prose_limits, "REPORT", prose_limits.REPORT._replace(cells=50))
    with refused("all sections together can have at most 50 cells"):
        write(story, "pb--results", table(2, 1))
    write(story, "introduction", table(10, 8), revision=1)


def test_prose_that_was_saved_before_the_limits_opens_and_is_issued(story, cast, visit):
    by, client = cast.coordinator, visit(cast.coordinator)
    passages = evaluated(story).comparison.passages
    passages.create(key="introduction", revision=1, text=table(40, 2), by=by)
    forget_what_pages_remember()
    assert "Wide" in client.get(story.url("working_copy")).text
    assert "at most 30 columns" in client.get(story.url("edit_section", "introduction")).text
    assert "Wide" in client.post(story.url("issue_draft_a"), follow=True).text


def test_what_an_author_wrote_is_never_parsed_under_the_lock(story, cast, visit, monkeypatch):
    client, text = visit(evaluated(story).cast.coordinator), "Our *own* words."
    outside, locked, parse = len(connection.atomic_blocks), [], prose._parse

    def watched(source):
        if source == text:
            locked.append(len(connection.atomic_blocks) > outside)
        return parse(source)

    monkeypatch.setattr(prose, "_parse", watched)
    client.post(story.url("edit_section", "introduction"), {"text": text, "revision": 0})
    rendering.render_working_copy(story.comparison, "pdf", by=cast.coordinator)
    assert "<i>own</i>" in client.post(story.url("issue_draft_a"), follow=True).text
    assert set(locked) == {False}


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (informative(201), "200 information values"),
        (Content((result(),) * 1001), "1 000 results"),
        (Content((result(replicates=(Replicate("7.6"),) * 10_001),)), "10 000 replicates"),
        (Content((result(budget=(BudgetLine("a", "1"),) * 5001),) * 2), "10 000 replicates"),
        (Content((result(),), (MoistureWeighing("2", "1"),) * 10_001), "10 000 replicates"),
        (Content((result(technique="a" * 2_000_001),)), "2 000 000 characters"),
    ],
)
def test_a_submission_past_a_limit_is_neither_kept_nor_sent(story, cast, content, limit):
    part = story.reach(Stage.MEASUREMENT).part(cast.rival)
    for action in (drafts.save_draft, submissions.send):
        with refused(limit):
            action(part, content, by=cast.rival)


def test_the_form_takes_the_last_information_value_and_no_more(story, cast, visit):
    part, client = story.reach(Stage.MEASUREMENT).part(cast.rival), visit(cast.rival)
    sent = {"key0-value": "7.6", "key0-standard_uncertainty": "0.1"}
    for n in range(201):
        sent |= {f"info{n}-measurand": f"Q{n}", f"info{n}-value": "1"}
    story.send(cast.rival, informative(200))
    with nothing_stored():
        assert "at most 200 information values" in client.post(part.url("report"), sent).text


def test_too_many_information_values_in_a_request_or_a_file(story, cast, visit, watch):
    story.reach(Stage.MEASUREMENT)
    validated = watch(api_content.ResultSerializer, "to_internal_value")
    program = Program(cast.rival, story.url_of(cast.rival, "api_send"))
    rows = "".join(f"Q{n};1;0.1;mg/kg;information\n" for n in range(300))
    data = f"Measurand;Value;u;Unit;Study\n{rows}".encode()
    uploads = [
        (program.client, "api_upload"),
        (visit(cast.rival), "upload_results"),
    ]
    answer = program.post("", {"results": [RESULT | {"information": True}] * 50_000}, 422)
    assert "at most 200 information values" in answer["detail"]
    assert not validated
    for client, route in uploads:
        sent = {"file": SimpleUploadedFile("many.csv", data)}
        assert "at most 200 information" in client.post(story.url_of(cast.rival, route), sent).text
    assert not story.part(cast.rival).submissions.exists()


def test_a_submission_from_before_the_limits_opens_and_counts(story, cast, visit, monkeypatch):
    sent = story.reach(Stage.MEASUREMENT).send(cast.rival, informative(3))
    monkeypatch.setattr(submission_size, "INFORMATION_VALUES", 2)
    for address in (sent.get_absolute_url(), sent.participant.url("report")):
        assert "Q2" in visit(cast.rival).get(address).text
    assert len(story.reach(Stage.CHECKING).evaluate().outcome["results"]) == 3


def test_a_submission_is_read_back_before_the_lock(story, cast, visit, watch):
    part, locked = story.reach(Stage.MEASUREMENT).part(cast.rival), watch(contents, "read_result")
    draft = drafts.save_draft(part, informative(0), by=cast.rival)
    visit(cast.rival).post(part.url("review_draft"), {"revision": draft.revision})
    Program(cast.rival, part.url("api_send")).post("", {"results": [RESULT]})
    assert (part.submissions.count(), locked) == (2, [False, False])


def test_content_is_stored_as_the_release_stored_it():
    tables = {"replicates": (Replicate("7.6"),), "budget": (BudgetLine("Weighing", "0.1"),)}
    content = Content((result(as_typed={"u": "1 %"}, **tables),), (MoistureWeighing("2", "1"),))
    content = replace(content, answers={"Cell": "Glass"}, comments="None.")
    released = asdict(content)
    for name in ("artefact", "visit", "shared_uncertainty"):  # stored only where they are stated
        del released["results"][0][name]
    assert repr(content.to_dict()) == repr(released)


@pytest.mark.parametrize("depth", [30, 900, 100_000])
def test_deeply_nested_json_is_refused(story, cast, depth):
    story.reach(Stage.CHECKING)
    nested = "[" * depth + "]" * depth
    asked = json.dumps({"measurand": story.measurand.pk, "method": "mean", "options": {"doe": 0}})
    program = Program(cast.coordinator, story.url("api_evaluations"))
    program.post("", asked.replace(": 0}", f": {nested}}}"), 400)
    sent = {"file": SimpleUploadedFile("a.csv", b"1"), "answers": nested}
    assert program.client.post(story.url_of(cast.rival, "api_upload"), sent).status_code == 422


@pytest.mark.parametrize(("count", "tried"), [(200, [True]), (201, [])])
def test_only_a_small_table_is_stored_on_trial(story, cast, visit, watch, count, tried):
    client, stored = visit(cast.coordinator), watch(bottle_tables, "enter_bottles")
    sent = {"text": "Bottle\n" + "\n".join(map(str, range(1, count + 1)))}
    look = client.post(story.url("upload_bottles"), sent).context
    assert stored == tried
    client.post(story.url("upload_bottles"), sent | {"store": "", "shown": look["shown"]})
    assert story.comparison.bottles.count() == count


def test_a_table_of_bottles_is_limited_in_what_it_changes(story, cast, monkeypatch):
    today = story.reach(Stage.MEASUREMENT).comparison.today

    def enter(count, heading="Institute;Dispatched;Tracking", row=f"Lab A;{today};T{{}}"):
        lines = "\n".join(f"{n};{row.format(n)}" for n in range(1, count + 1))
        rows = intake.read_bottles(f"Bottle;{heading}\n{lines}").rows
        bottle_tables.enter_bottles(story.comparison, rows, by=cast.coordinator)

    with refused("250 parcels"):
        enter(251)
    with refused("1000 bottles"):
        enter(1001, "Institute", "Lab A")
    with refused("100 batches"):
        enter(101, "Batch", "b{}")
    monkeypatch.setattr(bottle_tables, "MOST_PARCELS", 2)
    enter(2)
    enter(4)  # a list that has grown
    assert story.comparison.bottles.filter(state="dispatched").count() == 4


def test_a_table_of_weighings_looks_at_an_institutes_bottles_once(story, cast, watch):
    comparison, by = story.reach(Stage.MEASUREMENT).comparison, cast.coordinator
    listed = "".join(f"{n};Lab A;{comparison.today}\n" for n in (1, 2, 3))
    rows = intake.read_bottles(f"Bottle;Institute;Received\n{listed}").rows
    bottle_tables.enter_bottles(comparison, rows, by=by)
    story.amend(mass_change_limit="0.1")
    masses = {Occasion.DISPATCH_BAGGED: (100, 100, 100), Occasion.ARRIVAL: (90, 100, 80)}
    lines = "".join(
        f"{n};{mass}.0;{occasion.label}\n"
        for occasion, each in masses.items()
        for n, mass in enumerate(each, 1)
    )
    looks = watch(weighings, "notice_bottles")
    rows = intake.read_weighings(f"Bottle;Reading (g);Occasion\n{lines}").rows
    bottle_tables.enter_weighings(comparison, rows, by=by)
    assert len(looks) == 1
    assert "the mass of bottles 1 and 3 has changed" in Mail.objects.last().body


def test_an_import_is_limited(cast):
    details = planning.Details("EX-K9", "Imported", [cast.group], source="A report")
    row = intake.LaboratoryResult("Lab A", result())
    information = replace(row, result=result(information=True))
    for rows, limit in (
        ([row] * 40_001, "40 000 results"),
        ([replace(row, included=False)] * 1001, "1 000 can be left out"),
        ([row, *[information] * 201], "Lab A: .* 200 information values"),
    ):
        with refused(limit):
            imports.import_comparison(details, rows, by=cast.chair)


@pytest.mark.parametrize(
    ("terms", "limit"),
    [
        ({"instructions": "a" * 20_001}, "instructions can have at most 20 000 characters"),
        ({"amendment": "a" * 20_001}, "amendment can have at most 20 000 characters"),
        ({"questions": [{"text": f"Q{n}"} for n in range(201)]}, "200 questions"),
        ({"questions": [{"text": "Q", "choices": ["a" * 200] * 100}]}, "20 000 characters"),
    ],
)
def test_a_protocol_is_limited(story, cast, terms, limit):
    with refused(limit):
        protocols.draft_protocol(story.comparison, **terms, by=cast.coordinator)


def test_a_reason_among_the_options_is_limited(story, cast):
    program = Program(cast.coordinator, story.reach(Stage.CHECKING).url("api_evaluations"))
    asked = {"measurand": story.measurand.pk, "options": {"overrule_reason": "a" * 20_001}}
    assert "at most 20 000 characters" in program.post("", asked, 400)["detail"]
