"""A purity with its impurities, and a follow-up with its link, from the form to the report."""

from playwright.sync_api import expect

from comparisons.actions import planning
from comparisons.intake.content import Content, Impurity
from comparisons.models import Stage
from tests.cast import Story, result


def follow(page, *names):
    for name in names:
        page.get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=name).click()


def adopt(page):
    follow(page, "Adopt as the reference value")
    page.get_by_label("Reasons").fill("As planned.")
    press(page, "Adopt as the reference value")


def test_a_purity_goes_from_the_form_to_the_report(cast, window):
    story = Story(cast, kind="pilot")
    planning.save_measurand(story.measurand, name="Purity", unit="kg/kg", by=cast.coordinator)
    story.reach(Stage.MEASUREMENT)
    for user, value, lead in ((cast.rival, "0.99997", "30"), (cast.coordinator, "0.99996", "40")):
        listed = (Impurity("Pb", lead, "2"),)
        story.send(user, Content((result(value, "2e-6", "Purity", "kg/kg", impurities=listed),)))

    page = window(cast.participant)
    page.goto(story.url_of(cast.participant, "report"))
    part = page.get_by_role("group", name="Purity")
    part.get_by_label("Value", exact=True).fill("0,99990")
    part.get_by_label("Standard uncertainty").fill("0,000003")
    part.get_by_text("Impurities, replicates").click()
    part.get_by_label("Impurities").fill("Element;Value;u\nPb;33;2\nSn;< 4;")
    page.locator("main .button.primary").click()
    expect(page.get_by_text("one minus the listed impurities is 0.9999650").first).to_be_visible()
    page.locator("main .button.primary").click()
    page.wait_for_url("**/submissions/1/?sent")
    story.reach(Stage.DRAFT_A).evaluate("folded-power")

    page = window(cast.coordinator)
    page.goto(story.url("results"))
    follow(page, "Impurities", "Evaluate the impurities")
    press(page, "Evaluate all elements")
    expect(page.locator(".plot.drawn .ytick text")).to_have_text(["Sn", "Pb"])
    follow(page, "Sn")
    expect(page.locator(".plot.drawn .legendtext")).to_have_text(["Less than"])
    page.goto(story.url("working_copy"))
    expect(page.get_by_role("heading", name="Reported impurities")).to_be_visible()


def test_a_follow_up_is_linked_to_a_published_report(cast, window):
    story = Story(cast, kind="follow_up").reach(Stage.DRAFT_A)
    page = window(cast.coordinator)
    page.goto(story.url("links"))
    follow(page, "Enter a parent from its report")
    page.get_by_label("Code of the parent").fill("EX-K0")
    page.get_by_label("Source").fill("An invented report")
    page.get_by_label("Reference value (required)").fill("5.125")
    page.get_by_label("Its standard uncertainty").fill("0.013")
    page.get_by_label("The parent's results").fill(
        "Lab;Value;u\nLab A;5.101;0.02\nLab B;5.154;0.02"
    )
    for name in ("Lab A", "Lab B"):
        page.get_by_role("checkbox", name=name).check()
    page.get_by_label("Correlation of Lab B").fill("1.5")
    press(page, "Save the parent")
    expect(page.get_by_role("alert")).to_contain_text("from −1 to 1")
    page.get_by_label("Correlation of Lab B").fill("0,5")
    press(page, "Save the parent")
    follow(page, "Link to the parent")
    press(page, "Compute the link")
    adopt(page)
    page.get_by_role("row", name="Offset between the materials").scroll_into_view_if_needed()
    expect(page.locator(".plot.drawn .legendtext", has_text="EX-K0, linking")).to_be_visible()
    expect(page.get_by_role("row", name="Offset between the materials")).to_contain_text("2.501")
    page.goto(story.url("working_copy"))
    expect(page.get_by_role("heading", name="The link to the parent comparison")).to_be_visible()
