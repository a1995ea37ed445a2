from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from estimators import EvaluationError, evaluate
from tests.estimators.patterns import with_a_calibrant
from tests.estimators.tables import column, evaluated, table

RESULTS, SOURCES = with_a_calibrant(np.random.default_rng(2), 8, tau=2)
SPREAD = table([11, 10, 10.2, 9.3, 10.1, 10.4], [0.1, 0.2, 0.3, 0.2, 0.1, 0.15])


def covariance():
    s = np.pad([each[2] for each in SOURCES], (0, 4))
    matrix = np.outer(s, s)
    np.fill_diagonal(matrix, [each.standard_uncertainty**2 for each in RESULTS])
    return matrix


@pytest.mark.parametrize("doe", ["recognising", "ignoring", "as-needed"])
@pytest.mark.parametrize(("plain", "dark"), [("weighted-mean", False), ("reml", True)])
def test_without_correlations_it_is_the_plain_method(plain, dark, doe):
    results = [*SPREAD[:-1], replace(SPREAD[-1], included=False)]
    ours = evaluated(results, "correlated-mean", dark_uncertainty=dark, doe=doe)
    theirs = evaluated(results, plain, doe=doe)
    for key in ("reference_value", "doe_expanded", "minimum_cmc_expanded", "starred"):
        assert column(ours, key) == pytest.approx(column(theirs, key))
    assert column(ours, "leave_one_out")[0] == pytest.approx(column(theirs, "leave_one_out")[0])


def test_a_shared_source_is_the_correlations_that_it_implies():
    v, names = covariance(), [each.laboratory for each in RESULTS]
    r = v / np.sqrt(np.outer(v.diagonal(), v.diagonal()))
    pairs = [[names[i], names[j], r[i, j]] for i in range(4) for j in range(i)]
    first = evaluated(RESULTS, "correlated-mean", shared_sources=SOURCES)
    second = evaluated(RESULTS, "correlated-mean", correlations=pairs)
    assert column(first, "doe_expanded") == pytest.approx(column(second, "doe_expanded"))
    assert first["reference"]["standard_uncertainty"] == pytest.approx(
        np.linalg.inv(v).sum() ** -0.5
    )


def test_the_dark_uncertainty_minimises_the_restricted_deviance():
    x = np.array([each.value for each in RESULTS])

    def deviance(tau):
        v = covariance() + tau**2 * np.eye(8)
        w = np.linalg.inv(v)
        d = x - (w @ x).sum() / w.sum()
        return np.linalg.slogdet(v)[1] + np.log(w.sum()) + d @ w @ d

    tau = minimize_scalar(deviance, bounds=(0, 20), options={"xatol": 1e-9}).x
    found = evaluated(RESULTS, "correlated-mean", shared_sources=SOURCES, dark_uncertainty="yes")
    assert found["dark_uncertainty"]["value"] == pytest.approx(tau, rel=1e-5)
    variances = covariance().diagonal() + tau**2 - found["reference"]["standard_uncertainty"] ** 2
    assert column(found, "doe_expanded") == pytest.approx(2 * variances**0.5, rel=1e-5)


def test_an_excluded_result_keeps_its_covariance_with_the_included_ones():
    results = [replace(RESULTS[0], included=False), *RESULTS[1:]]
    found = evaluated(results, "correlated-mean", shared_sources=SOURCES)
    shares = np.linalg.inv(covariance()[1:, 1:]).sum(axis=0)
    difference = np.append(1, -shares / shares.sum())
    expected = 2 * (difference @ covariance() @ difference) ** 0.5
    assert found["results"][0]["doe_expanded"] == pytest.approx(expected)


def test_a_negative_weight_and_a_value_outside_the_results_are_warned_of():
    found = evaluate(
        table([1.0, 1.5], [0.1, 0.2]), "correlated-mean", correlations="Lab 1, Lab 2, 0.9"
    )
    assert found.value < 1
    assert "Lab 2 a negative weight" in found.warnings[0]
    assert "outside the range" in found.warnings[1]


def test_another_method_says_that_it_does_not_use_the_correlations():
    found = evaluated(RESULTS, "weighted-mean", shared_sources=SOURCES)
    assert any("takes the results as independent" in each for each in found["warnings"])
    i, j = map(found["bilateral"]["laboratories"].index, ("Lab 0", "Lab 1"))
    v = covariance()
    expected = 2 * (v[0, 0] + v[1, 1] - 2 * v[0, 1]) ** 0.5
    assert found["bilateral"]["doe_expanded"][i][j] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"correlations": "Lab 2, Lab 4, 1"}, "Lab 2 and Lab 4 are fully correlated"),
        ({"correlations": "Lab 1, Lab 2, 0.5; Lab 2, Lab 1, 0.4"}, "two different correlations"),
        ({"correlations": "Lab 1, Lab 9, 0.5"}, "Lab 9"),
        ({"shared_sources": "S, Lab 1, 0.2; S, Lab 2, 0.1"}, "give Lab 1 more than the whole"),
        ({"shared_sources": "S, Lab 1, 0.05; T, Lab 2, 0.1"}, "Only Lab 1 has the shared source"),
        ({"shared_sources": "Lab 1, S, 0.05"}, "Write the source first"),
    ],
)
def test_correlations_that_cannot_hold_are_refused_by_name(options, message):
    with pytest.raises(EvaluationError, match=message):
        evaluate(SPREAD, "correlated-mean", **options)


@pytest.mark.parametrize("method", ["correlated-mean", "weighted-mean"])
@pytest.mark.parametrize("u", [1e-10, 1e-12])
def test_rounding_makes_no_result_inconsistent(method, u):
    assert evaluated(table([1, 1.2, 0.9, 1.1], [u, 0.2, 0.1, 0.1]), method)["results"][0][
        "consistent"
    ]


def test_one_tiny_uncertainty_costs_no_digits():
    results = table([10, 10.3, 9.8, 10.1], [1e-7, 0.2, 0.3, 0.2])
    ours, plain = (evaluated(results, method) for method in ("correlated-mean", "weighted-mean"))
    key = "minimum_cmc_expanded"
    assert column(ours, key) == pytest.approx(column(plain, key))
