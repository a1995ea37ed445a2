from contextlib import nullcontext

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import Http404

from comparisons import access
from comparisons.actions import roles
from comparisons.models import Role, Stage, User


def test_a_page_asks_once_for_each_reader(story, cast, django_assert_num_queries):
    comparison = story.reach(Stage.CHECKING).comparison
    with access.only_reading():
        assert access.sees_all_results(cast.chair, comparison)
        assert not access.sees_all_results(cast.rival, comparison)
        with django_assert_num_queries(0):
            assert access.sees_all_results(cast.chair, comparison)


def test_the_next_page_knows_that_a_role_has_ended(story, cast, visit):
    chair, results = visit(cast.chair), story.reach(Stage.CHECKING).url("results")
    assert chair.get(results).status_code == 200
    roles.revoke(cast.chair, Role.CHAIR, cast.group, by=cast.admin)
    assert chair.get(results).status_code == 404


@pytest.mark.parametrize("stage", [Stage.PLANNING, Stage.REGISTRATION, Stage.DRAFT_A])
def test_a_comparison_opens_for_just_those_who_have_it_listed(story, cast, stage):
    key = story.reach(stage).comparison.pk
    for user in [*User.objects.all(), AnonymousUser()]:
        listed = access.comparisons(user).filter(pk=key).exists()
        with nullcontext() if listed else pytest.raises(Http404):
            access.get_comparison(user, key)


def test_sending_asks_afresh_under_its_lock(story, cast):
    part = story.reach(Stage.MEASUREMENT).part(cast.colleague)
    with access.same_roles():
        assert access.belongs_to(cast.colleague, part)
        part.comparison.waiting_views.create(
            user=cast.colleague, participant=part, granted_by=cast.admin
        )
        with pytest.raises(PermissionDenied):
            story.send(cast.colleague)
