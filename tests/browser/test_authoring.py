"""A coordinator makes the report their own."""

from playwright.sync_api import expect

from tests.browser.test_review_journey import follow, press
from tests.reports import reviewing


def test_a_section_with_a_picture_an_equation_and_a_placed_table(window, story, cast):
    page = window(cast.coordinator, plots=False)
    page.goto(reviewing.evaluated(story).url("working_copy"))
    follow(page, "Pictures")
    file = {"name": "Our cell.png", "mimeType": "image/png", "buffer": reviewing.png()}
    page.locator("[type=file]").set_input_files(file)
    press(page, "Upload the picture")
    follow(page, "Back to the working copy")
    follow(page, "Add a section or an appendix")
    page.get_by_label("Title").fill("Findings")
    press(page, "Add the section")

    text, search = page.locator("textarea[name=text]"), page.get_by_role("searchbox")
    text.fill("The KCRV is ")
    for words, typed in (
        ("pb kcrv", "{{Pb: KCRV}}"),
        ("our-cell", "![Its caption](our-cell)"),
        ("place pb--doe}}", "{{place: pb--doe}}"),
    ):
        search.fill(words)
        press(page, typed)
    press(page, "Numbered equation")
    preview = page.locator("#preview")
    expect(preview.locator("math mfrac")).to_be_visible()
    expect(preview.locator("img")).to_be_visible()
    expect(preview.locator(".placed")).to_contain_text("degrees of equivalence")
    expect(preview).to_contain_text("mg/kg")
    press(page, "Save")

    follow(page, "Arrange the report")
    press(page, "Hide the section: Timeline")
    press(page, "Up: Findings")
    follow(page, "Back to the working copy")
    expect(page.locator('[id="timeline-table"]')).to_have_count(0)
    expect(page.locator('[id="picture-our-cell"] + [id="pb--doe"]')).to_be_visible()
    page.get_by_text("The authors have hidden or reworded 1 generated part").click()
    expect(page.get_by_text("Hidden: a table of “Timeline”")).to_be_visible()
