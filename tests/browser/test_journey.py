"""From an empty site to the plot of the degrees of equivalence, by clicks alone."""

from datetime import timedelta
from pathlib import Path

from playwright.sync_api import expect

from comparisons import clock
from tests.browser.steps import confirm, fill, follow, press
from tests.cast import PASSWORD

PASSWORDS = {"New password": PASSWORD, "The same password again": PASSWORD}
VALUES = {"Lab A": "7.6010", "Lab B": "7.654321", "Lab D": "7.6230", "Lab E": "9.1111"}


def join(window, inviter):
    page = window(None, timezone_id="Asia/Tokyo")
    page.goto(inviter.locator("code.copy").inner_text())
    expect(page.get_by_label("Time zone")).to_have_value("Asia/Tokyo")
    fill(page, PASSWORDS)
    press(page, "Create my account")
    return page


def set_up(window):
    page = window(None, plots=False)  # the participant, at the end, has them drawn
    page.goto("/")
    fill(page, {"Your e-mail": "coordinator@example.org", "first working group": "WG", **PASSWORDS})
    press(page, "Set up the site")
    follow(page, "Invite its chair.")
    fill(page, {"E-mail address": "chair@example.org"})
    expect(page.get_by_label("Chair", exact=True)).to_be_checked()
    press(page, "Invite")
    return page, join(window, page)


def plan(page):
    follow(page, "Comparisons", "New comparison")
    fill(page, {"Code": "EX-K1", "Title": "Lead in an invented soil"})
    press(page, "Create the comparison")
    follow(page, "Add a measurand")
    fill(page, {"Name": "Pb", "Unit": "mg/kg"})
    press(page, "Save the measurand")
    follow(page, "Write the protocol")
    fill(page, {"Material": "A soil."})
    page.get_by_label("Planned method").select_option("hierarchical-gauss")
    press(page, "Publish")
    follow(page, "Set the deadline")
    fill(page, {"Day": (clock.now() + timedelta(days=30)).date().isoformat()})
    press(page, "Save the deadline")


def invite(page, window, acronym):
    follow(page, "Invite institutes")
    fill(page, {"its acronym": acronym, "its contact": f"{acronym[-1]}@example.org"})
    page.get_by_label("already agreed").check()
    press(page, "Invite")
    return join(window, page)


def report(page, value, table=None):
    page.goto("/")
    follow(page, "Report your results")
    if table:
        table.write_text(f"laboratory,value,standard_uncertainty\nLab B,{value},0.03\n")
        follow(page, "Upload a workbook or table")
        page.get_by_label("File", exact=True).set_input_files(table)
        press(page, "Read it and show me")
        page.get_by_role("button", name="Keep as the draft").click()
    else:
        fill(page, {"Value": value, "Standard uncertainty": "0,02"})
        press(page, "Save the draft and check it")
    page.get_by_label("These results are final").check()
    press(page, "Send the results")
    expect(page.get_by_role("heading", name="Receipt")).to_be_visible()
    expect(page.get_by_role("cell", name=value)).to_be_visible()


def values_on_every_tab(page):
    page.goto("/")
    follow(page, "EX-K1")
    seen = ""
    for address in page.locator(".comparison-header .tabs a").evaluate_all(
        "a => a.map(x => x.href)"
    ):
        page.goto(address)
        seen += page.content()
    return {value for value in VALUES.values() if value in seen}


def test_from_blind_submission_to_the_plot(window, tmp_path):
    coordinator, chair = set_up(window)
    plan(coordinator)
    institutes = {acronym: invite(coordinator, window, acronym) for acronym in VALUES}
    chair.reload()
    follow(chair, "Authorise the comparison")
    press(chair, "Authorise")
    follow(coordinator, "Overview", "Send the call for participation")
    press(coordinator, "Send the call")
    confirm(coordinator, "Start the measurements")

    for acronym, page in institutes.items():
        report(page, VALUES[acronym], tmp_path / "result.csv" if acronym == "Lab B" else None)
    assert values_on_every_tab(coordinator) == set()

    follow(coordinator, "Overview")
    confirm(coordinator, "Close reporting")
    follow(coordinator, "Results", "Pb", "Exclude Lab E")
    fill(coordinator, {"Reason": "A contaminated blank."})
    press(coordinator, "Exclude the result")
    follow(coordinator, "Evaluate")
    press(coordinator, "Run the evaluation")
    follow(coordinator, "Adopt as the KCRV")
    fill(coordinator, {"Reasons": "As the protocol plans."})
    press(coordinator, "Adopt as the KCRV")
    participant = institutes["Lab A"]
    assert values_on_every_tab(participant) <= {VALUES["Lab A"]}

    follow(coordinator, "Overview")
    confirm(coordinator, "Disclose the results")
    participant.reload()
    follow(participant, "Results", "Pb")
    expect(participant.locator(".headline")).to_contain_text("7.62")
    expect(participant.locator(".plot.drawn")).to_have_count(2)
    expect(participant.locator("#does .plot .point")).to_have_count(len(VALUES))
    expect(participant.locator("#does table").first).to_contain_text("Lab E")

    with participant.expect_download() as download:
        participant.get_by_role("button", name="Download this table as CSV").first.click()
    assert '"Lab A",7.6010,0.02' in Path(download.value.path()).read_text(encoding="utf-8-sig")
