"""Writing the protocol with its preview, and its way past the chair."""

from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press
from tests.reports.file_readers import pdf_pages

SHEET = {"name": "safety sheet.pdf", "mimeType": "application/pdf", "buffer": b"Wear gloves."}
MATERIAL = """Each bottle holds **20 g** of PbSO~4~.^[Milled to 50 µm.]

# Storage

- Keep it dry
- Keep it below 25 °C

Table: Batches

| Batch | Bottles |
|---|---|
| A | 40 |
| B | 12 |"""
DRYING = "Correct to dry mass:\n\n$$ w = \\frac{w_0}{1 - h} $$"


def test_a_protocol_is_written_returned_and_printed(story, cast, window):
    page = window(cast.coordinator)
    page.goto(story.url("edit_protocol"))
    fill(page, {"Material": MATERIAL, "Dry-mass procedure": DRYING, "Minimum sample mass": "?"})
    expect(page.get_by_label("Preview: Material").locator("b").first).to_have_text("20 g")
    expect(page.get_by_label("Preview: Dry-mass").locator("math")).to_be_visible()
    page.locator(".editor").nth(1).get_by_role("button", name="Bold").click()
    page.keyboard.type("Shake it")
    expect(page.get_by_label("Preview: Instructions").locator("b")).to_have_text("Shake it")
    page.get_by_label("Add attachments").set_input_files(SHEET)
    press(page, "Publish")
    expect(page.get_by_role("checkbox", name="safety sheet.pdf")).to_be_checked()
    fill(page, {"Minimum sample mass": "0.5", "What has changed": "More detail."})
    press(page, "Publish")
    expect(page.get_by_text("Version 2 of the protocol is published.")).to_be_visible()

    follow(page, "Protocol")
    expect(page.get_by_role("link", name="safety sheet.pdf")).to_be_visible()
    press(page, "Make a PDF")
    with page.expect_download() as pdf:
        follow(page, "Download the PDF")
    text = "".join(pdf_pages(pdf.value.path().read_bytes()))
    assert "holds 20 g of" in text
    assert "safety sheet.pdf" in text

    page = window(cast.chair)
    follow(page, "Authorise the comparison", "Return the protocol")
    fill(page, {"What should be changed": "Say how it was milled."})
    press(page, "Return the protocol")
    page = window(cast.coordinator)
    follow(page, "Revise the protocol")
    expect(page.get_by_text("Say how it was milled.")).to_be_visible()
