"""A chair returns the protocol."""

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import access, agenda
from comparisons.actions import protocols
from comparisons.actions.base import Refused
from comparisons.models import Mail, Stage


def waiting(user, story):
    return [step.title for step in agenda.steps(user, story.comparison)]


def test_a_returned_protocol_waits_for_the_coordinator_and_then_for_the_chair(story, cast, visit):
    protocols.return_protocol(story.comparison, reason="Add cadmium.", by=cast.chair)
    assert waiting(cast.coordinator, story)[0] == "Revise the protocol"
    assert waiting(cast.chair, story) == []
    assert "Add cadmium." in visit(cast.coordinator).get(story.url("protocol")).text
    assert (
        "cadmium" not in Mail.objects.get(user=cast.coordinator, subject__contains="returned").body
    )

    story.add_measurand("Cd")
    story.amend()  # no term differs
    assert waiting(cast.chair, story) == ["Authorise the comparison"]
    assert "Revise the protocol" not in waiting(cast.coordinator, story)

    story.reach(Stage.REGISTRATION)
    assert access.entries(cast.chair, story.comparison).filter(reason="Add cadmium.")
    for page in (("record",), ("protocol_version", 1)):
        assert "Add cadmium." not in visit(cast.rival).get(story.url(*page)).text


def test_only_a_chair_returns_the_version_in_force_with_a_reason(story, cast):
    comparison = story.comparison
    with pytest.raises(PermissionDenied):
        protocols.return_protocol(comparison, reason="No.", by=cast.coordinator)
    with pytest.raises(Refused, match="give the reason"):
        protocols.return_protocol(comparison, reason=" ", by=cast.chair)
    story.amend(minimum_replicates=3)
    with pytest.raises(Refused, match="Version 2 has been published meanwhile"):
        protocols.return_protocol(comparison, reason="No.", version=1, by=cast.chair)
    protocols.return_protocol(comparison, reason="No.", version=2, by=cast.chair)
    with pytest.raises(Refused, match="already returned"):
        protocols.return_protocol(comparison, reason="No.", by=cast.chair)
    protocols.authorise(comparison, by=cast.chair)  # a chair may think again
    assert protocols.returned(comparison) is None
    with pytest.raises(Refused, match="already authorised"):
        protocols.return_protocol(comparison, reason="No.", by=cast.chair)
