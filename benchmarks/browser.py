"""The demo's CCQM-K160 draft in Chromium: python -m benchmarks.browser

It opens the page and scrolls to its end, as a desktop and as a phone. The exit status is 1 if a
task is too long once Plotly has loaded, if the layout jumps, or if a plot is left undrawn.
"""

import sys
import tempfile

from playwright.sync_api import Browser, Page, sync_playwright

from tests.browser.chromium import QUIET, find_chromium
from tests.processes import Site, embedded_environment, wait_for

LONGEST_TASK = 300  # ms
PASSWORD = "only for this benchmark"
WINDOWS = {"desktop": {"width": 1280, "height": 900}, "phone": {"width": 390, "height": 800}}

WATCH = """
window.seen = { longtask: [], "layout-shift": [] };
for (const type in seen) {
  const keep = (list) => seen[type].push(...list.getEntries());
  new PerformanceObserver(keep).observe({ type, buffered: true });
}
"""
# The library is the last script, so the task in which it loads is the last to start before this.
FIGURES = """() => {
  const loaded = performance.getEntriesByType("navigation")[0].domContentLoadedEventStart;
  const longest = (tasks) => Math.max(0, ...tasks.map((task) => task.duration));
  return {
    loading: longest(seen.longtask.filter((task) => task.startTime < loaded)),
    longest: longest(seen.longtask.filter((task) => task.startTime >= loaded)),
    shift: seen["layout-shift"].reduce((sum, shift) => sum + shift.value, 0),
  };
}"""
HEIGHTS = "[...document.querySelectorAll('.plot')].map((plot) => plot.offsetHeight)"


def draft_of_k160(page: Page) -> str:
    """Signs in, and finds its address."""
    page.goto("/accounts/login/")
    page.locator("[name=username]").fill("coordinator@example.org")
    page.locator("[name=password]").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("link", name="CCQM-K160").first.click()
    page.get_by_role("link", name="Report", exact=True).click()
    page.get_by_role("link", name="Read version").click()
    return page.url


def read(browser: Browser, name: str, address: str, session: object) -> bool:
    """In a new context, so that Plotly is neither cached nor compiled."""
    with browser.new_context(viewport=WINDOWS[name], storage_state=session) as context:
        page = context.new_page()
        page.add_init_script(WATCH)
        page.goto(address)
        heights, at_first = page.evaluate(HEIGHTS), page.locator(".plot.drawn").count()
        for plot in page.locator(".plot").all():
            plot.scroll_into_view_if_needed()
            wait_for(lambda plot=plot: "drawn" in plot.get_attribute("class"), 30)
        page.wait_for_timeout(300)  # for the observers' last entries
        seen = page.evaluate(FIGURES)
        resized = sum(a != b for a, b in zip(heights, page.evaluate(HEIGHTS), strict=True))
    print(
        f"{name:8}{len(heights)} plots, {at_first} drawn on opening. Longest task: "
        f"{seen['loading']:.0f} ms until Plotly has loaded, {seen['longest']:.0f} ms after. "
        f"Layout shift {seen['shift']:.4f}; {resized} plots changed their height.",
        flush=True,
    )
    return bool(heights) and seen["longest"] <= LONGEST_TASK and not (seen["shift"] or resized)


def main() -> int:
    if not (path := find_chromium()):
        sys.exit("No Chromium was found. Install it, or set CHROMIUM to its path.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        where, environment = ("--data-dir", folder), embedded_environment()
        Site(environment, "demo", "--password", PASSWORD, *where).kill()
        # With no jobs, or the demo's reports would be printed beside the browser.
        with Site(environment, "serve", "--no-scheduler", *where) as site:
            browser = playwright.chromium.launch(executable_path=path, args=QUIET)
            with browser.new_context(base_url=site.address) as context:
                address, session = draft_of_k160(context.new_page()), context.storage_state()
            met = [read(browser, name, address, session) for name in WINDOWS]
    print(f"No task above {LONGEST_TASK} ms, and no jump: {'yes' if all(met) else 'NO'}")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
