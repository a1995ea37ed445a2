"""Which visits of a circulation have been reported, with nothing of what."""

from collections import defaultdict

from comparisons.access.reported import fill_contents
from comparisons.intake.checks.visits import revised
from comparisons.intake.content import Content
from comparisons.models import Comparison, Participant, Submission

VisitKey = tuple[str, int]  # the artefact's name, and the number of the visit


def visits_in(content: Content) -> set[VisitKey]:
    return {(each.artefact, int(each.visit or 1)) for each in content.results if each.artefact}


def reported_visits(
    comparison: Comparison, participant: Participant | None = None
) -> dict[int, set[VisitKey]]:
    """By participant, in the version that counts and in any that waits for a decision.

    It has no value and no measurand. Even so, a page shows an institute only its own.
    """
    sent = Submission.objects.filter(participant__comparison=comparison)
    sent = sent.filter(participant=participant) if participant else sent
    standing = (Submission.Standing.ACCEPTED, Submission.Standing.AWAITING)
    versions = sent.filter(standing__in=standing).order_by("version")
    latest = {row[:2]: row[2] for row in versions.values_list("participant", "standing", "pk")}
    found: dict[int, set[VisitKey]] = defaultdict(set)
    current = list(sent.filter(pk__in=latest.values()).defer("stored_content"))
    fill_contents(current)
    for submission in current:
        found[submission.participant_id] |= visits_in(submission.content)
    return found


def revised_visits(submission: Submission) -> set[tuple[str, str]]:
    """The studies and visits in which a version that now counts departs from the one before."""
    sent = submission.participant.submissions.filter(standing=Submission.Standing.ACCEPTED)
    last = list(sent.filter(version__lte=submission.version).order_by("-version")[:2])
    places = revised(last[1].content, last[0].content) if len(last) == 2 else []
    return {(place.study, place.which) for place in places}
