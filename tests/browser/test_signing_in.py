from playwright.sync_api import expect

from tests.browser.steps import fill, press
from tests.cast import PASSWORD


def test_signing_in_with_the_form(window, cast):
    page = window(None)
    page.goto("/accounts/login/")
    fill(page, {"E-mail address": cast.participant.email, "Password": PASSWORD})
    press(page, "Sign in")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
