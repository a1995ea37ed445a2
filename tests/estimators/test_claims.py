"""The least CMC: the cases that once went wrong, and properties that hold for every method."""

import math
from dataclasses import replace

import numpy as np
import pytest

from estimators import METHODS, Result
from estimators.linking import Parent, link
from tests.estimators.tables import CLOSED_FORMS, ONE_VALUE, column, evaluated, table
from tests.reports.exhibits.figures.examples import published

B = [10, 10.1, 9.9, 10.05, 9.85]
LEAST = "minimum_cmc_expanded"


def first(results, method, **options):
    return evaluated(results, method, leave_one_out="no", bilateral="no", **options)["results"][0]


def test_k73_supports_none_of_its_smallest_uncertainties():
    evaluation = published("k73/results.csv", "dersimonian-laird")
    tau = evaluation["dark_uncertainty"]["value"]
    rows = {row["laboratory"]: row for row in evaluation["results"]}
    assert rows["NIST"][LEAST] == pytest.approx(2 * math.hypot(0.00000225, tau))
    assert min(column(evaluation, LEAST)) > 2 * 0.000024  # the report's floor for u(d)
    assert rows["IPQ"][LEAST] == pytest.approx(0.000786, abs=1e-6)


@pytest.mark.parametrize("u", [0.2, 0.1001, 0.1, 0.01])
@pytest.mark.parametrize("options", [{}, {"covariance": False}, {"dispersion_corrected": True}])
def test_a_smaller_uncertainty_buys_no_smaller_claim_in_a_weighted_mean(u, options):
    row = first(table([11, 10, 10, 10, 10], [u, 0.2, 0.2, 0.2, 0.2]), "weighted-mean", **options)
    assert row[LEAST] == pytest.approx(math.sqrt(1 - 0.2**2))


@pytest.mark.parametrize("size", [2, 6, 300])
@pytest.mark.parametrize("u", [0.9, 0.01])
def test_the_least_claim_and_the_extra_uncertainty_bring_a_weighted_mean_to_its_limit(size, u):
    results = table([9] + [0] * (size - 1), [u] + [1] * (size - 1))
    row = first(results, "weighted-mean", sample_sd=0.3)
    assert row[LEAST] == pytest.approx(2 * math.hypot(u, row["extra_uncertainty"]))
    results[0] = replace(results[0], standard_uncertainty=row[LEAST] / 2)
    assert first(results, "weighted-mean", sample_sd=0.3)["en"] == pytest.approx(1)


@pytest.mark.parametrize("method", ["decision-tree", "hierarchical-gauss"])
def test_an_outlier_that_agrees_by_its_few_degrees_of_freedom_supports_no_less_than_that(method):
    evaluation = evaluated(table([*B, 10120], 0.1, dof=2), method)
    *others, outlier = evaluation["results"]
    assert (outlier["consistent"], outlier["agrees_only_through"]) == (True, "dof")
    assert outlier[LEAST] >= outlier["doe_expanded"] > 10110
    assert [row[LEAST] for row in others] == [0.2] * 5
    assert any(each.startswith("Lab 6 agrees") for each in evaluation["warnings"])


def test_a_result_that_is_the_weighted_median_by_its_own_weight_supports_no_claim():
    row = first(table([11, *B], [0.01] + [0.1] * 5), "weighted-median")
    assert (row["consistent"], row[LEAST]) == (True, None)
    assert first(table([10, *B], [0.01] + [0.1] * 5), "weighted-median")[LEAST] == 0.02


def test_a_linking_laboratory_is_judged_by_the_link_through_the_others():
    parent = Parent(0, 0.1, table([0, 0, 0], 0.2))

    def least(u):
        follow_up = table([6, 5, 5], [u, 0.2, 0.2])
        linked = link(parent, follow_up, {f"Lab {n}": 0 for n in (1, 2, 3)}, "fixed")
        return linked.to_dict()["results"][0][LEAST]

    assert [least(u) for u in (0.2, 0.01)] == pytest.approx([math.sqrt(1 - 4 * 0.02)] * 2)


@pytest.mark.parametrize("u", [0.5, 0.01])
def test_an_inconsistent_laboratory_on_which_the_link_rests_supports_no_claim(u):
    parent = evaluated(table([51.5, 50, 50.2, 49.8, 50.1], [0.5] + [0.3] * 4), "weighted-mean")
    linked = link(Parent.from_evaluation(parent), table([61.5], u), ["Lab 1"], "fixed")
    (row,) = linked.to_dict()["results"]
    assert (row["consistent"], row[LEAST]) == (False, None)


