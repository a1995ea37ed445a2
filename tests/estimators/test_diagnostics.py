from itertools import product

import numpy as np
import pytest
from scipy import stats

from estimators.diagnostics import msd_quantile, symmetry_p
from tests.estimators.tables import evaluated, table


def test_chi_squared_comes_with_its_critical_values():
    diagnostics = evaluated(table([0, 1, 5]), "mean")["diagnostics"]
    assert diagnostics["chi_squared"] == pytest.approx(14)
    assert diagnostics["chi_squared_p"] == pytest.approx(np.exp(-7))
    assert diagnostics["birge_ratio"] == pytest.approx(np.sqrt(7))
    assert diagnostics["chi_squared_95"] == pytest.approx(5.991, abs=0.001)
    assert diagnostics["chi_squared_99"] == pytest.approx(9.210, abs=0.001)


def test_the_consistency_map_is_holm_adjusted():
    p = evaluated(table([0, 1, 5]), "mean")["bilateral"]["consistency_p"]
    raw = 2 * stats.norm.sf(np.array([5, 4, 1]) / np.sqrt(2))
    assert [p[0][2], p[2][1], p[0][1]] == pytest.approx(raw * [3, 2, 1])
    assert p[1][1] is None


def test_the_symmetry_test_counts_every_flip():
    def statistic(x):
        return abs(x.mean() - np.median(x)) / abs(x - np.median(x)).mean()

    x = np.array([0.1, 0.4, 0.5, 0.9, 1.7, 3.1, 8.0])
    flips = [statistic((x - x.mean()) * signs) for signs in product((-1, 1), repeat=x.size)]
    assert symmetry_p(x) == pytest.approx(np.mean(np.array(flips) >= statistic(x) - 1e-12))


def test_the_symmetry_test_tells_large_samples_apart():
    levels = (np.arange(100) + 0.5) / 100
    assert symmetry_p(stats.expon.ppf(levels)) < 0.01
    assert symmetry_p(stats.norm.ppf(levels)) > 0.9


@pytest.mark.parametrize("m", [2, 3, 4, 9, 41])
def test_the_msd_limit_is_exceeded_one_time_in_twenty(m):
    x = np.random.default_rng(m).normal(size=(40_000, m))
    msd = np.median(abs(x[:, 1:] - x[:, :1]), axis=1) / np.sqrt(2)
    assert np.mean(msd > msd_quantile(0.95, m)) == pytest.approx(0.05, abs=0.004)
