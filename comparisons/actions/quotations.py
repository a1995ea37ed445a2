"""Finding a reported value in text whose readers may not see it."""

import re
from collections.abc import Iterable

from comparisons import access
from comparisons.access.evaluated import adoptions_in_force
from comparisons.actions.base import Refused
from comparisons.models import Comparison, Participant, Submission, User

NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
TELLING_DIGITS = 4


def values_of(sent: Iterable[Submission]) -> set[str]:
    return {result.value.lstrip("-") for each in sent for result in each.content.results}


def quoted(text: str, values: set[str]) -> str:
    """The first number in the text that is one of them, or ""."""
    for number in NUMBER.findall(text):
        telling = len(re.sub(r"\D", "", number).lstrip("0")) >= TELLING_DIGITS
        if telling and number.replace(",", ".") in values:
            return str(number)
    return ""


def require_no_withdrawn_value(comparison: Comparison, by: User) -> None:
    """The reasons that stand are disclosed with the results, and may be older than a withdrawal."""
    gone = access.submissions(by, comparison).exclude(participant__state=Participant.State.ACCEPTED)
    withdrawn = values_of(gone) - values_of(access.current_submissions(by, comparison))
    adoptions = adoptions_in_force(by, comparison).exclude(evaluation__submissions__in=gone)
    reasons = {
        f"excluding {each.participant} from {each.measurand}": each.reason
        for each in access.exclusions(by, comparison)
    } | {
        f"adopting {each.evaluation}": each.reason
        for each in adoptions.select_related("evaluation__measurand")
    }
    for decision, reason in reasons.items():
        if number := quoted(reason, withdrawn):
            raise Refused(
                f"The reason for {decision} quotes {number}, a result that has been withdrawn and "
                "must stay unseen. Take that decision again with another reason, and then disclose."
            )
