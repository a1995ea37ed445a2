from uuid import uuid4

from comparisons.common import page_cache


def test_the_answer_that_was_used_longest_ago_makes_room(monkeypatch):
    monkeypatch.setattr(page_cache, "MOST_BYTES", 2500)
    computed, mine = [], uuid4().hex
    for name in "abacab":
        page_cache.remember([mine, name], lambda name=name: computed.append(name) or name * 1000)
    assert computed == list("abcb")
