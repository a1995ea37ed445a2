import pytest

from estimators import EvaluationError
from keycomp.published import read_results
from tests.estimators.tables import evaluated, table

AGREEING = table([-1, -0.4, 0, 0.3, 1.1])


@pytest.mark.parametrize(
    ("answers", "method"),
    [
        ({}, "adaptive-weighted-average"),
        ({"gaussian": False}, "weighted-median"),
        ({"homogeneous": False}, "hierarchical-gauss"),
        ({"homogeneous": False, "gaussian": False}, "hierarchical-laplace"),
        ({"homogeneous": False, "symmetric": False}, "hierarchical-skew-student"),
    ],
)
def test_each_branch_leads_to_its_method(answers, method):
    evaluation = evaluated(AGREEING, "decision-tree", overrule_reason="Agreed", **answers)
    assert (evaluation["requested_method"], evaluation["method"]) == ("decision-tree", method)
    assert evaluation["reference"] == evaluated(AGREEING, method)["reference"]
    steps = evaluation["decision_tree"]["steps"]
    assert {step["name"] for step in steps if step["overruled"]} == set(answers)


def test_overruling_needs_a_reason():
    with pytest.raises(EvaluationError, match="reason"):
        evaluated(AGREEING, "decision-tree", homogeneous="no")


def test_a_p_value_near_its_threshold_comes_with_the_other_branch():
    evaluation = evaluated(read_results("k160/pd.csv"), "decision-tree")
    steps = evaluation["decision_tree"]["steps"]
    assert [step["near_threshold"] for step in steps] == [False, False, True]
    other = steps[2]["alternative"]
    assert other["method"] == "hierarchical-laplace"
    assert other["value"] == pytest.approx(2891.6, abs=2.2)  # from the NIST Decision Tree
    assert "Shapiro-Wilk test gives p = 0.065" in evaluation["warnings"][0]
