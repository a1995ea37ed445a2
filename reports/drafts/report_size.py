"""How much work a comparison's report is, before any of it has been done."""

from comparisons.models import Comparison, Participant, Slot

# A report of that many results is composed in a few tenths of a second.
MOST_RESULTS_AT_ONCE = 200


def expected_results(comparison: Comparison) -> int:
    if comparison.pattern == Comparison.Pattern.CIRCULATION:
        visits = Slot.objects.filter(loop__comparison=comparison, loop__artefacts__isnull=False)
        return visits.count() * comparison.measurands.count()
    taking_part = comparison.participants.filter(state=Participant.State.ACCEPTED)
    return taking_part.count() * comparison.measurands.count()


def is_large(comparison: Comparison) -> bool:
    """Whether what goes through the whole report is left to a job."""
    return expected_results(comparison) > MOST_RESULTS_AT_ONCE
