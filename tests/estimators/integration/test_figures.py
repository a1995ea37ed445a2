"""The promise: μ within 0.001 u, and u, τ and each U(d) within 0.2 %."""

from dataclasses import replace

import numpy as np
import pytest

from keycomp.published import read_results
from keycomp.published.cases import PEERS, REPORTS, read_cases
from tests.estimators import quadrature
from tests.estimators.awkward import KINDS, awkward
from tests.estimators.tables import column, evaluated, table

BULK = [-0.8, -1.3, -0.2, 0.4, 1.1, 0.1]
MODELS = ("hierarchical-gauss", "hierarchical-laplace", "hierarchical-skew-student")
CASES = {
    "two results": table([0, 3], [1, 0.5]),
    "tau near zero": table(BULK, [3, 2, 4, 2, 3, 5]),
    "a gross outlier": table([*BULK, 1000]),
    "mixed degrees of freedom": table([0, 1, 2, 5], [1, 0.5, 1, 2], [1, None, None, 3]),
    "a second peak, where τ explains an outlier": table([*BULK[:4], 300], 1, [None] * 4 + [2]),
    "one u 1000 times below the rest": table(BULK, [0.001, 1, 1, 1, 1, 1]),
    "a precise outlier that the others may be wrong about": table(
        [9, 0, 1], [0.01, 1, 1], [None, 2, 2]
    ),
}


def integrated(results, method, **options):
    found = evaluated(results, method, computation="integration", **options)
    assert found["convergence"]["kind"] == "integration"
    return found


def assert_as_promised(found, exact):
    reference, u, last = found["reference"], exact.standard_uncertainty, found["results"][-1]
    assert reference["value"] == pytest.approx(exact.value, abs=0.001 * u)
    assert reference["standard_uncertainty"] == pytest.approx(u, rel=0.002)
    assert found["dark_uncertainty"]["value"] == pytest.approx(exact.tau, rel=0.002)
    for with_tau, name in enumerate(("ignoring", "recognising")):
        expanded = exact.expanded_of_last(with_tau)
        assert last[f"doe_expanded_{name}_dark"] == pytest.approx(expanded, rel=0.002)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("effects", ["gauss", "laplace"])
def test_it_agrees_with_brute_force(effects, case):
    exact = quadrature.posterior(CASES[case], getattr(quadrature, effects), (241, 131, 36))
    assert_as_promised(integrated(CASES[case], f"hierarchical-{effects}"), exact)


def test_the_skew_model_agrees_with_brute_force():
    results = table([0, 0.4, 1, 6], [0.5, 1, 0.7, 1.5])
    assert_as_promised(integrated(results, MODELS[2]), quadrature.skew_posterior(results))


@pytest.mark.parametrize(
    ("method", "value", "u"), [(MODELS[0], 2863.832, 56.794), (MODELS[1], 2891.436, 44.237)]
)
def test_k160_palladium(method, value, u):
    reference = integrated(read_results("k160/pd.csv"), method)["reference"]
    assert [reference["value"], reference["standard_uncertainty"]] == pytest.approx(
        [value, u], abs=0.002
    )


@pytest.mark.parametrize(
    "case",
    [case for path in (REPORTS, PEERS) for case in read_cases(path) if case.method in MODELS],
    ids=lambda case: f"{case.file} {case.method}",
)
def test_the_published_figures_hold(case):
    checks = replace(case, options={**case.options, "computation": "integration"}).run(None)
    assert [check for check in checks if not check.passed] == []


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", MODELS)
def test_it_agrees_with_the_sampler_on_awkward_results(method, kind):
    rng = np.random.default_rng([MODELS.index(method), KINDS.index(kind)])
    results = awkward(rng, kind, size=int(rng.integers(3, 8)))
    found, sampled = integrated(results, method), evaluated(results, method)
    u = found["reference"]["standard_uncertainty"]
    # The sampler's own error is up to 0.01 u in μ, and 1 % in a quantile.
    assert found["reference"]["value"] == pytest.approx(sampled["reference"]["value"], abs=0.04 * u)
    for name, posterior in found["posterior"].items():
        low, high = posterior["interval"]
        theirs = sampled["posterior"][name]
        assert posterior["median"] == pytest.approx(theirs["median"], abs=0.01 * (high - low))
        assert [low, high] == pytest.approx(theirs["interval"], abs=0.06 * (high - low))
    for name in ("doe_expanded_ignoring_dark", "doe_expanded_recognising_dark"):
        assert column(found, name) == pytest.approx(column(sampled, name), rel=0.04)
