from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from estimators import EvaluationError
from tests.estimators.tables import column, evaluated, table


def test_knapp_hartung_widens_the_uncertainty_and_uses_students_t():
    x, u = np.array([0, 0.1, 9, -7]), np.array([0.1, 0.1, 2, 2])
    plain = evaluated(table(x, u), "dersimonian-laird")
    value, tau = plain["reference"]["value"], plain["dark_uncertainty"]["value"]
    factor = np.sqrt(np.sum((x - value) ** 2 / (u**2 + tau**2)) / 3)
    adjusted = evaluated(table(x, u), "dersimonian-laird", knapp_hartung=True)["reference"]
    uncertainty = factor * plain["reference"]["standard_uncertainty"]
    assert factor > 1
    assert adjusted["standard_uncertainty"] == pytest.approx(uncertainty)
    assert adjusted["interval"] == pytest.approx(stats.t.interval(0.95, 3, value, uncertainty))


@pytest.mark.parametrize("method", ["dersimonian-laird", "mandel-paule", "reml"])
def test_with_equal_uncertainties_tau_is_the_excess_of_the_variance(method):
    dark = evaluated(table([0, 3, 9]), method)["dark_uncertainty"]
    assert dark["value"] == pytest.approx(np.sqrt(21 - 1))
    assert dark["interval"] == pytest.approx(np.sqrt(42 / stats.chi2.ppf([0.975, 0.025], 2) - 1))


def test_the_linear_pool_is_the_mixture():
    reference = evaluated(table([-50, 50], [1, 2]), "linear-pool")["reference"]
    assert reference["standard_uncertainty"] == pytest.approx(np.sqrt(50**2 + 2.5))
    assert reference["interval"] == pytest.approx([-50 - 1.644854, 50 + 2 * 1.644854])


def test_the_mm_estimate_gives_an_outlier_no_weight():
    evaluation = evaluated(table([-1, -0.5, 0, 0.5, 1, 100]), "mm-estimate")
    assert evaluation["reference"]["value"] == pytest.approx(0, abs=1e-8)
    assert column(evaluation, "weight")[-1] == 0


def consistent_subsets(x, u):
    """All of the largest size, by rising χ²."""
    for size in range(x.size, 1, -1):
        subsets = np.array(list(combinations(range(x.size), size)))
        means = np.average(x[subsets], weights=u[subsets] ** -2, axis=1, keepdims=True)
        q = (((x[subsets] - means) / u[subsets]) ** 2).sum(axis=1)
        if passing := np.count_nonzero(q <= stats.chi2.ppf(0.95, size - 1)):
            return subsets[np.argsort(q)[:passing]].tolist()
    return []


@pytest.mark.parametrize("seed", range(40))
def test_the_largest_subset_is_the_one_that_trying_all_finds(seed):
    rng = np.random.default_rng(seed)
    x, u = rng.normal(0, 4, 10), rng.lognormal(0, 1 + seed % 3, 10)
    best, *ties = consistent_subsets(x, u)
    evaluation = evaluated(table(x, u), "largest-consistent-subset", leave_one_out=False)
    assert np.flatnonzero(column(evaluation, "in_subset")).tolist() == best
    assert [set(tie["left_out"]) for tie in evaluation["details"]["ties"]] == [
        {f"Lab {n + 1}" for n in range(10) if n not in tie} for tie in ties[:10]
    ]


def test_the_largest_subset_of_many_results_is_the_larger_cluster():
    x = np.concatenate([np.linspace(-1, 1, 200), np.linspace(999, 1001, 201)])
    evaluation = evaluated(table(x), "largest-consistent-subset")
    assert column(evaluation, "in_subset") == [False] * 200 + [True] * 201


def test_results_that_all_disagree_have_no_subset():
    with pytest.raises(EvaluationError, match="No two results agree"):
        evaluated(table([0, 10, 30]), "largest-consistent-subset")
