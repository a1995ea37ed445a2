from comparisons.actions import material
from comparisons.intake import StudyMeasurement
from comparisons.intake.content import Content, MoistureWeighing
from comparisons.models import Stage
from tests.cast import result
from tests.database import nothing_stored

VALUES = ("7.6011", "7.6133", "7.5988", "7.6207")


def enter_studies(story):
    by = story.cast.coordinator
    bottles = [StudyMeasurement(*pair) for pair in zip(VALUES, "1122", strict=True)]
    material.enter_study(story.measurand, "homogeneity", bottles, factor="2.61", by=by)
    days = [StudyMeasurement(value, days=str(30 * n)) for n, value in enumerate(VALUES)]
    material.enter_study(story.measurand, "stability", days, condition="40 °C", by=by)


def test_participants_see_relative_studies_until_disclosure(story, cast, visit):
    enter_studies(story.reach(Stage.MEASUREMENT))
    blind = visit(cast.participant).get(story.url("material")).text
    assert blind.count("≤ ") == 3  # within bottles, hidden, and the slope
    assert 'class="plot"' not in blind
    assert "Relative figures only" in blind
    assert "mg/kg" not in blind
    assert "7.6" not in blind
    story.reach(Stage.DRAFT_A)
    disclosed = visit(cast.participant).get(story.url("material")).text
    assert all(words in disclosed for words in (VALUES[0], "× 2.61", "Pb, 40 °C: stability"))
    assert "Relative figures only" not in disclosed


def test_moisture_is_as_secret_as_the_results(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    story.send(cast.rival, Content((result(),), moisture=(MoistureWeighing("1.000", "0.977"),)))
    story.reach(Stage.CHECKING)
    assert ">2.30<" in visit(cast.chair).get(story.url("material")).text
    assert "Moisture" not in visit(cast.participant).get(story.url("material")).text


def test_a_coordinator_states_why_there_is_no_study(story, cast, visit):
    story.reach(Stage.MEASUREMENT)
    sent = {"kind": "stability", "measurands": story.measurand.pk, "statement": "A stable oxide."}
    participant, coordinator = visit(cast.participant), visit(cast.coordinator)
    with nothing_stored():
        assert participant.post(story.url("no_study"), sent).status_code == 403
        coordinator.post(story.url("no_study"), sent | {"statement": ""})
    coordinator.post(story.url("no_study"), sent)
    assert "A stable oxide." in visit(cast.participant).get(story.url("material")).text
