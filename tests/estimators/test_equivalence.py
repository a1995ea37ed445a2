import math
from dataclasses import replace

import pytest

from estimators import Result
from tests.estimators.tables import column, evaluated, table

SPREAD = table([0, 0.5, -0.5, 0.2, 9, -3.5], [1, 1, 1, 1, 1, 0.5])


def test_an_included_result_is_correlated_with_the_reference_and_an_excluded_one_is_not():
    results = [*table([1, 2], [3, 4]), Result("Out", 0, 1, included=False)]
    u_reference = 2.4
    expected = [3**2 - u_reference**2, 4**2 - u_reference**2, 1 + u_reference**2]
    assert column(evaluated(results, "weighted-mean"), "doe_expanded") == pytest.approx(
        [2 * math.sqrt(variance) for variance in expected]
    )
    independent = evaluated(results, "weighted-mean", covariance=False)
    assert column(independent, "doe_expanded")[0] == pytest.approx(2 * math.hypot(3, u_reference))


def test_the_spread_between_bottles_is_added_to_every_uncertainty_first():
    added = evaluated(table([1, 9, 20], 3), "dersimonian-laird", sample_sd=4)
    stated = evaluated(table([1, 9, 20], 5), "dersimonian-laird")
    assert added["reference"]["value"] == pytest.approx(stated["reference"]["value"])
    assert column(added, "doe_expanded") == pytest.approx(column(stated, "doe_expanded"))
    assert column(added, "standard_uncertainty") == [3, 3, 3]


def test_relative_figures_are_divided_by_the_reference_value():
    row = evaluated(table([-12]), "given", value=-10, standard_uncertainty=1)["results"][0]
    assert row["relative_doe"] == pytest.approx(0.2)
    assert row["relative_doe_expanded"] == pytest.approx(2 * math.sqrt(2) / 10)
    assert row["normalised_deviation"] == pytest.approx(-math.sqrt(2))


@pytest.mark.parametrize("doe", ["ignoring", "recognising"])
def test_the_chosen_kind_stands(doe):
    evaluation = evaluated(SPREAD, "dersimonian-laird", doe=doe)
    assert column(evaluation, "doe_expanded") == column(evaluation, f"doe_expanded_{doe}_dark")
    assert not any(column(evaluation, "starred"))


def test_as_needed_stars_only_the_results_that_need_it():
    evaluation = evaluated(SPREAD, "dersimonian-laird", doe="as-needed")
    agreeing, *_, far, nearer = evaluation["results"]
    assert column(evaluation, "starred") == [False] * 4 + [True] * 2
    assert agreeing["doe_expanded"] == agreeing["doe_expanded_ignoring_dark"]
    assert agreeing["minimum_cmc_expanded"] == 2
    tau = evaluation["dark_uncertainty"]["value"]
    assert nearer["minimum_cmc_expanded"] == pytest.approx(2 * math.hypot(0.5, tau))
    assert (far["consistent"], far["minimum_cmc_expanded"]) == (False, None)


def test_the_extra_uncertainty_brings_en_to_one():
    row = evaluated(SPREAD, "median")["results"][4]
    enlarged = math.hypot(1, row["extra_uncertainty"])
    mended = [*SPREAD[:4], replace(SPREAD[4], standard_uncertainty=enlarged), SPREAD[5]]
    assert column(evaluated(mended, "median"), "en")[4] == pytest.approx(1)
    assert row["minimum_cmc_expanded"] == pytest.approx(2 * enlarged)


def test_a_result_with_most_of_the_weight_is_judged_by_the_other():
    evaluation = evaluated(table([0, 100], [1, 2]), "weighted-mean")
    assert evaluation["results"][0]["minimum_cmc_expanded"] == pytest.approx(
        math.sqrt(100**2 - 4**2)
    )


def test_the_least_claim_is_never_below_the_reported_one():
    result = Result("Lab A", 3, 1, expanded_uncertainty=4.3)
    row = evaluated([result], "given", value=0, standard_uncertainty=0.1)["results"][0]
    assert (row["consistent"], row["minimum_cmc_expanded"]) == (False, 4.3)


@pytest.mark.parametrize("method", ["mean", "hierarchical-gauss", "weighted-median"])
def test_a_limit_never_enters_and_supports_no_claim(method):
    with_limit = evaluated([*SPREAD, Result("Limit", 50, None, less_than=True)], method)
    assert with_limit["reference"] == evaluated(SPREAD, method)["reference"]
    row = with_limit["results"][-1]
    assert (row["included"], row["consistent"]) == (False, True)
    assert row["doe"] is row["en"] is row["minimum_cmc_expanded"] is None


