"""From Draft A to the public page."""

import csv

from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from comparisons.actions import evaluations
from reports.drafts import report_size
from tests.reports import reviewing
from tests.reports.file_readers import pdf_pages


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).first.click()


def issue(page, story, title, label):
    page.goto(story.url("working_copy"))
    follow(page, title)
    press(page, title)
    expect(page.locator(".report > header")).to_contain_text(f"version {label}")


def approve(page, story):
    page.goto(story.url("review"))
    follow(page, "Approve or object")
    page.get_by_label("We approve this draft").check()
    press(page, "Send the answer")
    expect(page.get_by_text("Your answer is on the record.")).to_be_visible()


def test_an_unsent_comment_is_not_lost_unawares(window, story, cast):
    page = window(cast.rival, plots=False)
    page.goto(reviewing.draft_a(reviewing.evaluated(story)).get_absolute_url())
    first, second = (page.locator(f'[id="pb--{key}"]') for key in ("reported", "doe"))
    for table in (first, second):
        table.get_by_text("Comment", exact=True).click()
        table.get_by_label("Your comment").fill("A remark.")
    page.once("dialog", lambda warning: warning.dismiss())
    with page.expect_event("dialog"):
        first.get_by_role("button", name="Send the comment").click(no_wait_after=True)
    expect(second.get_by_label("Your comment")).to_have_value("A remark.")


def test_the_editor_guards_a_previewed_text_and_outlasts_its_session(window, story, cast):
    page = window(cast.coordinator)
    page.goto(reviewing.evaluated(story).url("edit_section", "conclusions"))
    page.get_by_label("Text").fill("Mine.")
    with page.expect_navigation():
        press(page, "Preview")
    page.once("dialog", lambda warning: warning.dismiss())
    with page.expect_event("dialog"):
        page.get_by_role("link", name="Cancel").click(no_wait_after=True)
    Session.objects.all().delete()
    page.get_by_label("Text").fill("Mine, and more.")
    expect(page.get_by_role("alert")).to_contain_text("You have been signed out")
    expect(page.locator("#preview")).to_have_text("Mine.")


def test_a_downloaded_table_keeps_its_footnotes(window, story, cast):
    own = story.reach("draft_a").part(cast.rival)
    evaluations.exclude(own, story.measurand, reason="A leak.", by=cast.coordinator)
    story.evaluate()
    page = window(cast.rival, plots=False)
    page.goto(reviewing.draft_a(story).get_absolute_url())
    with page.expect_download() as download:
        page.locator('[id="pb--doe"]').get_by_role("button", name="as CSV").click()
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    notes = {row["Institute"]: row["Notes"] for row in rows}
    assert notes == {
        "Lab A": "",
        "Lab B": "Excluded from the KCRV: A leak. "
        "Agrees with the KCRV only because that value is so uncertain.",
        "Lab C": "",
    }


def test_a_large_report_is_issued_and_packed_while_the_page_waits(window, story, cast, monkeypatch):
    monkeypatch.setattr(report_size, "MOST_RESULTS_AT_ONCE", 0)
    run = evaluations.start_evaluation(
        story.reach("draft_a").measurand, "mean", by=cast.coordinator
    )
    page = window(cast.coordinator, plots=False)
    reviewing.adopt_when_done(story, run)
    issue(page, story, "Issue Draft A", "A1")
    expect(page.get_by_text("The version has been issued")).to_be_visible()
    press(page, "Make the archive file")
    with page.expect_download() as download:
        follow(page, "Archive")
    assert download.value.suggested_filename == "EX-K1 A1 archive.json"


def test_from_draft_a_to_the_public_page(window, story, cast):
    run = evaluations.start_evaluation(
        story.reach("draft_a").measurand, "mean", by=cast.coordinator
    )
    # They open the same plots a dozen times. The public, at the end, has them drawn.
    people = cast.coordinator, cast.rival, cast.participant
    coordinator, rival, participant = (window(each, plots=False) for each in people)
    reviewing.adopt_when_done(story, run)

    coordinator.goto(story.url("working_copy"))
    follow(coordinator, "Edit: Conclusions")
    coordinator.wait_for_load_state()  # or htmx may not be listening yet
    coordinator.get_by_label("Text").fill("We found *{{Pb: KCRV}}*.")
    expect(coordinator.locator("#preview")).to_have_text("We found 7.626 mg/kg.")
    press(coordinator, "Save")
    issue(coordinator, story, "Issue Draft A", "A1")
    approve(participant, story)

    rival.goto("/")
    follow(rival, "Review Draft A")
    table = rival.locator('[id="pb--reported"]')
    table.get_by_text("Comment", exact=True).click()
    table.get_by_label("Your comment").fill("Our value has a slip: it should be 7.700.")
    table.get_by_role("button", name="Send the comment").click()
    expect(table.locator(".thread")).to_contain_text("it should be 7.700")

    reviewing.correct(story, cast.rival, "7.700")
    run = evaluations.start_evaluation(story.measurand, "mean", by=cast.coordinator)
    reviewing.adopt_when_done(story, run)
    coordinator.goto(story.url("working_copy"))
    expect(coordinator.get_by_text("The working copy is out of date.")).to_be_visible()
    follow(coordinator, "see the changes and refresh it")
    press(coordinator, "Refresh")
    issue(coordinator, story, "Issue Draft A", "A2")
    expect(coordinator.get_by_text("We found 7.641 mg/kg.")).to_be_visible()
    coordinator.get_by_label("Your reply").fill("Corrected in A2.")
    press(coordinator, "Resolve")
    expect(coordinator.locator(".thread")).to_contain_text("Resolved by")
    follow(coordinator, "What changed")
    expect(coordinator.get_by_text("The numbers have changed.")).to_be_visible()

    coordinator.goto(story.url("review"))
    expect(coordinator.get_by_text("Not approved by: Lab A, Lab B and Lab C")).to_be_visible()
    for page in (participant, rival, coordinator):
        approve(page, story)
    issue(coordinator, story, "Issue Draft B", "B1")

    chair = window(cast.chair, plots=False)
    follow(chair, "Review Draft B")
    follow(chair, "Approve or return")
    chair.get_by_label("Approve it").check()
    press(chair, "Record the decision")
    expect(chair.locator(".report > header")).to_contain_text("Final report, version F1")

    public = window(None)
    public.goto("/reports/")
    follow(public, "EX-K1")
    expect(public.get_by_text("We found 7.641 mg/kg.")).to_be_visible()
    expect(public.locator('[id="pb--doe-plot"] .plot.drawn svg').first).to_be_visible()
    expect(public.locator(".thread")).to_have_count(0)
    with public.expect_download() as download:
        follow(public, "PDF")  # appears when the worker has made it
    assert "7.641" in pdf_pages(download.value.path().read_bytes())[0]
