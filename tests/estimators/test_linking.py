"""A constructed pair of comparisons, whose answers were worked with explicit matrices."""

import json
from dataclasses import replace

import numpy as np
import pytest

from estimators import EvaluationError, Result, evaluate, evaluate_again
from estimators.linking import Parent, link
from tests.estimators.tables import column, evaluated


def named(names, values, uncertainties):
    return [Result(*row) for row in zip(names, values, uncertainties, strict=True)]


EARLIER = named(
    "ABCDEFG",
    [10.012, 9.995, 10.003, 10.001, 9.990, 10.060, 10.006],
    [0.006, 0.004, 0.005, 0.010, 0.008, 0.007, 0.003],
)
LATER = named(
    "ABGFH", [10.262, 10.251, 10.259, 10.249, 10.290], [0.006, 0.005, 0.003, 0.007, 0.009]
)
PARENT = Parent.from_evaluation(evaluated(EARLIER, "largest-consistent-subset", sample_sd=0.002))
EXPECTED = {
    "joint": (
        [0.2545298, 0.0031310, 10.2568403, 0.0029958],
        [0.0120042, 0.0100050, 0.0060083, 0.0163677, 0.0198972],
    ),
    "fixed": (
        [0.2545558, 0.0031317, 10.2568220, 0.0029962],
        [0.0119793, 0.0099358, 0.0060934, 0.0163679, 0.0198975],
    ),
}


def linked(method, parent=PARENT, results=LATER, linking=("A", "B", "G"), **options):
    return link(parent, results, linking, method, **({"sample_sd": 0.003} | options)).to_dict()


def offset_and_reference(evaluation):
    parts = (evaluation["link"]["offset"], evaluation["reference"])
    return [part[key] for part in parts for key in ("value", "standard_uncertainty")]


@pytest.mark.parametrize("method", EXPECTED)
def test_the_constructed_link_to_seven_digits(method):
    assert (PARENT.value, PARENT.standard_uncertainty) == pytest.approx(
        (10.0022662, 0.0021784), abs=5e-8
    )
    evaluation = linked(method)
    assert offset_and_reference(evaluation) == pytest.approx(EXPECTED[method][0], abs=5e-8)
    assert column(evaluation, "doe_expanded") == pytest.approx(EXPECTED[method][1], abs=5e-8)
    assert column(evaluation, "normalised_deviation") == pytest.approx(
        [2 * en for en in column(evaluation, "en")]
    )
    stored = json.loads(json.dumps(evaluation, allow_nan=False))
    assert evaluate_again(stored).to_dict() == stored


def test_a_parent_known_only_from_its_report_gives_the_same_fixed_link():
    linking_results = [result for result in EARLIER if result.laboratory in "ABG"]
    published = Parent(PARENT.value, PARENT.standard_uncertainty, linking_results, sample_sd=0.002)
    evaluation = linked("fixed", published)
    assert offset_and_reference(evaluation) == pytest.approx(EXPECTED["fixed"][0], abs=5e-8)
    assert column(evaluation, "doe_expanded") == pytest.approx(EXPECTED["fixed"][1], abs=5e-8)
    with pytest.raises(EvaluationError, match="choose the fixed link"):
        linked("joint", published)


@pytest.mark.parametrize("method", EXPECTED)
def test_simulated_comparisons_scatter_as_the_link_says(method):
    """The link is linear, so its response to each value carries any number of simulated errors."""
    correlations = {"A": 0.8, "B": -0.3, "G": 0.5}
    earlier = [result for result in EARLIER if result.laboratory != "F"]

    def run(errors):
        moved = [
            replace(r, value=r.value + e) for r, e in zip(earlier + LATER, errors, strict=True)
        ]
        stored = evaluate(moved[:6], "weighted-mean", sample_sd=0.002).to_dict()
        found = linked(method, Parent.from_evaluation(stored), moved[6:], correlations)
        offset, u_offset, reference, u_reference = offset_and_reference(found)
        u_does = np.array(column(found, "doe_expanded")) / 2
        return np.array([offset, reference, *column(found, "doe")]), [
            u_offset,
            u_reference,
            *u_does,
        ]

    figures, stated = run(np.zeros(11))
    response = np.array([run(step)[0] - figures for step in np.eye(11)])
    rng = np.random.default_rng(7)
    own = rng.normal(size=(200_000, 11))
    for (y, z), r in zip([(0, 6), (1, 7), (5, 8)], correlations.values(), strict=True):
        own[:, z] = r * own[:, y] + np.sqrt(1 - r**2) * own[:, z]
    errors = own * [result.standard_uncertainty for result in earlier + LATER]
    errors += rng.normal(0, [0.002] * 6 + [0.003] * 5, own.shape)
    assert run(errors[0])[0] == pytest.approx(figures + errors[0] @ response, abs=1e-10)
    assert (errors @ response).std(axis=0) == pytest.approx(stated, rel=0.007)


def test_linking_laboratories_that_disagree_are_pointed_out():
    assert linked("joint")["link"]["agreement"]["consistent"]
    evaluation = linked("joint", results=[replace(LATER[0], value=10.3), *LATER[1:]])
    assert not evaluation["link"]["agreement"]["consistent"]
    assert "do not agree" in evaluation["warnings"][0]


def test_one_linking_laboratory_cannot_be_checked():
    evaluation = linked("fixed", linking={"G": 0})
    assert evaluation["reference"]["value"] == pytest.approx(10.259)
    assert "one laboratory" in evaluation["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"linking": []}, "at least one laboratory"),
        ({"linking": {"A": 1.2}}, "correlation of A.*at most 1"),
        ({"linking": {"A": -1.2}}, "correlation of A.*at least -1"),
        ({"linking": ["H"]}, "H cannot link.*parent"),
        ({"linking": ["C"]}, "C cannot link.*follow-up"),
        ({"results": [replace(LATER[0], included=False), *LATER[1:]]}, "A cannot link.*excluded"),
        ({"parent": replace(PARENT, unit="S/m"), "unit": "mol/kg"}, "S/m.*mol/kg"),
        (
            {"parent": replace(PARENT, sample_sd=0), "sample_sd": 0, "linking": {"A": 1}},
            "no uncertainty of its own",
        ),
    ],
)
def test_an_impossible_link_is_refused_with_the_cause(changes, message):
    with pytest.raises(EvaluationError, match=message):
        linked("joint", **changes)


@pytest.mark.parametrize("method", ["joint", "fixed"])
def test_a_link_says_that_it_leaves_out_the_parents_dark_uncertainty(method):
    earlier = [Result(name, x, 0.1) for name, x in zip("ABCD", (9, 10, 11, 12), strict=True)]
    later = [Result("A", 19, 0.1), Result("B", 20, 0.1)]
    for estimator, expected in (("dersimonian-laird", True), ("weighted-mean", False)):
        parent = Parent.from_evaluation(evaluate(earlier, estimator).to_dict())
        warnings = link(parent, later, ["A", "B"], method).to_dict()["warnings"]
        assert any("dark uncertainty" in warning for warning in warnings) == expected


def test_a_joint_link_says_when_it_moves_the_parents_level():
    earlier = [Result(name, x, 1) for name, x in zip("ABCDE", (9, 10, 10, 11, 30), strict=True)]
    later = [Result("A", 19, 1), Result("B", 20, 1)]
    parent = Parent.from_evaluation(evaluate(earlier, "median").to_dict())
    joint, fixed = (link(parent, later, ["A", "B"], name).to_dict() for name in ("joint", "fixed"))
    assert "14.00, where its reference value is 10.00" in joint["warnings"][0]
    assert fixed["warnings"] == []