@pytest.mark.parametrize("u", [0.3, 0.05, 0.005])
def test_where_the_doe_ignores_dark_uncertainty_the_claim_gets_no_credit_for_it(u):
    results = table([51, 50, 52, 48, 49, 50.02], [u] + [0.05] * 5)
    row = first(results, "adaptive-weighted-average", doe="ignoring")
    assert row[LEAST] == pytest.approx(math.sqrt((51 - 49.804) ** 2 - 4 * 0.05**2 / 5))


def test_a_reported_uncertainty_that_is_not_for_95_per_cent_is_no_claim():
    def least(expanded):
        result = Result("Lab A", 1.5, 1, expanded_uncertainty=expanded)
        return first([result], "given", value=0, standard_uncertainty=0.1)[LEAST]

    assert (least(1), least(1.96)) == (2, 1.96)


def test_results_that_agree_only_because_the_reference_is_so_uncertain_are_named():
    evaluation = evaluated(table([10, 10.05, 9.95, 12, 12.05, 11.95], 0.05), "decision-tree")
    weak = [row for row in evaluation["results"] if row[LEAST] == 0.1]
    assert [row["agrees_only_through"] for row in weak] == ["reference"] * 4
    (warning,) = [each for each in evaluation["warnings"] if "so uncertain" in each]
    assert warning.startswith("Lab 1, Lab 2, Lab 4 and Lab 6 agree")


VARIANTS = [
    *((name, {}) for name in CLOSED_FORMS if name not in ("given", "folded-power")),
    ("given", {"value": 100, "standard_uncertainty": 0.5}),
    ("dersimonian-laird", {"doe": "ignoring"}),
    ("reml", {"doe": "as-needed"}),
    ("weighted-median", {"draws": 1000}),
    ("weighted-median", {"draws": 1000, "doe": "ignoring"}),
    ("adaptive-weighted-average", {"draws": 1000}),
    ("adaptive-weighted-average", {"draws": 1000, "doe": "ignoring"}),
]


def as_u_shrinks(seed, method, options, steps):
    """The row of one distant result among others, for ever smaller uncertainties of its own."""
    rng = np.random.default_rng(seed)
    u = rng.uniform(0.5, 2, rng.integers(3, 8))
    x = [100 + rng.choice([5, 12, 40]), *rng.normal(100, np.hypot(u, rng.choice([0, 2])))]
    return [first(table(x, [own, *u]), method, **options) for own in np.geomspace(30, 0.01, steps)]


@pytest.mark.parametrize(("method", "options"), VARIANTS)
def test_a_claim_has_no_spike_and_never_falls_with_the_uncertainty_once_inconsistent(
    method, options
):
    noise = 0.03 if METHODS[method].simulates else 1e-6
    for seed in range(3):
        rows = as_u_shrinks(seed, method, options, 10)
        least = [row[LEAST] for row in rows]
        for before, claim, after in zip(least, least[1:], least[2:], strict=False):
            assert None in (before, claim, after) or claim <= 1.1 * max(before, after)
        for position, row in enumerate(rows):
            if not row["consistent"] and row[LEAST]:
                assert min(filter(None, least[position:])) >= row[LEAST] * (1 - noise)


@pytest.mark.parametrize("name", ["gauss", "laplace", "skew-student"])
def test_in_a_hierarchical_model_an_inconsistent_result_is_judged_by_the_others_too(name):
    least = [
        first(table([13, *B], [u] + [0.1] * 5), f"hierarchical-{name}", doe="ignoring")[LEAST]
        for u in (0.3, 0.003)
    ]
    assert least[0] == least[1] == pytest.approx(3.02, abs=0.03)


@pytest.mark.parametrize("doe", ["recognising", "as-needed", "ignoring"])
@pytest.mark.parametrize(
    "method", [name for name in (*ONE_VALUE, "circulation") if "hierarchical-" not in name]
)
def test_every_claim_covers_its_result_or_the_result_is_named(method, doe):
    rng = np.random.default_rng([len(method), len(doe)])
    results = table(rng.normal(0.5, 0.03, 7), rng.uniform(0.002, 0.02, 7), [None, 3] * 3 + [None])
    results[-1] = replace(results[-1], included=False)
    given = {"value": 0.5, "standard_uncertainty": 0.02} if method == "given" else {}
    evaluation = evaluated(results, method, doe=doe, leave_one_out="no", **given)
    for row in filter(lambda row: row[LEAST], evaluation["results"]):
        assert row[LEAST] >= 2 * row["standard_uncertainty"]
        if row["starred"] or (doe == "recognising" and evaluation["dark_uncertainty"]):
            assert row[LEAST] >= 2 * row["uncertainty_with_dark"] * (1 - 1e-8)
        if row["consistent"] and abs(row["doe"]) > row[LEAST]:
            assert row["agrees_only_through"]
            assert any(row["laboratory"] in each for each in evaluation["warnings"])
