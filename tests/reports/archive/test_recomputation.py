"""An honest evaluation verifies on any machine, and no altered figure does."""

import json
import os
import subprocess
import sys
from copy import deepcopy

import pytest

from estimators.integration.model import Model
from reports.archive.recomputation import recompute
from tests.estimators.tables import evaluated, table
from tests.releases.earlier import by_the_first_engine

SPREAD = table([10, 10.1, 9.9, 10.05, 9.85, 10.6, 12], 0.1)


def test_an_evaluation_from_another_processor_verifies():
    script = (
        "import json; from tests.estimators.tables import *;"
        "results = table([10.1, 10.2, 10.3, 10.4, 10.5], 0.1);"
        "others = 'given', 'folded-power', 'hierarchical-skew-student', 'hierarchical-laplace';"
        "few = table([10, 10.1, 9.9, 10.6], 0.1, 4);"
        "exact = [evaluated(few, m, computation='integration')"
        "         for m in METHODS if m.startswith('hierarchical')];"
        "print(json.dumps([evaluated(results, m) for m in METHODS if m not in others] + exact))"
    )
    older = {"OPENBLAS_CORETYPE": "Nehalem", "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4"}
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | older, capture_output=True, check=True
    )
    assert {recompute(each).faults for each in json.loads(done.stdout)} == {()}


@pytest.mark.parametrize("unit", [1e-30, 1, 1e12])
def test_a_figure_near_zero_is_judged_on_the_scale_of_u(unit):
    values = [unit * x for x in (10.1, 10.2, 10.3, 10.4, 10.5)]
    stored = evaluated(table(values, unit / 10), "weighted-mean")
    middle = stored["results"][2]
    middle |= {"doe": 7.08e-16 * unit, "en": 4e-15, "relative_doe": 7e-17}
    assert recompute(stored).faults == ()
    for name, shift in (("doe", 1e-5 * unit), ("en", 1e-3), ("relative_doe", 1e-6)):
        altered = deepcopy(stored)
        altered["results"][2][name] += shift
        assert [fault.partition(":")[0] for fault in recompute(altered).faults] == [
            f"results › Lab 3 › {name}"
        ]


def test_a_value_with_many_equal_digits_is_judged_by_its_uncertainty():
    stored = evaluated(table([1e9 + 0.1, 1e9 + 0.3, 1e9], 0.1), "weighted-mean")
    stored["reference"]["interval"][0] -= 0.01
    assert "reference › interval" in recompute(stored).faults[0]


def with_other_draws(method, **options):
    return evaluated(SPREAD, method, **options) | {"seed": 2}


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("decision-tree", {}),
        ("adaptive-weighted-average", {}),
        ("weighted-median", {"doe": "ignoring", "leave_one_out": "yes"}),
        ("hierarchical-gauss", {"doe": "recognising"}),
    ],
)
def test_other_random_numbers_verify(method, options):
    stored = with_other_draws(method, **options)
    for each in (stored, by_the_first_engine(stored)):
        again = recompute(each)
        assert (again.faults, again.other_draws) == ((), True)


def test_other_random_numbers_excuse_no_altered_figure():
    honest = with_other_draws("hierarchical-gauss")
    row = ("results", 0)
    changes = {
        (*row, "doe_expanded"): lambda was: was * 3,
        (*row, "doe_expanded_recognising_dark"): lambda was: was * 1.3,
        (*row, "consistent"): lambda was: not was,
        (*row, "starred"): lambda was: not was,
        (*row, "minimum_cmc_expanded"): lambda was: was * 0.99,
        (*row, "en"): lambda was: was + 0.01,
        (*row, "doe"): lambda was: was + 0.001,
        ("results", 6, "extra_uncertainty"): lambda was: was + 0.1,
        ("dark_uncertainty", "value"): lambda was: was * 1.3,
        ("reference", "interval", 1): lambda was: was + 0.2,
        ("posterior", "tau", "median"): lambda was: was * 1.3,
        ("bilateral", "doe_expanded", 0, 6): lambda was: was * 1.01,
        ("diagnostics", "chi_squared"): lambda was: was * 1.01,
        ("convergence", "converged"): lambda was: not was,
    }
    stored = deepcopy(honest)
    for (*path, last), change in changes.items():
        part = stored
        for step in path:
            part = part[step]
        part[last] = change(part[last])
    # Apart, since all else is held to the stored τ.
    tau, stored["dark_uncertainty"] = stored["dark_uncertainty"], honest["dark_uncertainty"]
    faults = recompute(stored).faults + recompute(honest | {"dark_uncertainty": tau}).faults
    for path in changes:
        name = [step for step in path if isinstance(step, str)][-1]
        assert any(fault.startswith(path[0]) and f"› {name}" in fault for fault in faults), path


@pytest.mark.parametrize("factor", [0.2, 3])
def test_a_long_tail_does_not_let_an_altered_uncertainty_pass_unremarked(factor):
    results = table([50, 50.2, 49.8, 50.1, 49.9, 50.05, 500], 0.2, dof=3)
    stored = evaluated(results, "hierarchical-gauss") | {"seed": 2}
    stored["reference"]["standard_uncertainty"] *= factor
    assert any("reference › standard_unc" in fault for fault in recompute(stored).faults)


@pytest.mark.parametrize("method", ["hierarchical-laplace", "hierarchical-skew-student"])
def test_an_integration_on_another_grid_verifies_but_only_within_its_bound(method, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(Model, "first_steps", (0.11, 0.13))
        stored = evaluated(SPREAD, method, computation="integration", leave_one_out="yes")
    again = recompute(stored)
    assert (again.faults, again.other_draws) == ((), True)
    stored["results"][0]["doe_expanded_recognising_dark"] *= 1.01
    stored["reference"]["standard_uncertainty"] *= 1.01
    faults = " ".join(recompute(stored).faults)
    assert "Lab 1 › doe_expanded_recognising_dark" in faults
    assert "reference › standard_uncertainty" in faults


def test_the_first_engine_is_held_to_its_own_rules_and_told_of_todays():
    results = table([11, 10, 10, 10, 10], [0.01, 0.2, 0.2, 0.2, 0.2])
    stored = by_the_first_engine(evaluated(results, "weighted-mean"))
    assert stored["results"][0]["minimum_cmc_expanded"] == pytest.approx(0.02)
    again = recompute(stored)
    assert (again.faults, again.corrected[0]) == ((), "Lab 1 0.98, not 0.020")
    stored["results"][1]["minimum_cmc_expanded"] *= 0.9
    assert "Lab 2 › minimum_cmc_expanded" in recompute(stored).faults[0]
    assert "a later release" in recompute(stored | {"engine_version": "99"}).faults[0]
