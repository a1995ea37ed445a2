"""A participant reports with the workbook, and another with cells pasted from a spreadsheet."""

import openpyxl
from playwright.sync_api import expect

from comparisons import access
from comparisons.models import Stage


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_reporting_from_a_spreadsheet(story, cast, window, tmp_path):
    story.reach(Stage.MEASUREMENT)
    page = window(cast.participant)
    page.goto(story.url_of(cast.participant, "report"))
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the workbook").click()
    path = tmp_path / download.value.suggested_filename
    download.value.save_as(path)
    book = openpyxl.load_workbook(path)
    book["Summary"]["C5"], book["Summary"]["E5"] = "7,6010", "0,020"
    book.save(path)

    page.get_by_role("link", name="Upload a workbook or table").click()
    page.get_by_label("File", exact=True).set_input_files(path)
    press(page, "Read it and show me")
    expect(page.get_by_role("cell", name="7.6010")).to_be_visible()
    press(page, "Keep as the draft")
    press(page, "Send the results")
    expect(page.get_by_role("link", name="EX-K1 Lab A.xlsx")).to_be_visible()

    page.goto(story.url_of(cast.participant, "upload_results"))
    page.get_by_label("Or paste the cells").fill("Wet\tDry\tU\n7,55\t7,62\t0,05\n")
    press(page, "Read it and show me")
    page.get_by_label("B Dry").select_option("Value")
    press(page, "Read again")
    page.get_by_label("Expanded uncertainties with k = 2").check()
    press(page, "Read again")
    expect(page.get_by_role("heading", name="Changes from version 1")).to_be_visible()
    press(page, "Keep as the draft")
    press(page, "Send the results")
    expect(page.get_by_role("link", name="pasted.txt")).to_be_visible()

    sent = access.latest_submission(cast.participant, story.part(cast.participant))
    (result,) = sent.content.results
    assert (result.value, result.expanded_uncertainty, result.standard_uncertainty) == (
        "7.62",
        "0.05",
        "",
    )
