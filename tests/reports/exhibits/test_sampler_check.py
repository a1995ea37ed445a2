from copy import deepcopy

import pytest

from estimators import evaluate
from keycomp.published import FOLDER
from reports.exhibits.measurand import Measurand
from reports.exhibits.sampler_check import SamplerCheck


@pytest.fixture(scope="module")
def both():
    return [
        evaluate(FOLDER / "k160/pd.csv", "hierarchical-gauss", computation=way, seed=1).to_dict()
        for way in ("integration", "mcmc")
    ]


def test_they_agree_on_palladium(both):
    assert SamplerCheck.of(*both, Measurand("Pd")).agrees


@pytest.mark.parametrize(
    ("path", "figure", "words"),
    [
        (("reference", "value"), 2870, "do not agree on: Reference value."),
        (("reference", "standard_uncertainty"), 62, "do not agree on: Standard uncertainty."),
        (("dark_uncertainty", "value"), 170, "do not agree on: Dark uncertainty."),
        (("results", 9, "doe_expanded_recognising_dark"), 500, "do not agree on: U(d)"),
        (("convergence", "converged"), False, "did not settle"),
    ],
)
def test_what_does_not_agree_is_named(both, path, figure, words):
    sampled = part = deepcopy(both[1])
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = figure
    check = SamplerCheck.of(both[0], sampled, Measurand("Pd"))
    assert not check.agrees
    assert words in check.verdict
