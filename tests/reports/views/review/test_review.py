import re

from django.urls import reverse

from comparisons.models import Stage
from reports.actions import approval, comments, issuing, writing
from reports.views.review import pagination
from tests.cast import Story
from tests.database import nothing_stored
from tests.reports import reviewing
from tests.reports.file_readers import Page
from tests.reports.reviewing import draft_a, evaluated, write


def test_the_editor_previews_and_refuses_without_losing_the_text(story, cast, visit):
    client, address = visit(cast.coordinator), evaluated(story).url("edit_section", "summary")
    with nothing_stored():
        typed = {"text": "H~2~O: {{Pb: KCRV}}", "revision": 0}
        assert "H<sub>2</sub>O: 7.626" in client.post(address, typed | {"preview": ""}).text
        page = client.post(address, {"text": "It is {{Pb: KCVR}}.", "revision": 0}).text
    assert "Did you mean {{Pb: KCRV}}?" in page
    assert "It is {{Pb: KCVR}}.</textarea>" in page


def test_the_second_editor_sees_both_texts_before_replacing_one(story, cast, visit):
    client, address = visit(cast.coordinator), evaluated(story).url("edit_section", "summary")
    write(story, "summary", "Theirs.")
    with nothing_stored():
        page = client.post(address, {"text": "Mine.", "revision": 0}).text
    assert "Mine.</textarea>" in page
    assert "Theirs.</textarea>" in page
    assert 'name="revision" value="1"' in page
    assert client.post(address, {"text": "Mine.", "revision": 1}).status_code == 302


def test_starting_again_keeps_the_typed_text_in_sight(story, cast, visit):
    address = evaluated(story).url("edit_section", "summary")
    page = visit(cast.coordinator).post(address, {"text": "Mine.", "revision": 0, "restart": ""})
    assert "Mine.</textarea>" in page.text
    assert "{{Pb: consistency}}</textarea>" in page.text


def test_nobody_is_sent_to_approve_a_draft_whose_numbers_have_changed(story, cast, visit):
    address, reader = draft_a(evaluated(story)).get_absolute_url(), visit(cast.participant)
    assert "Review Draft A" in reader.get("/").text
    assert "Approve or object" in reader.get(address).text
    reviewing.correct(story, cast.rival, "7.700")
    assert "Review Draft A" not in reader.get("/").text
    assert "Approve or object" not in reader.get(address).text
    assert "it cannot be approved" in reader.get(address).text


def test_a_correction_after_publication_leads_everybody_to_the_erratum(story, cast, visit):
    reviewing.published(evaluated(story))
    assert "Evaluate the results" not in visit(cast.coordinator).get("/").text
    reviewing.correct(story, cast.rival, "7.700")
    assert "Evaluate the results" in visit(cast.coordinator).get("/").text
    story.evaluate()
    writing.refresh(story.comparison, by=cast.coordinator)
    erratum = issuing.propose_erratum(story.comparison, note="A slip.", by=cast.coordinator)
    assert "Read the erratum" in visit(cast.participant).get("/").text
    chair = visit(cast.chair)
    assert "What changed since version F1" in chair.get(reverse("chair_review")).text
    assert "F1 will then be marked as superseded" in chair.get(erratum.url("rule_on_draft_b")).text


def test_the_working_copy_shows_what_it_has_to_answer(story, cast, visit):
    version = draft_a(evaluated(story))
    comments.open_thread(version, "summary", "Too short.", by=cast.rival)
    own = story.part(cast.rival)
    approval.give_verdict(version, own, approves=False, reason="Wrong method.", by=cast.rival)
    page = visit(cast.coordinator).get(story.url("working_copy")).text
    assert "Too short." in page
    assert "Wrong method." in page


