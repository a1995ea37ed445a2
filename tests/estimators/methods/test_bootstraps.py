import numpy as np
import pytest
from scipy import stats

from tests.estimators.tables import evaluated, table


def test_the_weighted_median_is_a_result_unless_the_weights_tie():
    heavy = evaluated(table([1, 2, 3, 10], [1, 1, 1, 0.5]), "weighted-median")
    assert heavy["reference"]["value"] == pytest.approx(10)
    assert evaluated(table([1, 2, 3, 10], 0.1), "weighted-median")["reference"]["value"] == 2.5


def test_few_results_are_redrawn_from_laplace_distributions():
    evaluation = evaluated(table([0, 5, -5], [1, 100, 100]), "weighted-median")
    laplace = stats.laplace(scale=np.sqrt(0.5))
    assert evaluation["reference"]["standard_uncertainty"] == pytest.approx(
        laplace.ppf(0.84135), rel=0.03
    )
    assert evaluation["reference"]["interval"][1] == pytest.approx(laplace.ppf(0.975), rel=0.03)
    assert evaluation["results"][1]["doe_expanded"] == pytest.approx(196, rel=0.03)


def test_many_results_are_resampled():
    # The median of 15 resampled integers is within 2 of theirs with probability 0.83, within 1
    # with probability 0.57. Their tiny uncertainties play no part.
    evaluation = evaluated(table(np.arange(15), 0.001), "weighted-median")
    assert evaluation["reference"]["standard_uncertainty"] == pytest.approx(2)


def test_the_bootstrap_takes_the_number_of_draws_asked_for():
    evaluation = evaluated(table([1, 2, 3]), "adaptive-weighted-average", draws=5000)
    assert evaluation["convergence"]["draws"] == 5000
