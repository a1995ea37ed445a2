"""The printed formulas give the printed figures."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from estimators import METHODS, Result, evaluate
from estimators.linking import Parent, link
from estimators.methods.mm_estimate import _s_estimate
from reports.compose.sections.formulas import equivalence, least_cmc, reference_value
from reports.document import Equation
from reports.document.equations import fault_in
from reports.exhibits.measurand import Measurand
from tests.estimators.patterns import of_pattern
from tests.releases.earlier import by_the_first_engine
from tests.reports.compose.sections.latex import follow, statements, value_of

REF, U_REF = r"x_\mathrm{ref}", r"u(x_\mathrm{ref})"
VALUES = (0.9910, 0.9925, 0.9921, 0.9934, 0.9902, 0.9919, 0.9961, 0.9917, 0.9840)
UNCERTAINTIES = (0.0010, 0.0004, 0.0007, 0.0003, 0.0008, 0.0012, 0.0004, 0.0005, 0.0006)
RESULTS = [
    Result(f"Lab {n}", x, u, included=n < 8)
    for n, (x, u) in enumerate(zip(VALUES, UNCERTAINTIES, strict=True))
]
DARK = [{"doe": kind} for kind in ("recognising", "ignoring", "as-needed")]
SETTINGS = {
    "mean": [{}, {"covariance": False}],
    "median": [{}, {"uncertainty": "muller"}],
    "weighted-mean": [{}, {"dispersion_corrected": True}, {"covariance": False}],
    "dersimonian-laird": [*DARK, {"knapp_hartung": True}, {"covariance": False}],
    "mandel-paule": DARK,
    "reml": DARK,
    "algorithm-a": [{}],
    "mm-estimate": [{}],
    "largest-consistent-subset": [{}, {"dispersion_corrected": True}],
    "linear-pool": [{}],
    "folded-power": [{}, {"power": 0.5}],
    "median-or-mean": [{"relative_floor": 0.001}, {"relative_floor": 0}],
    "power-moderated-mean": [{}, {"covariance": False}],
    "cut-off-weighted-mean": [{}],
    "given": [{"value": 0.992, "standard_uncertainty": 0.0002}],
}
CLOSED = [
    pytest.param(method, options | bottles, id=f"{method} {options} {bottles}")
    for method, settings in SETTINGS.items()
    for options, bottles in product(settings, [{}, {"sample_sd": 0.0002}])
]
SIMULATED = [name for name, method in METHODS.items() if method.simulates]

FITTED = {
    "correlated-mean": (RESULTS, {"correlations": "Lab 1, Lab 3, 0.4; Lab 3, Lab 8, 0.5"}),
    "circulation": (of_pattern("circulation"), {"drift": "none"}),
    "own-reference": (of_pattern("own-reference"), {}),
    "reference-function": (of_pattern("reference-function"), {"degree": 2}),
}


def equations(drafts):
    return [each for draft in drafts for each in draft if isinstance(each, Equation)]


def column(rows, name):
    return np.array([row[name] for row in rows], float)


def symbols_of(evaluation, rows):
    reference, options = evaluation["reference"], evaluation["options"]
    known = {REF: reference["value"], U_REF: reference["standard_uncertainty"], "m": len(rows)}
    known |= {"x_i": column(rows, "value"), "u_i": column(rows, "effective_uncertainty")}
    known |= {"p": options.get("power"), "f": options.get("relative_floor")}
    if dark := evaluation["dark_uncertainty"]:
        counts = column(rows, "starred") + (options["doe"] == "recognising")
        known |= {r"\tau": dark["value"], "v_i": known["u_i"] ** 2 + counts * dark["value"] ** 2}
    return known


def entering(evaluation):
    return [r for r in evaluation["results"] if r["included"] and r["in_subset"] is not False]


def followed(evaluation, sign=1):
    """The symbols after the equations of the reference value, each of which has held."""
    known, reference = symbols_of(evaluation, entering(evaluation)), evaluation["reference"]
    side = reference["upper_uncertainty" if sign > 0 else "lower_uncertainty"]
    known |= {"±": sign, r"u_\pm": side}
    if evaluation["method"] == "algorithm-a":
        known["s"] = known[U_REF] * known["m"] ** 0.5 / 1.25
    details = evaluation["details"] or {}
    if "characteristic_uncertainty" in details:
        known["S"] = details["characteristic_uncertainty"]
    known |= {
        symbol: details[key]
        for symbol, key in (("s", "excess_sd"), ("c", "cut_off"))
        if key in details
    }
    if evaluation["method"] == "mm-estimate":
        known["s"] = _s_estimate(known["x_i"], known["u_i"])[1]
    checked = follow(equations(reference_value.formulas(evaluation)), known)
    assert checked >= 2 or evaluation["method"] == "given"
    return known


def for_all_results(evaluation):
    rows, reference = evaluation["results"], evaluation["reference"]
    known = symbols_of(evaluation, rows)
    known |= {"d_i": column(rows, "doe"), "U(d_i)": column(rows, "doe_expanded")}
    known |= {r"E_\mathrm{n}": column(rows, "en"), "w_i": column(rows, "weight")}
    if reference["lower_uncertainty"]:
        sides = reference["lower_uncertainty"], reference["upper_uncertainty"]
        known[r"u_\pm"] = np.where(known["d_i"] < 0, *sides)
    return known


def test_every_method_is_tried():
    assert {*SETTINGS, *SIMULATED, *FITTED} == set(METHODS)


@pytest.mark.parametrize(("method", "options"), CLOSED)
def test_the_formulas_give_the_reference_value_and_the_does(method, options):
    evaluation = evaluate(RESULTS, method, **options).to_dict()
    followed(evaluation, -1)
    known, drafts = followed(evaluation), list(equivalence.formulas(evaluation, Measurand("Pb")))
    assert follow(equations(drafts), for_all_results(evaluation)) == 3
    said, shares = str(drafts), column(entering(evaluation), "weight")
    if "1/*m*" in said:
        assert shares == pytest.approx(1 / known["m"])
    elif "over the sum of the weights" in said:
        assert shares == pytest.approx(known["W_i"] / known["W_i"].sum())
    else:
        assert not shares.any()


def test_the_mean_of_an_impurity_with_few_values_is_stated_as_a_mean():
    assert "MAD" not in str(followed(evaluate(RESULTS[:4], "median-or-mean").to_dict()))


@pytest.mark.parametrize(("method", "free"), [("reml", r"\tau"), ("weighted-median", REF)])
def test_what_is_said_to_be_minimised_is(method, free):
    evaluation = evaluate(RESULTS, method, seed=1).to_dict()
    printed = [
        pair for e in equations(reference_value.formulas(evaluation)) for pair in statements(e)
    ]

    def objective(step):
        known = symbols_of(evaluation, entering(evaluation))
        known[free] += step
        for left, right in printed:
            if left in ("W_i", REF, "D"):
                known[left] = value_of(right, known)
        return known["D"]

    assert objective(0) < min(objective(-1e-5), objective(1e-5))


def test_the_adaptive_weighted_average_follows_its_formulas():
    evaluation = evaluate(RESULTS, "adaptive-weighted-average", seed=1).to_dict()
    followed(evaluation)
    *_, excluded = equations(equivalence.formulas(evaluation, Measurand("Pb")))
    known = for_all_results(evaluation)
    known[r"u_\mathrm{B}"] = evaluation["reference"]["bootstrap_uncertainty"]
    found = value_of(statements(excluded)[0][1], known)
    assert found[-1] == pytest.approx(evaluation["results"][-1]["doe_expanded"], rel=1e-4)


def check_least_cmcs(evaluation, without):
    """Returns the rules that were checked."""
    known, rows = for_all_results(evaluation), evaluation["results"]
    if evaluation["posterior"]:
        known[U_REF] = min(known[U_REF], np.ptp(evaluation["reference"]["interval"]) / 3.92)
    rules = {"dark": "dark", "others": "others", "enlarged": "enlarged"}
    printed = {
        rules.get(each.key.split("-")[2], "difference"): statements(each)[0][1]
        for each in equations(least_cmc.formulas(evaluation))
    }
    assert printed.keys() == {row["cmc_basis"] for row in rows} - {"reported", None}
    for index, row in enumerate(rows):
        if row["cmc_basis"] == "reported":
            assert row["minimum_cmc_expanded"] == 2 * row["standard_uncertainty"]
        elif row["minimum_cmc_expanded"]:
            if row["cmc_basis"] == "others":
                rest = without(index)
                known[r"x_\mathrm{rest}"] = rest.value
                known[r"u(x_\mathrm{rest})"] = rest.standard_uncertainty
            least = value_of(printed[row["cmc_basis"]], known)[index]
            own = (least**2 - 4 * evaluation["options"]["sample_sd"] ** 2) ** 0.5
            assert own == pytest.approx(row["minimum_cmc_expanded"], rel=1e-4)
    return set(printed)


@pytest.mark.parametrize(("method", "options"), CLOSED)
def test_the_formulas_give_the_least_cmcs(method, options):
    def without(index):
        return evaluate(RESULTS[:index] + RESULTS[index + 1 :], method, **options)

    assert check_least_cmcs(evaluate(RESULTS, method, **options).to_dict(), without)


def test_the_formulas_give_the_least_cmcs_of_a_hierarchical_model():
    evaluation = evaluate(RESULTS, "hierarchical-gauss", seed=1).to_dict()
    rough = [*RESULTS[:3], replace(RESULTS[5], value=0.9952, dof=2), RESULTS[7]]
    enlarging = evaluate(rough, "hierarchical-gauss", seed=1, doe="ignoring").to_dict()
    rules = check_least_cmcs(evaluation, None) | check_least_cmcs(enlarging, None)
    assert {"dark", "enlarged"} <= rules


def test_an_evaluation_of_the_first_engine_gets_its_own_rule():
    evaluation = by_the_first_engine(evaluate(RESULTS, "median").to_dict())
    (printed,), rows = equations(least_cmc.formulas(evaluation)), evaluation["results"]
    u = column(rows, "standard_uncertainty")
    known = {"u_i": u, "U_i": 2 * u, "a_i": column(rows, "extra_uncertainty")}
    assert follow([printed], known | {r"U_\mathrm{min}": column(rows, "minimum_cmc_expanded")})


def linked(method):
    earlier = [replace(each, value=each.value - 0.1 + 0.0003 * n) for n, each in enumerate(RESULTS)]
    parent = Parent(0.893, 0.0002, tuple(earlier[:5]), complete=True)
    evaluation = link(parent, RESULTS[:7], {"Lab 0": 0.5, "Lab 1": 0.3}, method).to_dict()
    known = {REF: evaluation["reference"]["value"], r"\mu": 0.893, "r_j": np.array([0.5, 0.3])}
    for name, results in (("y", earlier[:2]), ("z", RESULTS[:2])):
        known[f"{name}_j"] = np.array([each.value for each in results])
        known[f"u({name}_j)"] = np.array([each.standard_uncertainty for each in results])
    return evaluation, known, earlier[:5]


def test_the_formulas_give_a_fixed_link():
    evaluation, known, _ = linked("fixed")
    assert follow(equations(reference_value.formulas(evaluation)), known) == 1


def test_the_words_give_a_joint_link():
    evaluation, known, earlier = linked("joint")
    follow(equations(reference_value.formulas(evaluation))[:1], known)
    used = [*earlier, *RESULTS[:2]]
    covariances = np.diag([each.standard_uncertainty**2 for each in used])
    covariances[[0, 1, 5, 6], [5, 6, 0, 1]] = np.tile(known["c_j"], 2)
    design = np.repeat(np.eye(2), [5, 2], axis=0)
    weighted = design.T @ np.linalg.inv(covariances)
    spread = np.linalg.inv(weighted @ design)
    assert (spread @ weighted @ [each.value for each in used])[1] == pytest.approx(known[REF])
    assert spread[1, 1] ** 0.5 == pytest.approx(evaluation["reference"]["standard_uncertainty"])


def test_the_formulas_give_the_does_and_least_cmcs_of_correlated_results():
    results, options = FITTED["correlated-mean"]
    evaluation = evaluate(results, "correlated-mean", **options).to_dict()
    rows, u = evaluation["results"], np.array(UNCERTAINTIES)
    v = np.diag(u**2)
    v[[1, 3, 3, 8], [3, 1, 8, 3]] = np.repeat([0.4 * u[1] * u[3], 0.5 * u[3] * u[8]], 2)

    def fitted(used):
        shares = np.linalg.inv(v[np.ix_(used, used)]).sum(axis=0)
        return (
            shares @ np.array(VALUES)[used] / shares.sum(),
            1 / shares.sum(),
            shares @ v[used] / shares.sum(),
        )

    value, variance, covariances = fitted(list(range(8)))
    assert covariances[:8] == pytest.approx(variance), "as the text says of an included result"
    assert column(rows, "doe") == pytest.approx(np.array(VALUES) - value)
    assert column(rows, "doe_expanded") == pytest.approx(
        2 * np.sqrt(u**2 + variance - 2 * covariances)
    )
    assert (rows[1]["cmc_basis"], rows[8]["cmc_basis"]) == ("others", "difference")
    value, variance, covariances = fitted([0, 2, 3, 4, 5, 6, 7])
    least = np.sqrt((VALUES[1] - value) ** 2 - 4 * variance + 8 * covariances[1])
    assert rows[1]["minimum_cmc_expanded"] == pytest.approx(least)
    printed = statements(equations(least_cmc.formulas(evaluation))[-1])[0][1]
    least = value_of(printed, for_all_results(evaluation))[8]
    assert rows[8]["minimum_cmc_expanded"] == pytest.approx(least)


def test_every_equation_can_be_set_and_has_a_key_of_its_own():
    evaluations = [evaluate(RESULTS, each.values[0], **each.values[1]).to_dict() for each in CLOSED]
    evaluations += [evaluate(RESULTS, method, seed=1).to_dict() for method in SIMULATED]
    evaluations += [evaluate(r, method, **o).to_dict() for method, (r, o) in FITTED.items()]
    evaluations += [evaluate(RESULTS, "correlated-mean", dark_uncertainty=True).to_dict()]
    evaluations += [linked(method)[0] for method in ("joint", "fixed")]
    drafts = {
        draft
        for each in evaluations
        for draft in (
            *reference_value.formulas(each),
            *equivalence.formulas(each, Measurand("Pb")),
            *least_cmc.formulas(each),
        )
    }
    printed = equations(drafts)
    assert len({each.key for each in printed}) == len(printed)
    assert [each for each in printed if fault_in(each.latex)] == []
