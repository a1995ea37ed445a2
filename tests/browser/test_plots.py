"""What only a browser can show of the plots and the evaluation form."""

from xml.etree import ElementTree

from playwright.sync_api import expect

from comparisons.models import Evaluation, Stage
from tests.reports import reviewing
from tests.reports.file_readers import pdf_pages

NAMES = ("<b>Lab A</b>", "%{x} $y$", "<a href='/x'>Lab C</a>")
TABLE = f"Lab;Value;u\n{NAMES[0]};7.60;0.02\n{NAMES[1]};7.65;0.01\n{NAMES[2]};7.62;0.03\nFar;9;0.1"


def test_the_calculator_draws_plots_that_zoom_download_and_keep_text(cast, window):
    page = window(cast.outsider, viewport={"width": 375, "height": 700})
    page.get_by_role("link", name="Calculator").click()
    page.get_by_label("Or paste the cells").fill(TABLE)
    page.get_by_role("button", name="Read it and show me").click()
    page.get_by_role("button", name="Evaluate").click()
    plot = page.locator(".plot.drawn")
    expect(plot.locator(".ytick text")).to_have_text([NAMES[0], NAMES[2], NAMES[1], "Far"])
    expect(plot.locator(".modebar-btn, svg a")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    whole = plot.locator(".xtick text").all_text_contents()
    plot.get_by_role("button", name="Zoom on the band").click()
    expect(plot.locator(".xtick text")).not_to_have_text(whole)
    marked = "plot => plot.querySelector('.js-plotly-plot').data.at(-1).visible"
    page.wait_for_function(marked, arg=plot.element_handle())  # for Far, which is off the scale
    plot.get_by_role("button", name="Zoom on the band").click()
    expect(plot.locator(".xtick text")).to_have_text(whole)
    page.wait_for_function(f"plot => !({marked})(plot)", arg=plot.element_handle())

    with page.expect_download() as svg:
        plot.get_by_role("button", name="Download as SVG").click()
    assert NAMES[0] in ElementTree.parse(svg.value.path()).getroot().itertext()
    with page.expect_download() as png:
        plot.get_by_role("button", name="Download as PNG").click()
    assert png.value.path().read_bytes().startswith(b"\x89PNG")

    page.get_by_role("link", name="Degrees of equivalence").click()
    page.get_by_label("Relative", exact=True).check()
    expect(plot.locator(".xtitle")).to_have_text("Relative DoE (%)")


def test_the_form_offers_the_settings_of_the_chosen_methods(story, cast, window):
    story.reach(Stage.CHECKING)
    page = window(cast.coordinator)
    page.goto(story.url("evaluate", story.measurand.pk))
    expect(page.get_by_text("Priors", exact=True)).to_be_hidden()
    page.get_by_role("checkbox", name="Hierarchical Gauss-Gauss").check()
    page.get_by_text("Priors", exact=True).click()
    page.get_by_label("Prior median of τ").fill("0,05")
    page.get_by_role("button", name="Run the evaluation").click()
    candidates = page.locator(".plot.drawn .ytick text")
    expect(candidates).to_contain_text(["1. Arithmetic mean", "2. Hierarchical"])
    assert Evaluation.objects.last().outcome["options"]["tau_prior_median"] == 0.05


WHOLLY_SHOWN = """plot => {
  const frame = plot.querySelector(".main-svg").getBoundingClientRect();
  return [...plot.querySelectorAll(".xtick text, .ytick text")].filter((label) => {
    const box = label.getBoundingClientRect();
    const inside = box.left >= frame.left - 1 && box.right <= frame.right + 1
      && box.top >= frame.top - 1 && box.bottom <= frame.bottom + 1;
    return inside && label.checkVisibility({ opacityProperty: true });
  }).map((label) => label.textContent);
}"""


def test_no_name_is_dropped_on_a_phone(cast, window):
    page = window(cast.outsider, viewport={"width": 390, "height": 800})
    for names in (
        ["A", "B", "C", "D", "E", "OUTLYING LAB"],
        ["OUTLYING LAB", *(f"Lab {n}" for n in range(9)), "WWWWWWWWWWWW"],
    ):
        rows = (f"{name};{7.6 + n / 100:.2f};0.02" for n, name in enumerate(names))
        page.get_by_role("link", name="Calculator").first.click()
        page.get_by_label("Or paste the cells").fill("\n".join(["Lab;Value;u", *rows]))
        page.get_by_role("button", name="Read it and show me").click()
        page.get_by_role("button", name="Evaluate").click()
        shown = page.locator(".plot.drawn").first.evaluate(WHOLLY_SHOWN)
        assert [name for name in names if name not in shown] == []


TOPS = "[...document.querySelectorAll('.piece')].map((piece) => piece.offsetTop)"


def draft(story, window):
    page = window(story.cast.rival, viewport={"width": 1200, "height": 500})
    page.goto(reviewing.draft_a(reviewing.evaluated(story)).get_absolute_url())
    return page


def test_plots_are_drawn_as_they_come_into_view_and_nothing_moves(story, window):
    page = draft(story, window)
    plots, tops = page.locator(".plot").all(), page.evaluate(TOPS)
    assert len(plots) > 2
    for plot in plots:
        if plot is plots[1]:
            expect(plots[-1].locator("svg")).to_have_count(0)
        plot.scroll_into_view_if_needed()
        expect(plot.locator(".xtick text").first).to_be_visible()
    assert page.evaluate(TOPS) == tops


def test_printing_draws_every_plot(story, window):
    page = draft(story, window)
    expect(page.locator('[id="pb--doe-plot"] svg')).to_have_count(0)
    printed = "".join(pdf_pages(page.pdf()))
    expect(page.locator(".plot:not(.drawn)")).to_have_count(0)
    assert page.locator('[id="pb--doe-plot"] .legendtext').first.text_content() in printed


def test_a_plot_that_is_swapped_in_is_drawn(story, window):
    page = draft(story, window)
    unread = page.locator('[id="pb--doe-plot"] .plot').evaluate(
        "plot => { plot = plot.cloneNode(true); plot.querySelector('.plot-frame').innerHTML = '';"
        "return plot.outerHTML }"
    )
    for _ in range(2):
        page.evaluate("html => htmx.swap('#authors', html, { swapStyle: 'innerHTML' })", unread)
        expect(page.locator("#authors .plot.drawn .point")).to_have_count(3)
