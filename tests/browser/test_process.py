"""A bottle, an extension and a request to check, between coordinator and participant."""

from datetime import timedelta
from pathlib import Path

from playwright.sync_api import expect

from comparisons.actions import deviations
from comparisons.models import Stage
from tests.browser.steps import confirm, fill, follow, press
from tests.comparisons.actions.test_registration import register


def test_from_registration_to_a_correction(story, cast, window):
    story.amend(bottles_are_weighed=True)
    story.reach(Stage.REGISTRATION)
    guest, coordinator = window(cast.member), window(cast.coordinator)
    follow(guest, "Register Lab M")
    guest.get_by_label("Pb").check()
    fill(guest, {"Shipping address": "1 Example Road"})
    press(guest, "Send the registration")
    coordinator.reload()
    follow(coordinator, "Answer registrations", "Registration to answer", "Accept or decline")
    press(coordinator, "Send the answer")

    follow(coordinator, "Bottles", "Add bottles")
    fill(coordinator, {"First number": "007", "How many": "4"})
    press(coordinator, "Add the bottles")
    follow(coordinator, "Allocate to all")
    press(coordinator, "Allocate")
    follow(coordinator, "Enter a weighing")
    coordinator.get_by_label("Bottle", exact=True).select_option(label="010")
    coordinator.get_by_label("Before dispatch, in its bag").check()
    air = {"Air pressure": "1013", "Air temperature": "20,5"}
    fill(coordinator, {"Balance reading": "300.000", **air})
    press(coordinator, "Save the weighing")
    coordinator.get_by_label("010").check()
    press(coordinator, "Dispatch")
    fill(coordinator, {"tracking number": "T-42"})
    press(coordinator, "Record the dispatch")
    story.reach(Stage.MEASUREMENT)

    guest.goto("/")
    confirm(guest, "Confirm receipt")
    follow(guest, "Enter a weighing")
    guest.get_by_label("On arrival").check()
    fill(guest, {"Balance reading": "299,85", **air})
    press(guest, "Save the weighing")
    expect(guest.get_by_text("alarm", exact=True)).to_be_visible()
    follow(guest, "Ask for an extension")
    until = (story.comparison.deadline + timedelta(days=14)).date()
    fill(guest, {"Day": until.isoformat(), "Reason": "The bottle has leaked."})
    press(guest, "Send the request")
    coordinator.goto("/")
    follow(coordinator, "Answer the request", "Grant an extension")
    press(coordinator, "Grant the extension")
    expect(coordinator.get_by_text("Set by an extension")).to_be_visible()

    story.send(cast.member, "76.1", lock=True)
    story.reach(Stage.CHECKING)
    coordinator.reload()
    follow(coordinator, "Ask to check for errors")
    press(coordinator, "Send the request")
    guest.goto("/")
    follow(guest, "Check your result", "Send a correction")
    fill(guest, {"Value": "7.61"})
    press(guest, "Save the draft and check it")
    fill(guest, {"Reason for this version": "The decimal point was misplaced."})
    press(guest, "Send the results")
    coordinator.reload()
    expect(coordinator.get_by_text(": corrected.")).to_be_visible()


def test_all_registrations_are_accepted_at_once(story, cast, window):
    story.reach(Stage.REGISTRATION)
    for user in (cast.member, cast.chair):
        register(story, user)
    page = window(cast.coordinator)
    follow(page, "Answer registrations", "Registration to answer")
    follow(page, "Accept all registrations")
    expect(page.get_by_label("Lab M (guest laboratory): Pb; 1 bottle")).to_be_checked()
    press(page, "Accept the registrations")
    expect(page.get_by_role("cell", name="Taking part")).to_have_count(5)


def test_pages_fit_a_phone_and_a_table_downloads_as_text(story, cast, window):
    story.reach(Stage.MEASUREMENT)
    deviations.add_deviation(story.part(cast.rival), description="=1+1", by=cast.coordinator)
    page = window(cast.coordinator, viewport={"width": 360, "height": 700})
    tabs = ("comparison", "protocol", "board", "bottles", "record", "deviations")
    own = [story.url_of(cast.coordinator, name) for name in ("participant", "report")]
    for address in ("/", *own, *map(story.url, tabs)):
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") == 360, address
    for control in ("Help", "Sign out"):
        expect(page.locator(".masthead").get_by_text(control)).to_be_in_viewport(ratio=1)
    assert page.locator("main").bounding_box()["y"] < 230
    with page.expect_download() as download:
        page.get_by_role("button", name="Download this table as CSV").click()
    assert '"Lab B","\'=1+1"' in Path(download.value.path()).read_text(encoding="utf-8-sig")
