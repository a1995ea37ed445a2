"""The steps that a comparison of any pattern takes, before the measurements and after them."""

from datetime import timedelta

from playwright.sync_api import expect

from comparisons import clock
from tests.browser.steps import confirm, fill, follow, press
from tests.cast import person


def go(page, *links):
    """From the comparison's overview."""
    page.goto("/comparisons/")
    follow(page, "EX-K5", *links)


def plan(window, cast, pattern, title, measurand, unit, terms):
    """Until the call is sent. Each institute's page, of which Lab C's is the coordinator's."""
    people = cast.participant, cast.rival, cast.coordinator, person("fourth", "Lab D")
    pages = {str(user.institute): window(user, plots=False) for user in people}
    page, chair = pages["Lab C"], window(cast.chair, plots=False)
    page.goto("/comparisons/new/")
    fill(page, {"Code": "EX-K5", "Title": title})
    page.get_by_label("Pattern").select_option(label=pattern)
    page.get_by_label("WG", exact=True).check()
    press(page, "Create the comparison")
    follow(page, "Add a measurand")
    fill(page, {"Name": measurand, "Unit": unit})
    press(page, "Save the measurand")
    follow(page, "Write the protocol")
    page.locator("[name=material]").fill("As its title says.")
    fill(page, terms)
    press(page, "Publish")
    if "Reporting period" not in terms:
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
    return pages, chair


def publish(window, pages, chair):
    """From an evaluation's page to the final report, as the public sees it."""
    page = pages["Lab C"]
    follow(page, "Adopt as the KCRV")
    fill(page, {"Reasons": "As the protocol plans."})
    press(page, "Adopt as the KCRV")
    go(page)
    confirm(page, "Disclose the results")
    go(page, "Issue Draft A")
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
    return public
