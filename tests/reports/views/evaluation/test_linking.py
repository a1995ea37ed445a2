"""A parent and its follow-up, from naming the parent to an erratum in each."""

import json
from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import agenda, jobs
from comparisons.actions import evaluations, linking
from comparisons.intake import read_results
from comparisons.models import Link, Mail, Stage
from comparisons.status.links import Entered, published_figures
from estimators import Result, evaluate
from estimators.linking import Parent
from reports.actions import approval, issuing, writing
from reports.archive.packing import pack
from reports.archive.verification import verify
from tests.cast import Story
from tests.database import nothing_stored, refused
from tests.estimators.tables import ONE_VALUE
from tests.reports.reviewing import unrendered

LINKING = {"Lab A": 0.5, "Lab B": 0.5}
REPORT = "Laboratory;Value;u\nLab A;5.101;0.020\nLab B;5.154;0.020\nLab Q;5.12;0.03"
ENTERED = Entered("mg/kg", "5.125", "0.013", tuple(read_results(REPORT).rows))


@pytest.fixture
def parent(story):
    """Its reference value is 7.626107."""
    story.reach(Stage.DRAFT_A).evaluate("weighted-mean")
    return story


@pytest.fixture
def follow_up(cast):
    story = Story(cast, "EX-K1.1", kind="follow_up").reach(Stage.MEASUREMENT)
    for user, value in zip(story.reporters.values(), ("8.10", "8.16", "8.09"), strict=True):
        story.send(user, value)
    return story


def publish(story):
    cast, comparison = story.cast, story.comparison
    draft = unrendered(issuing.issue_draft_a(comparison, by=cast.coordinator))
    approval.decide_to_go_on(draft, reason="No time.", by=cast.chair)
    draft = issuing.issue_draft_b(comparison, by=cast.coordinator)
    return approve(draft, story)


def approve(draft, story):
    return unrendered(approval.rule_on_draft_b(draft, approves=True, by=story.cast.chair))


def link(story, method="fixed"):
    by = story.cast.coordinator
    (run,) = linking.start_links(story.measurand, [method], by=by)
    jobs.run(run.job_id)
    evaluations.adopt(run, reason="As planned.", by=by)
    return run


def enter(story, entered=ENTERED, correlations=LINKING, by=None):
    by = by or story.cast.coordinator
    linking.enter_parent(
        story.measurand, entered, correlations, code="K1", source="A report", by=by
    )


def steps(story):
    story.comparison.refresh_from_db()
    return {step.title for step in agenda.steps(story.cast.coordinator, story.comparison)}


@pytest.mark.parametrize(
    ("entered", "correlations", "cause"),
    [
        (ENTERED, {}, "at least one laboratory"),
        (ENTERED, {"Lab A": 1.2}, "from −1 to 1, not 1.2"),
        (ENTERED, {"Lab Q": 0.5}, "it is not in EX-K1.1"),
        (ENTERED, {"Lab C": 0.5}, "no value with an uncertainty from Lab C"),
        (replace(ENTERED, unit="mol/kg"), LINKING, "another kind of quantity"),
    ],
)
def test_an_impossible_link_is_refused_with_the_cause(follow_up, entered, correlations, cause):
    with refused(cause):
        enter(follow_up, entered, correlations)


@pytest.mark.parametrize("method", sorted(set(ONE_VALUE) - {"given"}))
def test_a_parent_can_be_published_whatever_its_method(method):
    results = [Result(f"Lab {n}", 0.5 + n / 90, 0.01) for n in range(4)]
    results += [
        Result("Lab X", 0.7, None, less_than=True),
        Result("Lab Y", 0.6, 0.1, included=False),
    ]
    outcome = evaluate(results, method, seed=1).to_dict()
    stored = json.loads(json.dumps(published_figures(outcome), allow_nan=False))
    assert Parent.from_dict(stored["parent"]).value == outcome["reference"]["value"]


def test_only_the_coordinator_of_a_follow_up_names_a_parent(story, follow_up, cast):
    with refused("Only a coordinator", PermissionDenied):
        enter(follow_up, by=cast.participant)
    with refused("Only a follow-up"):
        enter(story)


