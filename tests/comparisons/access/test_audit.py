"""A quiet change to what is stored shows, and stops the comparison."""

import json

import pytest
from django.db import connection

from comparisons import clock
from comparisons.access.audit import mismatches, mismatches_for
from comparisons.actions import (
    cmc_limits,
    corrections,
    directory,
    evaluations,
    planning,
    registration,
    withdrawal,
)
from comparisons.common.digests import digest
from comparisons.models import (
    Adoption,
    CmcLimit,
    Comparison,
    Decision,
    Evaluation,
    Exclusion,
    Job,
    Measurand,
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


def swap_names(story, cast):
    for user, name in ((cast.rival, "Lab A"), (cast.participant, "Lab B")):
        Participant.objects.filter(pk=story.part(user).pk).update(acronym=name)


def spoil_a_version(story, cast):
    with connection.cursor() as cursor:
        cursor.execute("UPDATE comparisons_submission SET stored_content = '{'")


SIBLINGS = {
    "The participants or their names": swap_names,
    "The measurands or their units": lambda s, c: Measurand.objects.update(unit="g/kg"),
    "The stage": lambda s, c: Comparison.objects.update(stage=Stage.MEASUREMENT),
    "The decisions on the versions of Lab B": lambda s, c: Decision.objects.create(
        submission=of(s, c.rival).get(), approval="consent", granted=True, by=c.chair
    ),
    "its figures are not those that were adopted": change_the_outcome,
    "cannot be read": spoil_a_version,
}


@pytest.mark.parametrize("fault", SIBLINGS)
def test_so_is_a_change_to_what_a_result_rests_on(story, cast, visit, fault):
    reviewing.evaluated(story)
    SIBLINGS[fault](story, cast)
    assert any(fault in each for each in integrity.faults())
    with refused("does not match the record"):
        issuing.issue_draft_a(story.comparison, by=cast.coordinator)
    assert fault in visit(cast.chair).get(story.url("record")).text


def test_changed_figures_are_not_disclosed(story, cast):
    story.reach(Stage.CHECKING).evaluate()
    change_the_outcome(story, cast)
    with refused("not those that were adopted"):
        story.reach(Stage.DRAFT_A)


def test_a_result_that_was_withdrawn_unseen_cannot_be_slipped_into_disclosure(story, cast):
    story.reach(Stage.MEASUREMENT).send(cast.rival)
    withdrawal.withdraw(story.part(cast.rival), reason="x", by=cast.rival)
    Participant.objects.filter(state="withdrawn").update(left_after_disclosure=True)
    assert mismatches(story.comparison) == ["Whether Lab B takes part is not as the record says."]


@pytest.mark.parametrize("way", ["entered", "invited", "accepted", "declined", "registered for"])
def test_an_institute_that_comes_back_is_held_against_the_record(story, cast, way):
    story.reach(Stage.MEASUREMENT).send(cast.rival)
    comparison, part, by = story.comparison, story.part(cast.rival), cast.coordinator
    wishes = [(story.measurand, "key")], registration.Shipping()
    withdrawal.withdraw(part, reason="x", by=cast.rival)
    registration.set_registration_open(comparison, is_open=True, by=by)
    registration.invite_institute(comparison, part.institute, agreed=way == "entered", by=by)
    if way == "registered for":
        registration.register_for(part, *wishes, by=by)
    elif way in ("accepted", "declined"):
        registration.register(comparison, *wishes, by=cast.rival)
        assert mismatches(comparison) == []
        registration.decide_registration(part, accept=way == "accepted", reason="x", by=by)
    assert mismatches(comparison) == []
    other = "declined" if story.part(cast.rival).takes_part else "accepted"
    Participant.objects.filter(pk=part.pk).update(state=other)
    assert mismatches(comparison) == ["Whether Lab B takes part is not as the record says."]


def test_a_long_honest_history_raises_no_alarm(story, cast):
    def decide(sent, approval, granted, by, **how):
        corrections.decide(sent, approval, granted=granted, reason=" x\r\n", by=by, **how)
        assert list(integrity.faults()) == []

    story.reach(Stage.REGISTRATION)
    planning.save_measurand(story.measurand, name="Lead", unit="mg/kg", by=cast.coordinator)
    planning.save_measurand(story.measurand, name="Pb", unit="mg/kg", by=cast.coordinator)
    story.reach(Stage.CHECKING)
    decide(story.send(cast.rival, "7.62", reason="x"), "admission", False, cast.coordinator)
    decide(story.send(cast.coordinator, "7.63", reason="x"), "consent", True, cast.chair)
    reviewing.evaluated(story)
    directory.save_institute(cast.participant.institute, acronym="Lab A2", by=cast.admin)
    sent = story.send(cast.rival, "7.64", reason="x")
    decide(sent, "agreement", False, cast.participant)
    corrections.decide(sent, "agreement", granted=True, by=cast.coordinator)
    decide(sent, "agreement", True, cast.chair, for_group=True)
    story.evaluate()
    reviewing.draft_a(story)
    withdrawal.withdraw(story.part(cast.rival), reason="x", by=cast.rival)
    withdrawal.rule_on_withdrawal(story.part(cast.rival), allow=True, reason="x", by=cast.chair)
    reviewing.correct(story, cast.participant, "7.6")
    assert list(integrity.faults()) == []


def test_a_step_taken_while_a_page_is_made_raises_no_alarm(story, cast):
    as_the_page_read_it = Comparison.objects.get(pk=story.reach(Stage.MEASUREMENT).comparison.pk)
    story.reach(Stage.CHECKING)
    assert mismatches_for(cast.chair, as_the_page_read_it, digests=True) == []
