from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from tests.estimators.tables import column, evaluated, table


def test_the_power_moderated_mean_keeps_the_excess_spread_out_of_a_results_own_part():
    found = evaluated(table([0, 3, 6], 1.0), "power-moderated-mean")
    assert found["details"] == pytest.approx(
        {"power": 1, "excess_sd": 8**0.5, "characteristic_uncertainty": 3}
    )
    assert found["reference"]["standard_uncertainty"] == pytest.approx(3**0.5)
    assert column(found, "doe_expanded") == pytest.approx([2 * (1 / 3 + 3) ** 0.5] * 3)


def test_the_cut_off_limits_the_weight_but_not_the_propagated_uncertainty():
    found = evaluated(table([0, 0, 9], [1.0, 3.0, 4.0]), "cut-off-weighted-mean")
    shares = np.array([1 / 4, 1 / 9, 1 / 16]) / (1 / 4 + 1 / 9 + 1 / 16)
    assert found["details"]["cut_off"] == pytest.approx(2)
    assert column(found, "weight") == pytest.approx(shares)
    assert found["reference"]["standard_uncertainty"] == pytest.approx(
        np.linalg.norm(shares * [1, 3, 4])
    )


def test_the_monte_carlo_median_of_two_results_is_their_mean():
    results = table([0, 1, 50], [3.0, 4.0, 6.0])
    found = evaluated([*results[:2], replace(results[2], included=False)], "monte-carlo-median")
    assert found["reference"]["value"] == pytest.approx(0.5, abs=0.03)
    assert found["reference"]["standard_uncertainty"] == pytest.approx(2.5, rel=0.01)
    assert column(found, "doe_expanded") == pytest.approx([4.9, 4.9, 1.96 * 6.5], rel=0.01)


def test_the_monte_carlo_median_agrees_with_the_distribution_of_a_median():
    x, u = np.array([0, 1, 4]), np.array([1.0, 0.5, 2.0])

    def above(at):
        a, b, c = stats.norm.sf(at, x, u)
        return a * b + a * c + b * c - 2 * a * b * c

    mean = integrate.quad(above, -20, 20)[0] - 20
    found = evaluated(table(x, u), "monte-carlo-median")
    assert found["reference"]["value"] == pytest.approx(mean, abs=0.01)
    assert above(found["reference"]["interval"][1]) == pytest.approx(0.025, abs=0.002)


@pytest.mark.parametrize("gap", [0.7, 1, 3])
@pytest.mark.parametrize("seed", range(3))
def test_a_result_that_is_always_the_median_is_consistent_and_named(gap, seed):
    found = evaluated(
        table([10 - gap, 10, 10.1 + gap], [0.3, 0.1, 0.3]), "monte-carlo-median", seed
    )
    assert found["results"][1]["consistent"]
    assert "Lab 2 is the median of over 90 %" in found["warnings"][0]
