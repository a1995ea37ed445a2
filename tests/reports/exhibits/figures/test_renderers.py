import io
import json
import math
import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest
from PIL import Image

from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.interactive import to_plotly
from reports.exhibits.figures.marks import tick_labels
from reports.exhibits.figures.printed import to_png, to_svg
from tests.reports.exhibits.figures.examples import MARKUP, gallery, long_names


def texts_in(svg):
    """matplotlib draws text as outlines, after a comment that holds the words."""
    return re.findall(r"<!-- (.*?) -->", svg.decode())


def test_every_figure_survives_being_stored():
    for name, figure in gallery().items():
        stored = json.dumps(figure.to_dict(), allow_nan=False)
        assert Figure.from_dict(json.loads(stored)) == figure, name


def test_every_figure_is_drawn_in_print_within_a_page():
    for name, figure in gallery().items():
        svg = ElementTree.fromstring(to_svg(figure))
        assert svg.get("width") == "465pt", name
        assert float(svg.get("height").removesuffix("pt")) <= 620.01, name


def test_plotly_itself_accepts_every_figure():
    from plotly.graph_objects import Figure as Validated

    for figure in gallery().values():
        drawn = json.loads(json.dumps(to_plotly(figure), allow_nan=False))
        assert len(Validated(drawn["data"], drawn["layout"]).data) >= len(figure.layers)


def test_no_plot_offers_to_upload_results():
    assert all(to_plotly(each)["config"]["showSendToCloud"] is False for each in gallery().values())


def test_markup_in_a_name_stays_text_on_the_page():
    drawn = to_plotly(gallery()["markup"])
    ticks = drawn["layout"]["yaxis"]["ticktext"]
    assert {"&lt;b&gt;Lab A&lt;/b&gt;", "&#36;\\frac{&#36;", "%{x} &amp;amp;"} <= set(ticks)
    assert not re.search(r"<(?!br>)|\$|template", json.dumps([drawn["data"], drawn["layout"]]))


def test_markup_in_a_name_stays_text_in_print():
    texts = texts_in(to_svg(gallery()["markup"]))
    assert {"$\\frac{$", "_Lab C", MARKUP[-1]} <= set(texts)


def test_png_is_a_picture_of_the_asked_resolution():
    picture = Image.open(io.BytesIO(to_png(gallery()["doe"], dpi=144)))
    assert picture.width == 930
    assert picture.convert("L").getextrema()[0] < 60


def test_threads_draw_the_same_bytes():
    figures = [gallery()[name] for name in ("doe", "tree")] * 2
    with ThreadPoolExecutor(4) as pool:
        drawn = list(pool.map(to_svg, figures))
    assert drawn[:2] == drawn[2:] == [to_svg(figure) for figure in figures[:2]]


@pytest.mark.parametrize("count", [5, 65])
def test_long_names_are_shortened_but_stay_distinct(count):
    labels = tick_labels(long_names(count))
    assert len(set(labels)) == count
    assert max(len(line) for label in labels for line in label.splitlines()) <= 28


def test_everything_lies_inside_its_frame():
    for name, figure in gallery().items():
        if name == "zoomed":
            continue
        for axis in "xy":
            low, high = sorted(getattr(figure, axis).limits)
            places = [at for each in figure.layers for at in getattr(each, axis) if at is not None]
            assert math.isfinite(high - low), name
            assert low <= min(places) <= max(places) <= high, name
