import pytest
from django.core.exceptions import PermissionDenied

from comparisons import agenda
from comparisons.models import Stage, WorkingGroup
from reports.actions import approval, issuing
from tests.cast import person
from tests.database import refused
from tests.reports import reviewing
from tests.reports.reviewing import all_approve, draft_a, evaluated, rework, write


@pytest.fixture
def first(story):
    return draft_a(evaluated(story))


def issue_b(story):
    version = issuing.issue_draft_b(story.comparison, by=story.cast.coordinator)
    return reviewing.unrendered(version)


def object_to(story, version, user, reason="Table 3 is unclear."):
    approval.give_verdict(version, story.part(user), approves=False, reason=reason, by=user)


def waiting(story, user):
    story.comparison.refresh_from_db()
    return {step.title for step in agenda.steps(user, story.comparison) if not step.blocked}


def test_draft_b_needs_every_approval(story, cast, first):
    all_approve(story, first)
    object_to(story, first, cast.rival)
    with refused("Not approved by: Lab B"):
        issue_b(story)
    all_approve(story, first)
    assert issue_b(story).label == "B1"
    assert story.comparison.stage == Stage.DRAFT_B


def test_an_institute_answers_only_for_itself_and_objects_with_a_reason(story, cast, first):
    with refused("Only the people of Lab B", PermissionDenied):
        approval.give_verdict(first, story.part(cast.rival), approves=True, by=cast.coordinator)
    with refused("Please give the reason"):
        object_to(story, first, cast.rival, reason="")


def test_the_chair_can_decide_to_go_on(story, cast, first):
    object_to(story, first, cast.rival)
    assert "Consider objections" in waiting(story, cast.chair)
    with refused("Only a chair", PermissionDenied):
        approval.decide_to_go_on(first, reason="Time is short.", by=cast.coordinator)
    approval.decide_to_go_on(first, reason="Settled at the meeting.", by=cast.chair)
    assert issue_b(story).label == "B1"
    assert story.comparison.entries.get(event="chair_ruled").reason == "Settled at the meeting."


def test_approvals_survive_new_words(story, first):
    all_approve(story, first)
    write(story, "summary", "Better words.")
    draft_a(story)
    assert issue_b(story).label == "B1"


def test_new_numbers_void_approvals_and_the_decision_to_go_on(story, cast, first):
    approval.decide_to_go_on(first, reason="No answers.", by=cast.chair)
    all_approve(story, first)
    rework(story, cast.rival, "7.700")
    assert "Issue a new Draft A" in waiting(story, cast.coordinator)
    with refused("voids the approvals"):
        issue_b(story)
    with refused("numbers have changed"):
        all_approve(story, first)
    draft_a(story)
    with refused("followed by version A2"):
        all_approve(story, first)
    with refused("Not approved by: Lab A, Lab B and Lab C"):
        issue_b(story)


def test_a_chair_cannot_publish_numbers_that_have_changed(story, cast, first):
    version = reviewing.draft_b(story)
    reviewing.correct(story, cast.rival, "7.700")
    with refused("numbers have changed since version B1"):
        reviewing.approve(story, version)


def test_each_working_group_must_approve(story, cast, first):
    other_chair, group = person("other chair"), WorkingGroup.objects.create(acronym="WG2")
    group.memberships.create(user=other_chair, is_chair=True)
    story.comparison.groups.add(group)
    version = reviewing.draft_b(story)
    assert reviewing.approve(story, version) is None
    assert "Review Draft B" not in waiting(story, cast.chair)

    approval.rule_on_draft_b(version, approves=False, reason="Too long.", by=other_chair)
    assert "Revise Draft B" in waiting(story, cast.coordinator)
    write(story, "summary", "Short.")
    second = issue_b(story)
    assert approval.rule_on_draft_b(second, approves=True, by=other_chair) is None
    assert reviewing.approve(story, second).label == "F1"
    assert story.comparison.stage == Stage.FINAL
    with refused("followed by version F1"):
        reviewing.approve(story, second)


def test_only_a_chair_approves_and_only_draft_b(story, cast, first):
    with refused("This decision is for Draft B"):
        reviewing.approve(story, first)
    version = reviewing.draft_b(story)
    with refused("Only a chair", PermissionDenied):
        approval.rule_on_draft_b(version, approves=True, by=cast.member)
    with refused("Please give the reason"):
        approval.rule_on_draft_b(version, approves=False, by=cast.chair)


def test_each_person_is_told_what_waits(story, cast):
    evaluated(story)
    assert "Issue Draft A" in waiting(story, cast.coordinator)
    version = draft_a(story)
    assert "Review Draft A" in waiting(story, cast.colleague)
    assert waiting(story, cast.member) == set()
    all_approve(story, version)
    assert "Review Draft A" not in waiting(story, cast.colleague)
    assert "Issue Draft B" in waiting(story, cast.coordinator)
    issue_b(story)
    assert waiting(story, cast.member) == {"Read Draft B"}
    assert "Review Draft B" in waiting(story, cast.chair)
