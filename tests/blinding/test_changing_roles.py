"""What a person has been to a comparison stays with them, and a new role shows nothing unasked."""

import random
from contextlib import suppress

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command

from comparisons import access
from comparisons.actions import (
    Refused,
    accounts,
    corrections,
    correspondence,
    drafts,
    newcomers,
    planning,
    roles,
    stages,
    submissions,
    withdrawal,
)
from comparisons.models import Approval, Attachment, Role, Stage, StoredFile, User
from keycomp import integrity
from tests.cast import content, person
from tests.database import refused


def leave(user, cast):
    roles.revoke(user, Role.PARTICIPANT, user.institute, by=cast.admin)


def join(user, colleague):
    roles.grant(user, Role.PARTICIPANT, colleague.institute, by=colleague)


def readable(user, story):
    story.comparison.refresh_from_db()
    return {str(each.participant) for each in access.submissions(user, story.comparison)}


def test_a_results_coordinator_gains_nothing_by_leaving_their_institute(story, cast):
    story.reach(Stage.MEASUREMENT).send(cast.rival)
    colleague = person("second", "Lab C")
    planning.name_results_coordinator(story.comparison, cast.coordinator, by=cast.coordinator)
    planning.allow_early_view(story.comparison, by=cast.chair)
    leave(cast.coordinator, cast)
    assert readable(cast.coordinator, story) == set()
    story.send(colleague, lock=True)
    assert readable(cast.coordinator, story) == {"Lab B", "Lab C"}
    assert access.has_seen_others(story.part(colleague))


def test_a_chair_cannot_step_out_to_consent_to_their_own_correction(story, cast):
    cast.group.memberships.create(user=cast.colleague, is_chair=True)
    sent = story.reach(Stage.CHECKING).send(cast.colleague, "7.65", reason="A slip.")
    leave(cast.colleague, cast)
    with refused("not yours", PermissionDenied):
        corrections.decide(sent, Approval.CONSENT, granted=True, reason="x", by=cast.colleague)


def test_a_visit_from_somebody_who_knows_anothers_value_is_not_forgotten(story, cast):
    visitor = person("visitor", "Lab B")
    story.reach(Stage.MEASUREMENT).send(cast.rival)
    leave(visitor, cast)
    assert not access.has_seen_others(story.part(cast.rival))
    join(visitor, cast.participant)
    leave(visitor, cast)
    assert story.send(cast.participant, reason="Ours.").needs == [Approval.CONSENT]


def test_an_administrator_who_makes_themselves_chair_sees_nothing_and_is_seen(story, cast, visit):
    story.reach(Stage.CHECKING)
    roles.grant(cast.admin, Role.CHAIR, cast.group, by=cast.admin)
    client = visit(cast.admin)
    assert readable(cast.admin, story) == set()
    assert client.get(story.url("results")).status_code == 404
    assert "You cannot see the results" in client.get(story.url("comparison")).text
    assert cast.coordinator.notifications.filter(subject__contains="Do you agree").exists()
    assert access.entries(cast.rival, story.comparison).filter(text__contains="became a chair")

    address = story.url("agree_to_view", cast.admin.waiting_views.get().pk)
    assert client.post(address, {"agree": "yes"}).status_code == 403
    visit(cast.coordinator).post(address, {"agree": "no"})
    assert readable(cast.admin, story) == set()
    visit(cast.chair).post(address, {"agree": "yes"})
    assert len(readable(cast.admin, story)) == 3


def test_an_account_in_place_of_one_that_is_switched_off_needs_a_chair(story, cast):
    story.reach(Stage.CHECKING)
    accounts.set_active(cast.rival, active=False, by=cast.admin)
    roles.grant(own := person("own"), Role.PARTICIPANT, cast.rival.institute, by=cast.admin)
    assert readable(own, story) == set()
    told = "\n".join(cast.rival.notifications.values_list("subject", flat=True))
    assert "was switched off" in told
    assert "joined Lab B" in told
    view = own.waiting_views.get()
    deciding = [user for user in User.objects.all() if access.may_agree(user, view)]
    assert deciding == [cast.chair]
    with refused("have not yet agreed", PermissionDenied):
        roles.revoke(cast.rival, Role.PARTICIPANT, cast.rival.institute, by=own)
    newcomers.decide_on_view(view, agree=True, by=cast.chair)
    assert readable(own, story) == {"Lab B"}


def test_inviting_is_agreeing_and_disclosure_needs_no_agreement(story, cast):
    story.reach(Stage.CHECKING)
    join(invited := person("invited"), cast.rival)
    roles.grant(added := person("added"), Role.PARTICIPANT, cast.rival.institute, by=cast.admin)
    assert (readable(invited, story), readable(added, story)) == ({"Lab B"}, set())
    story.reach(Stage.DRAFT_A)
    assert len(readable(added, story)) == 3


