import math
import re
import subprocess
import sys
from pathlib import Path

import pytest

from estimators import METHODS, EvaluationError, Result, evaluate
from tests.estimators.tables import evaluated, table

ROOT = Path(__file__).parents[2]
THREE = table([1, 2, 4])


@pytest.mark.parametrize(
    ("results", "message"),
    [
        ([], "no results"),
        (THREE[:1], "at least 2 included results, and there is 1"),
        (table([1, 2], [0, -1]), "Lab 1: the standard uncertainty.*Lab 2: the standard"),
        (table([1, math.nan]), "Lab 2: the value must be a finite number"),
        (table([1, 2], dof=0.5), "degrees of freedom must be at least 1"),
        (table([1, 2], [1, None]), "none for Lab 2"),
        ([*THREE, Result("Lab 1 ", 1, 1)], "Lab 1 appears more than once"),
        ([*THREE, Result(" ", 1, 1)], "no laboratory name"),
        (table([1e308, -1e308, 0]), "powers of ten"),
        (table(range(2001)), "at most 2000 results"),
    ],
)
def test_faulty_results_are_refused_with_the_cause(results, message):
    with pytest.raises(EvaluationError, match=message):
        evaluate(results, "weighted-mean")


@pytest.mark.parametrize("method", ["mean", "median", "algorithm-a"])
def test_a_reference_value_from_the_spread_needs_no_uncertainties(method):
    values = [10.1, 10.3, 10.2, 10.6]
    bare, stated = (evaluate(table(values, u), method) for u in ([0.1, None, None, None], 0.1))
    assert bare.value == pytest.approx(stated.value)
    assert bare.standard_uncertainty == pytest.approx(stated.standard_uncertainty)
    rows = bare.to_dict()["results"]
    assert [row["consistent"] is None for row in rows] == [False, True, True, True]
    assert rows[3]["doe"] == pytest.approx(10.6 - bare.value)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("average", {}, "no method “average”.*weighted-mean"),
        ("mean", {"power": 1}, "no option “power”.*sample_sd"),
        ("mean", {"sample_sd": "-1"}, "at least 0"),
        ("mean", {"sample_sd": "nan"}, "must be a number"),
        ("mean", {"covariance": "perhaps"}, "true or false"),
        ("mean", {"seed": -1}, "seed"),
        ("mean", {"correlations": "Lab 1, Lab 9, 0.5"}, "two different laboratories"),
        ("mean", {"correlations": "Lab 1, Lab 2, 1.5"}, "at most 1"),
        ("mean", {"correlations": "Lab 1"}, "written like"),
        ("median", {"uncertainty": "x"}, "one of made, muller"),
        ("given", {"value": 1}, "standard_uncertainty.*must be given"),
        ("hierarchical-gauss", {"draws": 10**9}, "at most 1000000"),
        ("hierarchical-gauss", {"draws": 1000.5}, "whole number"),
        ("hierarchical-gauss", {"tau_prior_median": 0}, "above zero"),
        ("hierarchical-gauss", {"tau_prior_median": 1e-99}, "too small"),
        ("hierarchical-gauss", {"mu_prior_centre": 1e99}, "far from the results"),
        ("folded-power", {}, "from 0 to 1.*Lab 2, Lab 3"),
    ],
)
def test_faulty_settings_are_refused_with_the_cause(method, options, message):
    with pytest.raises(EvaluationError, match=message):
        evaluate(THREE, method, **options)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("weighted-median", {"draws": 100_000}, "at most 10000 draws"),
        ("hierarchical-gauss", {"draws": 100_000}, "at most 10000 draws"),
        ("mean", {"bilateral": True}, "at most 500"),
        ("mean", {"leave_one_out": True}, "up to 200"),
    ],
)
def test_too_much_work_is_refused_before_it_starts(method, options, message):
    with pytest.raises(EvaluationError, match=message):
        evaluate(table(range(2000)), method, **options)


def test_options_may_be_text():
    typed = evaluated(THREE, "weighted-mean", dispersion_corrected="Yes", sample_sd="0.5", doe="")
    assert typed == evaluated(THREE, "weighted-mean", dispersion_corrected=True, sample_sd=0.5)


def test_progress_rises_to_one():
    fractions = []
    evaluate(THREE, "hierarchical-gauss", progress=fractions.append, leave_one_out=True)
    assert len(fractions) > 5
    assert fractions == sorted(fractions)
    assert fractions[0] > 0
    assert fractions[-1] == 1


def test_another_seed_gives_other_draws():
    first, second = (evaluate(THREE, "hierarchical-gauss", seed=seed).value for seed in (1, 2))
    assert first != second


def test_changing_the_dictionary_leaves_the_evaluation_alone():
    evaluation = evaluate(THREE, "mean")
    evaluation.to_dict()["results"].clear()
    assert len(evaluation.to_dict()["results"]) == 3


def test_the_manual_covers_every_method_and_option():
    manual = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    names = {*METHODS, *(option.name for method in METHODS.values() for option in method.options)}
    assert {name for name in names if f"`{name}" not in manual} == set()


def test_the_examples_in_the_manual_run():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(example, names)
    assert names["evaluation"].value == 204.2
    keys = [*names["stored"], *names["stored"]["results"][0], *names["linked"]["link"]]
    assert [key for key in keys if f"`{key}`" not in manual] == []


def test_importing_leaves_the_slow_libraries_alone():
    code = "import estimators, sys; print({'scipy.stats', 'django'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "set()\n"
