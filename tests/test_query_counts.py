from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from comparisons.models import Stage
from tests.crowd import Crowd
from tests.reports import reviewing


def queries(cast, visit, institutes, measurands):
    def count(pages):
        for name, user, address in pages:
            client = visit(user)
            with CaptureQueriesContext(connection) as captured:
                assert client.get(address).status_code == 200, name
            yield name, len(captured)

    with transaction.atomic():
        crowd = Crowd(cast, "EX", institutes, measurands)
        crowd.everyone_reports()
        counts = dict(count(crowd.blind_pages()))
        run = crowd.reach(Stage.DRAFT_A).evaluate_all()
        reviewing.draft_a(crowd)
        counts |= dict(count(crowd.open_pages(run)))
        transaction.set_rollback(True)
    return counts


def test_no_page_makes_more_queries_for_a_larger_comparison(cast, visit):
    assert queries(cast, visit, 8, 4) == queries(cast, visit, 4, 2)
