"""The pilot of a circulation types one visit, and pastes the next from a spreadsheet."""

from playwright.sync_api import expect

from comparisons import access
from comparisons.models import Stage
from tests.circulation import Circulation

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def test_the_pilot_reports_two_visits(cast, window):
    story = Circulation(cast)
    story.add_measurand("Volume", "cm³")
    story.reach(Stage.MEASUREMENT).travel(to=0)
    page = window(cast.coordinator)

    def cell(what, whose):
        return page.get_by_label(f"{what} for {whose}", exact=True)

    def send(slot):
        page.get_by_label("Measured on, or from").last.fill(slot.received_on.isoformat())
        page.get_by_role("button", name="Save the draft and check it").click()
        page.get_by_role("button", name="Send the results").click()
        expect(page.get_by_text("This page is your receipt")).to_be_visible()

    page.goto(story.url_of(cast.coordinator, "report"))
    for artefact, value in (("W1", "0,5120"), ("W2", "-0.2310")):
        cell("Value", f"Mass, {artefact}, visit 1").fill(value)
        cell("Standard uncertainty", f"Mass, {artefact}, visit 1").fill("0.0050")
    page.get_by_label("Technique").first.fill("Substitution")
    page.get_by_role("button", name="Save the draft and check it").click()
    expect(page.get_by_text("Give the date of the measurement.")).to_be_visible()
    send(story.slots()[0])

    story.travel()
    page.goto(story.url_of(cast.coordinator, "report"))
    expect(cell("Value", "Mass, W1, visit 1")).to_be_hidden()
    block = "0.5140\t0.0050\t\t\t0.0030\r\n125.41\t\t0.04\t2\t0.01\r\n"
    cell("Value", "Volume, W1, visit 2").evaluate(PASTE, block)  # a row too low
    expect(cell("Value", "Volume, W1, visit 2")).to_be_empty()
    cell("Value", "Mass, W1, visit 2").evaluate(PASTE, block)
    send(story.slots()[-1])

    sent = access.latest_submission(cast.coordinator, story.part(cast.coordinator)).content
    assert [(r.measurand, r.which, r.value, r.u, r.shared_uncertainty) for r in sent.results] == [
        ("Mass", "W1, visit 1", "0.5120", 0.005, ""),
        ("Mass", "W2, visit 1", "-0.2310", 0.005, ""),
        ("Mass", "W1, visit 2", "0.5140", 0.005, "0.0030"),
        ("Volume", "W1, visit 2", "125.41", 0.02, "0.01"),
    ]
    assert {each.technique for each in sent.results} == {"Substitution"}
