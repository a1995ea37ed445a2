from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from estimators import EvaluationError, Result, evaluate, evaluate_again
from tests.estimators.patterns import samples, standards
from tests.estimators.tables import column, evaluated


def test_each_sample_has_its_own_reference_value():
    results = [
        Result("Lab A", 100.6, 0.3, reference_value=100.1, reference_uncertainty=0.4),
        Result("Lab B", 52.0, 0.6, reference_value=49.4, reference_uncertainty=0.8),
    ]
    found = evaluated(results, "own-reference")
    assert column(found, "doe") == pytest.approx([0.5, 2.6])
    assert column(found, "doe_expanded") == pytest.approx([1, 2])
    assert column(found, "reference_value") == [100.1, 49.4]
    assert column(found, "relative_doe") == pytest.approx([0.5 / 100.1, 2.6 / 49.4])
    assert column(found, "minimum_cmc_expanded") == pytest.approx([0.6, (2.6**2 - 1.6**2) ** 0.5])
    assert found["bilateral"]["doe"][1][0] == pytest.approx(2.1)
    assert found["bilateral"]["doe_expanded"][1][0] == pytest.approx(5**0.5)
    assert (found["reference"]["value"], found["warnings"]) == (None, [])
    assert evaluate_again(found).to_dict() == found


def test_a_sample_that_is_far_from_its_reference_value_is_named():
    first, *rest = samples(np.random.default_rng(1))
    found = evaluate([replace(first, value=first.value * 1000), *rest], "own-reference")
    assert "For Lab 0, the value and its reference value differ" in found.warnings[0]


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_the_function_is_the_minimum_over_coefficients_and_true_responses(degree, seed):
    results = standards(np.random.default_rng(seed), degree=degree)
    found = evaluated(results, "reference-function", degree=degree)
    names = ("value", "standard_uncertainty", "response", "response_uncertainty")
    x, u_x, y, u_y = (np.array(column(found, name)) for name in names)

    def residuals(unknown):
        b, true = np.split(unknown, [degree + 1])
        return np.append((y - true) / u_y, (x - np.polyval(b[::-1], true)) / u_x)

    start = np.append(np.polyfit(y, x, degree)[::-1], y)
    best = least_squares(residuals, start, "3-point", xtol=1e-14, ftol=1e-14, gtol=1e-14)
    b, c = best.x[: degree + 1], np.linalg.inv(best.jac.T @ best.jac)[: degree + 1, : degree + 1]
    coefficients = found["details"]["coefficients"]
    assert [each["value"] for each in coefficients] == pytest.approx(b, abs=1e-6)
    assert found["details"]["covariance"] == pytest.approx(c, rel=1e-5)
    assert found["diagnostics"]["chi_squared"] == pytest.approx(2 * best.cost)
    assert found["details"]["largest_residual"] == pytest.approx(abs(best.fun).max(), rel=1e-5)
    g = np.vander(y, degree + 1, increasing=True)
    of_fit = np.einsum("ij,jk,ik->i", g, c, g)
    own = u_x**2 + (np.polyval(np.polyder(b[::-1]), y) * u_y) ** 2
    assert column(found, "doe_expanded") == pytest.approx(2 * (own - of_fit) ** 0.5, rel=1e-4)
    apart = evaluated(results, "reference-function", degree=degree, covariance="no")
    assert column(apart, "doe_expanded") == pytest.approx(2 * (own + of_fit) ** 0.5, rel=1e-4)


STANDARDS = standards(np.random.default_rng(5))


def test_an_excluded_standard_does_not_move_the_function_and_adds_its_variance():
    far = replace(STANDARDS[4], value=99, included=False)
    found = evaluated([*STANDARDS[:4], far, *STANDARDS[5:]], "reference-function")
    without = evaluated(STANDARDS[:4] + STANDARDS[5:], "reference-function")
    assert found["details"]["covariance"] == pytest.approx(
        np.array(without["details"]["covariance"])
    )
    row = found["results"][4]
    assert row["doe_expanded"] == pytest.approx(
        2 * np.hypot(far.standard_uncertainty, row["reference_uncertainty"])
    )


def test_the_origin_and_unit_of_the_responses_change_no_doe():
    moved = [
        replace(
            r, response=1e9 + 1e4 * r.response, response_uncertainty=1e4 * r.response_uncertainty
        )
        for r in STANDARDS
    ]
    first, second = (evaluated(each, "reference-function", degree=3) for each in (STANDARDS, moved))
    assert column(second, "en") == pytest.approx(column(first, "en"), abs=1e-6)


def test_a_function_that_does_not_fit_names_the_standard():
    off = replace(STANDARDS[4], value=STANDARDS[4].value + 1)
    found = evaluated([*STANDARDS[:4], off, *STANDARDS[5:]], "reference-function")
    assert "does not fit" in found["warnings"][0]
    assert "Lab 4" in found["warnings"][0]
    assert found["results"][4]["cmc_basis"] == "others"


def test_a_function_through_all_its_points_judges_none():
    found = evaluated(STANDARDS[:2], "reference-function")
    assert column(found, "consistent") == column(found, "minimum_cmc_expanded") == [None, None]


@pytest.mark.parametrize(
    ("results", "method", "message"),
    [
        ([replace(STANDARDS[0], response=None), *STANDARDS[1:]], "reference-function", "for Lab 0"),
        (
            [replace(r, response=1) for r in STANDARDS[:3]],
            "reference-function",
            "Lab 1 and Lab 2 have only 1",
        ),
        (
            [replace(r, response_uncertainty=5) for r in STANDARDS],
            "reference-function",
            "determine no function",
        ),
        (STANDARDS, "weighted-mean", "Choose the method reference-function"),
        ([Result("Lab A", 1, 1, reference_value=1)], "own-reference", "missing for Lab A"),
        (samples(np.random.default_rng(1)), "mean", "Choose the method own-reference"),
    ],
)
def test_what_is_missing_or_undetermined_is_named(results, method, message):
    with pytest.raises(EvaluationError, match=message):
        evaluate(results, method)
