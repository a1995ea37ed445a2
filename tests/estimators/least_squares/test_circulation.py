from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from estimators import EvaluationError, Result, evaluate, evaluate_again
from tests.estimators.patterns import circulation
from tests.estimators.tables import column, evaluated, table

LOOPS = circulation(np.random.default_rng(3))


def by_the_book(results, transport=0.0):
    """d, its covariance and χ², from explicit inverses."""
    x, u, t = (
        np.array([getattr(r, n) for r in results])
        for n in ("value", "standard_uncertainty", "time")
    )
    s = np.array([r.shared_uncertainty or 0 for r in results])
    same = np.equal.outer(*[[r.laboratory for r in results]] * 2)
    v = same * np.outer(s, s)
    np.fill_diagonal(v, u**2 + transport**2)
    ones = np.array([[r.artefact == name for name in ("R0", "R1")] for r in results], float)
    design, used = np.hstack([ones, ones * t[:, None]]), np.array([r.included for r in results])
    w = np.linalg.inv(v[used][:, used])
    fit = np.zeros((4, len(results)))
    fit[:, used] = np.linalg.inv(design[used].T @ w @ design[used]) @ design[used].T @ w
    residual = np.eye(len(results)) - design @ fit
    d = residual @ x
    return d, residual @ v @ residual.T, d[used] @ w @ d[used]


@pytest.mark.parametrize("transport", [0, 0.3])
@pytest.mark.parametrize("excluded", [(), (1, 8)])
def test_does_pairs_and_means_follow_from_the_full_covariance(excluded, transport):
    results = [replace(each, included=n not in excluded) for n, each in enumerate(LOOPS)]
    found = evaluated(results, "circulation", drift="linear", transport_uncertainty=transport)
    d, covariance, q = by_the_book(results, transport)
    assert column(found, "doe") == pytest.approx(d)
    assert column(found, "doe_expanded") == pytest.approx(2 * covariance.diagonal() ** 0.5)
    assert found["diagnostics"]["chi_squared"] == pytest.approx(q)
    assert found["diagnostics"]["degrees_of_freedom"] == 12 - len(excluded)
    pair = np.eye(16)[2] - np.eye(16)[9]
    assert found["bilateral"]["doe"][2][9] == pytest.approx(pair @ d)
    assert found["bilateral"]["doe_expanded"][2][9] == pytest.approx(
        2 * (pair @ covariance @ pair) ** 0.5
    )
    pilot = found["details"]["laboratories"][0]
    assert pilot["doe"] == pytest.approx(d[:6].mean())
    assert pilot["doe_expanded"] == pytest.approx(2 * covariance[:6, :6].mean() ** 0.5)


def test_the_stated_line_gives_every_reference_value_and_its_uncertainty():
    found = evaluated(LOOPS, "circulation", drift="linear")
    lines = {each["artefact"]: each for each in found["details"]["artefacts"]}
    for row in found["results"]:
        line = lines[row["artefact"]]
        since = row["time"] - line["time"]
        assert row["reference_value"] == pytest.approx(line["value"] + since * line["slope"])
        u = np.hypot(line["standard_uncertainty"], since * line["slope_uncertainty"])
        assert row["reference_uncertainty"] == pytest.approx(u)
    assert set(found["reference"].values()) == {None}


def test_leaving_one_out_is_the_fit_that_excludes_it():
    found = evaluated(LOOPS, "circulation", drift="linear")
    for index, row in enumerate(found["results"]):
        others = [replace(each, included=n != index) for n, each in enumerate(LOOPS)]
        alone = evaluated(others, "circulation", drift="linear")["results"][index]
        without = row["leave_one_out"]
        assert without["reference_value"] == pytest.approx(alone["reference_value"])
        assert without["standard_uncertainty"] == pytest.approx(alone["reference_uncertainty"])
        assert without["doe_expanded_ignoring_dark"] == pytest.approx(alone["doe_expanded"])


