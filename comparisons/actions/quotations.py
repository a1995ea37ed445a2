"""Finding a reported value in text whose readers may not see it."""

import re
from collections.abc import Iterable

from django.db.models import QuerySet

from comparisons import access
from comparisons.access.blinding import to_be_disclosed
from comparisons.access.evaluated import adoptions_in_force
from comparisons.actions.base import Refused
from comparisons.models import ASSIGNED, Comparison, Submission, User

NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
TELLING_DIGITS = 4


def _unseen(comparison: Comparison) -> str:
    what = ASSIGNED.get(comparison.pattern)
    also = f", or a {what} that no result goes with" if what else ""
    return f"a result that has been withdrawn{also}, and must stay unseen"


def values_of(sent: Iterable[Submission]) -> set[str]:
    return {result.value.lstrip("-") for each in sent for result in each.content.results}


def unseen_assigned(comparison: Comparison, by: User, *, ever: bool = False) -> set[str]:
    """The reference values or responses that this user sees, and the participants do not.

    With `ever`, only those that disclosure leaves out too: no result goes with them.
    """
    if not (entered := list(access.assigned_in_full(by, comparison))):
        return set()
    shown = set()
    if ever or comparison.disclosed_at:
        paired = (each.pairing.value for each in access.results(by, comparison))
        keys = {value.key for value in paired if value}
        shown = {row.value.lstrip("-") for row in entered if row.key in keys}
    return {row.value.lstrip("-") for row in entered} - shown


def quoted(text: str, values: set[str]) -> str:
    """The first number in the text that is one of them, or ""."""
    for number in NUMBER.findall(text):
        telling = len(re.sub(r"\D", "", number).lstrip("0")) >= TELLING_DIGITS
        if telling and number.replace(",", ".") in values:
            return str(number)
    return ""


def require_unquoted(text: str, comparison: Comparison, by: User, field: str) -> None:
    """For text that travels with an artefact, and so is read by the blind.

    Only values that the writer can see are looked for, or a refusal would confirm a guess.
    """
    if not NUMBER.search(text):
        return
    values = values_of(access.submissions(by, comparison))
    own = access.roles(by, comparison).participant
    if draft := access.draft(by, own) if own else None:
        values |= {result.value.lstrip("-") for result in draft.content.results}
    if number := quoted(text, values):
        unseen = "is a measured value, which the readers of this text may not see yet"
        raise Refused(f"{number} {unseen}. Please leave it out.", field)


def _never_disclosed(comparison: Comparison, by: User) -> QuerySet[Submission]:
    return access.submissions(by, comparison).exclude(participant__in=to_be_disclosed(comparison))


def _withdrawn_value_in(text: str, comparison: Comparison, by: User) -> str:
    if not NUMBER.search(text):
        return ""
    values = values_of(_never_disclosed(comparison, by))
    if not (values := values | unseen_assigned(comparison, by, ever=True)):
        return ""
    return quoted(text, values - values_of(access.current_submissions(by, comparison)))


def require_discreet_reason(reason: str, comparison: Comparison, by: User) -> None:
    """For a reason that goes on the record, which the participants read from disclosure on."""
    if number := _withdrawn_value_in(reason, comparison, by):
        raise Refused(f"{number} is {_unseen(comparison)}. Please leave it out.", "reason")


def require_no_withdrawn_value(comparison: Comparison, by: User) -> None:
    """The reasons that stand are disclosed with the results, and may be older than a withdrawal."""
    gone = _never_disclosed(comparison, by)
    adoptions = adoptions_in_force(by, comparison).exclude(evaluation__submissions__in=gone)
    reasons = {
        f"excluding {each.whose} from {each.measurand}": each.reason
        for each in access.exclusions(by, comparison)
    } | {
        f"adopting {each.evaluation}": each.reason
        for each in adoptions.select_related("evaluation__measurand")
    }
    reasons |= {str(each): each.reason for each in access.cmc_limits(by, comparison)}
    for decision, reason in reasons.items():
        if number := _withdrawn_value_in(reason, comparison, by):
            raise Refused(
                f"The reason for {decision} quotes {number}, {_unseen(comparison)}. "
                "Take that decision again with another reason, and then disclose."
            )
