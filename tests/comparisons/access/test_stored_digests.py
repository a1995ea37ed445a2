from comparisons.access import stored_digests
from comparisons.access.audit import mismatches
from comparisons.models import Job, Stage, Submission


def test_only_rows_that_have_changed_are_parsed_again(story, monkeypatch):
    run = story.reach(Stage.CHECKING).evaluate()
    assert mismatches(story.comparison, outcomes=True) == []
    with monkeypatch.context() as patch:
        patch.setattr(stored_digests, "json", None)
        assert mismatches(story.comparison, outcomes=True) == []

    sent = Submission.objects.first()
    sent.stored_content["results"][0]["value"] = "7.0"
    Submission.objects.filter(pk=sent.pk).update(stored_content=sent.stored_content)
    Job.objects.filter(pk=run.job_id).update(output=None)
    assert mismatches(story.comparison, outcomes=True) == [
        f"{run}: its figures are not those that were adopted.",
        f"{sent} does not match its receipt.",
    ]
