import pytest

from comparisons.actions import bottles
from comparisons.models import Stage
from tests.database import nothing_stored


@pytest.fixture
def stock(story, cast):
    """The rival has received the first two."""
    story.reach(Stage.MEASUREMENT)
    stock = bottles.create_bottles(story.comparison, ["1", "2", "3", "4"], by=cast.coordinator)
    bottles.allocate(stock[:2], story.part(cast.rival), by=cast.coordinator)
    bottles.confirm_receipt(stock[:2], on=story.comparison.today, by=cast.rival)
    return stock


@pytest.mark.parametrize("then", ["remove it", "use it for another", "send another"])
def test_a_replacement_that_is_put_back_is_an_ordinary_bottle(story, cast, visit, stock, then):
    first, second, spare, other = stock
    bottles.report_trouble([first, second], lost=True, condition="Gone.", by=cast.rival)
    bottles.replace(first, spare, by=cast.coordinator)
    bottles.set_aside([spare], "in_stock", by=cast.coordinator)
    address, sent = {
        "remove it": (story.url("remove_bottles"), {"bottles": spare.pk}),
        "use it for another": (story.url("replace_bottle", second.pk), {"replacement": spare.pk}),
        "send another": (story.url("replace_bottle", first.pk), {"replacement": other.pk}),
    }[then]
    assert visit(cast.coordinator).post(address, sent).status_code == 302


def test_a_weighing_that_is_sent_twice_is_stored_once(story, cast, visit, stock):
    client, address = visit(cast.rival), story.url_of(cast.rival, "weigh_own_bottle")
    sent = {"bottle": stock[0].pk, "occasion": "arrival", "reading": "300.1", "corrected": "on"}
    client.post(address, sent)
    with nothing_stored():
        assert client.post(address, sent).status_code == 302
    for reading in ("300.2", "300.1"):
        client.post(address, sent | {"reading": reading})
    assert [each.reading for each in stock[0].weighings.all()] == ["300.1", "300.2", "300.1"]


def test_an_institute_cannot_touch_anothers_bottle(story, cast, visit, stock):
    client, pk = visit(cast.participant), stock[0].pk
    sent = {"bottle": pk, "occasion": "arrival", "reading": "300.1", "corrected": "on"}
    sent |= {"bottles": pk, "lost": "yes", "condition": "Gone."}
    with nothing_stored():
        for name in ("weigh_own_bottle", "report_trouble"):
            assert client.post(story.url_of(cast.rival, name), sent).status_code == 404
            assert (
                "Nothing was saved" in client.post(story.url_of(cast.participant, name), sent).text
            )
