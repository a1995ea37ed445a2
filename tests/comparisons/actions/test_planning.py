import pytest

from comparisons import access
from comparisons.actions import planning, protocols
from comparisons.actions.planning import Details
from comparisons.models import Stage
from tests.database import refused


def test_a_code_is_used_once_whatever_its_case(story, cast):
    with refused("already in use"):
        planning.create_comparison(Details("ex-k1", "Again", [cast.group]), by=cast.rival)


def test_amending_the_protocol_keeps_the_old_version_and_tells_participants(story, cast):
    story.reach(Stage.MEASUREMENT)
    comparison, by = story.comparison, cast.coordinator
    protocols.draft_protocol(comparison, minimum_replicates=6, by=by)
    assert [each.version for each in access.protocols(cast.rival, comparison)] == [1]
    with refused("give the amendment"):
        protocols.publish_protocol(comparison, by=by)
    protocols.draft_protocol(comparison, amendment="Six replicates.", by=by)
    protocols.publish_protocol(comparison, by=by)
    versions = access.protocols(cast.rival, comparison)
    assert [(each.minimum_replicates, each.material) for each in versions] == [
        (None, "A powder."),
        (6, "A powder."),
    ]
    assert "read version 2" in cast.rival.notifications.last().subject


def test_an_amendment_must_change_something(story, cast):
    protocols.draft_protocol(story.comparison, amendment="Nothing.", by=cast.coordinator)
    with refused("Nothing differs"):
        protocols.publish_protocol(story.comparison, by=cast.coordinator)


def test_a_copy_has_the_measurands_and_protocol_and_nothing_secret(story, cast):
    story.reach(Stage.CHECKING)
    details = Details("EX-K2", "Again", [cast.group])
    copy = planning.copy_comparison(story.comparison, details, by=cast.participant)
    assert list(copy.measurands.values_list("name", "unit")) == [("Pb", "mg/kg")]
    assert copy.protocols.get().terms == story.comparison.protocol.terms
    assert (copy.stage, copy.protocol, copy.participants.count()) == (Stage.PLANNING, None, 0)
    with refused("no such comparison"):
        planning.copy_comparison(story.comparison, details, by=cast.outsider)


@pytest.mark.parametrize("change", [{"name": "Cd"}, {"unit": "g/kg"}])
def test_a_measurand_keeps_its_name_and_unit_once_results_are_in(story, cast, change):
    story.reach(Stage.MEASUREMENT).send(cast.rival)
    with refused("keeps its name and unit"):
        planning.save_measurand(
            story.measurand, **{"name": "Pb", "unit": "mg/kg"} | change, by=cast.coordinator
        )
    with refused("keeps its name and unit"):
        planning.remove_measurand(story.measurand, by=cast.coordinator)


def test_a_measurand_needs_its_own_name_and_a_sound_range(story):
    with refused("already a measurand"):
        story.add_measurand("pb")
    with refused("above the lower end"):
        story.add_measurand("Cd", expected_low="10", expected_high="9.5")