def test_the_files_of_a_discarded_draft_are_deleted(story, cast):
    own = story.reach(Stage.MEASUREMENT).part(cast.participant)
    files = [drafts.Upload(name, name.encode()) for name in ("shared", "removed", "discarded")]
    drafts.save_draft(story.part(cast.rival), content(), add=files[:1], by=cast.rival)
    draft = drafts.save_draft(own, content(), add=files, by=cast.participant)
    removed = [draft.attachments.get(name="removed").pk]
    drafts.save_draft(own, content(), remove=removed, by=cast.participant)
    assert StoredFile.objects.count() == 2
    drafts.discard_draft(own, by=cast.participant)
    assert [each.read() for each in StoredFile.objects.all()] == [b"shared"]
    assert Attachment.objects.count() == 1


class Machine:
    """Random joins, moves, roles and stages. It keeps its own account of who was trusted with
    what, who has seen what and who has been where, and holds the site against that."""

    def __init__(self, story, cast, seed):
        self.story, self.cast, self.draw = story, cast, random.Random(seed)
        self.comparison = story.reach(Stage.MEASUREMENT).comparison
        self.people = [cast.admin, cast.chair, cast.coordinator, cast.participant, cast.colleague]
        self.people += [cast.rival, person("puppet"), person("second", "Lab C")]
        self.parts = {part.institute_id: part for part in self.comparison.participants.all()}
        self.trusted = {(user.pk, user.institute_id) for user in self.people}
        self.trusted |= {(cast.chair.pk, "all"), (cast.coordinator.pk, "all")}
        self.seen, self.been = set(), set()
        self.check()

    def step(self):
        user, other = self.draw.sample(self.people, 2)
        by = self.draw.choice([self.cast.admin, other])
        moves = [self.move] * 4 + [self.send] * 2 + [self.seat, self.switch, self.agree, self.go_on]
        with suppress(Refused, PermissionDenied):
            self.draw.choice(moves)(user, by)
        for each in (*self.people, self.comparison):
            each.refresh_from_db()
        self.check()

    def move(self, user, by):
        if left := user.institute_id:
            roles.revoke(user, Role.PARTICIPANT, user.institute, by=by)
            self.trusted.discard((user.pk, left))
        else:
            institute = self.draw.choice(list(self.parts.values())).institute
            roles.grant(user, Role.PARTICIPANT, institute, by=by)
            self.vouch(by, user, institute.pk)

    def seat(self, user, by):
        role, scope = self.draw.choice(
            [(Role.CHAIR, self.cast.group), (Role.COORDINATOR, self.comparison)]
        )
        if self.draw.random() < 0.6:
            roles.grant(user, role, scope, by=by)
            self.vouch(by, user, "all")
        else:
            roles.revoke(user, role, scope, by=by)
            if not (user.coordinated.exists() or user.memberships.filter(is_chair=True).exists()):
                self.trusted.discard((user.pk, "all"))

    def vouch(self, by, user, view):
        if (by.pk, view) in self.trusted:
            self.trusted.add((user.pk, view))

    def switch(self, user, by):
        accounts.set_active(user, active=not user.is_active, by=by)

    def agree(self, user, by):
        for view in self.comparison.waiting_views.filter(user=user):
            newcomers.decide_on_view(view, agree=True, by=by)
            assert by.pk not in (user.pk, view.granted_by_id)
            what = view.participant.institute_id if view.participant else "all"
            assert {(by.pk, what), (by.pk, "all")} & self.trusted
            self.trusted.add((user.pk, what))

    def send(self, user, by):
        if part := self.parts.get(user.institute_id):
            lock, informed = self.draw.random() < 0.3, self.is_informed(part.institute_id)
            sent = submissions.send(part, content(), reason="x", lock=lock, by=user)
            assert Approval.CONSENT in sent.needs or not informed

    def is_informed(self, institute):
        return any(
            (user, institute) in self.been and whose != institute for user, whose in self.seen
        )

    def go_on(self, user, by):
        coordinator = self.comparison.coordinators.first()
        if self.draw.random() < 0.4:
            with self.story.after_the_deadline():
                stages.close_reporting(self.comparison, by=coordinator)
        elif self.comparison.results_coordinator:
            planning.allow_early_view(self.comparison, by=self.cast.chair)
        else:
            planning.name_results_coordinator(self.comparison, coordinator, by=coordinator)

    def check(self):
        for user in self.people:
            self.been.add((user.pk, user.institute_id))
            for sent in access.submissions(user, self.comparison):
                whose = sent.participant.institute_id
                typed_it = sent.sent_by_id == user.pk and sent.by_coordinator
                assert typed_it or {(user.pk, whose), (user.pk, "all")} & self.trusted
                self.seen.add((user.pk, whose))
        for institute, part in self.parts.items():
            part.refresh_from_db()
            part.comparison = self.comparison
            ever = {user for user, where in self.been if where == institute}
            assert ever.isdisjoint(access.arbiters(part).values_list("pk", flat=True))
            if self.is_informed(institute):
                assert access.has_seen_others(part)


