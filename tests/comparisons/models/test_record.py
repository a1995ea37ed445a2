import pytest

from comparisons import access
from comparisons.actions import correspondence, evaluations
from comparisons.models import Chain, Entry, Stage


@pytest.mark.parametrize(
    "tamper",
    [
        lambda entries: entries.filter(event="submitted").update(text="Nothing happened."),
        lambda entries: entries.filter(event="locked").update(who="Somebody else"),
        lambda entries: entries.filter(event="authorised").delete(),
        lambda entries: entries.filter(pk=entries.last().pk).delete(),
    ],
)
def test_a_later_edit_shows(story, cast, visit, tamper):
    comparison = story.reach(Stage.CHECKING).comparison
    assert Chain.objects.get(name=comparison.pk).intact()
    tamper(Entry.objects.filter(comparison=comparison))
    assert "chain is broken" in visit(cast.rival).get(story.url("record")).text


def test_each_reads_their_own_part_until_disclosure(story, cast):
    rival = story.reach(Stage.CHECKING).part(cast.rival)
    correspondence.write(rival, "Hello.", by=cast.rival)
    evaluations.exclude(rival, story.measurand, reason="An outlier.", by=cast.coordinator)

    def about_rival(user):
        entries = access.entries(user, story.comparison).filter(about=rival)
        return set(entries.values_list("event", flat=True))

    process = {"invited", "submitted", "locked"}
    assert about_rival(cast.participant) == about_rival(cast.member) == set()
    assert about_rival(cast.rival) == process | {"message_sent"}
    assert about_rival(cast.chair) == process | {"message_sent", "excluded"}
    story.reach(Stage.DRAFT_A)
    assert about_rival(cast.participant) == process | {"excluded"}
    assert about_rival(cast.member) == set()
