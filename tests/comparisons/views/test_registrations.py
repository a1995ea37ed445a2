import pytest

from comparisons.actions import registration
from comparisons.models import Stage
from tests.cast import person
from tests.comparisons.actions.test_registration import register
from tests.database import nothing_stored


@pytest.fixture
def waiting(story, cast):
    story.reach(Stage.REGISTRATION)
    return {"registrations": [register(story, user).pk for user in (cast.member, cast.chair)]}


def test_all_that_were_shown_are_accepted_recorded_and_told_once(story, cast, visit, waiting):
    client, address = visit(cast.coordinator), story.url("accept_registrations")
    latecomer = person("latecomer", "Lab L")
    cast.group.memberships.create(user=latecomer)
    register(story, latecomer)
    assert f'href="{address}"' in client.get(story.url("board")).text
    assert client.post(address, waiting).url == story.url("board")
    for user in (cast.member, cast.chair):
        assert story.part(user).takes_part
        assert "was accepted" in user.notifications.last().subject
        text = f"Accepted the registration of {user.institute}."
        assert text in client.get(story.url("record")).text
    assert not story.part(latecomer).takes_part
    with nothing_stored():
        assert "answered meanwhile" in client.post(address, waiting).text


def test_only_a_coordinator_accepts_and_a_declined_one_stays_declined(story, cast, visit, waiting):
    address, by = story.url("accept_registrations"), cast.coordinator
    registration.decide_registration(story.part(cast.member), accept=False, reason="Full.", by=by)
    chair, rival, coordinator = map(visit, (cast.chair, cast.rival, by))
    with nothing_stored():
        assert chair.post(address, waiting).status_code == 403
        assert rival.get(address).status_code == 403
        assert "answered meanwhile" in coordinator.post(address, waiting).text
