"""What even the blind may know of a circulation's results: which visits they are of."""

from comparisons.access.people import Viewer, participants
from comparisons.access.reported import fill_contents
from comparisons.intake.checks.visits import revised
from comparisons.intake.content import Place
from comparisons.models import Comparison, Submission

_COUNTS = Submission.Standing.ACCEPTED


def reported_visits(user: Viewer, comparison: Comparison) -> dict[int, set[str]]:
    """By participant, the visits with a result in the version that counts. They name no value."""
    sent = Submission.objects.filter(participant__in=participants(user, comparison))
    latest = dict(
        sent.filter(standing=_COUNTS).order_by("version").values_list("participant", "pk")
    )
    current = list(Submission.objects.filter(pk__in=latest.values()).defer("stored_content"))
    fill_contents(current)
    return {each.participant_id: {p.which for p in each.content.nominated} for each in current}


def revised_visits(submission: Submission) -> set[tuple[str, str]]:
    """The studies and visits in which a version that now counts departs from the one before."""
    sent = submission.participant.submissions.filter(standing=_COUNTS)
    last = list(sent.filter(version__lte=submission.version).order_by("-version")[:2])
    places: list[Place] = revised(last[1].content, last[0].content) if len(last) == 2 else []
    return {(place.study, place.which) for place in places}
