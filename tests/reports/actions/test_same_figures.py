"""A new run voids the approvals only if a reader would see it as different."""

import pytest

from comparisons import agenda
from comparisons.models import Stage
from reports.actions import issuing, writing
from reports.drafts import number_changes
from reports.drafts.working_copy import WorkingReport
from tests.database import refused
from tests.reports import reviewing
from tests.reports.reviewing import all_approve, draft_a

GAUSS, INTEGRATED = "hierarchical-gauss", {"computation": "integration"}


def approved(story, method, options=None):
    story.reach(Stage.DRAFT_A).evaluate(method, options)
    version = draft_a(story)
    all_approve(story, version)
    return version


def adopt_anew(story, method, options=None):
    run = story.evaluate(method, options)
    writing.refresh(story.comparison, by=story.cast.coordinator)
    return run


def issue_b(story):
    return reviewing.unrendered(issuing.issue_draft_b(story.comparison, by=story.cast.coordinator))


def test_integrating_again_with_another_seed_voids_nothing(story, cast, visit):
    first = approved(story, GAUSS, INTEGRATED)
    adopt_anew(story, GAUSS, INTEGRATED | {"leave_one_out": "yes"})
    assert not visit(cast.participant).get(first.get_absolute_url()).context["outdated"]
    steps = {step.title for step in agenda.steps(cast.coordinator, story.comparison)}
    assert "Issue a new Draft A" not in steps
    second = issue_b(story)
    assert second.numbers_digest != first.numbers_digest
    assert second.round == first.round
    assert not number_changes.between(first, second)


def test_the_chair_publishes_the_draft_although_its_run_has_been_repeated(story, cast):
    approved(story, GAUSS, INTEGRATED)
    version = issue_b(story)
    adopt_anew(story, GAUSS, INTEGRATED | {"leave_one_out": "yes"})
    final = reviewing.approve(story, version)
    assert final.facts == version.facts
    assert not number_changes.since(final, WorkingReport(story.comparison, cast.coordinator))


def test_the_run_that_was_sampled_is_no_other_candidate(story, cast):
    approved(story, GAUSS)
    adopt_anew(story, GAUSS, INTEGRATED)
    (measurand,) = WorkingReport(story.comparison, cast.coordinator).live.measurands
    assert measurand.other_candidates == ()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ((GAUSS, INTEGRATED), ("hierarchical-laplace", INTEGRATED)),
        ((GAUSS, INTEGRATED), (GAUSS, INTEGRATED | {"doe": "ignoring"})),
        (("mean", None), ("mean", {"correlations": "Lab A, Lab B, 0.5"})),
    ],
)
def test_another_method_or_setting_voids_the_approvals(story, before, after):
    first = approved(story, *before)
    adopt_anew(story, *after)
    with refused("voids the approvals"):
        issue_b(story)
    second = reviewing.unrendered(
        issuing.issue_draft_a(story.comparison, by=story.cast.coordinator)
    )
    assert second.round == first.round + 1
    assert number_changes.between(first, second)


def test_a_correction_that_the_rounding_hides_still_voids_them(story, cast):
    approved(story, "mean")
    reviewing.rework(story, cast.rival, "7.654322")
    with refused("voids the approvals"):
        issue_b(story)
