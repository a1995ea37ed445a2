"""The rules for what an institute reports in a circulation, visit after visit."""

from comparisons import access
from comparisons.access.circulation import reported_visits
from comparisons.intake.checks.visits import come_back, only_adds_visits, revised
from comparisons.intake.content import Content, which_of
from comparisons.intake.faults import quoted
from comparisons.models import Participant, Submission, User
from comparisons.status.visits import visits_of


def why_not_of_its_visits(participant: Participant, content: Content) -> str:
    """A nominated result must be of a visit that it has received. Any other may be."""
    comparison = participant.comparison
    received = {visit.which for visit in visits_of(participant) if visit.received}
    for result in content.results:
        if not comparison.is_circulation:
            if result.artefact or result.visit or result.shared_uncertainty:
                return f"{comparison} has no artefacts, visits or shared uncertainties."
        elif not result.artefact:
            if result.visit or not result.information:
                return f"The result for {result.measurand} does not name its artefact."
        elif result.which not in received:
            return (
                f"{participant} has not confirmed the receipt of {quoted(result.artefact)} for "
                f"visit {result.visit or 1}, so it cannot report a result for that."
            )
    return ""


def _counting(participant: Participant, by: User) -> Content | None:
    """None if it is sealed to this person. Its values must then not decide what they are told."""
    counts = participant.submissions.filter(standing=Submission.Standing.ACCEPTED)
    readable = access.submissions(by, participant.comparison)
    latest = readable.filter(pk__in=counts.order_by("-version").values("pk")[:1]).first()
    return latest.content if latest else None


def adds_a_visit(participant: Participant, content: Content, by: User) -> bool:
    """Whether that is all it does to the results of the version that counts."""
    before = _counting(participant, by) if participant.comparison.is_circulation else None
    return before is not None and only_adds_visits(before, content)


def visits_revised(participant: Participant, content: Content, by: User) -> tuple[str, ...]:
    """Those that it changes though the artefact has come back, and so has shown its drift."""
    closed = come_back(visits_of(participant), participant.comparison.today.isoformat())
    if not closed:
        return ()
    if (before := _counting(participant, by)) is None:
        reported = reported_visits(participant.comparison, participant)[participant.pk]
        touched = {which_of(*each) for each in reported}
    else:
        touched = {place.which for place in revised(before, content)}
    return tuple(sorted(closed & touched))