def test_a_parent_is_entered_in_another_unit_and_hidden_from_the_blind(follow_up, cast, visit):
    client, page = visit(cast.coordinator), follow_up.url("enter_parent", follow_up.measurand.pk)
    keys = [follow_up.part(user).pk for user in (cast.participant, cast.rival)]
    sent = {"code": "K1", "source": "A report", "unit": "µg/kg", "value": "5125"}
    sent |= {"standard_uncertainty": "13", "table": "Lab;Value;u\nLab A;5101;20\nLab B;5154;20"}
    with nothing_stored():
        assert "at least one laboratory" in client.post(page, sent).text
    client.post(page, sent | {f"links_{key}": "on" for key in keys})
    assert "5154" in client.get(page).text
    assert "5154" not in visit(cast.participant).get(follow_up.url("links")).text

    outcome = link(follow_up.reach(Stage.CHECKING)).outcome
    # Each gives z − (y − μ)/2: 8.112 and 8.1455, with equal weights.
    assert outcome["reference"]["value"] == pytest.approx(8.12875)
    assert outcome["link"]["parent"]["standard_uncertainty"] == pytest.approx(0.013)
    follow_up.reach(Stage.DRAFT_A)
    assert "5154" in visit(cast.participant).get(follow_up.url("links")).text


def test_new_terms_put_a_link_out_of_date(follow_up, cast):
    enter(follow_up)
    run = link(follow_up.reach(Stage.CHECKING))
    enter(follow_up, correlations={"Lab A": 0.3})
    assert not evaluations.is_current(run, seen_by=cast.coordinator)
    with refused("The parent, the link or the results have changed"):
        evaluations.adopt(run, reason="Again.", by=cast.coordinator)


def test_a_consensus_in_a_follow_up_is_pointed_out(follow_up):
    follow_up.reach(Stage.CHECKING).evaluate("mean")
    assert "no reference value of its own" in follow_up.comparison.entries.last().text


def test_a_parent_that_cannot_be_opened_cannot_be_named(parent, cast):
    cast.coordinator = cast.outsider
    own = Story(cast, "EX-K9", kind="follow_up")
    with refused("no such parent"):
        linking.name_parent(own.measurand, parent.measurand, LINKING, by=cast.outsider)


def test_a_link_takes_only_what_the_parent_has_published(parent, follow_up, cast, visit):
    by = cast.coordinator
    assert "Name the parent" in steps(follow_up)
    ticked = {f"links_{follow_up.part(user).pk}": "on" for user in (cast.participant, cast.rival)}
    address = follow_up.url("name_parent", follow_up.measurand.pk)
    visit(by).post(address, {"parent": parent.measurand.pk} | ticked)
    assert Link.objects.get().correlations == LINKING
    follow_up.reach(Stage.DRAFT_A)
    with refused("has not yet published"):
        linking.start_links(follow_up.measurand, ["fixed"], by=by)
    assert "7.654321" not in visit(by).get(follow_up.url("links")).text

    publish(parent)
    parent.evaluate("median")  # adopted towards an erratum, and not yet public
    used = link(follow_up, "joint").outcome["link"]["parent"]
    assert used["value"] == pytest.approx(7.626107)


def test_an_erratum_to_the_parent_leads_to_one_in_the_follow_up(parent, follow_up, cast, visit):
    by = cast.coordinator
    publish(parent)
    linking.name_parent(follow_up.measurand, parent.measurand, LINKING, by=by)
    first = link(follow_up.reach(Stage.DRAFT_A))
    final = publish(follow_up)
    public = visit(None).get(final.get_absolute_url()).text
    assert "Offset between the materials" in public
    assert "Out of date" not in public
    assert [f for check in verify(json.loads(pack(by, final))) for f in check.faults] == []

    parent.evaluate("median")
    writing.refresh(parent.comparison, by=by)
    approve(issuing.propose_erratum(parent.comparison, note="Another method.", by=by), parent)
    assert "has been corrected in" in visit(None).get(final.get_absolute_url()).text
    assert Mail.objects.filter(
        user=by, subject__contains="parent comparison has an erratum"
    ).exists()
    assert "Link to the parent" in steps(follow_up)
    with refused("or their link, have changed"):
        issuing.propose_erratum(follow_up.comparison, note="Too early.", by=by)

    second = link(follow_up)
    assert second.outcome["reference"]["value"] != first.outcome["reference"]["value"]
    assert "Propose an erratum" in steps(follow_up)
    writing.refresh(follow_up.comparison, by=by)
    draft = issuing.propose_erratum(follow_up.comparison, note="The parent changed.", by=by)
    corrected = visit(None).get(approve(draft, follow_up).get_absolute_url()).text
    assert "as version F2 of its final report" in corrected
    assert "Out of date" not in corrected
