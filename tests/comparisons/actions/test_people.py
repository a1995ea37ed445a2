from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from comparisons import access, clock
from comparisons.actions import (
    accounts,
    correspondence,
    directory,
    invitations,
    registration,
    roles,
    submissions,
)
from comparisons.models import Institute, Mail, Role, Stage
from tests.cast import PASSWORD, Story, content, person
from tests.database import refused


def invite(email, scope, by, role=Role.PARTICIPANT):
    return invitations.invite(email, role, scope, by=by).split("/")[-2]


@pytest.fixture
def newcomer(story, cast):
    """An institute that takes part and has nobody on the site."""
    institute = directory.save_institute(Institute(), acronym="Lab N", by=cast.coordinator)
    registration.invite_institute(story.comparison, institute, agreed=True, by=cast.coordinator)
    return institute


def test_an_invitation_works_once_and_expires(cast):
    token = invite("New@Example.org", cast.rival.institute, cast.rival)
    with clock.at(clock.now() + timedelta(days=22)), refused("has expired"):
        invitations.accept(token, password=PASSWORD)
    user = invitations.accept(token, password=PASSWORD)
    assert (user.email, user.institute) == ("new@example.org", cast.rival.institute)
    assert "new@example.org has joined Lab B" in cast.rival.notifications.last().subject
    with refused("has been used"):
        invitations.accept(token, password=PASSWORD)


def test_a_coordinator_cannot_put_anybody_into_an_institute_that_has_people(story, cast):
    with refused("Only the people of Lab B", PermissionDenied):
        invite("second-address@example.org", cast.rival.institute, cast.coordinator)


def test_a_coordinators_spare_link_dies_when_the_first_person_joins(cast, newcomer):
    spare = invite("second-address@example.org", newcomer, cast.coordinator)
    invitations.accept(invite("contact@example.org", newcomer, cast.coordinator), password=PASSWORD)
    with refused("no longer valid"):
        invitations.accept(spare, password=PASSWORD)


def test_nobody_gains_an_institutes_results_by_inviting_it_to_their_own_comparison(
    story, cast, newcomer
):
    part = story.reach(Stage.MEASUREMENT).comparison.participants.get(institute=newcomer)
    submissions.send(part, content(), by=cast.coordinator)
    cast.coordinator = cast.outsider
    decoy = Story(cast, "DECOY")
    registration.invite_institute(decoy.comparison, newcomer, by=cast.outsider)
    with refused("Only the people of Lab N", PermissionDenied):
        invite("second-address@example.org", newcomer, cast.outsider)


def test_an_administrator_cannot_add_themselves_to_a_participant(story, cast):
    with refused("cannot add yourself"):
        roles.grant(cast.admin, Role.PARTICIPANT, cast.rival.institute, by=cast.admin)


def test_an_invitation_never_opens_an_account_that_exists(story, cast):
    token = invite("soon@example.org", story.comparison, cast.coordinator, Role.COORDINATOR)
    owner = person("soon", "Lab B")
    with refused("Sign in"):
        invitations.accept(token, password="the inviter's choice")
    with refused("is for soon@example.org"):
        invitations.accept_with_account(token, by=cast.rival)
    invitations.accept_with_account(token, by=owner)
    assert access.roles(owner, story.comparison).coordinator


def test_nobody_is_pulled_into_an_institute_without_accepting(cast):
    unattached = person("second-chair")
    token = invite(unattached.email, cast.rival.institute, cast.rival)
    assert list(cast.rival.institute.users.all()) == [cast.rival]
    invitations.accept_with_account(token, by=unattached)
    assert unattached.institute == cast.rival.institute


def test_a_chair_adds_members_and_only_an_administrator_adds_chairs(cast):
    assert invitations.invite(cast.rival.email, Role.MEMBER, cast.group, by=cast.chair) is None
    with refused("Only an administrator", PermissionDenied):
        roles.grant(cast.rival, Role.CHAIR, cast.group, by=cast.chair)
    with refused("Only a chair", PermissionDenied):
        roles.grant(cast.outsider, Role.MEMBER, cast.group, by=cast.rival)
    roles.grant(cast.rival, Role.CHAIR, cast.group, by=cast.admin)
    assert cast.rival.memberships.get().is_chair


def test_the_last_holder_of_a_role_cannot_go(story, cast):
    with refused("needs an administrator"):
        accounts.set_active(cast.admin, active=False, by=cast.admin)
    with refused("needs a coordinator"):
        roles.revoke(cast.coordinator, Role.COORDINATOR, story.comparison, by=cast.chair)
    with refused("Add their successor first"):
        roles.revoke(cast.rival, Role.PARTICIPANT, cast.rival.institute, by=cast.admin)


def test_who_moves_to_another_institute_takes_what_they_saw_along(story, cast):
    story.reach(Stage.MEASUREMENT).send(cast.participant)
    roles.revoke(cast.colleague, Role.PARTICIPANT, cast.colleague.institute, by=cast.participant)
    assert not access.submissions(cast.colleague, story.comparison)
    roles.grant(cast.colleague, Role.PARTICIPANT, cast.rival.institute, by=cast.rival)
    assert access.has_seen_others(story.part(cast.rival))
    assert not access.has_seen_others(story.part(cast.participant))


def test_an_acronym_is_used_once_in_any_script_and_case(cast):
    directory.save_institute(Institute(), acronym="Лаб", by=cast.admin)
    with refused("already exists"):
        directory.save_institute(Institute(), acronym="ЛАБ\u200b", by=cast.admin)


def test_a_message_is_announced_without_its_text_and_cannot_quote_a_hidden_value(story, cast):
    rival = story.reach(Stage.MEASUREMENT).part(cast.rival)
    story.send(cast.rival, "7.654321")
    with refused("is a reported value"):
        correspondence.write(rival, "Is 7,654321 about right?", by=cast.rival)
    with refused("Only a coordinator", PermissionDenied):
        correspondence.write(rival, "What did you get?", by=cast.participant)
    correspondence.write(rival, "Our furnace has failed.", by=cast.rival)
    assert "message from Lab B" in cast.coordinator.notifications.last().subject
    assert not Mail.objects.filter(body__contains="furnace")
    story.reach(Stage.CHECKING)
    with refused("is a reported value"):
        correspondence.write(rival, "Lab A found 7.601.", by=cast.coordinator)
    with refused("is a reported value"):
        correspondence.write_to_all(story.comparison, "The highest: 7.654321", by=cast.coordinator)
