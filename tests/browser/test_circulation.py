"""A circulation with a drift, from planning to the final report."""

from datetime import timedelta

from playwright.sync_api import expect

from comparisons import clock
from tests.browser.steps import confirm, fill, follow, press
from tests.browser.whole_comparison import go, plan, publish
from tests.reports.file_readers import pdf_pages

# The weight gains 0.001 mg a day. Lab B is 0.050 mg too high.
ROUTE = (("Lab C", 1), ("Lab A", 1), ("Lab B", 1), ("Lab D", 1), ("Lab C", 2))
DAYS_APART = 14


def day(days_from_the_start):
    return (clock.now().date() + timedelta(days_from_the_start - 70)).isoformat()


def test_a_weight_goes_round_and_drifts(window, cast):
    pages, chair = plan(
        window,
        cast,
        "Travelling standards",
        "A weight, invented",
        "Mass",
        "mg",
        {"Reporting period": "3"},
    )
    page = pages["Lab C"]
    go(page, "Name the pilot laboratory")
    page.get_by_label("Pilot laboratory").select_option(label="Lab C")
    page.get_by_role("button", name="Save").click()
    go(page, "Enter the artefacts")
    fill(page, {"Name of the loop": "Loop 1", "Artefacts": "W1; steel"})
    press(page, "Add the loop")
    go(page, "Lay out the schedule")
    fill(
        page,
        {"Institutes, in order": "Lab A\nLab B\nLab D", "First day": day(0), "Weeks for each": "1"},
    )
    press(page, "Lay out the slots")
    go(page)
    confirm(page, "Start the measurements")

    for place, (name, visit) in enumerate(ROUTE):
        holder, since = pages[name], DAYS_APART * place
        go(holder, "Confirm receipt")
        fill(holder, {"Arrived on": day(since)})
        press(holder, "Confirm receipt")
        go(holder, "Report your results")
        value = 0.5 + since / 1000 + 0.05 * (name == "Lab B")
        for what, typed in (("Value", f"{value:.4f}"), ("Standard uncertainty", "0.0050")):
            holder.get_by_label(f"{what} for Mass, W1, visit {visit}", exact=True).fill(typed)
        holder.get_by_label("Measured on, or from").last.fill(day(since))
        press(holder, "Save the draft and check it")
        if place:
            holder.get_by_label("These results are final").check()
        press(holder, "Send the results")
        expect(holder.get_by_role("heading", name="Receipt")).to_be_visible()
        if visit == 1:
            go(holder, "Dispatch the artefacts")
            fill(holder, {"Dispatched on": day(since + 6)})
            press(holder, "Record the dispatch")

    go(page)
    confirm(page, "Close reporting")
    go(page, "Results", "Mass", "Exclude Lab B")
    fill(page, {"Reason": "Lab B found dust on the weight."})
    press(page, "Exclude the result")
    follow(page, "Evaluate")
    page.get_by_label("Drift of the artefacts").select_option(label="Linear in time")
    press(page, "Run the evaluation")

    public = publish(window, pages, chair)
    report = public.locator(".report")
    expect(report.get_by_role("row", name="W1").filter(has_text="0.365").first).to_be_visible()
    expect(report.get_by_role("row", name="Lab B").filter(has_text="0.0500").first).to_be_visible()
    assert "bottle" not in report.inner_text().lower()
    with public.expect_download() as download:
        follow(public, "PDF")  # appears when the worker has made it
    assert "Lab C (2)" in "".join(pdf_pages(download.value.path().read_bytes()))
