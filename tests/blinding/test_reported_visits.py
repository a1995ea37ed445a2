"""A circulation's values, shared uncertainties and dates stay with the institute that sent them."""

from dataclasses import replace

from django.urls import get_resolver, reverse

from comparisons.actions import drafts
from comparisons.intake.content import Content
from comparisons.models import Mail, Stage
from tests.blinding.walk import fetch, routes_in
from tests.circulation import Circulation

FIGURES = {"value": "0.598765", "shared_uncertainty": "0.004321", "measured_from": "2011-11-23"}
REASON = "The balance drifted"
SECRETS = ("598765", "004321", "2011-11-23", "23 Nov 2011", REASON)


def addresses(story, part):
    known = {"comparison_id": story.comparison.pk, "participant_id": part.pk, "version": 2}
    known |= {"measurand_id": story.measurand.pk, "slot_id": story.slots()[0].pk}
    for name, parameters in routes_in(get_resolver().url_patterns):
        if "comparison_id" in parameters and known.keys() >= {*parameters}:
            yield reverse(name, kwargs={each: known[each] for each in parameters})


def test_the_pilots_revised_results_reach_nobody_else(cast, visit):
    story = Circulation(cast).reach(Stage.MEASUREMENT)
    story.comparison.coordinators.add(cast.member)
    story.travel(to=1)
    pilot = story.part(cast.coordinator)
    story.send(cast.coordinator, story.measured(cast.coordinator))
    story.travel()
    secret = Content(tuple(replace(r, **FIGURES) for r in story.measured(cast.coordinator).results))
    story.send(cast.coordinator, secret, reason=REASON)
    drafts.save_draft(pilot, secret, by=cast.coordinator)

    def seen_by(user):
        client = visit(user)
        return "\n".join(fetch(client, "get", each)[1] for each in ["/", *addresses(story, pilot)])

    own = seen_by(cast.coordinator)
    assert all(each in own for each in (*FIGURES.values(), REASON))
    mail = str(list(Mail.objects.values()))
    for user in (cast.member, cast.chair, cast.participant):
        seen = seen_by(user) + mail
        assert [each for each in SECRETS if each in seen] == [], user
        assert ("after the artefact had come back" in seen) == (user != cast.participant)
