"""Each pattern with standards of one's own, from planning to the final report."""

from playwright.sync_api import expect

from reports.document.table import DIGIT_GAP
from tests.browser.steps import confirm, fill, follow, press
from tests.browser.whole_comparison import go, plan, publish
from tests.reports.file_readers import pdf_pages

VALUES = {"Lab A": "380.41", "Lab B": "420.22", "Lab C": "400.07", "Lab D": "440.75"}


def start(window, cast, pattern):
    terms = {"Instructions": "Send the cylinder to Lab C, with at least 3 MPa left."}
    pages, chair = plan(window, cast, pattern, "CO2 in air, invented", "CO2", "µmol/mol", terms)
    confirm(pages["Lab C"], "Start the measurements")
    return pages, chair


def all_report(pages):
    for name, page in pages.items():
        go(page, "Report your results")
        fill(page, {"Value": VALUES[name], "Standard uncertainty": "0.10"})
        press(page, "Save the draft and check it")
        page.get_by_label("These results are final").check()
        press(page, "Send the results")
        expect(page.get_by_role("heading", name="Receipt")).to_be_visible()


def paste(page, table, button):
    page.get_by_label("Or paste the cells").fill(table)
    press(page, "Read it and show me")
    press(page, button)


def conclude(window, pages, chair):
    """From Checking to the final report, as the public sees it."""
    page = pages["Lab C"]
    go(page, "Results", "CO2", "Evaluate")
    press(page, "Run the evaluation")
    public = publish(window, pages, chair)
    public.locator('[id="co2--doe-plot"]').scroll_into_view_if_needed()
    expect(public.locator('[id="co2--doe-plot"] .plot .point')).to_have_count(len(VALUES))
    return public


def test_samples_with_their_own_reference_values(window, cast):
    pages, chair = start(window, cast, "Samples that each have their own reference value")
    page = pages["Lab C"]
    go(page, "Allocate samples", "Upload a list")
    cylinders = "Cylinder;Institute\nD1;Lab A\nD2;Lab B\nD3;Lab C\nD4;Lab D\nD5;Lab D"
    paste(page, cylinders, "Store the bottles")
    all_report(pages)

    go(page, "Enter the reference values", "Upload or paste reference values")
    table = "Cylinder\tx_grav\tU (k=2)\nD1\t380,362\t0,08\nD2\t420,315\t0,08\nD3\t400,048\t0,08"
    paste(page, f"{table}\nD4\t440,577\t0,08\nD5\t459,913\t0,08", "Store the reference values")
    expect(page.get_by_role("row", name="D2")).to_contain_text("420.315")
    go(chair, "Samples’ values")
    expect(chair.get_by_role("row", name="D2")).to_contain_text("hidden")

    go(page)
    confirm(page, "Close reporting")
    go(page, "Say which samples were measured")
    expect(page.get_by_text("It does not say which of D4 and D5 was measured.")).to_be_visible()
    follow(page, "Say which sample it measured")
    page.get_by_label("Sample").select_option(label="D4: allocated, Lab D")
    fill(page, {"Reason": "Lab D never opened D5."})
    press(page, "Save")

    public = conclude(window, pages, chair)
    doe = public.locator('[id="co2--doe"]').get_by_role("row", name="Lab D")
    expect(doe).to_contain_text("0.17")  # 440.75 − 440.577
    with public.expect_download() as download:
        follow(public, "PDF")  # appears when the worker has made it
    text = "".join(pdf_pages(download.value.path().read_bytes()))
    assert "440.577" in text
    assert "459.9" not in text


def test_standards_that_are_sent_in(window, cast):
    pages, chair = start(window, cast, "Standards that the institutes send in")
    page = pages["Lab C"]
    all_report(pages)
    go(page)
    confirm(page, "Close reporting")

    go(page, "Enter the responses", "Upload or paste responses")
    table = "Institute;Response;u\nLab A;0.95103;0.0001\nLab B;1.05055;0.0001\nLab C;1.00018;0.0001"
    paste(page, table, "Store the responses")
    go(page, "Results", "CO2")
    expect(page.get_by_text("The response is missing for Lab D (CO2).")).to_be_visible()
    follow(page, "See what is missing.", "Upload or paste responses")
    paste(page, f"{table}\nLab D;1.10188;0.0001", "Store the responses")
    expect(page.get_by_text("Stored 1 response.")).to_be_visible()

    public = conclude(window, pages, chair)
    report = public.locator(".report")
    expect(report).to_contain_text(f"1.101{DIGIT_GAP}88")
    expect(report).to_contain_text("supplied responses, and may have known them")
    # Each response is its value over 400, so every standard lies on the line.
    expect(public.locator('[id="co2--doe"]').get_by_role("row", name="Lab D")).to_contain_text(
        "0.00"
    )
    assert "bottle" not in report.inner_text().lower()
