"""Rulings and agreements that somebody else is waiting for."""

from collections.abc import Iterator

from django.urls import reverse

from comparisons import access
from comparisons.actions.corrections import outstanding
from comparisons.agenda import Step
from comparisons.models import Approval, Comparison, Participant, Submission, User

GROUP = "group"  # in an address: the working group's decision, in place of everyone's agreement
TITLES = {
    Approval.ADMISSION: "Admit or decline",
    Approval.CONSENT: "Give or refuse consent",
    Approval.AGREEMENT: "Answer for your institute",
    GROUP: "Record the working group's decision",
}


def steps(user: User, comparison: Comparison) -> Iterator[Step]:
    for submission in access.awaiting(user, comparison):
        yield from choices(user, submission)
    for view in access.waiting_views(user, comparison).filter(refused=False):
        if access.may_agree(user, view):
            url = comparison.url("agree_to_view", view.pk)
            yield Step("Agree to a newcomer, or refuse", url, f"{view}.", rank=14)
    leaving = access.participants(user, comparison).filter(state=Participant.State.ACCEPTED)
    for participant in leaving.exclude(withdrawal_reason=""):
        if access.is_arbiter(user, participant):
            url = reverse("rule_on_withdrawal", args=[comparison.pk, participant.pk])
            yield Step("Rule on the withdrawal", url, f"{participant} asks to withdraw.", rank=15)


def choices(user: User, submission: Submission) -> Iterator[Step]:
    participant = submission.participant
    what = "a correction" if submission.correction else "a version that needs approval"
    detail = f"{participant} has sent {what} (version {submission.version})."
    for approval in outstanding(submission):
        kinds: list[str] = []
        voted = submission.decisions.filter(institute=user.institute, granted=True).exists()
        if not (approval == Approval.AGREEMENT and voted):
            kinds.append(approval)
        if approval == Approval.AGREEMENT:
            kinds.append(GROUP)
        for kind in kinds:
            if access.may_decide(user, submission, approval, for_group=kind == GROUP):
                where = [participant.comparison_id, participant.pk, submission.version, kind]
                yield Step(TITLES[kind], reverse("decide", args=where), detail, rank=15)
