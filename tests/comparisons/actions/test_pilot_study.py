import pytest

from comparisons import intake
from comparisons.actions import planning, registration
from comparisons.actions.base import Refused
from comparisons.actions.pilot_study import limit_pilot_study
from comparisons.models import Stage
from comparisons.status.asked import asked_of
from tests.cast import Story, content


@pytest.fixture
def story(cast):
    """Its pilot study is for Cd, and not for Pb."""
    story = Story(cast, pilot_code="EX-P1")
    story.cadmium = story.add_measurand("Cd")
    limit_pilot_study(story.comparison, [story.cadmium], by=cast.coordinator)
    return story.reach(Stage.MEASUREMENT)


def register(story, user, *choices):
    by = story.cast.coordinator
    registration.register_for(story.part(user), choices, registration.Shipping(), by=by)


def test_only_its_measurands_are_offered(story, cast, visit):
    client = visit(cast.rival)
    page = client.get(story.url("register")).text
    assert ("Cd in EX-P1" in page, "Pb in EX-P1" in page) == (True, False)
    assert "EX-P1 is for Cd only" in client.get(story.url("protocol")).text
    register(story, cast.rival, (story.cadmium, "pilot"))
    page = client.get(story.url_of(cast.rival, "report")).text
    assert ("pilot1-value" in page, "pilot0-value" in page) == (True, False)


def test_no_other_is_taken(story, cast):
    with pytest.raises(Refused, match="EX-P1 does not include Pb"):
        register(story, cast.rival, (story.measurand, "pilot"))
    register(story, cast.rival, (story.cadmium, "pilot"))
    with pytest.raises(Refused, match="EX-P1 does not include Pb"):
        story.send(cast.rival, content(study="pilot"))
    table = b"Measurand;Study;Value;u;Unit\nPb;pilot study;7.6;0.1;mg/kg"
    with pytest.raises(intake.InputError, match="EX-P1 does not include Pb"):
        intake.read_submission(table, asked_of(story.part(cast.rival)))


def test_it_loses_no_measurand_that_may_be_in_use(story, cast):
    comparison, by = story.comparison, cast.coordinator
    with pytest.raises(Refused, match="is for Cd only"):
        planning.remove_measurand(story.cadmium, by=by)
    register(story, cast.rival, (story.cadmium, "pilot"))
    with pytest.raises(Refused, match="have registered for Cd"):
        limit_pilot_study(comparison, [story.measurand], by=by)
    story.send(cast.participant)
    limit_pilot_study(comparison, [], by=by)
    with pytest.raises(Refused, match="Results have been sent"):
        limit_pilot_study(comparison, [story.cadmium], by=by)


def test_it_is_limited_with_the_details(story, cast, visit):
    client, address = visit(cast.coordinator), story.url("edit_comparison")
    assert client.get(address).context["form"]["pilot_limited_to"].value() == [story.cadmium.pk]
    details = {"code": "EX-K1", "title": "Lead", "kind": "key", "groups": cast.group.pk}
    details |= {"time_zone": "UTC", "pilot_limited_to": story.measurand.pk}
    assert "There is no pilot study" in client.post(address, details).text
    client.post(address, details | {"pilot_code": "EX-P1"})
    assert story.comparison.pilot_measurands == [story.measurand]
