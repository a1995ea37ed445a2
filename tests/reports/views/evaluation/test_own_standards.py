import pytest

from comparisons.actions import withdrawal
from comparisons.models import Stage
from estimators.covariances import without_laboratories
from tests.own_standards import OwnReference, ReferenceFunction, story_at


def evaluate_all(story, client, **typed):
    sent = {"methods": story.pattern, "measurands": story.measurand.pk, **typed}
    client.post(story.url("evaluate_all"), sent)
    return story.measurand.evaluations.get(number=2).job.input["options"]


@pytest.mark.parametrize(("typed", "degree"), [("", 2), ("1", 1)])
def test_evaluating_all_keeps_the_degree_unless_one_is_typed(cast, visit, typed, degree):
    story = story_at(Stage.CHECKING, ReferenceFunction, cast)
    story.evaluate(options={"degree": 2})
    assert evaluate_all(story, visit(cast.coordinator), degree=typed) == {"degree": degree}


def test_the_correlations_of_an_institute_go_with_it(cast, visit):
    story, client = story_at(Stage.CHECKING, OwnReference, cast), visit(cast.coordinator)
    stated = {
        "correlations": "Lab A, Lab B, 0.2; Lab A, Lab C, 0.3",
        "shared_sources": "Scale, Lab B, 0.001; Scale, Lab C, 0.001",
    }
    story.evaluate(options=stated)
    withdrawal.withdraw(story.part(cast.rival), reason="A leak.", by=cast.rival)
    form = client.get(story.url("evaluate", story.measurand.pk)).context["form"]
    assert [form.initial[name] for name in stated] == ["Lab A, Lab C, 0.3", ""]
    options = evaluate_all(story, client)
    assert options == {"correlations": [["Lab A", "Lab C", 0.3]]}


def test_a_source_stays_while_two_share_it_and_a_slip_stays_to_be_refused():
    stated = [["S", "A", 1], ["S", "B", 1], ["S", "C", 1], ["Slip", "B", 1]]
    assert without_laboratories("shared_sources", stated, {"A"}) == stated[1:]
