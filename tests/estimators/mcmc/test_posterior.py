import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from estimators.mcmc import sampling
from estimators.mcmc.coverage import Errors
from estimators.mcmc.effects import SkewStudent
from estimators.mcmc.stretch import draw_noise
from estimators.mcmc.summary import relative_error, split_r_hat
from keycomp.published import read_results
from tests.estimators import quadrature
from tests.estimators.tables import evaluated, table

BULK = [-0.8, -1.3, -0.2, 0.4, 1.1, 0.1]
CASES = {
    "three results": table([0, 1, 5], [1, 0.5, 2]),
    "tau near zero": table(BULK, [3, 2, 4, 2, 3, 5]),
    "a gross outlier": table([*BULK, 1000]),
    "mixed degrees of freedom": table([0, 1, 5, 2], [1, 0.5, 2, 1], [1, None, 3, None]),
    "an outlier that τ or σ can explain": table([*BULK, 30], 1, [None] * 6 + [5]),
    "sixty results": table(stats.t.ppf(np.linspace(0.02, 0.99, 60), 3) * 2, [0.5, 1, 2] * 20),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("effects", ["gauss", "laplace"])
def test_the_chains_agree_with_quadrature(effects, case):
    exact = quadrature.posterior(CASES[case], getattr(quadrature, effects))
    found = evaluated(CASES[case], f"hierarchical-{effects}")
    reference, u = found["reference"], exact.standard_uncertainty
    assert found["convergence"]["converged"]
    assert reference["value"] == pytest.approx(exact.value, abs=0.04 * u)
    assert reference["standard_uncertainty"] == pytest.approx(u, rel=0.03)
    assert found["dark_uncertainty"]["value"] == pytest.approx(exact.tau, rel=0.05)


@pytest.mark.parametrize(("alpha", "nu"), [(-5, 6.0), (2, 40.0)])
def test_skew_effects_have_mean_zero_and_standard_deviation_tau(alpha, nu):
    effect = np.sinh(np.linspace(-5, 5, 201))[:, np.newaxis]
    noise = draw_noise(np.random.default_rng(1), (1, 10_000))
    shape = np.array([[alpha], [np.log(nu - 3)]])
    with np.errstate(all="ignore"):
        terms = SkewStudent(None).log_likelihood(effect, np.zeros(1), np.array([2.0]), shape, noise)
    density, effect = np.nan_to_num(np.exp(terms)).mean(axis=1), effect[:, 0]
    moments = [integrate.simpson(density * effect**power, x=effect) for power in range(4)]
    assert moments[1] / moments[0] == pytest.approx(0, abs=0.03)
    assert np.sqrt(moments[2] / moments[0]) == pytest.approx(2, rel=0.02)
    assert np.sign(moments[3]) == np.sign(alpha)


@pytest.mark.parametrize("size", [1e-6, 0.3, 1e4])
def test_gathering_draws_into_cells_keeps_the_half_width(size):
    rng = np.random.default_rng(3)
    errors, sd = rng.standard_t(4, 40_000), size * rng.lognormal(0, 0.7, 40_000)

    def outside(width):
        return np.mean(special.ndtr((errors - width) / sd) + special.ndtr((-errors - width) / sd))

    exact = optimize.brentq(lambda width: outside(width) - 0.05, 0, 1e6)
    assert Errors(errors).with_variances(sd**2).half_width() == pytest.approx(exact, rel=0.004)


def test_the_checks_notice_chains_that_disagree():
    draws = np.random.default_rng(2).normal(size=(100, 256))
    assert split_r_hat(draws) == pytest.approx(1, abs=0.005)
    assert relative_error(draws) == pytest.approx(1 / 160, rel=0.15)
    assert split_r_hat(draws + np.linspace(0, 2, 100)[:, np.newaxis]) > 1.05
    assert relative_error(draws + np.arange(256) % 2) > 0.02


def test_a_run_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(sampling, "MOST_DRAWS", 1)
    monkeypatch.setattr(sampling, "BLOCK", 4)
    evaluation = evaluated(table(BULK), "hierarchical-gauss")
    assert not evaluation["convergence"]["converged"]
    assert "Do not rely on these figures" in evaluation["warnings"][0]


def test_priors_can_be_set_and_are_reported():
    settings = {"mu_prior_centre": 3.0, "mu_prior_scale": 0.5, "mu_prior_dof": 1000}
    evaluation = evaluated(table([0] * 4), "hierarchical-gauss", tau_prior_median=1e-4, **settings)
    # With τ held near zero, the prior and the data are two Gaussians of equal precision.
    assert evaluation["posterior"]["mu"]["median"] == pytest.approx(1.5, abs=0.05)
    assert evaluation["priors"][0]["settings"] == pytest.approx(settings)


def test_the_reported_priors_reproduce_the_default_fit():
    results = read_results("k160/rh.csv")
    default = evaluated(results, "hierarchical-skew-student")
    settings = {name: v for prior in default["priors"] for name, v in prior["settings"].items()}
    again = evaluated(results, "hierarchical-skew-student", **settings)
    assert again["reference"]["value"] == pytest.approx(default["reference"]["value"], abs=0.03)


def test_posterior_densities_have_unit_area():
    for parameter in evaluated(table(BULK), "hierarchical-skew-student")["posterior"].values():
        x, y = parameter["density"]["x"], parameter["density"]["y"]
        assert sum(y) * (x[1] - x[0]) == pytest.approx(1, abs=0.01)
        assert len(parameter["traces"]) == 4