@pytest.mark.parametrize("u", [0.5, 0.1, 0.001])
def test_a_small_uncertainty_buys_no_smaller_claim(u):
    moved = replace(LOOPS[8], value=LOOPS[8].value + 5, standard_uncertainty=u)
    row = evaluated([*LOOPS[:8], moved, *LOOPS[9:]], "circulation", drift="linear")["results"][8]
    least = replace(moved, standard_uncertainty=row["minimum_cmc_expanded"] / 2)
    again = evaluated([*LOOPS[:8], least, *LOOPS[9:]], "circulation", drift="linear")["results"][8]
    assert again["en"] == pytest.approx(1)


def test_one_artefact_without_drift_is_the_weighted_mean():
    results = table([11, 10, 10.2, 9.9, 10.1], [0.1, 0.2, 0.3, 0.2, 0.1])
    ours, plain = (evaluated(results, method) for method in ("circulation", "weighted-mean"))
    assert ours["reference"]["value"] == pytest.approx(plain["reference"]["value"])
    for key in ("doe_expanded", "weight", "minimum_cmc_expanded", "extra_uncertainty"):
        assert column(ours, key) == pytest.approx(column(plain, key))


def test_order_origin_and_unit_change_nothing():
    moved = [
        replace(
            r,
            value=1e6 + r.value / 1000,
            standard_uncertainty=r.standard_uncertainty / 1000,
            shared_uncertainty=r.shared_uncertainty and r.shared_uncertainty / 1000,
            time=r.time + 2024,
        )
        for r in LOOPS[::-1]
    ]
    first, second = (evaluated(each, "circulation", drift="linear") for each in (LOOPS, moved))
    assert column(second, "en")[::-1] == pytest.approx(column(first, "en"), abs=1e-5)
    assert column(second, "label")[::-1] == column(first, "label")


def test_repeats_are_told_apart_by_artefact_and_time():
    labels = column(evaluated(LOOPS, "circulation"), "label")
    assert labels[2:4] == ["Pilot (R0, 3)", "Pilot (R1, 1)"]
    assert labels[6] == "Lab 0"


def test_a_date_is_a_time():
    days = [date(2023, 1, 1), "2023-07-02", np.datetime64("2024-01-01")]
    results = [
        Result(f"Lab {n}", 0.0 + d, 1, time=day)
        for n, (d, day) in enumerate(zip((0, 182, 365), days, strict=True))
    ]
    (line,) = evaluated(results, "circulation", drift="linear")["details"]["artefacts"]
    assert line["slope"] == pytest.approx(365.25)


def test_loops_with_nothing_shared_are_said_to_be_unlinked():
    apart = evaluated([replace(r, shared_uncertainty=None) for r in LOOPS], "circulation")
    assert apart["details"]["linked"] == [["R0"], ["R1"]]
    assert any("not linked" in warning for warning in apart["warnings"])
    joined = evaluated(LOOPS, "circulation", drift="linear")
    assert (joined["details"]["linked"], joined["warnings"]) == ([["R0", "R1"]], [])


def test_a_result_that_nothing_checks_gets_no_verdict_and_no_claim():
    found = evaluated([*LOOPS, Result("Lab X", 7, 0.01, artefact="R9")], "circulation")
    row = found["results"][-1]
    assert (row["doe"], row["en"], row["consistent"], row["minimum_cmc_expanded"]) == (
        0,
        None,
        None,
        None,
    )
    assert found["details"]["laboratories"][-1]["consistent"] is None
    assert any("No other result can check Lab X" in warning for warning in found["warnings"])


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (
            [("P", 1, 0.1, 0.099, 0), ("A", 1.1, 0.1, 0, 0), ("P", 1.2, 0.12, 0.119, 0)],
            {},
            "a negative weight",
        ),
        (
            [("P", 1, 0.1, 0.099, 0), ("A", 1.1, 0.1, 0, 0), ("P", 1.2, 0.12, 0.119, 0)],
            {},
            "on one side of all",
        ),
        (
            [("P-1", 1, 0.1, 0.09, 0), ("A", 1.1, 0.1, 0, 0), ("P-2", 1.2, 0.1, 0.09, 0)],
            {},
            "none is used",
        ),
        ([(name, t, 0.1, 0, t) for t, name in enumerate("ABC")], {}, "No drift was fitted"),
        (
            [
                (name, 1, 0.1, 0, t)
                for name, t in zip("ABCD", (2020, 2020.5, 2021, 2202), strict=True)
            ],
            {"drift": "linear"},
            "time of D is far",
        ),
    ],
)
def test_what_would_mislead_is_warned_of(rows, options, words):
    results = [Result(*row, shared_uncertainty=s, time=t) for *row, s, t in rows]
    assert any(words in each for each in evaluate(results, "circulation", **options).warnings)


