"""A program written against a release finds its names where they were, and can call them."""

import inspect
import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

from reports.actions.issuing import why_not_draft_a
from tests.releases.offered import offered, signature
from tests.reports.reviewing import correct, draft_a, evaluated

RELEASES = sorted(Path(__file__).with_name("names").glob("*.json"))


def parsed(text):
    return inspect.signature(eval(f"lambda {text[1:-1]}: None"))


def takes_every_call(now, then):
    """Whether the signature `now` takes the shortest and the longest calls that `then` took."""
    now, old = parsed(now), parsed(then).parameters.values()
    open_ended = {each.kind for each in old} & {
        inspect.Parameter.VAR_POSITIONAL,
        inspect.Parameter.VAR_KEYWORD,
    }
    named = [each for each in old if each.kind not in open_ended]
    required = [each for each in named if each.default is each.empty]
    for given in (required, named):
        for by_position in (
            inspect.Parameter.POSITIONAL_ONLY,
            inspect.Parameter.POSITIONAL_OR_KEYWORD,
        ):
            first = [each.name for each in given if each.kind <= by_position]
            rest = {each.name: each.name for each in given if each.kind > by_position}
            try:
                bound = now.bind(*first, **rest).arguments
            except TypeError:
                return False
            if any(isinstance(sent, str) and sent != name for name, sent in bound.items()):
                return False
    return open_ended <= {each.kind for each in now.parameters.values()}


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_name_is_where_it_was_and_takes_the_same_calls(release):
    names = json.loads(release.read_text())
    now = {name: signature(resolve_name(name)) for name in names}
    assert "comparisons.actions.submissions:send" in names
    assert [
        name for name, then in names.items() if then and not takes_every_call(now[name], then)
    ] == []


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        ("(a, b=None, c=None, *, by, more=None, **options)", True),
        ("(a, b=None, by=None, **options)", True),
        ("(a, b, *, by, **options)", False),
        ("(a, c=None, b=None, *, by, **options)", False),
        ("(a, *, b=None, by, **options)", False),
        ("(a, b=None, *, user, **options)", False),
        ("(a, b=None, *, by)", False),
    ],
)
def test_a_change_that_would_break_a_caller_is_noticed(now, kept):
    assert takes_every_call(now, "(a, b=None, *, by, **options)") is kept


def test_the_next_release_can_list_its_names():
    names = offered()
    assert names["comparisons.jobs:enqueue"].startswith("(kind, job_input")
    assert "comparisons.intake.content:Content" in names


def test_the_working_copy_at_its_old_path_is_taken_by_the_actions(story, cast):
    working = resolve_name("reports.working:Working")
    version = draft_a(evaluated(story))
    assert not working(story.comparison, cast.coordinator).has_other_numbers_than(version)
    correct(story, cast.rival, "7.700")
    changed = working(story.comparison, cast.coordinator)
    assert changed.has_other_numbers_than(version)
    assert "have changed" in why_not_draft_a(changed)
