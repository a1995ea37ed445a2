"""A shift, another unit, another order or an excluded result changes nothing."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import METHODS, EvaluationError, Result, evaluate_again
from tests.estimators.tables import CLOSED_FORMS, ONE_VALUE, SIMULATED, evaluated, table

SHIFTABLE = [name for name in CLOSED_FORMS if name not in ("folded-power", "given")]
UNEVEN = table([0.1, -1.3, 2.2, 0.7, 5.9, -0.4], [0.5, 1.1, 0.8, 0.3, 1.4, 0.9], [None, 4] * 3)


@st.composite
def tables(draw):
    # Drawn through a generator: exact ties would leave the choice between equals to rounding.
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    size, spread = draw(st.integers(3, 12)), draw(st.sampled_from([0.1, 1, 3]))
    return table(spread * rng.standard_t(3, size), rng.uniform(1, 4, size))


def converted(results, shift=0.0, factor=1.0):
    return [
        replace(
            r, value=r.value * factor + shift, standard_uncertainty=r.standard_uncertainty * factor
        )
        for r in results
    ]


def figures(results, method, shift=0.0, factor=1.0):
    """μ, u(μ), τ and the DoEs, back in the original unit and order."""
    evaluation = evaluated(results, method, leave_one_out="no")
    reference, dark = evaluation["reference"], evaluation["dark_uncertainty"] or {"value": 0}
    rows = sorted(evaluation["results"], key=lambda row: row["laboratory"])
    does = [row[key] for row in rows if row["included"] for key in ("doe", "doe_expanded")]
    found = [reference["value"] - shift, reference["standard_uncertainty"], dark["value"], *does]
    return np.array(found) / factor


@pytest.mark.parametrize("method", SHIFTABLE)
@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(results=tables(), shift=st.floats(-1e6, 1e6), power=st.integers(-34, 30), data=st.data())
def test_closed_forms(method, results, shift, power, data):
    expected, factor = figures(results, method), 10.0**power
    in_other_unit = figures(converted(results, factor=factor), method, factor=factor)
    assert in_other_unit == pytest.approx(expected, abs=1e-7)
    if method != "median-or-mean":  # its least uncertainty is a share of the value
        shifted = figures(converted(results, shift), method, shift)
        assert shifted == pytest.approx(expected, abs=1e-6)
    mixed = data.draw(st.permutations([*results, Result("Out", 1e6, 1e-3, included=False)]))
    assert figures(mixed, method) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("method", SIMULATED)
def test_simulations(method):
    expected = figures(UNEVEN, method)
    mixed = [Result("Out", 1e6, 1e-3, dof=1, included=False), *reversed(UNEVEN)]
    assert list(figures(mixed, method)) == list(expected)
    shift, factor = 6.62607015e-34, 1e-44  # ten equal leading digits
    moved = figures(converted(UNEVEN, shift, factor), method, shift, factor)
    assert moved == pytest.approx(expected, rel=0.03, abs=0.02)


@pytest.mark.parametrize("method", ONE_VALUE)
def test_the_stored_form_is_enough_to_compute_it_again(method):
    options = {"value": 0.5, "standard_uncertainty": 0.01} if method == "given" else {}
    results = [*converted(UNEVEN[:4], 0.5, 0.01), Result("Limit", 0.6, None, less_than=True)]
    stored = json.loads(json.dumps(evaluated(results, method, seed=None, **options)))
    assert evaluate_again(stored).to_dict() == stored


AWKWARD = {
    "no dark uncertainty": table([0.50, 0.51, 0.49, 0.505], 0.1),
    "all equal": table([0.3] * 5, 0.01),
    "zero MAD": table([0.3, 0.3, 0.3, 0.3, 0.9], 0.01),
    "one has all the weight": table([0.2, 0.3, 0.25, 0.4], [1e-12, 0.1, 0.1, 0.2]),
    "a thousand times the rest": table([0.00091, 0.00092, 0.00089, 0.9], 1e-5),
    "one degree of freedom": table([0.2, 0.3, 0.5], 0.1, dof=1),
    "two results": table([0.2, 0.3], [0.1, 0.05]),
    "around zero": table([0.0, 0.0, 0.0], 1e-34),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", AWKWARD)
@pytest.mark.parametrize(
    "method", [name for name in (*ONE_VALUE, "circulation") if name != "given"]
)
def test_awkward_results_get_a_sound_answer(method, case):
    results = AWKWARD[case]
    if len(results) < METHODS[method].minimum_results:
        with pytest.raises(EvaluationError, match="at least 3"):
            evaluated(results, method)
        return
    evaluation = evaluated(results, method)
    json.dumps(evaluation, allow_nan=False)
    reference, values = evaluation["reference"], [result.value for result in results]
    if (method, case) == ("median-or-mean", "two results"):
        assert reference["value"] is None
        return
    slack = 0.1 * reference["standard_uncertainty"] + 1e-15
    assert min(values) - slack <= reference["value"] <= max(values) + slack
    assert reference["standard_uncertainty"] > 0 or evaluation["warnings"]
    for row in evaluation["results"]:
        assert None not in (row["doe"], row["doe_expanded"], row["en"], row["consistent"])