def test_a_mean_does_not_hide_two_results_that_err_in_opposite_ways():
    errors = [Result("X", value, 0.1, artefact=name) for name, value in (("R0", 1), ("R1", -1))]
    others = [Result(f"Lab {n}", 0, 0.1, artefact=f"R{n % 2}") for n in range(6)]
    mean = evaluated(errors + others, "circulation")["details"]["laboratories"][0]
    assert (mean["consistent"], mean["inconsistent_results"]) == (True, 2)


def changed(index, **fields):
    return [replace(each, **fields) if n == index else each for n, each in enumerate(LOOPS)]


@pytest.mark.parametrize(
    ("results", "options", "message"),
    [
        (changed(7, time=None), {}, "none for Lab 1"),
        (changed(7, time=20240115), {}, "Lab 1: the time 20240115 is not in years"),
        (changed(7, artefact=""), {}, "No artefact is named for Lab 1"),
        (changed(7, artefact="R9"), {}, "drift of the artefact R9 .* measured by Lab 1"),
        (changed(7, artefact="R9", included=False), {}, "gives the artefact R9 a value.*Lab 1"),
        (
            changed(0, shared_uncertainty=0.6),
            {},
            r"Pilot \(R0, 1\): the shared uncertainty is larger",
        ),
        (
            [
                replace(r, standard_uncertainty=0.5) if n in (1, 4) else r
                for n, r in enumerate(LOOPS)
            ],
            {},
            r"results of Pilot \(R0, 2\) and Pilot \(R1, 2\) are fully correlated",
        ),
        (
            LOOPS,
            {"correlations": "Lab 0, Lab 1, 0.9; Lab 1, Lab 2, 0.9; Lab 0, Lab 2, -0.5"},
            "of Lab 0, Lab 1 and Lab 2 contradict",
        ),
        (LOOPS, {"correlations": "Pilot, Pilot (R0, 1), 0.5"}, "two different laboratories"),
        (LOOPS, {"shared_sources": "S, Pilot, 0.52; S, Lab 0, 0.1"}, "of Pilot must take in"),
    ],
)
def test_a_singular_or_contradictory_input_names_its_rows(results, options, message):
    with pytest.raises(EvaluationError, match=message):
        evaluate(results, "circulation", drift="linear", **options)


def test_it_can_be_computed_again_from_its_own_output():
    found = evaluated(
        LOOPS, "circulation", drift="linear", correlations="Pilot (R0, 1), Lab 1, 0.1"
    )
    assert evaluate_again(found).to_dict() == found
    assert [Result.from_dict(row) for row in found["results"]] == LOOPS


def test_a_method_for_one_value_warns_of_several_artefacts():
    assert any("different artefacts" in each for each in evaluate(LOOPS[6:], "mean").warnings)


@pytest.mark.parametrize(("drift", "included"), [("linear", True), ("none", False)])
def test_an_artefact_with_too_few_results_is_set_aside_only_on_request(drift, included):
    broken = replace(LOOPS[0], artefact="Broken", value=99, included=included)
    with pytest.raises(EvaluationError, match=r"artefact Broken .* choose “Set it aside”"):
        evaluate([broken, *LOOPS], "circulation", drift=drift)
    found = evaluated([broken, *LOOPS], "circulation", drift=drift, undetermined="set-aside")
    without = evaluated(LOOPS, "circulation", drift=drift)
    assert found["results"] == without["results"]
    assert found["details"]["laboratories"] == without["details"]["laboratories"]
    assert [row["value"] for row in found["details"]["set_aside"]] == [99]
    assert found["warnings"][0].startswith("The artefact Broken is set aside")
    assert evaluate_again(found).to_dict() == found


def test_the_last_artefact_is_not_set_aside():
    results = [replace(each, time=2020) for each in LOOPS]
    with pytest.raises(EvaluationError, match="two different times") as refusal:
        evaluate(results, "circulation", drift="linear", undetermined="set-aside")
    assert "aside" not in str(refusal.value)
