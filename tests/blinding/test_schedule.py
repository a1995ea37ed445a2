"""What travels with an artefact, and what the pilot is shown, on every route of a circulation."""

import pytest
from django.urls import get_resolver, reverse

from comparisons.actions import handovers
from comparisons.models import Artefact, Mail, Stage
from tests.blinding.walk import fetch, routes_in
from tests.circulation import circulation_at

ORGANISERS = {"coordinator", "chair"}
# Lab A has passed the artefacts to Lab B, which has them now. The pilot, Lab C, is next.
READERS = {
    "planted-condition": {"participant", *ORGANISERS},
    "planted-tracking": {"participant", "rival", *ORGANISERS},
    "Carnet of Lab A": {"participant", *ORGANISERS},
    "Carnet of Lab B": {"rival", *ORGANISERS},
    "Carnet of Lab C": {"rival", *ORGANISERS},
    "Carnet of Lab D": {"fourth", *ORGANISERS},
    "0.5130": {"coordinator"},  # the pilot's value of W1
    "0.5170": {"participant"},
    "0.5100": {"rival"},
}


@pytest.mark.parametrize("role", ["coordinator", "participant", "rival", "fourth", "member"])
def test_each_finds_exactly_what_is_theirs(cast, visit, role):
    story = circulation_at(Stage.MEASUREMENT, cast)
    slot, lab = story.travel(to=1).latest.slot, cast.participant
    handovers.confirm_receipt(slot, on=slot.starts_on, condition="planted-condition", by=lab)
    handovers.dispatch(slot, on=slot.ends_on, tracking="planted-tracking", by=lab)
    story.travel(to=2)
    for user in (cast.coordinator, lab, cast.rival):
        story.send(user, story.measured(user))
    several = {
        "slot_id": [each.pk for each in story.slots()],
        "participant_id": [story.part(user).pk for user in story.reporters.values()],
        "loop_id": [slot.loop_id],
        "artefact_id": [Artefact.objects.first().pk],
        "measurand_id": [story.measurand.pk],
    }
    client, texts = visit(story.fourth if role == "fourth" else getattr(cast, role)), []
    for name, parameters in routes_in(get_resolver().url_patterns):
        others = [each for each in parameters if each != "comparison_id"]
        if "comparison_id" in parameters and len(others) <= 1 and set(others) <= set(several):
            for more in [{key: value} for key in others for value in several[key]] or [{}]:
                address = reverse(name, kwargs={"comparison_id": story.comparison.pk, **more})
                texts.append(fetch(client, "get", address)[1])
    found = {secret for secret in READERS if any(secret in text for text in texts)}
    assert found == {secret for secret, readers in READERS.items() if role in readers}
    assert not any(secret in mail.body for mail in Mail.objects.all() for secret in READERS)
