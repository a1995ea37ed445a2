import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import Result, evaluate
from reports.exhibits.evaluation_tabs import outcome_context
from reports.exhibits.figures import material
from reports.exhibits.figures.equivalence import doe_figure
from reports.exhibits.figures.interactive import to_plotly
from reports.exhibits.figures.results import results_figure
from reports.exhibits.figures.scale import Scale
from reports.exhibits.figures.tree import tree_figure
from reports.exhibits.measurand import Measurand, Reported
from tests.reports.exhibits.figures.examples import BOTTLES, MASS_FRACTION, gallery, published


def layer(figure, mark):
    (found,) = [each for each in figure.layers if each.mark == mark]
    return found


def bar(figure, mark, name):
    bars = layer(figure, mark)
    position = figure.x.labels.index(name)
    return [y for x, y in zip(bars.x, bars.y, strict=True) if x == position]


def test_results_rise_and_carry_both_bars():
    evaluation, figure = published("k160/pd.csv", "decision-tree"), gallery()["results"]
    tau = evaluation["dark_uncertainty"]["value"]
    assert figure.x.labels[0::9] == ("UNIIM", "NMISA")
    assert bar(figure, "thick", "UNIIM") == [2411, 2491]
    assert bar(figure, "thin", "UNIIM")[1] == pytest.approx(2451 + (40**2 + tau**2) ** 0.5)


def test_each_kind_of_result_has_its_own_shape():
    figure = gallery()["outliers"]
    assert [figure.x.labels[x] for x in layer(figure, "ring").x] == ["IPQ", "UMTS"]
    assert layer(gallery()["others"], "open-square").y == (10.1,)
    assert layer(gallery()["others"], "open-diamond").y == (9.9,)


def test_a_limit_has_a_tail_and_no_bar():
    figure = gallery()["limits"]
    assert bar(figure, "dotted", "BAM") == [21, figure.y.limits[0]]
    assert bar(figure, "thick", "BAM") == []


def test_an_asymmetric_band_keeps_both_sides():
    reference = published("p149/purity.csv", "folded-power")["reference"]
    band = layer(gallery()["asymmetric"], "band").y
    assert reference["value"] - min(band) == pytest.approx(reference["lower_uncertainty"])
    assert max(band) - reference["value"] == pytest.approx(reference["upper_uncertainty"])


def test_zoom_holds_the_band_and_is_needed_only_with_far_results():
    figure = gallery()["outliers"]
    band = layer(figure, "band").y
    assert figure.y.zoom[0] < min(band) < max(band) < figure.y.zoom[1]
    assert figure.needs_zoom
    assert not gallery()["results"].needs_zoom


def test_a_tooltip_has_the_reported_digits():
    measurand = Measurand("κ", "S/m", {"Lab A": Reported("0.513910", "0.00010")})
    results = [Result("Lab A", 0.51391, 0.0001), Result("Lab B", 0.5143, 0.0002)]
    figure = results_figure(evaluate(results, "mean").to_dict(), measurand)
    assert layer(figure, "dot").texts[0] == "Lab A\n0.513910 S/m\nu = 0.00010 S/m"


def test_many_or_long_names_run_down_the_side():
    assert len(gallery()["crowd"].y.labels) == 65
    assert not gallery()["multitude"].x.labels


def test_relative_does_are_divided_by_the_reference_value():
    evaluation = published("k160/pd.csv", "decision-tree")
    reference, row = evaluation["reference"]["value"], evaluation["results"][1]
    half = 100 * row["doe_expanded_recognising_dark"] / reference
    middle = 100 * (2735 - reference) / reference
    drawn = bar(gallery()["relative-doe"], "bar", "INTI")
    assert drawn == pytest.approx([middle - half, middle + half])


def test_stars_belong_to_the_standing_does_only():
    assert [name for name in gallery()["doe"].x.labels if "*" in name] == ["UNIIM*", "NMISA*"]
    assert not any("*" in name for name in gallery()["relative-doe"].x.labels)


