"""What asking for integration changes, and what it leaves alone."""

from dataclasses import replace

import pytest

from estimators import EvaluationError, Result, evaluate, evaluate_again
from estimators.integration import model
from keycomp.published import read_results
from tests.estimators.tables import column, evaluated, table

SPREAD = table([10, 10.1, 9.9, 10.05, 9.85, 10.6, 12], 0.1, [None, 4] * 3 + [9])
METHODS = ("hierarchical-gauss", "hierarchical-laplace", "hierarchical-skew-student")


@pytest.mark.parametrize("method", [*METHODS, "decision-tree"])
def test_no_figure_depends_on_the_seed(method):
    options = {"computation": "integration", "doe": "ignoring", "leave_one_out": "yes"}
    first, second = (evaluated(SPREAD[2:], method, seed, **options) for seed in (1, 2))
    assert first["convergence"]["kind"] == "integration"
    assert first | {"seed": 2} == second == evaluate_again(second).to_dict()


def test_nor_does_the_bootstrap_of_a_branch_that_the_tree_did_not_take():
    overruled = {
        "homogeneous": "no",
        "symmetric": "yes",
        "gaussian": "no",
        "overrule_reason": "Why not",
    }
    results = table([10, 10.1, 9.9, 10.05, 9.85], 0.1)
    first, second = (
        evaluated(results, "decision-tree", seed, computation="integration", **overruled)
        for seed in (1, 2)
    )
    other = first["decision_tree"]["steps"][0]["alternative"]
    assert (other["method"], other["standard_uncertainty"] > 0) == ("weighted-median", True)
    assert first | {"seed": 2} == second


@pytest.mark.parametrize("method", ["hierarchical-gauss", "decision-tree"])
def test_whoever_does_not_ask_gets_the_sampler_and_its_traces(method):
    found = evaluated(read_results("k160/pd.csv"), method)
    assert found["convergence"]["kind"] == found["options"]["computation"] == "mcmc"
    assert len(found["posterior"]["mu"]["traces"]) == 4


def test_the_sampler_takes_over_and_says_so(monkeypatch):
    monkeypatch.setattr(model, "MOST_NODES", 10)
    found, sampled = (
        evaluated(SPREAD, METHODS[0], computation=each) for each in ("integration", "mcmc")
    )
    assert found["convergence"] == sampled["convergence"]
    assert found["reference"] == sampled["reference"]
    assert "sampled by Markov chain Monte Carlo instead" in found["warnings"][0]
    assert found["warnings"][1:] == sampled["warnings"]


def test_an_outlier_beyond_the_skew_models_reach_goes_to_the_sampler():
    results = table([*range(-4, 5), 1e12], 1, 2)
    found = evaluated(results, METHODS[2], computation="integration", bilateral="no")
    assert found["convergence"]["kind"] == "mcmc"


@pytest.mark.parametrize("method", METHODS)
def test_origin_unit_order_and_excluded_results_change_nothing(method):
    found = evaluated(SPREAD, method, computation="integration")
    moved = [
        replace(each, value=1e-9 * (each.value + 500), standard_uncertainty=1e-10)
        for each in SPREAD[::-1]
    ]
    moved += [Result("Out", 1, 0.5, dof=2, included=False), Result("Bare", 1, None, included=False)]
    again = evaluated(moved, method, computation="integration")
    assert again["reference"]["value"] * 1e9 - 500 == pytest.approx(found["reference"]["value"])
    *expanded, out, bare = column(again, "doe_expanded_recognising_dark")
    assert [1e9 * each for each in expanded[::-1]] == pytest.approx(
        column(found, "doe_expanded_recognising_dark"), rel=1e-5
    )
    assert (out, bare) == (pytest.approx(0.98, rel=1e-4), None)


def test_each_density_has_unit_area_and_no_traces():
    posterior = evaluated(SPREAD, METHODS[2], computation="integration")["posterior"]
    assert list(posterior) == ["mu", "tau", "skewness", "tail"]
    for parameter in posterior.values():
        x, y = parameter["density"]["x"], parameter["density"]["y"]
        assert sum(y) * (x[1] - x[0]) == pytest.approx(0.993, abs=0.003)
        assert parameter["traces"] is parameter["r_hat"] is None


def test_a_narrow_prior_is_followed_and_warned_of():
    settings = {"mu_prior_centre": 3.0, "mu_prior_dof": 1000, "tau_prior_median": 1e-6}
    found = evaluated(
        table([2.9] * 4), METHODS[0], computation="integration", mu_prior_scale=0.005, **settings
    )
    assert found["reference"]["value"] == pytest.approx(3 - 0.1 / 10_001 * 1000 / 998, abs=1e-6)
    assert "The prior for μ is so narrow" in found["warnings"][0]


def test_it_can_be_stopped_before_any_figure_is_found():
    def stop(fraction):
        raise TimeoutError(fraction)

    with pytest.raises(TimeoutError) as stopped:
        evaluate(SPREAD, METHODS[2], computation="integration", progress=stop)
    assert stopped.value.args[0] < 0.1


def test_an_unknown_computation_is_refused():
    with pytest.raises(EvaluationError, match="must be one of mcmc, integration"):
        evaluate(SPREAD, METHODS[0], computation="exact")