@pytest.mark.parametrize("seed", range(4))
def test_no_sequence_of_changes_walks_round_the_blinding(story, cast, seed):
    machine = Machine(story, cast, seed)
    for _ in range(50):
        machine.step()
    assert machine.comparison.entries.filter(event="people_changed").count() > 3
    assert list(integrity.faults()) == []


def test_a_chair_who_waits_reads_nothing_of_a_result_that_was_withdrawn_unseen(story, cast, visit):
    gone = story.reach(Stage.CHECKING).part(cast.rival)
    correspondence.write(gone, "Is 7.654321 what you meant?", by=cast.coordinator)
    withdrawal.withdraw(gone, reason="7.654321 was a slip.", by=cast.rival)
    story.reach(Stage.DRAFT_A)
    roles.grant(cast.admin, Role.CHAIR, cast.group, by=cast.admin)
    client = visit(cast.admin)
    pages = [gone.get_absolute_url(), story.url("record"), story.url("board")]
    assert not any("7.654321" in client.get(page).text for page in pages)
    newcomers.decide_on_view(cast.admin.waiting_views.get(), agree=True, by=cast.chair)
    assert all("7.654321" in client.get(page).text for page in pages[:2])


def test_disclosure_ends_the_wait_for_what_it_discloses(story, cast, visit):
    story.reach(Stage.CHECKING)
    roles.grant(added := person("added"), Role.PARTICIPANT, cast.rival.institute, by=cast.admin)
    roles.grant(cast.member, Role.CHAIR, cast.group, by=cast.admin)
    story.reach(Stage.DRAFT_A)
    assert "cannot see" not in visit(cast.coordinator).get(story.url("comparison")).text
    drafts.save_draft(story.part(added), content(), by=added)
    assert len(readable(added, story)) == 3


def test_a_request_to_check_is_not_mailed_to_somebody_who_waits(story, cast):
    story.reach(Stage.CHECKING)
    roles.grant(person("added"), Role.PARTICIPANT, cast.rival.institute, by=cast.admin)
    corrections.ask_to_check(story.part(cast.rival), by=cast.coordinator)
    told = User.objects.filter(notifications__subject__contains="Please check")
    assert list(told) == [cast.rival]


def test_a_view_is_not_taken_away_through_a_second_role(story, cast):
    story.reach(Stage.CHECKING)
    accounts.set_active(cast.coordinator, active=False, by=cast.admin)
    roles.grant(cast.coordinator, Role.CHAIR, cast.group, by=cast.admin)
    accounts.set_active(cast.coordinator, active=True, by=cast.admin)
    assert len(readable(cast.coordinator, story)) == 3


def test_the_chair_is_told_when_the_coordinators_change(story, cast):
    comparison, by = story.reach(Stage.CHECKING).comparison, cast.coordinator
    roles.grant(cast.outsider, Role.COORDINATOR, comparison, by=by)
    roles.revoke(cast.outsider, Role.COORDINATOR, comparison, by=by)
    told = "\n".join(cast.chair.notifications.values_list("subject", flat=True))
    assert "became a coordinator" in told
    assert "is no longer a coordinator" in told


def test_the_only_chair_and_an_only_person_can_be_replaced(story, cast, visit):
    story.reach(Stage.CHECKING)
    roles.revoke(cast.chair, Role.CHAIR, cast.group, by=cast.admin)
    roles.grant(cast.member, Role.CHAIR, cast.group, by=cast.admin)
    overview = story.url("comparison")
    assert f"agreement of {cast.coordinator}." in visit(cast.member).get(overview).text
    newcomers.decide_on_view(cast.member.waiting_views.get(), agree=True, by=cast.coordinator)

    roles.grant(heir := person("heir"), Role.PARTICIPANT, cast.rival.institute, by=cast.admin)
    leave(cast.rival, cast)
    assert f"agreement of {cast.member}." in visit(heir).get(overview).text
    newcomers.decide_on_view(heir.waiting_views.get(), agree=True, by=cast.member)
    assert readable(heir, story) == {"Lab B"}


def test_the_operator_agrees_only_when_nobody_is_left_who_can(story, cast, visit):
    story.reach(Stage.CHECKING)
    roles.grant(cast.member, Role.CHAIR, cast.group, by=cast.admin)
    with pytest.raises(CommandError, match="somebody on the site can"):
        call_command("agree_to_view", cast.member.email)
    for gone in (cast.chair, cast.coordinator):
        accounts.set_active(gone, active=False, by=cast.admin)
    assert "Nobody is left" in visit(cast.member).get(story.url("comparison")).text
    call_command("agree_to_view", cast.member.email)
    assert len(readable(cast.member, story)) == 3
    assert access.entries(cast.rival, story.comparison).filter(text__contains="operator agreed")
