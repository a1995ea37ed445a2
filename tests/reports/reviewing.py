"""Playing a story on through its review."""

from comparisons import jobs
from comparisons.actions import corrections
from comparisons.models import Job, Stage
from reports.actions import approval, issuing


def evaluated(story, method="mean"):
    story.reach(Stage.CHECKING).evaluate(method)
    return story.reach(Stage.DRAFT_A)


def unrendered(version):
    """Drop the queued PDF and Word jobs, which are slow and which few tests need."""
    Job.objects.filter(kind="rendering", state=Job.State.QUEUED).delete()
    return version


def draft_a(story, **details):
    return unrendered(issuing.issue_draft_a(story.comparison, by=story.cast.coordinator, **details))


def all_approve(story, version):
    for user in story.reporters.values():
        approval.give_verdict(version, story.part(user), approves=True, by=user)


def draft_b(story):
    all_approve(story, story.comparison.versions.last())
    return unrendered(issuing.issue_draft_b(story.comparison, by=story.cast.coordinator))


def approve(story, version):
    final = approval.rule_on_draft_b(version, approves=True, by=story.cast.chair)
    story.comparison.refresh_from_db()
    return unrendered(final)


def published(story):
    draft_a(story)
    return approve(story, draft_b(story))


def correct(story, user, value):
    """A correction after disclosure, by decision of the working group."""
    sent = story.send(user, value, reason="A digit was mistyped.")
    for need in sent.needs:
        corrections.decide(
            sent, need, granted=True, reason="Agreed.", for_group=True, by=story.cast.chair
        )


def downloaded(client, version, kind):
    if kind in ("pdf", "docx") and not version.renderings.filter(format=kind).exists():
        client.post(version.url("report_files"), {"make": kind})
        jobs.run_queued()
    response = client.get(version.url("report_download", kind))
    assert response.status_code == 200
    return b"".join(response.streaming_content)
