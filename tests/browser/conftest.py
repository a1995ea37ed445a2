"""A real Chromium on a live server. Any console error or outside request fails the test."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from reports.actions import freezing
from reports.actions.rendering import render_all
from tests.browser.chromium import QUIET, find_chromium

# With these, following a link keeps the process and the frame of the page that it leaves.
THRIFTY = [
    "--disable-features=RenderDocument,BackForwardCache,PaintHolding",
    "--disable-gpu",
    "--disable-site-isolation-trials",
]
NO_PLOTS = "no-plots"  # a cookie


@pytest.fixture(scope="package")
def browser():
    path = find_chromium()
    if path is None:
        note = "No Chromium was found. Install it, or set CHROMIUM to its path."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(note)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright's event loop makes Django take the test for asynchronous code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        expect.set_options(timeout=60_000)
        chromium = playwright.chromium.launch(executable_path=path, args=[*QUIET, *THRIFTY])
        yield chromium
        chromium.close()


def _leaving_out_plots(site):
    """Here and not in the browser, which would then cache no file at all."""

    def answer(request, start_response):
        script = request["PATH_INFO"].endswith(("/plots.js", "/plotly.min.js"))
        if script and NO_PLOTS in request.get("HTTP_COOKIE", ""):
            start_response("200 OK", [("Content-Type", "text/javascript")])
            return []
        return site(request, start_response)

    return answer


@pytest.fixture(scope="session")
def _static_files_as_on_a_site():
    """Django's handler for tests would have every script fetched and compiled for every page."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("django.contrib.staticfiles.handlers.StaticFilesHandler", _leaving_out_plots)
        yield


@pytest.fixture(scope="session")
def live_server(_static_files_as_on_a_site, live_server):
    return live_server


@pytest.fixture(autouse=True)
def _only_final_reports_are_printed(monkeypatch):
    """The worker would print every draft as well, which no page here waits for."""
    monkeypatch.setattr(
        freezing, "render_all", lambda version: version.is_final and render_all(version)
    )


@pytest.fixture
def window(browser, live_server, settings, worker, visit):
    """`window(user)` is their home page, signed in. `window(None)` is anonymous and blank."""
    settings.SITE_URL = live_server.url
    contexts, faults = [], []

    def watch_request(request):
        if not request.url.startswith((f"{live_server.url}/", "blob:", "data:")):
            faults.append(f"A request to another host: {request.url}")

    def watch_console(message):
        if message.type == "error":
            faults.append(f"{message.text} ({message.location['url']})")

    def open_window(user, plots=True, **options):
        context = browser.new_context(base_url=live_server.url, **options)
        context.set_default_timeout(60_000)
        contexts.append(context)
        if not plots:
            context.add_cookies([{"name": NO_PLOTS, "value": "1", "url": live_server.url}])
        page = context.new_page()
        page.on("request", watch_request)
        page.on("console", watch_console)
        page.on("pageerror", lambda error: faults.append(str(error)))
        if user:
            session = visit(user).cookies[settings.SESSION_COOKIE_NAME]
            cookie = {"name": session.key, "value": session.value, "url": live_server.url}
            context.add_cookies([cookie])
            page.goto("/")
            expect(page.get_by_role("button", name="Sign out")).to_be_visible()
        return page

    yield open_window
    for context in contexts:
        context.close()
    assert faults == []
