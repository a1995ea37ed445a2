"""Playing a story on through its review."""

from io import BytesIO

from PIL import Image

from comparisons import jobs
from comparisons.actions import corrections, evaluations, registration
from comparisons.intake.content import Content
from comparisons.models import Job, Stage, Study
from reports.actions import approval, issuing, writing
from reports.document import plain
from tests.cast import Story, content, result
from tests.processes import wait_for
from tests.reports.file_readers import Page


def png(colour="teal", size=(60, 40)):
    Image.new("RGB", size, colour).save(file := BytesIO(), "PNG")
    return file.getvalue()


def evaluated(story, method="mean"):
    story.reach(Stage.CHECKING).play_once(f"adopt {method}", lambda: story.evaluate(method).pk)
    return story.reach(Stage.DRAFT_A)


def unrendered(version):
    """Drop the queued PDF and Word jobs, which are slow and which few tests need."""
    Job.objects.filter(kind="rendering", state=Job.State.QUEUED).delete()
    return version


def draft_a(story, **details):
    def issue():
        by = story.cast.coordinator
        return unrendered(issuing.issue_draft_a(story.comparison, by=by, **details)).pk

    return story.comparison.versions.get(pk=story.play_once(f"issue Draft A {details}", issue))


def all_approve(story, version):
    for user in story.reporters.values():
        approval.give_verdict(version, story.part(user), approves=True, by=user)


def draft_b(story):
    def issue():
        all_approve(story, story.comparison.versions.last())
        return unrendered(issuing.issue_draft_b(story.comparison, by=story.cast.coordinator)).pk

    return story.comparison.versions.get(pk=story.play_once("issue Draft B", issue))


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
    while needs := corrections.outstanding(sent):
        corrections.decide(
            sent, needs[0], granted=True, reason="Agreed.", for_group=True, by=story.cast.chair
        )


def downloaded(client, version, kind):
    if kind in ("pdf", "docx", "pptx") and not version.renderings.filter(format=kind).exists():
        client.post(version.url("report_files"), {"make": kind})
        jobs.run_queued()
    response = client.get(version.url("report_download", kind))
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def write(story, key, text, revision=0):
    writing.write(story.comparison, key, text, revision=revision, by=story.cast.coordinator)


def rework(story, user, value):
    """From a correction to a working copy that can be issued."""
    correct(story, user, value)
    story.evaluate()
    writing.refresh(story.comparison, by=story.cast.coordinator)


def cells(document, key):
    return [[plain(cell.text) for cell in row] for row in document.every_table()[key].rows]


def with_pilot_guest(cast):
    """In Measurement, with Lab Z registered for the pilot study alone."""
    story = Story(cast, pilot_code="EX-P1").reach(Stage.REGISTRATION)
    choices = [(story.measurand, Study.PILOT)]
    guest = registration.invite_institute(
        story.comparison, cast.outsider.institute, by=cast.coordinator
    )
    registration.register(story.comparison, choices, registration.Shipping(), by=cast.outsider)
    registration.decide_registration(guest, accept=True, by=cast.coordinator)
    return story.reach(Stage.MEASUREMENT)


def with_pilot_study(cast):
    """Lab A reports in both studies, and Lab Z only in the pilot study."""
    story = with_pilot_guest(cast)
    both, own = [(story.measurand, study) for study in Study], story.part(cast.participant)
    registration.register_for(own, both, registration.Shipping(), by=cast.coordinator)
    story.send(cast.outsider, content("7.123987", study="pilot"), lock=True)
    story.send(cast.participant, Content((result(), result("7.456987", study="pilot"))))
    return evaluated(story)


def report_text(response):
    """The words of the report on a page, without the page around it."""
    article = response.text.partition('<article class="report">')[2].partition("</article>")[0]
    assert article
    return "".join(line.strip() for line in Page(article).text.splitlines())


def adopt_when_done(story, run):
    """For tests in which a real worker runs the job."""
    wait_for(lambda: not Job.objects.get(pk=run.job_id).pending)
    evaluations.adopt(run, reason="As planned.", by=story.cast.coordinator)