def test_leaving_one_out_matches_excluding_it():
    whole = evaluated(SPREAD, "dersimonian-laird")
    excluded = [*SPREAD[:4], replace(SPREAD[4], included=False), SPREAD[5]]
    rest = evaluated(excluded, "dersimonian-laird")
    left_out = whole["results"][4]["leave_one_out"]
    assert left_out["shift"] == pytest.approx(
        whole["reference"]["value"] - rest["reference"]["value"]
    )
    for key in ("doe", "doe_expanded_ignoring_dark", "doe_expanded_recognising_dark"):
        assert left_out[key] == pytest.approx(rest["results"][4][key])


def test_a_simulation_leaves_results_out_only_on_request():
    assert column(evaluated(SPREAD, "hierarchical-gauss"), "leave_one_out") == [None] * 6
    rows = column(evaluated(SPREAD, "hierarchical-gauss", leave_one_out=True), "leave_one_out")
    assert rows[4]["shift"] > 0 > rows[5]["shift"]


def test_bilateral_does_allow_for_a_stated_correlation_and_for_dark_uncertainty():
    results = table([30, 0, 12], [4, 3, 1])
    evaluation = evaluated(results, "dersimonian-laird", correlations="Lab 1, Lab 2, 0.5")
    pairs, tau = evaluation["bilateral"], evaluation["dark_uncertainty"]["value"]
    assert pairs["laboratories"] == ["Lab 2", "Lab 3", "Lab 1"]
    assert pairs["doe"][0] == pytest.approx([0, -12, -30])
    assert pairs["doe_expanded_ignoring_dark"][0][1:] == pytest.approx([2 * 10**0.5, 2 * 13**0.5])
    assert pairs["doe_expanded"][2][0] == pytest.approx(2 * math.sqrt(13 + 2 * tau**2))


def test_the_spread_between_bottles_is_not_correlated_between_laboratories():
    evaluation = evaluated(table([0, 1], 1), "mean", sample_sd=2, correlations="Lab 1, Lab 2, 0.9")
    variance = 2 * (1 + 2**2) - 2 * 0.9
    assert evaluation["bilateral"]["doe_expanded"][0][1] == pytest.approx(2 * math.sqrt(variance))


def test_a_result_exactly_at_the_limit_is_consistent():
    results = table([10.3, 9.1, 10.7], [0.12, 0.3, 0.2])
    row = evaluated(results, "given", value=10, standard_uncertainty=0.09)["results"][0]
    assert (row["consistent"], row["extra_uncertainty"]) == (True, 0)


def test_impurities_exactly_at_the_limit_have_one_verdict_at_every_level():
    for level in range(1, 60):
        values = [round(level * share, 6) for share in (0.04, 0.09, 0.1, 0.11, 0.16)]
        results = [Result(f"Lab {n}", value, None) for n, value in enumerate(values)]
        results.append(Result("Limit", values[0], None, less_than=True))
        assert column(evaluated(results, "median-or-mean"), "consistent") == [True] * 5 + [False]


def test_half_of_the_weight_gives_one_claim_in_every_unit():
    for scale in range(1, 60):
        results = table([0.9 * scale] + [0] * 9, [0.1 * scale] + [0.3 * scale] * 9)
        row = evaluated(results, "weighted-mean")["results"][0]
        expected = scale * math.sqrt(0.9**2 - 0.2**2)
        assert row["minimum_cmc_expanded"] == pytest.approx(expected)


def test_the_least_claim_is_the_laboratorys_own_without_the_spread_between_bottles():
    options = {"value": 0, "standard_uncertainty": 0.5, "sample_sd": 1}
    least = evaluated(table([2.3], 0.1), "given", **options)["results"][0]["minimum_cmc_expanded"]
    assert column(evaluated(table([2.3], least / 2), "given", **options), "en") == pytest.approx(
        [1]
    )


def test_a_starred_claim_leaves_out_the_spread_between_bottles_too():
    evaluation = evaluated(SPREAD, "dersimonian-laird", doe="as-needed", sample_sd=0.5)
    row, tau = evaluation["results"][5], evaluation["dark_uncertainty"]["value"]
    assert row["starred"]
    assert row["minimum_cmc_expanded"] == pytest.approx(2 * math.hypot(0.5, tau))


@pytest.mark.parametrize("method", ["mean", "median", "dersimonian-laird", "hierarchical-gauss"])
def test_agreement_that_only_the_spread_of_the_results_gives_is_pointed_out(method):
    apart = evaluated(table([0, 100], 1), method)
    assert column(apart, "consistent") == [True, True]
    assert any("does not confirm" in warning for warning in apart["warnings"])
    assert not any("confirm" in each for each in evaluated(table([0, 2], 1), method)["warnings"])


def test_the_interval_of_a_purity_ends_at_one():
    reference = evaluated(table([0.999, 1], 1e-5), "folded-power")["reference"]
    low = reference["value"] - 2 * reference["lower_uncertainty"]
    assert reference["interval"] == pytest.approx([low, 1], abs=1e-12)
