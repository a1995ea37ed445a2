from comparisons import access
from comparisons.actions import roles
from comparisons.models import Role, Stage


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
