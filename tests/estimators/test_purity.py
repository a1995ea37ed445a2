import math

import numpy as np
import pytest
from scipy import stats

from estimators import EvaluationError, Result
from estimators.purity import Impurity, evaluate_impurities, purity_by_difference
from keycomp.published import read_results
from tests.estimators.tables import column, evaluated, table


def test_uncertainties_of_impurities_add_in_quadrature():
    impurities = [Impurity(f"E{n}", 1, 0.5) for n in range(90)] + [Impurity("Pb", 20, 5)]
    purity = purity_by_difference(impurities)
    assert purity.value == pytest.approx(1 - 110e-6, abs=1e-15)
    assert purity.expanded_uncertainty == pytest.approx(14e-6, abs=0.3e-6)


def test_a_limit_counts_half_and_a_missing_uncertainty_is_named():
    purity = purity_by_difference([Impurity("N", 8, less_than=True), Impurity("O", 2)])
    assert (purity.impurities, purity.standard_uncertainty) == pytest.approx((6, 4e-6))
    assert purity.without_uncertainty == ("O",)


@pytest.mark.parametrize(
    ("impurities", "message"),
    [
        ([], "at least one"),
        ([Impurity("N", -1)], "N: the value"),
        ([Impurity("N", 1), Impurity("N", 2)], "more than once"),
        ([Impurity("N", 2e6)], "more than the whole"),
    ],
)
def test_impossible_impurities_are_refused(impurities, message):
    with pytest.raises(EvaluationError, match=message):
        purity_by_difference(impurities)


def test_the_number_of_values_chooses_the_estimator():
    values = [1, 2, 6, 7, 20]
    elements = {str(n): table(values[:n], None) for n in (2, 3, 4, 5)} | {"Ga": table(values)}
    found = evaluate_impurities(elements, declined=["Ga"])
    assert [evaluation.value for evaluation in found.values()] == pytest.approx(
        [None, 3, 4, 6, None]
    )
    assert found["5"].standard_uncertainty == pytest.approx(1.858 * 4 / 2)
    assert column(found["Ga"].to_dict(), "consistent") == [None] * 5


def test_a_fault_names_its_element():
    with pytest.raises(EvaluationError, match=r"^Pb: Lab 1"):
        evaluate_impurities({"Pb": table([math.nan])})


def test_compatibility_uses_the_raised_uncertainty():
    others = [
        Result("Low limit", 3.9, None, less_than=True),
        Result("High limit", 4.1, None, less_than=True),
        Result("Limit with u", 50, 4, less_than=True),
        Result("Bare value", 15.9, None, included=False),
    ]
    evaluation = evaluated([*table([9.9, 10, 10.1]), *others], "median-or-mean")
    assert evaluation["reference"]["compatibility_uncertainty"] == pytest.approx(3)
    assert column(evaluation, "consistent")[3:] == [False, True, False, True]
    assert column(evaluation, "doe_expanded")[3:] == pytest.approx([None, None, 10, 6])


def test_limits_alone_give_no_reference_value():
    evaluation = evaluated([Result("Lab A", 1, None, less_than=True)], "median-or-mean")
    assert evaluation["reference"]["value"] is None
    assert "Fewer than three" in evaluation["warnings"][0]


def test_each_scale_has_its_skewness_and_kurtosis():
    results = read_results("p149/purity.csv")
    x = np.array([result.value for result in results])
    scales = evaluated(results, "folded-power")["details"]["scales"]
    transformed = (x, np.log(x), np.arctanh(x), x**0.35 - (1 - x) ** 0.35)
    for scale, y in zip(scales, transformed, strict=True):
        assert scale["skewness"] == pytest.approx(stats.skew(y))
        assert scale["kurtosis"] == pytest.approx(stats.kurtosis(y, fisher=False))


def test_a_purity_above_one_can_be_compared_once_it_is_excluded():
    results = [*table([0.9998, 0.9999, 1.0], 1e-4), Result("Over", 1.0001, 1e-4, included=False)]
    evaluation = evaluated(results, "folded-power")
    upper = evaluation["reference"]["upper_uncertainty"]
    assert evaluation["results"][-1]["doe_expanded"] == pytest.approx(2 * math.hypot(1e-4, upper))
    assert evaluation["details"]["scales"][2]["skewness"] is None
