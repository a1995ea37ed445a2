from uuid import uuid4

from django.db import transaction

from comparisons.models import Institute, Stage
from keycomp import integrity
from tests import replay
from tests.database import snapshot


def undone(step):
    with transaction.atomic():
        outcome = step(), snapshot()
        transaction.set_rollback(True)
    return outcome


def test_a_step_on_the_same_rows_is_played_once_and_leaves_the_same_rows(story):
    name, calls = uuid4(), []

    def step():
        calls.append(story.reach(Stage.DRAFT_A).evaluate().pk)
        return calls[0]

    def play():
        return replay.played(name, step)

    assert undone(play) == undone(play)
    play()
    assert len(calls) == 1
    assert story.comparison.participants.first().submissions.exists()
    assert list(integrity.faults()) == []
    assert story.evaluate().pk > calls[0]


def test_a_step_on_other_rows_is_played_again(db):
    name = uuid4()
    assert replay.played(name, Institute.objects.count) == 0
    Institute.objects.create(acronym="Lab A")
    assert replay.played(name, Institute.objects.count) == 1


def test_a_test_that_patches_plays_its_own_steps(db, monkeypatch):
    assert replay.played("random", uuid4) != replay.played("random", uuid4)
