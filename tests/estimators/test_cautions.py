"""Each warning comes when it should, names the laboratory, and stays away from sound results."""

import numpy as np
import pytest

from estimators import EvaluationError, Result
from estimators.linking import Parent, link
from estimators.purity import Impurity
from tests.estimators.tables import ONE_VALUE, column, evaluated, table
from tests.reports.exhibits.figures.examples import published

B = [10, 10.1, 9.9, 10.05, 9.85]
METHODS_FOR_B = [
    name for name in ONE_VALUE if name not in ("given", "folded-power", "correlated-mean")
]


def warned(evaluation, words):
    return [each for each in evaluation["warnings"] if words in each]


@pytest.mark.parametrize("method", METHODS_FOR_B)
def test_sound_results_get_no_warning(method):
    assert evaluated(table(B, 0.1), method)["warnings"] == []


@pytest.mark.parametrize("method", ["decision-tree", "mean", "median", "reml"])
@pytest.mark.parametrize(
    ("value", "u", "size"),
    [(10120, 100, "1000 times larger"), (0.0101, 0.1, "990 times smaller"), (100.4, 1, "10 times")],
)
def test_a_slip_of_the_unit_is_named(method, value, u, size):
    (warning,) = warned(evaluated(table([*B, value], [0.1] * 5 + [u]), method), "slip of the unit")
    assert f"Lab 6 is about {size}" in warning


@pytest.mark.parametrize(
    ("values", "u"),
    [
        ([0.001, -0.3, 0.2, 0.002, 0.0015, 0.5], 0.3),  # around zero, where ratios mean nothing
        ([*B, 0.01], [0.1] * 5 + [8]),  # within its own uncertainty
        ([*B, 14], 0.1),
        ([0, 0, 0, 5], 1),
        ([4.2, 3.1, 5.0, 0.5, 3.8, 6.1], 1),
        ([0.9, 1.1, 1.3, 0.02, -0.5, -1.1], 0.2),
    ],
)
def test_other_distant_values_are_no_slip(values, u):
    assert warned(evaluated(table(values, u), "median"), "slip") == []


@pytest.mark.parametrize(
    ("values", "u"),
    [
        ([1, 2.3, 4.9, 2100], [0.1, 0.2, 0.5, 200]),
        ([0.2, 0.25, 0.18, 210], [0.12, 0.12, 0.12, 120]),
        ([20, 25, 18, 21000], [2, 2, 2, 11000]),
    ],
)
def test_a_slip_is_named_among_rough_results_too(values, u):
    (warning,) = warned(evaluated(table(values, u), "median"), "slip")
    assert "Lab 4" in warning


def test_honest_results_at_a_low_level_are_hardly_ever_taken_for_slips():
    rows = np.random.default_rng(0).normal(4, 2.2, (100, 8))
    quick = {"leave_one_out": "no", "bilateral": "no"}
    assert sum(bool(warned(evaluated(table(x), "mean", **quick), "slip")) for x in rows) <= 1


def test_each_of_several_slips_is_named_in_negative_values_too():
    found = warned(evaluated(table([-10, -10.1, -9.9, -9950, -1e-5], 1e-7), "median"), "slip")
    assert [each[13:18] for each in found] == ["Lab 4", "Lab 5"]


@pytest.mark.parametrize(("u", "named"), [(0.01, True), (0.044, True), (0.09, False)])
def test_a_result_that_governs_the_weighted_median_is_named(u, named):
    evaluation = evaluated(table([*B, 10.2], [0.1] * 5 + [u]), "weighted-median")
    assert len(warned(evaluation, "The result of Lab 6 has")) == named


def test_a_rejected_result_that_governs_the_mm_uncertainty_is_named_with_both_figures():
    evaluation = evaluated(table([*B, 0.01012], [0.1] * 5 + [0.0001]), "mm-estimate")
    alone = evaluated(table(B, 0.1), "mm-estimate")
    (warning,) = warned(evaluation, "rejects what Lab 6 reported")
    assert "0.00012 by that formula, and 0.049 from the other results" in warning
    assert evaluation["reference"]["uncertainty_without_rejected"] == pytest.approx(
        alone["reference"]["standard_uncertainty"]
    )


@pytest.mark.parametrize(("dof", "too_narrow"), [(2, True), (4, True), (30, False)])
def test_the_warning_on_degrees_of_freedom_comes_where_the_interval_is_too_narrow(dof, too_narrow):
    rng = np.random.default_rng(dof)
    x, u = rng.normal(size=(4000, 8)), np.sqrt(rng.chisquare(dof, (4000, 8)) / dof)
    precision = (u**-2).sum(axis=1)
    coverage = np.mean(abs((x / u**2).sum(axis=1)) / precision < 1.96 / np.sqrt(precision))
    found = warned(evaluated(table(x[0], u[0], dof), "weighted-mean"), "few degrees of freedom")
    assert (coverage < 0.9, bool(found)) == (too_narrow, too_narrow)


def test_only_the_laboratories_with_few_degrees_of_freedom_are_named():
    results = table(B, [0.03, 0.1, 0.1, 0.1, 0.1], [2, None, None, 50, None])
    assert warned(evaluated(results, "weighted-mean"), "stated by Lab 1 have few")
    assert not warned(evaluated(results, "weighted-mean", sample_sd=1), "degrees of freedom")
    linked = link(Parent(10, 0.05, table(B, 0.1)), results, ["Lab 1", "Lab 2"], "fixed")
    assert warned(linked.to_dict(), "stated by Lab 1 have few")


@pytest.mark.parametrize(
    ("method", "options", "expected"),
    [
        *((name, {}, True) for name in ("median", "algorithm-a", "mm-estimate", "reml")),
        ("dersimonian-laird", {"knapp_hartung": True}, False),
        *((name, {}, False) for name in ("mean", "weighted-mean", "hierarchical-gauss")),
    ],
)
def test_an_interval_from_the_spread_of_very_few_results_is_doubted(method, options, expected):
    found = warned(evaluated(table(B[:3], 0.1), method, **options), "only 3 results")
    assert bool(found) == expected


def test_a_relative_doe_needs_a_reference_value_that_is_clear_of_zero():
    def relative(value):
        given = evaluated(table([1]), "given", value=value, standard_uncertainty=0.5)
        return column(given, "relative_doe") + column(given, "relative_doe_expanded")

    assert relative(0.49) == relative(-0.49) == [None, None]
    assert relative(0.5)[0] == pytest.approx(1)


def test_a_flag_that_is_given_as_text_means_what_it_says():
    assert [Result("A", 1, 1, included=word).included for word in ("no", "False", "0", "Yes")] == [
        *(False, False, False, True)
    ]
    assert not Result("A", 1, 1, less_than="no").less_than
    assert not Impurity("Pb", 1, less_than="no").less_than
    assert not Parent(1, 1, table([1]), complete="no").complete
    for unclear in ("perhaps", float("nan")):
        with pytest.raises(EvaluationError, match="A: included must be true or false"):
            Result("A", 1, 1, included=unclear)


def test_k160_is_told_alike_for_the_smaller_and_the_larger_excess():
    platinum, palladium = (published(f"k160/{name}.csv", "decision-tree") for name in ("pt", "pd"))
    assert len(warned(platinum, "does not confirm")) == len(warned(palladium, "does not confirm"))
    assert warned(palladium, "does not confirm")
    assert warned(platinum, "p = 0.0497, which is below its threshold of 0.10")
