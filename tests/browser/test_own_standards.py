"""Each pattern with standards of one's own, from planning to the final report."""

from datetime import timedelta

from playwright.sync_api import expect

from comparisons import clock
from tests.browser.steps import confirm, fill, follow, press
from tests.cast import person
from tests.reports.file_readers import pdf_pages

VALUES = {"Lab A": "380.41", "Lab B": "420.22", "Lab C": "400.07", "Lab D": "440.75"}


def go(page, *links):
    """From the comparison's overview."""
    page.goto("/comparisons/")
    follow(page, "EX-K5", *links)


def plan(window, cast, pattern):
    """Until the measurements start. Each institute's page, of which Lab C's is the coordinator's."""
    people = cast.participant, cast.rival, cast.coordinator, person("fourth", "Lab D")
    pages = {str(user.institute): window(user, plots=False) for user in people}
    page, chair = pages["Lab C"], window(cast.chair, plots=False)
    page.goto("/comparisons/new/")
    fill(page, {"Code": "EX-K5", "Title": "Carbon dioxide in air, invented"})
    page.get_by_label("Pattern").select_option(label=pattern)
    page.get_by_label("WG", exact=True).check()
    press(page, "Create the comparison")
    follow(page, "Add a measurand")
    fill(page, {"Name": "CO2", "Unit": "µmol/mol"})
    press(page, "Save the measurand")
    follow(page, "Write the protocol")
    page.locator("[name=material]").fill("Carbon dioxide in synthetic air.")
    press(page, "Publish")
    follow(page, "Set the deadline")
    fill(page, {"Day": (clock.now() + timedelta(days=30)).date().isoformat()})
    press(page, "Save the deadline")
    follow(page, "Invite institutes")
    for name in pages:
        page.get_by_label(name).check()
    page.get_by_label("already agreed").check()
    press(page, "Invite")
    go(chair, "Authorise the comparison")
    press(chair, "Authorise")
    go(page, "Send the call for participation")
    press(page, "Send the call")
    confirm(page, "Start the measurements")
    return pages, chair


def all_report(pages):
    for name, page in pages.items():
        go(page, "Report your results")
        fill(page, {"Value": VALUES[name], "Standard uncertainty": "0.10"})
        press(page, "Save the draft and check it")
        page.get_by_label("These results are final").check()
        press(page, "Send the results")
        expect(page.get_by_role("heading", name="Receipt")).to_be_visible()


def paste(page, table, button, reason=""):
    page.get_by_label("Or paste the cells").fill(table)
    if reason:
        fill(page, {"Reason": reason})
    press(page, "Read it and show me")
    press(page, button)


def conclude(window, pages, chair):
    """From Checking to the final report, as the public sees it."""
    page = pages["Lab C"]
    go(page, "Results", "CO2", "Evaluate")
    press(page, "Run the evaluation")
    follow(page, "Adopt as the KCRV")
    fill(page, {"Reasons": "As the protocol plans."})
    press(page, "Adopt as the KCRV")
    go(page)
    confirm(page, "Disclose the results")
    go(page)
    confirm(page, "Issue Draft A")
    expect(page.locator(".report > header")).to_contain_text("version A1")
    for each in pages.values():
        go(each, "Review Draft A", "Approve or object")
        each.get_by_label("We approve this draft").check()
        press(each, "Send the answer")
    go(page)
    confirm(page, "Issue Draft B")
    go(chair, "Review Draft B", "Approve or return")
    chair.get_by_label("Approve it").check()
    press(chair, "Record the decision")
    expect(chair.locator(".report > header")).to_contain_text("Final report, version F1")
    public = window(None)
    public.goto("/reports/")
    follow(public, "EX-K5")
    public.locator('[id="co2--doe-plot"]').scroll_into_view_if_needed()
    expect(public.locator('[id="co2--doe-plot"] .plot .point')).to_have_count(len(VALUES))
    return public


def test_samples_with_their_own_reference_values(window, cast):
    pages, chair = plan(window, cast, "Samples that each have their own reference value")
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
    pages, chair = plan(window, cast, "Standards that the institutes send in")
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
    expect(report).to_contain_text("1.10188")
    # Each response is its value over 400, so every standard lies on the line.
    expect(public.locator('[id="co2--doe"]').get_by_role("row", name="Lab D")).to_contain_text(
        "0.00"
    )
    assert "bottle" not in report.inner_text().lower()
