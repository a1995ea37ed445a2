"""From a click to the redrawn plot of a trial, in Chromium: python -m benchmarks.trials

It starts the demo in a new folder, and tries CCQM-K160 Pd on its page and in the calculator.
Set CHROMIUM to the browser's path if it is somewhere unusual.
"""

import os
import re
import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from estimators import METHODS
from keycomp.published import FOLDER
from tests.processes import Site, embedded_environment

BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
PASSWORD = "for the benchmark"
TRIED = (
    *("median", "dersimonian-laird", "adaptive-weighted-average", "weighted-median"),
    *("hierarchical-gauss", "hierarchical-laplace", "hierarchical-skew-student", "decision-tree"),
)
PAUSE = 500  # ms between clicks, which keeps within the rate that one person is allowed

# Does the step, and waits until the browser has painted a new plot. Times are in ms.
TIMED = """step => new Promise((resolve) => {
  const answer = document.querySelector("[data-trial-answer]");
  const old = answer.querySelector(".plot");
  let job = false;
  const watcher = new MutationObserver(() => {
    job ||= Boolean(answer.querySelector("[data-waiting]"));
    const plot = answer.querySelector(".plot.drawn");
    if (!plot || plot === old) return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => {
      const request = performance.getEntriesByType("resource").at(-1).duration;
      resolve({ whole: performance.now() - start, request, job });
    }));
  });
  watcher.observe(answer, { subtree: true, childList: true, attributeFilter: ["class"] });
  performance.clearResourceTimings();
  const start = performance.now();
  if (step.method) {
    const select = document.querySelector("[data-trial] select");
    select.value = step.method;
    select.dispatchEvent(new Event("change", { bubbles: true }));
  } else {
    document.querySelectorAll(step.click)[step.index].click();
  }
})"""


def timed(page: Page, **step: object) -> dict[str, float]:
    page.wait_for_timeout(PAUSE)
    return page.evaluate(TIMED, step)


def try_methods(page: Page) -> None:
    """Chooses each method, and then unticks and ticks each result."""
    page.wait_for_selector(".plot.drawn")
    page.locator(".trial").evaluate("panel => panel.scrollIntoView()")
    first = timed(page, click=".trial > summary", index=0)
    print(
        f"Opening the panel: {first['whole']:.0f} ms, of which the request {first['request']:.0f}"
    )
    print(f"{'Method, in ms':<34} clicks  median    95 %  longest  request  jobs")
    boxes = range(page.locator(".ticks input").count())
    for method in TRIED:
        steps = [timed(page, method=method)]
        steps += [timed(page, click=".ticks input", index=n) for n in boxes for _ in range(2)]
        times = [step["whole"] for step in steps]
        figures = (
            statistics.median(times),
            statistics.quantiles(times, n=20, method="inclusive")[-1],
            max(times),
            statistics.median(step["request"] for step in steps),
        )
        jobs = sum(step["job"] for step in steps)
        cells = "".join(f"{each:8.0f}" for each in (len(steps), *figures))
        print(f"{METHODS[method].title:<33}{cells}{jobs:7}", flush=True)


def on_the_page(page: Page) -> None:
    page.get_by_role("link", name="Comparisons", exact=True).click()
    for name in ("CCQM-K160", "Results", "Pd"):
        page.get_by_role("link", name=name, exact=True).first.click()
    print("On the page of Pd")
    try_methods(page)


def in_the_calculator(page: Page) -> None:
    page.get_by_role("link", name="Calculator").click()
    page.get_by_label("Or paste the cells").fill((FOLDER / "k160/pd.csv").read_text())
    page.get_by_role("button", name="Read it and show me").click()
    page.get_by_role("button", name="Evaluate").click()
    print("\nIn the calculator")
    try_methods(page)


def main() -> None:
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)))
    with (
        tempfile.TemporaryDirectory() as folder,
        Site(embedded_environment(), "demo", "--data-dir", folder, "--password", PASSWORD) as site,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking", "--disable-gpu"]
        )
        page = browser.new_page(base_url=site.address, viewport={"width": 1280, "height": 800})
        page.goto("/")
        page.locator("[name=username]").fill("coordinator@example.org")
        page.locator("[name=password]").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        on_the_page(page)
        in_the_calculator(page)
        status = Path(f"/proc/{site.popen.pid}/status").read_text()
        kilobytes = int(re.findall(r"VmHWM:\s+(\d+)", status)[0])
        print(f"\nPeak memory of the web process: {kilobytes / 1024:.0f} MB")
        print(f"Load of the machine: {os.getloadavg()[1]:.1f} on {os.cpu_count()} cores")


if __name__ == "__main__":
    main()
