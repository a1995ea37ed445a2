"""A quiet change to what is stored shows, and stops the comparison."""

import json

import pytest

from comparisons import clock
from comparisons.access.audit import mismatches
from comparisons.actions import cmc_limits, directory, evaluations
from comparisons.common.digests import digest
from comparisons.models import (
    Adoption,
    CmcLimit,
    Comparison,
    Evaluation,
    Exclusion,
    Job,
    Participant,
    Stage,
    Submission,
)
from keycomp import integrity
from reports.actions import issuing
from reports.archive.packing import pack
from reports.archive.verification import verify
from reports.models import Version
from tests.database import refused
from tests.reports import reviewing


def of(story, user):
    return Submission.objects.filter(participant=story.part(user))


def change_a_value(story, cast, *, digest_too=True):
    sent = of(story, cast.rival).get()
    sent.stored_content["results"][0]["value"] = "7.61"
    anew = digest(sent.receipt_facts([])) if digest_too else sent.digest
    of(story, cast.rival).update(stored_content=sent.stored_content, digest=anew)


def delete_a_version(story, cast):
    Evaluation.submissions.through.objects.filter(submission__in=of(story, cast.rival)).delete()
    of(story, cast.rival).delete()


def swap_participants(story, cast):
    first, second = (of(story, user).get() for user in (cast.rival, cast.participant))
    Submission.objects.filter(pk=first.pk).update(participant=second.participant, version=9)
    Submission.objects.filter(pk=second.pk).update(participant=first.participant)
    Submission.objects.filter(pk=first.pk).update(version=1)


def change_the_outcome(story, cast):
    job = Adoption.objects.last().evaluation.job
    job.output["reference"]["value"] += 0.01
    Job.objects.filter(pk=job.pk).update(output=job.output)


CHANGES = {
    "Lab B, version 1 is not the one": change_a_value,
    "Lab B, version 1 does not match its receipt": lambda *w: change_a_value(*w, digest_too=False),
    "its standing": lambda s, c: of(s, c.rival).update(standing="declined"),
    "its sender, time or reason": lambda s, c: of(s, c.rival).update(
        standing="awaiting", needs=["consent"]
    ),
    "is on the record, but is gone": delete_a_version,
    "Lab A, version 1 is not the one": swap_participants,
    "Whether Lab B takes part": lambda s, c: Participant.objects.filter(
        pk=s.part(c.rival).pk
    ).update(state="withdrawn"),
    "The exclusion of Lab B for Pb": lambda s, c: Exclusion.objects.create(
        participant=s.part(c.rival), measurand=s.measurand, reason="x"
    ),
    "The floor": lambda s, c: CmcLimit.objects.create(measurand=s.measurand, floor="1", reason="x"),
    "Adoption number 1": lambda s, c: Adoption.objects.update(reason="Another."),
    "Adoption number 2": lambda s, c: Adoption.objects.create(
        evaluation=Evaluation.objects.get(), reason="x", by=c.coordinator
    ),
}


@pytest.mark.parametrize("fault", CHANGES)
def test_a_quiet_change_is_named_and_stops_the_work(story, cast, visit, fault):
    reviewing.evaluated(story)
    assert list(integrity.faults()) == []
    CHANGES[fault](story, cast)
    assert any(fault in each for each in integrity.faults())
    with refused("does not match the record"):
        story.evaluate()
    with refused("does not match the record"):
        issuing.issue_draft_a(story.comparison, by=cast.coordinator)
    page = visit(cast.chair).get(story.url("record")).text
    assert fault in page
    assert "intact" not in page


def test_a_change_after_draft_b_stops_the_publication(story, cast):
    reviewing.draft_a(reviewing.evaluated(story))
    draft = reviewing.draft_b(story)
    change_the_outcome(story, cast)
    with refused("not those that were adopted"):
        reviewing.approve(story, draft)


def test_the_blind_are_not_told_where(story, cast, visit):
    story.reach(Stage.CHECKING)
    evaluations.exclude(story.part(cast.rival), story.measurand, reason="x", by=cast.coordinator)
    Exclusion.objects.all().delete()
    seen, blind = (
        visit(user).get(story.url("comparison")).text for user in (cast.chair, cast.rival)
    )
    assert "The exclusion of Lab B" in seen
    assert "does not match the record" in blind
    assert "exclusion" not in blind


def test_a_disclosure_with_no_entry(story):
    Comparison.objects.update(disclosed_at=clock.now())
    story.comparison.refresh_from_db()
    assert mismatches(story.comparison) == [
        "The closing or the disclosure is not as the record says."
    ]


def test_honest_decisions_match_though_an_institute_is_renamed(story, cast):
    story.reach(Stage.CHECKING)
    where, said = (
        (story.part(cast.rival), story.measurand),
        {"reason": " x ", "by": cast.coordinator},
    )
    for action in (
        evaluations.exclude,
        evaluations.include,
        evaluations.exclude,
        cmc_limits.deny_claim,
    ):
        action(*where, **said)
    cmc_limits.set_floor(story.measurand, "0.1", **said)
    for value in ("7.62", "7.63"):  # the second replaces the first
        story.send(cast.participant, value, reason="A slip.")
    directory.save_institute(cast.rival.institute, acronym="Lab B2", by=cast.admin)
    assert mismatches(story.comparison) == []


def test_an_archive_and_a_version_are_held_against_the_record_too(story, cast):
    final = reviewing.published(reviewing.evaluated(story))
    change_a_value(story, cast)
    checks = {each.title: each.faults for each in verify(json.loads(pack(cast.chair, final)))}
    assert "version 1 from Lab B: it is not the one on the record" in checks["Record"]
    Version.objects.filter(pk=final.pk).delete()
    assert any("A version of the report" in each for each in integrity.faults())