def test_a_reference_value_of_zero_gives_absolute_does():
    evaluation = evaluate([Result("Lab A", -1, 1), Result("Lab B", 1, 1)], "mean").to_dict()
    assert doe_figure(evaluation, MASS_FRACTION, relative=True).y.title.endswith("(mg/kg)")


def test_the_tree_marks_the_path_and_an_overruled_branch():
    assert layer(gallery()["tree"], "white-text").texts == ("Hierarchical\nGauss-Gauss",)
    overruled = published("k160/pd.csv", "decision-tree", homogeneous="yes", overrule_reason="Test")
    figure = tree_figure(overruled, MASS_FRACTION)
    assert layer(figure, "white-text").texts == ("Adaptive\nweighted average",)
    assert "yes (overruled)" in layer(figure, "strong-text").texts
    assert "Cochran's Q, p < 0.0001" in layer(figure, "text").texts


def test_shared_digits_and_powers_of_ten_go_to_the_axis_title():
    scale = Scale.of([1.2345678912, 1.2345678934])
    assert scale.axis("Value", "Hz").title == "Value − 1.23456789 Hz (10⁻⁹ Hz)"
    assert scale(1.2345678934) == pytest.approx(3.4)
    assert Scale.of([1e-34, 3e-34]).axis("h", "J s").title == "h (10⁻³⁶ J s)"


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(-9, 9), st.integers(-40, 20), st.integers(-13, 1))
def test_the_stated_offset_is_the_one_taken_off(digits, power, spread):
    level = digits * 10.0**power
    scale = Scale.of([level, level + 10.0 ** (power + spread)])
    low, high = scale.axis("x").limits
    assert 1e-9 < high - low < 1e7
    if scale.offset:
        stated = scale.axis("x").title.split(" (")[0][4:].replace(" × 10", "e")
        stated = stated.translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))
        assert float(stated) == abs(scale.offset)


def test_bottles_stand_in_the_order_of_their_numbers():
    figure = material.homogeneity_figure(dict(reversed(BOTTLES.items())), MASS_FRACTION)
    assert figure.x.labels == ("3", "17", "42")
    assert layer(figure, "ring").y[1] == pytest.approx(10.045)


def test_linking_laboratories_are_filled_in_both_comparisons():
    figure = gallery()["linked"]
    for mark in ("dot", "square"):
        assert [figure.x.labels[x] for x in layer(figure, mark).x] == ["Lab A", "Lab B"]


def test_the_overview_shades_only_elements_with_a_reference_value():
    figure = gallery()["overview"]
    assert {figure.y.labels[y] for y in layer(figure, "pale-cell").y} == {"N"}
    assert {figure.x.labels[x] for x in layer(figure, "mid-cell").x} == {"LNE", "NIST"}


@pytest.mark.parametrize("method", ["decision-tree", "median", "weighted-median"])
@pytest.mark.parametrize(
    "values",
    [(5, 5, 5, 5), (0, 0, 0, 0), (1, 1.01, 0.99, 1000), (-3e-34, -3.1e-34, -2.9e-34, -3e-34)],
    ids=["equal", "zero", "thousandfold", "tiny"],
)
def test_awkward_results_give_every_figure_a_sound_frame(method, values):
    u = abs(values[0]) / 100 or 1
    results = [Result(f"Lab {n}", value, u) for n, value in enumerate(values)]
    evaluation = evaluate(results, method, seed=1).to_dict()
    figures = []
    for part in outcome_context(evaluation, MASS_FRACTION, {})["parts"]:
        page = outcome_context(evaluation, MASS_FRACTION, {"part": part.key, "scale": "relative"})
        figures += [f for each in (*page["exhibits"], page["does"]) if each for f in each.figures]
    assert len(figures) >= 5
    for figure in figures:
        json.dumps(to_plotly(figure), allow_nan=False)
        assert all(axis.limits[0] != axis.limits[1] for axis in (figure.x, figure.y))
