"""A trial at a meeting: by keyboard, on a phone, and on a bad connection."""

import pytest
from playwright.sync_api import expect

from comparisons.models import Evaluation
from keycomp.published import FOLDER
from tests.browser.steps import fill, follow, press
from tests.reports.reviewing import evaluated

OPEN = "Try other results or another method"
REFERENCE = "[aria-busy=false] [data-name=side-by-side] tbody tr:first-child td"
# Keeps each answer back until the test lets it through, and notes every trial value ever shown.
HOLD_BACK = """() => {
  const fetchNow = window.fetch;
  Object.assign(window, { held: [], shown: [] });
  window.fetch = (...sent) => new Promise((go) => held.push(() => go(fetchNow(...sent))));
  const answer = document.querySelector("[data-trial-answer]");
  new MutationObserver(() => shown.push(answer.querySelector("td:last-child").textContent))
    .observe(answer, { childList: true });
}"""


@pytest.fixture
def opened(story, window):
    def open_as(user, **options):
        page = window(user, **options)
        page.goto(evaluated(story).url("measurand_results", story.measurand.pk))
        page.get_by_text(OPEN).press("Enter")
        expect(page.locator(REFERENCE)).to_have_text(["7.626 mg/kg", "7.626 mg/kg"])
        return page

    return open_as


def test_a_coordinator_tries_by_keyboard_and_keeps_the_trial(cast, opened):
    page = opened(cast.coordinator)
    for key in ("Tab", "Tab", "Tab", "Tab", "Space"):  # past the method, Lab A and Lab C
        page.keyboard.press(key)
    expect(page.locator(REFERENCE)).to_have_text(["7.626 mg/kg", "7.612 mg/kg"])
    expect(page.get_by_role("checkbox", name="Lab B")).to_be_focused()
    expect(page.locator("[data-trial-status]")).to_contain_text("Trial: 7.612 mg/kg")
    expect(page.locator(".trial .plot.drawn .legendtext")).to_have_text(["Trial", "Adopted"])

    page.get_by_label("Method to try").select_option("decision-tree")
    expect(page.locator("[data-trial-answer]")).to_contain_text("needs at least 3 results")
    expect(page.locator(".trial table")).to_have_count(0)
    page.get_by_label("Method to try").select_option("median")
    expect(page.locator(".trial td").get_by_text("Median")).to_be_visible()

    press(page, "Keep as a run…")
    follow(page, "Cancel")
    expect(page.get_by_role("checkbox", name="Lab B")).not_to_be_checked()
    press(page, "Keep as a run…")
    fill(page, {"Reason for excluding Lab B": "An interference."})
    press(page, "Keep it as a run")
    expect(page.locator(".headline")).to_contain_text("7.612")
    assert Evaluation.objects.last().method == "median"


def test_an_answer_that_comes_late_is_never_shown(cast, opened):
    page = opened(cast.participant, plots=False)
    page.evaluate(HOLD_BACK)
    page.get_by_role("checkbox", name="Lab B").uncheck()
    page.get_by_role("checkbox", name="Lab B").check()
    page.get_by_role("checkbox", name="Lab A").uncheck()
    expect(page.locator("[data-trial-answer]")).to_have_attribute("aria-busy", "true")
    for _ in range(2):
        page.wait_for_function("() => held.length")
        page.evaluate("() => held.pop()()")
    expect(page.locator(REFERENCE)).to_have_text(["7.626 mg/kg", "7.639 mg/kg"])
    assert set(page.evaluate("() => shown")) == {"7.639 mg/kg"}


def test_a_lost_connection_leaves_no_figures_of_another_trial(cast, opened):
    page = opened(cast.participant, plots=False)
    page.evaluate("() => { window.fetchNow = fetch; window.fetch = () => Promise.reject(); }")
    page.get_by_role("checkbox", name="Lab B").uncheck()
    expect(page.locator("[data-trial-answer]")).to_have_text(
        "The site cannot be reached. Try again"
    )
    page.evaluate("() => { window.fetch = fetchNow; }")
    press(page, "Try again")
    expect(page.locator(REFERENCE)).to_have_text(["7.626 mg/kg", "7.612 mg/kg"])


def test_a_slow_trial_arrives_in_the_calculator_on_a_phone(cast, window, settings):
    settings.TRIAL_SECONDS = 0
    page = window(cast.outsider, viewport={"width": 375, "height": 700})
    follow(page, "Calculator")
    fill(page, {"Or paste the cells": "Lab;Value;u\n<b>A</b>;1.0;0.1\nB;1.2;0.1\nC;1.7;0.1"})
    press(page, "Read it and show me")
    press(page, "Evaluate")
    page.get_by_text(OPEN).click()
    page.get_by_label("Method to try").select_option("mean")
    page.get_by_role("checkbox", name="<b>A</b>").uncheck()
    expect(page.locator(REFERENCE).last).to_have_text("1.45")
    expect(page.locator(".trial td").get_by_text("<b>A</b>")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    press(page, "Keep as a run")
    expect(page.get_by_role("heading", name="evaluation 2")).to_be_visible()
    expect(page.locator(".headline")).to_contain_text("1.45")


def test_the_calculator_integrates_and_the_sampler_checks_it(cast, window):
    page = window(cast.outsider, plots=False)
    follow(page, "Calculator")
    fill(page, {"Or paste the cells": (FOLDER / "k160/pd.csv").read_text()})
    press(page, "Read it and show me")
    press(page, "Evaluate")
    follow(page, "Check with the sampler")
    expect(page.get_by_role("status")).to_contain_text("The two agree")
    expect(page.locator(REFERENCE).first).to_have_text("2864")
