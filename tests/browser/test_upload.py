"""A participant reports with the workbook, and another with cells pasted from a spreadsheet."""

import openpyxl
from playwright.sync_api import expect

from comparisons import access
from comparisons.models import Stage
from tests.browser.steps import fill, follow


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_a_table_with_its_own_name_for_the_measurand_and_then_a_corrected_one(story, cast, window):
    story.amend(questions=[{"text": "Digestion"}])
    story.reach(Stage.MEASUREMENT)
    page = window(cast.participant)

    def upload(value):
        follow(page, "Upload a workbook or table")
        table = f'Measurand;Value;u\nlead "total";{value};0.02'
        page.get_by_label("Or paste the cells").fill(table)
        press(page, "Read it and show me")
        page.get_by_label("Pb", exact=True).check()
        press(page, "Read again")
        expect(page.get_by_text("was read as Pb")).to_be_visible()
        press(page, "Keep as the draft")

    page.goto(story.url_of(cast.participant, "report"))
    fill(page, {"Digestion": "Fusion", "Value": "seven"})
    notes = {"name": "notes.txt", "mimeType": "text/plain", "buffer": b"Notes"}
    follow(page, "Upload a workbook or table")
    expect(page.get_by_role("alert")).to_contain_text("without keeping what you have typed")
    fill(page, {"Value": ""})
    page.get_by_label("Add attachments").set_input_files(notes)
    upload("76.1")
    follow(page, "Change the draft")
    fill(page, {"Comments": "Dried first.", "Degrees of freedom": "8"})
    upload("7.61")
    press(page, "Send the results")
    expect(page.get_by_role("link", name="notes.txt")).to_be_visible()

    sent = access.latest_submission(cast.participant, story.part(cast.participant)).content
    assert [(each.measurand, each.value) for each in sent.results] == [("Pb", "7.61")]
    assert (sent.answers, sent.comments) == ({"Digestion": "Fusion"}, "Dried first.")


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

    page.goto(story.url_of(cast.participant, "report"))
    fill(page, {"Comments": "Dried first."})
    follow(page, "Upload a workbook or table")
    page.get_by_label("File", exact=True).set_input_files(path)
    press(page, "Read it and show me")
    page.get_by_label("Keep what I gave earlier").check()
    press(page, "Read again")
    expect(page.get_by_text("Dried first.")).to_be_visible()

    page.goto(story.url_of(cast.participant, "upload_results"))
    page.get_by_label("Or paste the cells").fill("Wet\tDry\tU\n7,55\t7,62\t0,05\n")
    press(page, "Read it and show me")
    page.get_by_label("B Dry").select_option("Value")
    press(page, "Read again")
    page.get_by_label("Expanded uncertainties with k = 2").check()
    press(page, "Read again")
    expect(page.get_by_role("heading", name="Changes from your draft")).to_be_visible()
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


def test_a_paste_box_answers_while_it_is_filled(window, story, cast):
    page = window(cast.participant, plots=False)
    page.goto(story.reach("measurement").url_of(cast.participant, "report"))
    part = page.locator("fieldset.part").first
    part.get_by_label("Value", exact=True).fill("7.6")
    part.get_by_label("Standard uncertainty").fill("0.02")
    part.get_by_text("uncertainty budget and method").click()
    part.get_by_label("Replicates", exact=True).fill("Wet\tDry\n7,51\t7,61\n7,52\t7,59")
    part.get_by_label("Column B “Dry”").check()
    expect(part.get_by_role("cell", name="7.59")).to_be_visible()
    part.get_by_label("A Wet").select_option("Sample mass")
    expect(part.get_by_role("cell", name="7.52", exact=True)).to_be_visible()
    press(page, "Save the draft and check it")
    expect(page.get_by_role("cell", name="7.59")).to_be_visible()
