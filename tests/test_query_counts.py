from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from comparisons.actions import drafts
from comparisons.models import Stage
from reports.actions import approval
from reports.drafts.gathering import gather
from tests.cast import content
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


def test_a_receipt_costs_one_short_transaction(story, cast, visit):
    part, client = story.reach(Stage.MEASUREMENT).part(cast.rival), visit(cast.rival)
    draft = drafts.save_draft(part, content(), by=cast.rival)
    depth, within, outside = len(connection.atomic_blocks), [], []

    def note(execute, sql, *rest):
        if not sql.startswith(("SAVEPOINT", "RELEASE")):
            (within if len(connection.atomic_blocks) > depth else outside).append(sql)
        return execute(sql, *rest)

    with connection.execute_wrapper(note):
        sending = {"revision": draft.revision, "lock": "on"}
        receipt = client.post(part.url("review_draft"), sending, follow=True)
    assert "This page is your receipt" in receipt.text
    assert len(within) <= 34
    assert len(outside) <= 26
    assert all(sql.startswith("SELECT") for sql in outside)
    assert not any("django_session" in sql for sql in within)


def test_gathering_the_facts_loads_no_issued_document(story, cast):
    draft = reviewing.draft_a(reviewing.evaluated(story))
    approval.decide_to_go_on(draft, reason="It is late.", by=cast.chair)
    with CaptureQueriesContext(connection) as captured:
        assert gather(cast.coordinator, story.comparison).went_on.draft == "A1"
    assert not any("stored_document" in query["sql"] for query in captured)