def test_the_working_copy_does_not_exist_before_closing(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    assert visit(cast.coordinator).get(story.url("working_copy")).status_code == 404
    story.reach(Stage.CHECKING)
    assert (
        "Disclose the results first" in visit(cast.coordinator).get(story.url("working_copy")).text
    )


def test_a_draft_asks_to_sign_in_whether_or_not_it_exists(story, visit):
    draft_a(evaluated(story))
    for label in ("A1", "A2"):
        response = visit(None).get(story.url("report_download", label, "xlsx"))
        assert response.url.startswith(reverse("login"))
    assert visit(None).get(story.url("final_report", "F1")).status_code == 404


def test_versions_are_compared_number_by_number(story, cast, visit):
    draft_a(evaluated(story))
    reviewing.rework(story, cast.rival, "7.700")
    page = Page(visit(cast.participant).get(draft_a(story).url("compare_versions")).text)
    assert "The numbers have changed." in page.text
    assert ["Lab B", "x (mg/kg)", "7.654321", "7.700"] in page.tables["changes"]


def test_the_chair_sees_what_waits_what_changed_and_what_is_open(story, cast, visit):
    first = draft_a(evaluated(story))
    visit(cast.rival).post(first.url("comment", "summary"), {"text": "Too terse."})
    write(story, "acknowledgements", "We thank the courier.")
    reviewing.draft_b(story)
    page = visit(cast.chair).get(reverse("chair_review")).text
    for words in ("Approve version B1 for WG", "We thank the courier.", "Too terse."):
        assert words in page
    assert "EX-K1" not in visit(cast.member).get(reverse("chair_review")).text


def test_the_chair_is_told_whether_the_numbers_have_changed(story, cast, visit):
    def page():
        return visit(cast.chair).get(reverse("chair_review")).text

    draft_a(evaluated(story))
    version = reviewing.draft_b(story)
    assert "degrees of equivalence are the same." in page()
    reviewing.approve(story, version)
    reviewing.rework(story, cast.rival, "7.700")
    issuing.propose_erratum(story.comparison, note="A slip.", by=cast.coordinator)
    assert "The numbers have changed." in page()


def test_finished_comparisons_fill_the_index_the_matrix_and_the_history(story, cast, visit):
    later, public = Story(cast, "EX-K2"), visit(None)
    for each, matrix in ((story, "Powder"), (later, "Water")):
        writing.add_claim(evaluated(each).comparison, "Lead", matrix, by=cast.coordinator)
    reviewing.published(story)
    first = draft_a(later)
    assert reviewing.cells(first.document, "capability-matrix") == [["Lead", "EX-K1", "EX-K2"]]

    def table(route, name, *arguments):
        return Page(public.get(reverse(route, args=arguments)).text).tables[name][1:]

    history = ("institute_history", "standings", cast.rival.institute_id)
    assert [row[0] for row in table("finished", "final-reports")] == ["EX-K1"]
    assert table("capabilities", "capability-matrix", cast.group.pk) == [["Lead", "EX-K1"]]
    # d = 7.654321 − 7.626107, and U(d) = 2 √(0.020²/3 + 0.01547²).
    assert [row[:6] for row in table(*history)] == [
        ["EX-K1", "Pb", "mg/kg", "7.654321", "0.028", "0.039"]
    ]
    reviewing.approve(later, reviewing.draft_b(later))
    assert [row[0] for row in table(*history)] == ["EX-K1", "EX-K2"]


def test_the_working_copy_follows_each_change(story, cast, visit):
    client, address = visit(cast.coordinator), evaluated(story).url("working_copy")
    assert "is 7.626" in client.get(address).text
    write(story, "summary", "We found {{Pb: KCRV}}.")
    assert "We found 7.626" in client.get(address).text
    reviewing.correct(story, cast.rival, "7.700")
    assert "results for Pb" in client.get(story.url("review")).text
    story.evaluate()
    page = client.get(address).text
    assert "We found 7.626" in page
    assert "The working copy is out of date." in page
    client.post(story.url("refresh_report"))
    page = client.get(address).text
    assert "We found 7.641" in page
    assert "out of date" not in page


def test_a_long_report_comes_in_pages_that_together_hold_all(story, cast, visit, monkeypatch):
    monkeypatch.setattr(pagination, "ONE_PAGE", 0)
    monkeypatch.setattr(pagination, "_FULL", {2: 100})
    version, client = draft_a(evaluated(story)), visit(cast.rival)
    query, tables = "", []
    while query is not None:
        html = client.get(version.get_absolute_url() + query).text
        tables.append(list(Page(html).tables))
        onward = re.search(r'href="([^"]+)">On to', html)
        query = onward and onward[1]
    assert len(tables) > 2
    assert [key for page in tables for key in page] == [t.key for t in version.document.tables()]
    sent = client.post(version.url("comment", "pb--doe"), {"text": "Far down."}, follow=True)
    assert "Far down." in sent.text
