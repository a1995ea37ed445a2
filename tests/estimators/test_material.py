import numpy as np
import pytest
from scipy import stats

from estimators import EvaluationError, material
from keycomp.published import read_rows


@pytest.mark.parametrize("level", [0.0, 987_654_321.0])
@pytest.mark.parametrize("sizes", [[3] * 10, [1, 2, 5, 3, 4]])
def test_the_analysis_of_variance_agrees_with_scipy(sizes, level):
    rng = np.random.default_rng(4)
    groups = [level + rng.normal(rng.normal(0.5, 0.03), 0.05, size) for size in sizes]
    found = material.homogeneity(dict(enumerate(groups)))
    expected = stats.f_oneway(*(group - level for group in groups))
    assert (found.f, found.p) == pytest.approx((expected.statistic, expected.pvalue), rel=1e-10)
    assert found.f_critical == pytest.approx(
        stats.f.ppf(0.95, len(sizes) - 1, sum(sizes) - len(sizes))
    )


def test_the_standard_deviations_follow_from_the_mean_squares():
    found = material.homogeneity({1: [9, 11], 2: [13, 15], 3: [5, 7]})
    assert (found.ms_between, found.ms_within) == pytest.approx((32, 2))
    assert (found.between_sd, found.within_sd) == pytest.approx((15**0.5, 2**0.5))
    assert found.hidden_sd == pytest.approx((2 / 3) ** 0.25)
    assert found.relative_between_sd == pytest.approx(15**0.5 / 10)
    assert found.to_dict()["trend"]["slope"] == pytest.approx(-2)


def test_unbalanced_bottles_count_an_effective_number_of_replicates():
    found = material.homogeneity({1: [0], 2: [9, 10, 11]})
    assert found.between_sd == pytest.approx(np.sqrt((75 - 1) / 1.5))


def test_one_measurement_a_bottle_gives_the_plain_standard_deviation():
    found = material.homogeneity({"a": [1], "b": [2], "c": [3]})
    assert (found.between_sd, found.f, found.within_sd) == (1, None, None)


def test_equal_measurements_give_no_test():
    found = material.homogeneity({1: [0.1] * 3, 2: [0.1] * 3, 3: [0.1] * 3})
    assert (found.between_sd, found.f, found.trend.p) == (0, None, 1)


def test_trends_agree_with_scipy():
    positions, values = [64, 1, 17, 30], [5.3, 5.0, 5.2, 5.1]
    line = stats.linregress(positions, values)
    by_bottle = material.homogeneity({n: [v] for n, v in zip(positions, values, strict=True)})
    for trend in (by_bottle.trend, material.stability(positions, values)):
        found = (trend.slope, trend.slope_uncertainty, trend.intercept, trend.p)
        assert found == pytest.approx((line.slope, line.stderr, line.intercept, line.pvalue))


def test_k73_prints_the_spread_of_its_characterisation():
    values = [float(row["value"]) for row in read_rows("k73/characterisation.csv")]
    assert material.sample_sd(values) == pytest.approx(0.0000037, abs=5e-8)
    assert material.sample_sd(values, 2.61) == pytest.approx(2.61 * material.sample_sd(values))


def test_only_bottle_8_of_k73_changed_in_mass():
    changes = {
        row["bottle"]: material.relative_change(
            float(row["bagged_before_g"]), float(row["bagged_after_g"])
        )
        for row in read_rows("k73/bottle-masses.csv")
    }
    assert [bottle for bottle, change in changes.items() if abs(change) > 0.0002] == ["8"]
    assert changes["8"] == pytest.approx(0.00047, abs=5e-6)


def test_dry_mass():
    found = material.moisture([(1.0, 0.98), (11.0, 10.96, 10.0)])
    assert (found.value, found.standard_uncertainty) == pytest.approx((0.03, 0.01))
    assert material.on_dry_mass(97, found.value) == pytest.approx(100)


def test_the_buoyancy_correction():
    assert material.air_density(1013.25, 20, 50) == pytest.approx(1.1993, abs=1e-4)
    assert material.corrected_mass(300, 1013.25, 20) == pytest.approx(300.3152, abs=1e-4)
    assert material.corrected_mass(300, 900, 25, 30, density=8000) == pytest.approx(300)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (material.homogeneity, [{1: [1, 2]}], "at least two bottles"),
        (material.homogeneity, [{1: [1], 2: [float("nan")]}], "Bottle 2"),
        (material.stability, [[1, 1, 1], [1, 2, 3]], "two or more times"),
        (material.stability, [[1, 2], [1, 2]], "at least 3"),
        (material.sample_sd, [[1, 2], 0], "factor"),
        (material.moisture, [[(1.0, 1.1)]], "Portion 1"),
        (material.on_dry_mass, [5, 3], "fraction"),
        (material.corrected_mass, [300, 101325, 20], "hPa"),
    ],
)
def test_bad_input_is_refused_with_the_cause(function, arguments, message):
    with pytest.raises(EvaluationError, match=message):
        function(*arguments)
