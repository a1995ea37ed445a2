from copy import deepcopy
from dataclasses import replace

import pytest

from estimators import Result, evaluate
from reports.exhibits.same_figures import same_figures

RESULTS = [Result("A", 10.0, 0.2), Result("B", 10.9, 0.3), Result("C", 10.3, 0.25)]
CLOSE = [replace(each, standard_uncertainty=2) for each in RESULTS]


@pytest.fixture(scope="module")
def fitted():
    return evaluate(RESULTS, "hierarchical-gauss", computation="integration", seed=1).to_dict()


def changed(evaluation, path, change):
    copy = part = deepcopy(evaluation)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = change(part[path[-1]])
    return copy


@pytest.mark.parametrize(
    "path",
    [
        ("reference", "value"),
        ("reference", "standard_uncertainty"),
        ("reference", "interval", 1),
        ("dark_uncertainty", "value"),
        ("results", 1, "doe"),
        ("results", 1, "doe_expanded"),
        ("results", 1, "doe_expanded_ignoring_dark"),
        ("results", 1, "minimum_cmc_expanded"),
        ("bilateral", "doe_expanded", 0, 1),
    ],
)
def test_a_figure_counts_as_far_as_it_is_printed(fitted, path):
    assert same_figures(fitted, changed(fitted, path, lambda figure: figure * (1 + 1e-9)))
    assert not same_figures(fitted, changed(fitted, path, lambda figure: figure * 1.1))


@pytest.mark.parametrize("name", ["consistent", "included", "agrees_only_through"])
def test_a_verdict_counts_whatever_the_digits(fitted, name):
    other = changed(fitted, ("results", 0, name), lambda said: None if said else "dof")
    assert not same_figures(fitted, other)


def test_another_method_counts_even_with_the_same_numbers():
    first, second = (evaluate(CLOSE, name).to_dict() for name in ("mandel-paule", "reml"))
    assert first["reference"] == second["reference"]
    assert not same_figures(first, second)
